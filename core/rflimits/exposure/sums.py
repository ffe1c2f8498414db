"""Radios that transmit together. Each adds its worst mode, so no combination is enumerated."""

import math
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import or_

from rflimits.catalog.table import EVIDENCE, KINDS, Table, adds_fields
from rflimits.exposure.device import radio_label
from rflimits.exposure.load import NUDGE, Load
from rflimits.exposure.results import GroupResult, Sum, Term
from rflimits.exposure.single import Judged
from rflimits.exposure.verdict import Fact, verdict_for
from rflimits.search import farthest_crossing_m

Radios = Sequence[Sequence[Judged]]


def judge_group(radios: Radios, tables: Sequence[Table], exempt: bool) -> GroupResult:
    sums = _sums(radios, tables)
    facts = reduce(or_, (mode.facts for radio in radios for mode in radio)) & ~Fact.EXEMPT
    if exempt:
        facts |= Fact.EXEMPT
    # Modes that are near the body or have no distance cannot make the group fail, but the others can.
    unjudged = Fact.NEAR_BODY | Fact.NO_DISTANCE
    judged = [[mode for mode in radio if not mode.facts & unjudged] for radio in radios]
    if any((total.ratio or 0) > 1 for total in (_sums(judged, tables) if facts & unjudged else sums)):
        facts |= Fact.OVER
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
    )


def _brief_total(radios: Radios) -> float:
    """Brief exposures add as energy ratios; a steady source adds its plain ratio against the same table."""
    briefs = {
        load: load.brief_ratio_at(load.transmitter.distance_m or 0)
        for radio in radios
        for mode in radio
        for load in mode.loads
    }
    limiting = {load.table for load, ratio in briefs.items() if ratio}

    def share(load: Load) -> float:
        return max(briefs[load], load.ratio_at(load.transmitter.distance_m or 0)) if load.table in limiting else 0

    return sum(max((share(load) for mode in radio for load in mode.loads), default=0) for radio in radios)


def _sums(radios: Radios, tables: Sequence[Table]) -> list[Sum]:
    sums = []
    for kind in KINDS:
        of_kind = [table for table in tables if table.kind == kind]
        loads = [[load for mode in radio for table in of_kind if (load := _load(mode, table))] for radio in radios]
        loads = [radio for radio in loads if radio]
        if len(loads) == 1:  # tables that exist only for sums do not bind a lone source
            loads = [radio for radio in ([load for load in loads[0] if not load.table.sum_only],) if radio]
        if loads:
            sums.append(_sum(kind, loads))
    return sorted(sums, key=lambda total: (total.ratio or 0, total.min_distance_m), reverse=True)


def _load(mode: Judged, table: Table) -> Load | None:
    if not table.sum_only and not table.sum_governs:
        return next((load for load in mode.loads if load.table is table), None)
    load = Load(mode.result.transmitter, table, mode.model, table.sum_governs)
    return load if load.points and mode.loads else None


def _sum(kind: str, radios: Sequence[Sequence[Load]]) -> Sum:
    loads = [load for radio in radios for load in radio]
    fields = any(adds_fields(load.table) for load in loads)

    def add(ratios: Iterable[float]) -> float:
        # Heating adds power ratios; stimulation adds field ratios.
        return math.fsum(map(math.sqrt, ratios)) ** 2 if fields else math.fsum(ratios)

    def together_at(distance_m: float) -> float:
        return add(max(load.ratio_at(distance_m) for load in radio) for radio in radios)

    if any(load.model for load in loads):
        min_distance_m = farthest_crossing_m(together_at, (step for load in loads for step in load.steps_m()))
    else:
        min_distance_m = math.sqrt(together_at(1.0)) * NUDGE

    placed = all(load.transmitter.distance_m for load in loads)

    def ratio_of(load: Load) -> float:
        return load.ratio_at((placed and load.transmitter.distance_m) or min_distance_m or 1.0)

    worst = [max(radio, key=ratio_of) for radio in radios]
    evidence = [tag for load in worst for tag in (load.table.evidence, load.table.sum_evidence) if tag]
    return Sum(
        kind=kind,
        adds="field" if fields else "power",
        evidence=max(evidence, key=EVIDENCE.index),
        terms=tuple(
            Term(t.name, radio_label(t), ratio_of(load) if placed else None)
            for load in worst
            for t in [load.transmitter]
        ),
        ratio=add(map(ratio_of, worst)) if placed else None,
        min_distance_m=min_distance_m,
    )
