"""Where two editions differ, and which is stricter."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from rflimits.catalog.bands import KINDS, Level, level_at
from rflimits.catalog.edition import Edition
from rflimits.catalog.table import Table
from rflimits.quantities.physics import to_db
from rflimits.quantities.solving import boundary, log_space

_SAMPLES = 65
_SAME_DB = 1e-6
_NO_AVERAGING_MIN = 1e-30  # stands for "none", which is the strictest window
# Quantity: how to read it off a level, and the power that turns it into decibels.
_QUANTITIES: dict[str, tuple[Callable[[Level], float | None], int]] = {
    "limit": (lambda level: level.limit_w_m2, 1),
    "averaging": (lambda level: level.averaging_min or _NO_AVERAGING_MIN, 1),
    "e": (lambda level: level.e_v_m, 2),
    "h": (lambda level: level.h_a_m, 2),
    "b": (lambda level: level.b_ut, 2),
}


class Difference(NamedTuple):
    """`stricter` is "a" or "b". Where only one sets a limit, that one, with `quantity` "coverage"."""

    tier: str
    kind: str
    case: str | None
    quantity: str
    low_mhz: float
    high_mhz: float
    stricter: str
    min_db: float | None = None
    max_db: float | None = None
    a_min: tuple[float | None, float | None] | None = None  # averaging times at the two ends
    b_min: tuple[float | None, float | None] | None = None


def differences(a: Edition, b: Edition, tiers: Sequence[str]) -> list[Difference]:
    found: list[Difference] = []
    cases = dict.fromkeys(_case(table) for edition in (a, b) for table in edition.tables)
    for tier, kind, case in itertools.product(tiers, KINDS, cases):
        sides = [
            [t for t in e.tables if (t.tier, t.kind, _case(t)) == (tier, kind, case) and not t.sum_only] for e in (a, b)
        ]
        edges = sorted({end for tables in sides for table in tables for band in table.bands for end in band.mhz})
        pieces = [piece for span in itertools.pairwise(edges) for piece in _compare((tier, kind, case), sides, *span)]
        for quantity in ("coverage", *_QUANTITIES):
            found += _joined([piece for piece in pieces if piece.quantity == quantity])
    return found


def _case(table: Table) -> str | None:
    """Without a selector a case is only a label: the table applies with the others of its kind."""
    return table.selector and table.case


def _level(tables: Sequence[Table], frequency_mhz: float) -> Level | None:
    levels = filter(None, (level_at(table, frequency_mhz) for table in tables))
    return min(levels, key=lambda level: level.limit_w_m2, default=None)


def _compare(
    about: tuple[str, str, str | None], sides: Sequence[Sequence[Table]], low_mhz: float, high_mhz: float
) -> Iterator[Difference]:
    points = log_space(math.nextafter(low_mhz, math.inf), math.nextafter(high_mhz, 0), _SAMPLES)
    covered = [_level(tables, points[1]) is not None for tables in sides]
    if not all(covered):
        if any(covered):
            yield Difference(*about, "coverage", low_mhz, high_mhz, "a" if covered[0] else "b")
        return
    limit_differs = False
    for quantity, (read, power) in _QUANTITIES.items():
        if limit_differs and power == 2:
            continue  # the fields are worth listing only where the governing limit hides their change

        def gap_db(frequency_mhz: float) -> float:
            first, second = (level and read(level) for level in (_level(t, frequency_mhz) for t in sides))  # noqa: B023
            gap = to_db(second / first) * power if first and second else 0.0  # noqa: B023
            return gap if abs(gap) > _SAME_DB else 0.0

        def sign(frequency_mhz: float) -> int:
            gap = gap_db(frequency_mhz)
            return (gap > 0) - (gap < 0)

        runs = [(side, list(run)) for side, run in itertools.groupby(points, sign)]
        cuts = [
            boundary(lambda f: sign(f) == side, run[-1], following[0])  # noqa: B023
            for (side, run), (_, following) in itertools.pairwise(runs)
        ]
        for (side, run), start, end in zip(runs, [points[0], *cuts], [*cuts, points[-1]], strict=True):
            if not side:
                continue
            limit_differs |= quantity == "limit"
            span = (low_mhz if start == points[0] else start, high_mhz if end == points[-1] else end)
            piece = Difference(*about, quantity, *span, "a" if side > 0 else "b")
            if quantity == "averaging":
                a_min, b_min = ((_minutes(tables, start), _minutes(tables, end)) for tables in sides)
                yield piece._replace(a_min=a_min, b_min=b_min)
            else:
                gaps_db = [abs(gap_db(point)) for point in (start, *run, end)]
                yield piece._replace(min_db=min(gaps_db), max_db=max(gaps_db))


def _minutes(tables: Sequence[Table], frequency_mhz: float) -> float | None:
    level = _level(tables, frequency_mhz)
    return level and level.averaging_min


def _joined(pieces: Sequence[Difference]) -> list[Difference]:
    """Join neighbours that say the same thing."""

    def saying(piece: Difference) -> object:
        sizes_db = [size and round(size, 6) for size in (piece.min_db, piece.max_db)]
        return piece.stricter, piece.a_min, piece.b_min, sizes_db

    joined: list[Difference] = []
    for piece in pieces:
        if joined and joined[-1].high_mhz == piece.low_mhz and saying(joined[-1]) == saying(piece):
            joined[-1] = joined[-1]._replace(high_mhz=piece.high_mhz)
        else:
            joined.append(piece)
    return joined


def other_changes(a: Edition, b: Edition) -> list[str]:
    """What else differs that can change an answer."""

    shared = set.intersection(*({(t.tier, t.kind) for t in edition.tables} for edition in (a, b)))

    def summation(edition: Edition) -> object:
        tables = (t for t in edition.tables if (t.tier, t.kind) in shared or t.sum_only)
        return {(t.tier, t.kind, t.sum, t.sum_governs, t.edges, t.sum_only) for t in tables}

    aspects: dict[str, Callable[[Edition], object]] = {
        "start or end dates": lambda e: (e.effective, e.ends, e.transition_until),
        "exemption thresholds": lambda e: {data.name: data.values for data in e.exemptions},
        "SAR limits": lambda e: [(limit.tier, *limit[3:10]) for limit in e.sar],
        "limits on absorbed or local power density": lambda e: [(x.tier, *x[3:8]) for x in e.power_density],
        "scope or referrals": lambda e: (e.scope, [(referral.scope, referral.to) for referral in e.referrals]),
        "the distance or range in which SAR is needed": lambda e: e.near_body,
        "summation or edge rules": summation,
        "shared responsibility": lambda e: e.shared_responsibility and e.shared_responsibility.share,
        "the prediction method": lambda e: e.method and e.method.citation,
    }
    return [name for name, read in aspects.items() if read(a) != read(b)]
