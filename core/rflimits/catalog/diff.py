"""`rflimits diff`: where two editions differ, and which is stricter."""

import itertools
import math
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from rflimits.catalog.bands import FIELD_COLUMNS, KINDS, Level, level_at
from rflimits.catalog.edition import Edition
from rflimits.catalog.table import Table
from rflimits.quantities.physics import to_db
from rflimits.quantities.solving import boundary, log_space

_SAMPLES = 65  # frequencies compared between two neighbouring band edges
_SAME_DB = 1e-6
_NO_AVERAGING_MIN = 1e-30  # no averaging is compared as the shortest, and so the strictest, averaging time
# The quantities compared, and how to read each from a level.
_QUANTITIES: dict[str, Callable[[Level], float | None]] = {
    "limit": lambda level: level.limit_w_m2,
    "averaging": lambda level: level.averaging_min or _NO_AVERAGING_MIN,
    "e": lambda level: level.e_v_m,
    "h": lambda level: level.h_a_m,
    "b": lambda level: level.b_ut,
}


class LimitDifference(NamedTuple):
    """A range of frequencies in which one of two editions, a and b, is stricter in one quantity."""

    tier: str
    kind: str
    case: str | None
    quantity: str  # limit, averaging, e, h or b; or coverage, where only one edition sets a limit
    low_mhz: float
    high_mhz: float
    stricter: str  # "a" or "b"; for coverage, the edition that sets a limit
    min_db: float | None = None  # the least and the most by which it is stricter
    max_db: float | None = None
    a_min: tuple[float | None, float | None] | None = None  # a's averaging times in minutes at the two ends
    b_min: tuple[float | None, float | None] | None = None


class _ComparedTables(NamedTuple):
    """The tables that editions a and b have for one tier, kind and case."""

    tier: str
    kind: str
    case: str | None
    a: Sequence[Table]
    b: Sequence[Table]

    def difference(self, quantity: str, low_mhz: float, high_mhz: float, a_is_stricter: bool) -> LimitDifference:
        return LimitDifference(
            self.tier, self.kind, self.case, quantity, low_mhz, high_mhz, "a" if a_is_stricter else "b"
        )


def differences(a: Edition, b: Edition, tiers: Sequence[str]) -> list[LimitDifference]:
    """List where the tables of two editions differ in `tiers`, by tier, kind, case, quantity and frequency."""
    found: list[LimitDifference] = []
    cases = dict.fromkeys(_selected_case(table) for table in (*a.tables, *b.tables))
    for tier, kind, case in itertools.product(tiers, KINDS, cases):
        tables = _ComparedTables(tier, kind, case, _tables_for(a, tier, kind, case), _tables_for(b, tier, kind, case))
        edges_mhz = {edge for table in (*tables.a, *tables.b) for band in table.bands for edge in band.mhz}
        pieces: list[LimitDifference] = []
        for low_mhz, high_mhz in itertools.pairwise(sorted(edges_mhz)):
            pieces += _compare_between_edges(tables, low_mhz, high_mhz)
        for quantity in ("coverage", *_QUANTITIES):
            found += _join_neighbours([piece for piece in pieces if piece.quantity == quantity])
    return found


def _selected_case(table: Table) -> str | None:
    """Return the table's case if a selector chooses by it. Otherwise the case is only a label, and is ignored."""
    return table.case if table.selector else None


def _tables_for(edition: Edition, tier: str, kind: str, case: str | None) -> list[Table]:
    """Select the edition's tables of one tier, kind and case, leaving out those that apply only to sums."""
    usable = [table for table in edition.tables if not table.sum_only]
    return [table for table in usable if (table.tier, table.kind, _selected_case(table)) == (tier, kind, case)]


def _strictest_level(tables: Sequence[Table], frequency_mhz: float) -> Level | None:
    """Read all `tables` at a frequency and return the level with the lowest limit, or None if none covers it."""
    levels = filter(None, (level_at(table, frequency_mhz) for table in tables))
    return min(levels, key=lambda level: level.limit_w_m2, default=None)


def _compare_between_edges(tables: _ComparedTables, low_mhz: float, high_mhz: float) -> list[LimitDifference]:
    """Compare the two editions over a range within which neither has a band edge."""
    samples_mhz = _samples_between(low_mhz, high_mhz)
    a_covers = _strictest_level(tables.a, samples_mhz[1]) is not None
    b_covers = _strictest_level(tables.b, samples_mhz[1]) is not None
    if a_covers != b_covers:
        return [tables.difference("coverage", low_mhz, high_mhz, a_is_stricter=a_covers)]
    if not a_covers:
        return []
    in_limit = list(_compare_quantity(tables, "limit", low_mhz, high_mhz))
    found = [*in_limit, *_compare_quantity(tables, "averaging", low_mhz, high_mhz)]
    if not in_limit:  # a change in E, H or B is worth listing only where the governing limit does not show it
        for field in FIELD_COLUMNS:
            found += _compare_quantity(tables, field, low_mhz, high_mhz)
    return found


def _samples_between(low_mhz: float, high_mhz: float) -> list[float]:
    """Spread frequencies over a range, without its two ends, which may belong to the neighbouring bands."""
    return log_space(math.nextafter(low_mhz, math.inf), math.nextafter(high_mhz, 0), _SAMPLES)


