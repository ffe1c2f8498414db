"""Choosing among a tier's tables where the limit depends on the installation as a whole."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from rflimits.catalog.bands import gaps, overlaps
from rflimits.catalog.edition import Edition
from rflimits.catalog.providers import Providers
from rflimits.catalog.table import Table
from rflimits.devices.transmitter import Transmitter
from rflimits.errors import Notice, RflimitsError
from rflimits.plugins.guard import blame_plugin


def select_tables(
    edition: Edition, tier: str, transmitters: Sequence[Transmitter], plugins: Providers
) -> tuple[list[Table], list[Notice]]:
    """Return the tables of `tier` that apply to `transmitters`, and a notice with each selector's reason.

    Of the tables that name a selector, those for the case that it chooses apply. A transmitter that they do not reach,
    such as a trace that had no say in the choice, is held to the case that it would have alone.
    """
    tables = [table for table in edition.tables if table.tier == tier]
    notices = []
    for name in dict.fromkeys(table.selector for table in tables if table.selector):
        case, reason = _run_selector(edition, name, transmitters, plugins)
        cases = [table for table in tables if table.selector == name]
        chosen = tuple(table for table in cases if table.case == case)
        if not chosen:
            raise RflimitsError(f"the selector '{name}' chose '{case}', which {edition.key} has no table for")
        tables = [table for table in tables if table.selector != name or table in chosen]
        outside = [each for each in transmitters if gaps(chosen, *each.range_mhz)] if len(transmitters) > 1 else []
        own_cases = {_run_selector(edition, name, [each], plugins)[0] for each in outside} - {case}
        beyond = [_beyond(table, chosen) for table in cases if table.case in own_cases]
        tables += [table for table in beyond if table.bands]
        notices.append(Notice("table-selected", f"{edition.key}, {tier}: {reason}"))
    return tables, notices


def _run_selector(
    edition: Edition, name: str, transmitters: Sequence[Transmitter], plugins: Providers
) -> tuple[str, str]:
    """Return the case that the selector `name` chooses for `transmitters`, and its reason."""
    selector = plugins.get("selector", name)
    values = next((data.values for data in edition.selectors if data.name == name), {})
    with blame_plugin(f"the selector '{name}'"):
        case, reason = selector(transmitters, values)
    return case, reason


@lru_cache(maxsize=64)  # tables are compared by identity
def _beyond(table: Table, chosen: tuple[Table, ...]) -> Table:
    """Return `table` without the frequencies that the `chosen` tables cover."""
    parts = (part for gap in gaps(chosen, 0, math.inf) for part in overlaps(table, *gap))
    return replace(table, bands=tuple(replace(band, mhz=(low, high), excludes=None) for low, high, band in parts))
