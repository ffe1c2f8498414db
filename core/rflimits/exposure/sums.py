"""Radios that transmit together. Each adds its worst mode, so no combination is enumerated."""

import math
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import or_

from rflimits.catalog.bands import EVIDENCE, KINDS, adds_fields
from rflimits.catalog.table import Table
from rflimits.devices.device import radio_label
from rflimits.exposure.results import GroupResult, Sum, Term, TransmitterResult
from rflimits.exposure.shares import NUDGE, Share
from rflimits.exposure.transmitter import Judged
from rflimits.exposure.verdict import Fact, verdict_for
from rflimits.quantities.solving import farthest_crossing_m

Radios = Sequence[Sequence[Judged]]


def judge_group(
    modes: Sequence[Judged], group: Sequence[Sequence[int]], tables: Sequence[Table], exempt: bool
) -> GroupResult:
    """`group` has, for each radio, the indexes of its modes."""
    radios = [[modes[row] for row in radio] for radio in group]
    sums = _sums(radios, tables)
    facts = reduce(or_, (mode.facts for radio in radios for mode in radio)) & ~(Fact.EXEMPT | Fact.OVER)
    # Modes that the estimate cannot judge do not make the group fail, but the others can.
    unjudged = Fact.NEAR_BODY | Fact.NO_DISTANCE | (Fact.NEAR_FIELD if exempt else Fact(0))
    judged = [[mode for mode in radio if not mode.facts & unjudged] for radio in radios]
    evaluated_ratio = _evaluated_total([mode.result for mode in radio] for radio in radios)
    failing = any(mode.result.verdict == "fail" for radio in radios for mode in radio)
    if failing or any((total.ratio or 0) > 1 for total in (_sums(judged, tables) if facts & unjudged else sums)):
        facts |= Fact.OVER
    elif (evaluated_ratio or 0) > NUDGE:
        facts |= Fact.UNSETTLED
    elif exempt and facts & (Fact.NEAR_BODY | Fact.NEAR_FIELD):
        facts |= Fact.EXEMPT
    elif not facts & unjudged and _brief_total(radios) > 1:
        facts |= Fact.UNSETTLED

    worst = {term.radio: term.name for total in reversed(sums) for term in total.terms}
    labels = [radio_label(radio[0].result.transmitter) for radio in radios]
    named = [mode.result.transmitter.radio for mode, *_ in radios]
    return GroupResult(
        members=tuple(
            worst.get(label, radio[0].result.name) if name else label
            for label, name, radio in zip(labels, named, radios, strict=True)
        ),
        radios=tuple(labels),
        ratio=sums[0].ratio if sums else None,
        min_distance_m=max((total.min_distance_m for total in sums), default=None),
        verdict=verdict_for(facts),
        sums=tuple(sums),
        evaluated_ratio=evaluated_ratio,
        rows=tuple(row for radio in group for row in radio),
    )


def _evaluated_total(radios: Iterable[Sequence[TransmitterResult]]) -> float | None:
    """None where nothing was measured."""
    measured, total = False, 0.0
    for radio in radios:
        ratios = [result.transmitter.evaluated_ratio for result in radio]
        measured |= any(ratios)
        total += max(ratio or 0 for ratio in (*ratios, *(result.ratio for result in radio if result.decides)))
    return total if measured else None


def summed_tables(tables: Iterable[Table], kind: str) -> list[Table]:
    """The tables by which a sum of this kind divides."""
    return [table for table in tables if table.kind == kind and table.sum != "none"]


def add(ratios: Iterable[float], fields: bool) -> float:
    """Power ratios to one. Heating adds them; stimulation adds their roots, the field ratios."""
    return math.fsum(map(math.sqrt, ratios)) ** 2 if fields else math.fsum(ratios)


def _brief_total(radios: Radios) -> float:
    """Brief exposures add as energy ratios; a steady source adds its plain ratio against the same table."""
    briefs = {
        share: share.brief_ratio_at(share.transmitter.distance_m or 0)
        for radio in radios
        for mode in radio
        for share in mode.shares
    }
    limiting = {share.table for share, ratio in briefs.items() if ratio}

    def brief(share: Share) -> float:
        return max(briefs[share], share.ratio_at(share.transmitter.distance_m or 0)) if share.table in limiting else 0

    return sum(max((brief(share) for mode in radio for share in mode.shares), default=0) for radio in radios)


def _sums(radios: Radios, tables: Sequence[Table]) -> list[Sum]:
    sums = []
    for kind in KINDS:
        summed = summed_tables(tables, kind)
        shares = _shares(radios, summed)
        stands_in = any(table.kind == kind and table.sum == "none" for table in tables)
        if len(shares) == 1 and not stands_in:  # a table that adds a condition for sums does not bind a lone source
            shares = _shares(radios, [table for table in summed if not table.sum_only])
        if shares:
            sums.append(_sum(kind, shares))
    return sorted(sums, key=lambda total: (total.ratio or 0, total.min_distance_m), reverse=True)


def _shares(radios: Radios, tables: Sequence[Table]) -> list[list[Share]]:
    found = ([share for mode in radio for table in tables if (share := _share(mode, table))] for radio in radios)
    return [radio for radio in found if radio]


def _share(mode: Judged, table: Table) -> Share | None:
    if not table.sum_only and not table.sum_governs:
        return next((share for share in mode.shares if share.table is table), None)
    share = Share(mode.result.transmitter, table, mode.model, table.sum_governs)
    return share if share.points and mode.shares else None


def _sum(kind: str, radios: Sequence[Sequence[Share]]) -> Sum:
    shares = [share for radio in radios for share in radio]
    fields = any(adds_fields(share.table) for share in shares)

    def together_at(distance_m: float) -> float:
        return add((max(share.ratio_at(distance_m) for share in radio) for radio in radios), fields)

    if any(share.model for share in shares):
        min_distance_m = farthest_crossing_m(together_at, (step for share in shares for step in share.steps_m()))
    else:
        min_distance_m = math.sqrt(together_at(1.0)) * NUDGE

    placed = all(share.transmitter.distance_m for share in shares)

    def ratio_of(share: Share) -> float:
        return share.ratio_at((placed and share.transmitter.distance_m) or min_distance_m or 1.0)

    worst = [max(radio, key=ratio_of) for radio in radios]
    evidence = [tag for share in worst for tag in (share.table.evidence, share.table.sum_evidence) if tag]
    return Sum(
        kind=kind,
        adds="field" if fields else "power",
        evidence=max(evidence, key=EVIDENCE.index),
        terms=tuple(
            Term(t.name, radio_label(t), ratio_of(share) if placed else None)
            for share in worst
            for t in [share.transmitter]
        ),
        ratio=add(map(ratio_of, worst), fields) if placed else None,
        min_distance_m=min_distance_m,
    )
