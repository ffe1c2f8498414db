"""Judging radios that transmit together. Each radio adds its worst mode, so no combination of modes is enumerated."""

import math
from collections.abc import Iterable, Sequence

from rflimits.catalog.bands import EVIDENCE, KINDS, adds_fields
from rflimits.catalog.table import Table
from rflimits.devices.device import radio_label
from rflimits.exposure.headroom import remainders
from rflimits.exposure.results import Allowance, GroupResult, Sum, SumTerm
from rflimits.exposure.shares import NUDGE, TableShare
from rflimits.exposure.transmitter import JudgedTransmitter
from rflimits.exposure.verdict import VerdictFact, verdict_for
from rflimits.quantities.solving import farthest_crossing_m

Radios = Sequence[Sequence[JudgedTransmitter]]  # for each radio, its modes


def judge_group(
    modes: Sequence[JudgedTransmitter],
    group: Sequence[Sequence[int]],
    tables: Sequence[Table],
    is_exempt: bool,
    by_licence: bool,
) -> GroupResult:
    """Add up one group of radios under `tables`. `group` has, for each radio, its indexes in `modes`.

    `by_licence` says that the group's only exemption is a licence threshold, which never outweighs a failing sum.
    """
    radios = [[modes[row] for row in radio] for radio in group]
    sums = _sums_by_kind(radios, tables)
    if by_licence and any((total.ratio or 0) > 1 for total in sums):
        is_exempt = False
    evaluated_ratio = _total_with_measured_results(radios)
    labels = [radio_label(radio[0].result.transmitter) for radio in radios]
    worst_modes = {term.radio: term.name for total in reversed(sums) for term in total.terms}
    members = []
    for label, radio in zip(labels, radios, strict=True):
        first_mode = radio[0].result
        members.append(worst_modes.get(label, first_mode.name) if first_mode.transmitter.radio else label)
    return GroupResult(
        members=tuple(members),
        radios=tuple(labels),
        ratio=sums[0].ratio if sums else None,
        min_distance_m=max((total.min_distance_m for total in sums), default=None),
        verdict=verdict_for(_group_facts(radios, tables, sums, evaluated_ratio, is_exempt)),
        sums=tuple(sums),
        evaluated_ratio=evaluated_ratio,
        rows=tuple(row for radio in group for row in radio),
    )


def summed_tables(tables: Iterable[Table], kind: str) -> list[Table]:
    """Select the tables whose limits are the denominators in a sum of this `kind`."""
    return [table for table in tables if table.kind == kind and table.sum != "none"]


def add_ratios(ratios: Iterable[float], fields: bool) -> float:
    """Add power ratios, and return a power ratio. With `fields`, as for stimulation, their square roots add."""
    return math.fsum(map(math.sqrt, ratios)) ** 2 if fields else math.fsum(ratios)


def _group_facts(
    radios: Radios, tables: Sequence[Table], sums: Sequence[Sum], evaluated_ratio: float | None, is_exempt: bool
) -> VerdictFact:
    """Collect the facts that decide a group's verdict: those of its modes, and what its `sums` show."""
    modes = [mode for radio in radios for mode in radio]
    facts = VerdictFact(0)
    for mode in modes:
        facts |= mode.facts
    facts &= ~(VerdictFact.EXEMPT | VerdictFact.OVER)

    # Modes that the estimate cannot judge do not make the group fail, but the sum of the others can.
    undecidable = VerdictFact.NEAR_BODY | VerdictFact.NO_DISTANCE
    if is_exempt:
        undecidable |= VerdictFact.NEAR_FIELD
    if facts & undecidable:
        sums = _sums_by_kind([[mode for mode in radio if not mode.facts & undecidable] for radio in radios], tables)

    if any(mode.result.verdict == "fail" for mode in modes) or any((total.ratio or 0) > 1 for total in sums):
        return facts | VerdictFact.OVER
    if (evaluated_ratio or 0) > NUDGE:
        return facts | VerdictFact.UNSETTLED
    if is_exempt and facts & (VerdictFact.NEAR_BODY | VerdictFact.NEAR_FIELD):
        return facts | VerdictFact.EXEMPT
    if not facts & undecidable and _brief_exposure_total(radios) > 1:
        return facts | VerdictFact.UNSETTLED
    return facts


def _total_with_measured_results(radios: Radios) -> float | None:
    """Add each radio's highest ratio, whether measured or estimated. Return None if nothing was measured."""
    if not any(mode.result.transmitter.evaluated_ratio for radio in radios for mode in radio):
        return None
    return sum(map(_highest_known_ratio, radios))


def _highest_known_ratio(radio: Sequence[JudgedTransmitter]) -> float:
    """Return the highest of a radio's measured ratios and of its estimates, except those near the body or exempt."""
    measured = [mode.result.transmitter.evaluated_ratio or 0 for mode in radio]
    estimated = [mode.result.ratio or 0 for mode in radio if mode.result.decides]
    return max(measured + estimated)