def _compare_quantity(
    tables: _ComparedTables, quantity: str, low_mhz: float, high_mhz: float
) -> Iterator[LimitDifference]:
    """Yield each part of a range in which the same edition stays stricter in `quantity`.

    The range is sampled, and bisection finds the frequency at which the editions cross between two samples.
    """
    b_over_a_db = partial(_b_over_a_db, tables, quantity)

    def sign_at(frequency_mhz: float) -> float:
        ratio_db = b_over_a_db(frequency_mhz)
        return math.copysign(1, ratio_db) if ratio_db else 0

    def crossing_mhz(below_mhz: float, above_mhz: float) -> float:
        sign_below = sign_at(below_mhz)
        return boundary(lambda frequency_mhz: sign_at(frequency_mhz) == sign_below, below_mhz, above_mhz)

    samples_mhz = _samples_between(low_mhz, high_mhz)
    runs = [(sign, list(run_mhz)) for sign, run_mhz in itertools.groupby(samples_mhz, sign_at)]
    crossings_mhz = [crossing_mhz(below[-1], above[0]) for (_, below), (_, above) in itertools.pairwise(runs)]
    spans_mhz = itertools.pairwise([samples_mhz[0], *crossings_mhz, samples_mhz[-1]])
    for (sign, run_mhz), (start_mhz, end_mhz) in zip(runs, spans_mhz, strict=True):
        if sign == 0:
            continue
        difference = tables.difference(
            quantity,
            low_mhz if start_mhz == samples_mhz[0] else start_mhz,
            high_mhz if end_mhz == samples_mhz[-1] else end_mhz,
            a_is_stricter=sign > 0,
        )
        if quantity == "averaging":
            yield difference._replace(
                a_min=(_averaging_min(tables.a, start_mhz), _averaging_min(tables.a, end_mhz)),
                b_min=(_averaging_min(tables.b, start_mhz), _averaging_min(tables.b, end_mhz)),
            )
        else:
            sizes_db = [abs(b_over_a_db(frequency_mhz)) for frequency_mhz in (start_mhz, *run_mhz, end_mhz)]
            yield difference._replace(min_db=min(sizes_db), max_db=max(sizes_db))


def _b_over_a_db(tables: _ComparedTables, quantity: str, frequency_mhz: float) -> float:
    """Return how far edition b's value of `quantity` is above edition a's, in dB. It is 0 if either has none."""
    a_level = _strictest_level(tables.a, frequency_mhz)
    b_level = _strictest_level(tables.b, frequency_mhz)
    if a_level is None or b_level is None:
        return 0.0
    a_value = _QUANTITIES[quantity](a_level)
    b_value = _QUANTITIES[quantity](b_level)
    if not a_value or not b_value:
        return 0.0
    ratio_db = to_db(b_value / a_value)
    if quantity in FIELD_COLUMNS:
        ratio_db *= 2  # 20·log10 for a field strength
    return ratio_db if abs(ratio_db) > _SAME_DB else 0.0


def _averaging_min(tables: Sequence[Table], frequency_mhz: float) -> float | None:
    """Return the averaging time of the strictest of `tables` at a frequency, or None if it has none."""
    level = _strictest_level(tables, frequency_mhz)
    return level.averaging_min if level else None


def _join_neighbours(pieces: Sequence[LimitDifference]) -> list[LimitDifference]:
    """Join differences in adjoining ranges where the same edition is stricter by the same amount."""

    def finding(piece: LimitDifference) -> object:
        sizes_db = [round(size_db, 6) for size_db in (piece.min_db, piece.max_db) if size_db is not None]
        return piece.stricter, piece.a_min, piece.b_min, sizes_db

    joined: list[LimitDifference] = []
    for piece in pieces:
        if joined and joined[-1].high_mhz == piece.low_mhz and finding(joined[-1]) == finding(piece):
            joined[-1] = joined[-1]._replace(high_mhz=piece.high_mhz)
        else:
            joined.append(piece)
    return joined


def other_changes(a: Edition, b: Edition) -> list[str]:
    """Name what differs between two editions besides the figures in their tables, such as "SAR limits"."""
    in_both = {(table.tier, table.kind) for table in a.tables} & {(table.tier, table.kind) for table in b.tables}
    of_a = _other_aspects(a, in_both)
    of_b = _other_aspects(b, in_both)
    return [aspect for aspect in of_a if of_a[aspect] != of_b[aspect]]


def _other_aspects(edition: Edition, tiers_and_kinds: Collection[tuple[str, str]]) -> dict[str, object]:
    """Collect the values that `other_changes` compares, each under the words that it reports.

    Rules for sums and edges are taken only from tables of `tiers_and_kinds`, and from those that apply only to sums.
    """
    tables = [table for table in edition.tables if (table.tier, table.kind) in tiers_and_kinds or table.sum_only]
    responsibility = edition.shared_responsibility
    return {
        "start or end dates": (edition.effective, edition.ends, edition.transition_until),
        "exemption thresholds": {each.name: (each.rule, each.values) for each in edition.exemptions},
        "SAR limits": [limit._replace(citation="", evidence="", note=None, adopted_from=None) for limit in edition.sar],
        "limits on absorbed or local power density": [
            (limit.tier, limit.mhz, limit.w_m2, limit.absorbed, limit.area_cm2, limit.minutes)
            for limit in edition.power_density
        ],
        "scope or referrals": (edition.scope, [(referral.scope, referral.to) for referral in edition.referrals]),
        "the classes of product": edition.products,
        "the distance or range in which SAR is needed": edition.near_body,
        "summation or edge rules": {
            (table.tier, table.kind, table.sum, table.sum_governs, table.edges, table.sum_only) for table in tables
        },
        "shared responsibility": responsibility.share if responsibility else None,
        "the prediction method": edition.method.citation if edition.method else None,
    }
