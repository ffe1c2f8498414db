"""Sorting the limits at a frequency by edition, and the table of one edition's limits."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from rflimits.catalog.content import TIERS
from rflimits.catalog.lookup import Limit
from rflimits.catalog.restrictions import Restriction
from rflimits.output import cells
from rflimits.output.blocks import Grid

Item = TypeVar("Item")
Key = TypeVar("Key")


def group_by(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def edition_key(item: Limit | Restriction) -> str:
    return f"{item.regime}@{item.edition}"


def tier_order(limit: Limit) -> int:
    """Return a sort key that puts the usual tiers first, and a rule's own tiers after them."""
    return TIERS.index(limit.tier) if limit.tier in TIERS else len(TIERS)


def by_edition(limits: Iterable[Limit]) -> list[list[Limit]]:
    """Group the limits at one frequency by edition, the one with the lowest power density in its first tier first.

    The tier comes first, so that a limit for special places does not make a regime look the strictest for everyone.
    """

    def strictness(of_edition: Sequence[Limit]) -> tuple[int, float]:
        return min((tier_order(limit), float(f"{limit.limit_w_m2:.10g}")) for limit in of_edition)

    return sorted(group_by(limits, edition_key).values(), key=strictness)


def standing(limit: Limit) -> str:
    """Say what a limit's rule is written for, and its force: "sites, workers; advisory"."""
    return f"{cells.scope(limit.scope)}; {limit.force}" if limit.force else cells.scope(limit.scope)


def limits_grid(limits: Sequence[Limit], units: str | None) -> Grid:
    """Tabulate one edition's limits at one frequency or range, with a row for each tier and table."""
    first = limits[0]
    unit = units or first.s_unit
    limits = sorted(limits, key=tier_order)
    columns = {"Tier": [limit.tier for limit in limits], "Table": [limit.case or limit.kind for limit in limits]}
    if first.asked_mhz[0] < first.asked_mhz[1]:
        columns["Worst at\n(MHz)"] = [cells.frequency(limit.frequency_mhz) for limit in limits]
    columns["E\n(V/m)"] = [cells.number(limit.e_v_m) for limit in limits]
    columns["H\n(A/m)"] = [cells.number(limit.h_a_m) for limit in limits]
    if any(limit.b_ut is not None for limit in limits):
        columns["B\n(µT)"] = [cells.number(limit.b_ut) for limit in limits]
    columns[f"S\n({cells.unit_text(unit)})"] = [cells.density(limit.s_w_m2, unit) for limit in limits]
    columns["Mean over\n(min)"] = [cells.number(limit.averaging_min) for limit in limits]
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    return Grid(list(columns), rows, "lw".ljust(len(columns), "r"))