def radio_allowances(radios: Radios, tables: Sequence[Table]) -> tuple[Allowance, ...]:
    """Work out, for each radio, the share of every summed table's limit that the other radios leave to it."""
    estimated = [[mode for mode in radio if _has_estimate(mode)] for radio in radios]
    left_by_measured = [1.0] * len(radios)
    if _total_with_measured_results(radios):
        left_by_measured = remainders(list(map(_highest_known_ratio, radios)), fields=False)
    allowances: list[dict[Table, float]] = [{} for _ in radios]
    for kind in dict.fromkeys(table.kind for table in tables):
        denominators = summed_tables(tables, kind)
        ratios = [_worst_ratio(radio, denominators) for radio in estimated]
        sources = len(list(filter(None, ratios)))
        left = remainders(ratios, any(map(adds_fields, denominators)))
        for number, allowance in enumerate(allowances):
            is_lone_source = sources == bool(ratios[number])
            for table in _binding_a_lone_source(tables, kind) if is_lone_source else denominators:
                allowance[table] = min(left[number], left_by_measured[number])
    unknown = {number for number, radio in enumerate(radios) if not all(map(_has_known_share, radio))}
    return tuple(allowance if unknown <= {number} else None for number, allowance in enumerate(allowances))


def _has_estimate(mode: JudgedTransmitter) -> bool:
    transmitter = mode.result.transmitter
    return transmitter.eirp_known and bool(transmitter.distance_m) and not mode.result.near_body


def _has_known_share(mode: JudgedTransmitter) -> bool:
    return _has_estimate(mode) or mode.result.transmitter.evaluated_ratio is not None


def _worst_ratio(radio: Sequence[JudgedTransmitter], tables: Sequence[Table]) -> float:
    """Return a radio's highest share of `tables` over its modes, each at its own distance; 0 if none covers it."""
    shares = [share for found in _shares_by_radio([radio], tables) for share in found]
    return max((share.ratio_at(share.transmitter.distance_m or 0) for share in shares), default=0.0)


def _brief_exposure_total(radios: Radios) -> float:
    """Add the radios' shares of a limit on brief exposures. A steady source adds its ratio under the same table."""
    shares_by_radio = [[share for mode in radio for share in mode.shares] for radio in radios]
    brief_ratios = {
        share: share.brief_ratio_at(share.transmitter.distance_m or 0) for shares in shares_by_radio for share in shares
    }
    limiting_tables = {share.table for share, ratio in brief_ratios.items() if ratio}
    total = 0.0
    for shares in shares_by_radio:
        ratios = [
            max(brief_ratios[share], share.ratio_at(share.transmitter.distance_m or 0))
            for share in shares
            if share.table in limiting_tables
        ]
        total += max(ratios, default=0)
    return total


def _sums_by_kind(radios: Radios, tables: Sequence[Table]) -> list[Sum]:
    """Add up `radios` under each kind of table, such as heating or stimulation. The highest sum comes first."""
    sums = []
    for kind in KINDS:
        shares = _shares_by_radio(radios, summed_tables(tables, kind))
        if len(shares) == 1:
            shares = _shares_by_radio(radios, _binding_a_lone_source(tables, kind))
        if shares:
            sums.append(_add_shares(kind, shares))
    return sorted(sums, key=lambda total: (total.ratio or 0, total.min_distance_m), reverse=True)


def _binding_a_lone_source(tables: Sequence[Table], kind: str) -> list[Table]:
    """Select the denominators of a sum of this `kind` that has only one term.

    A table that is only for sums either replaces one that is not summed, or adds a condition. Such a further condition
    does not bind a lone source.
    """
    replaces_another = any(table.kind == kind and table.sum == "none" for table in tables)
    return [table for table in summed_tables(tables, kind) if replaces_another or not table.sum_only]


def _shares_by_radio(radios: Radios, tables: Sequence[Table]) -> list[list[TableShare]]:
    """List, for each radio, the fraction of each table's limit that each of its modes uses.

    Radios that no table covers are left out.
    """
    shares_by_radio = []
    for radio in radios:
        shares = [mode.share_in_sum(table) for mode in radio if mode.shares for table in tables]
        if covered := [share for share in shares if share.candidates]:
            shares_by_radio.append(covered)
    return shares_by_radio


def _add_shares(kind: str, shares_by_radio: Sequence[Sequence[TableShare]]) -> Sum:
    """Add each radio's highest share, and find the common distance at which the sum reaches the limit."""
    shares = [share for radio in shares_by_radio for share in radio]
    in_fields = any(adds_fields(share.table) for share in shares)

    def total_at(distance_m: float) -> float:
        return add_ratios((max(share.ratio_at(distance_m) for share in radio) for radio in shares_by_radio), in_fields)

    if any(share.model for share in shares):
        min_distance_m = farthest_crossing_m(total_at, (start for share in shares for start in share.region_starts_m()))
    else:
        min_distance_m = math.sqrt(total_at(1.0)) * NUDGE

    has_distances = all(share.transmitter.distance_m for share in shares)

    def ratio_of(share: TableShare) -> float:
        """Return the share at its own distance, or at the minimum distance if any transmitter has none."""
        distance_m = share.transmitter.distance_m if has_distances else min_distance_m
        return share.ratio_at(distance_m or 1.0)

    worst = [max(radio, key=ratio_of) for radio in shares_by_radio]
    evidence = [tag for share in worst for tag in (share.table.evidence, share.table.sum_evidence) if tag]
    return Sum(
        kind=kind,
        adds="field" if in_fields else "power",
        evidence=max(evidence, key=EVIDENCE.index),
        terms=tuple(
            SumTerm(share.transmitter.name, radio_label(share.transmitter), ratio_of(share) if has_distances else None)
            for share in worst
        ),
        ratio=add_ratios(map(ratio_of, worst), in_fields) if has_distances else None,
        min_distance_m=min_distance_m,
    )
