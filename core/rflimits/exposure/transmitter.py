"""Judging one transmitter by itself."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from rflimits.catalog.bands import covering_tables, gaps
from rflimits.catalog.content import NearBody
from rflimits.catalog.table import Table
from rflimits.devices.transmitter import Transmitter
from rflimits.exposure.models import model_regions
from rflimits.exposure.results import RegionResult, TableResult, TransmitterResult
from rflimits.exposure.shares import TableShare
from rflimits.exposure.verdict import VerdictFact, in_near_field, is_near_body, verdict_for
from rflimits.plugins.models import FieldModel
from rflimits.quantities.physics import IMPEDANCE_OHM, to_db, to_dbm

NUDGE_DB = 1e-12  # a solved power or gain is lowered by this, so that typing it back in passes
TIE = 1 + 1e-13  # shares within this factor differ only by rounding
LOW_DUTY = 1e-3  # rules that limit pulses allow 1000 times the mean


class AppliedLimits(NamedTuple):
    """What a transmitter is judged against."""

    tables: Sequence[Table]
    near_body: NearBody
    accept_near_field: bool = False
    takes_evaluated: bool = False  # whether `evaluated_ratio` is a share of these limits


class JudgedTransmitter(NamedTuple):
    """A transmitter's result, with what is needed to add it to a group."""

    result: TransmitterResult
    facts: VerdictFact
    shares: list[TableShare]
    model: FieldModel | None

    def share_in_sum(self, table: Table) -> TableShare:
        """Return the transmitter's share of `table` as a term of a sum, in which other quantities may govern."""
        if not table.sum_governs:
            for share in self.shares:
                if share.table is table:
                    return share
        return TableShare(self.result.transmitter, table, self.model, table.sum_governs)


def judge_transmitter(
    transmitter: Transmitter, limits: AppliedLimits, model: FieldModel | None, is_exempt: bool, by_licence: bool = False
) -> JudgedTransmitter:
    """Judge `transmitter` against each table of `limits`. Without a `model`, the far-field formula is used.

    `by_licence` says that its only exemption is a power under which a licence asks for no paperwork, such as Ofcom's
    10 W. That never outweighs a failing estimate.
    """
    shares = [TableShare(transmitter, table, model) for table in limits.tables if not table.sum_only]
    shares = [share for share in shares if share.candidates]  # those whose table reaches its frequencies
    # A table that only adds a condition, such as a peak limit, does not cover a frequency by itself.
    if {share.table for share in shares}.isdisjoint(covering_tables(limits.tables)):
        shares = []
    results = [_table_result(share) for share in shares]
    facts, reasons = _facts_and_reasons(transmitter, limits, shares, results)
    if is_exempt and not (by_licence and VerdictFact.OVER in facts):
        facts |= VerdictFact.EXEMPT
        reasons = ["sar-exempt" if reason == "sar-required" else reason for reason in reasons]
    result = _transmitter_result(transmitter, results, model, verdict_for(facts), reasons)
    # Without a known EIRP there is nothing to add to a sum.
    return JudgedTransmitter(result, facts, shares if transmitter.eirp_known else [], model)


def _facts_and_reasons(
    transmitter: Transmitter, limits: AppliedLimits, shares: Sequence[TableShare], results: Sequence[TableResult]
) -> tuple[VerdictFact, list[str]]:
    """Collect the facts that decide a transmitter's verdict, and the codes of the warnings that explain it."""
    facts = VerdictFact(0)
    reasons = []
    distance_m = transmitter.distance_m
    low_mhz, high_mhz = transmitter.range_mhz
    if not shares or (low_mhz < high_mhz and gaps(limits.tables, low_mhz, high_mhz)):
        facts |= VerdictFact.NOT_COVERED
        reasons.append("not-covered")
    if distance_m is None or not transmitter.power_given:
        facts |= VerdictFact.NO_DISTANCE
    if (transmitter.evaluated_ratio or 0) > 1:
        facts |= VerdictFact.OVER if limits.takes_evaluated else VerdictFact.UNSETTLED
        reasons.append("evaluated-over")
    if limits.tables and is_near_body(limits.near_body, transmitter):
        return facts | VerdictFact.NEAR_BODY, [*reasons, "sar-required"]
    if not results:
        return facts, reasons
    if transmitter.power_given and (distance_m == 0 or not transmitter.eirp_known):  # there is no estimate
        return facts | VerdictFact.UNSETTLED, [*reasons, "no-estimate"]
    judged_at_m = distance_m or max(result.min_distance_m for result in results)
    if judged_at_m and in_near_field(transmitter.frequency_mhz, judged_at_m):
        reasons.append("near-field")
        if distance_m and not limits.accept_near_field:
            facts |= VerdictFact.NEAR_FIELD
    if not transmitter.power_given:
        return facts, reasons
    if any((result.ratio or 0) > 1 for result in results):
        facts |= VerdictFact.OVER
    elif any(share.brief_ratio_at(judged_at_m or limits.near_body.distance_m) > 1 + 1e-12 for share in shares):
        reasons.append("brief-exposure")
        if distance_m:
            facts |= VerdictFact.UNSETTLED
    if all(result.time_factor < LOW_DUTY for result in results):
        reasons.append("pulsed")
    return facts, reasons


def _transmitter_result(
    transmitter: Transmitter,
    results: Sequence[TableResult],
    model: FieldModel | None,
    verdict: str | None,
    reasons: list[str],
) -> TransmitterResult:
    """Assemble a transmitter's result from its `results` under each table, and solve for the highest power and gain."""
    governing = _governing_table(results)
    ratio = governing.ratio if governing else None
    s_w_m2 = governing.s_w_m2 if governing else None
    margin_db = max_power_dbm = max_gain_dbi = None
    if ratio:
        margin_db = -to_db(ratio)
        headroom_db = margin_db - NUDGE_DB
        # The ratio is proportional to power in every model, but to gain only in the far field.
        max_power_dbm = to_dbm(transmitter.power_w) + headroom_db
        if not model and transmitter.gain_dbi is not None:
            max_gain_dbi = transmitter.gain_dbi + headroom_db
    build_result = partial(
        TransmitterResult,
        transmitter=transmitter,
        name=transmitter.name,
        frequency_mhz=governing.frequency_mhz if governing else transmitter.frequency_mhz,
        limit_w_m2=governing.limit_w_m2 if governing else None,
        verdict=verdict,
    )
    if not transmitter.eirp_known:  # the figures so far are those of a placeholder
        return build_result(
            eirp_w=math.nan,
            reasons=tuple(reasons),
            governing=replace(governing, s_w_m2=None, ratio=None) if governing else None,
            max_power_dbm=None if {"sar-required", "sar-exempt"} & set(reasons) else max_power_dbm,
        )
    regions = _region_results(transmitter, model, governing)
    if any(region.start_m == region.end_m and region.ratio > 1 for region in regions):
        reasons.append("surface")
    e_v_m = None if s_w_m2 is None else math.sqrt(IMPEDANCE_OHM * s_w_m2)
    return build_result(
        eirp_w=transmitter.eirp_w,
        reasons=tuple(reasons),
        governing=governing,
        tables=tuple(results),
        regions=regions,
        s_w_m2=s_w_m2,
        e_v_m=e_v_m,
        h_a_m=None if e_v_m is None else e_v_m / IMPEDANCE_OHM,
        ratio=ratio,
        margin_db=margin_db,
        min_distance_m=max((each.min_distance_m for each in results), default=None),
        max_gain_dbi=max_gain_dbi,
        max_power_dbm=max_power_dbm,
    )


def _governing_table(results: Sequence[TableResult]) -> TableResult | None:
    """Return the result with the highest share of its limit. Of those that differ only by rounding, take the first."""
    # Without a distance, the square of the minimum distance is in proportion to the share.
    sizes = [result.ratio or result.min_distance_m**2 for result in results]
    for result, size in zip(results, sizes, strict=True):
        if size * TIE >= max(sizes):
            return result
    return None


def _table_result(share: TableShare) -> TableResult:
    """Work out the figures of one transmitter under one table, at the worst frequency."""
    distance_m = share.transmitter.distance_m
    min_distance_m = share.min_distance_m()
    candidate = share.worst_candidate(distance_m or min_distance_m or 1.0)
    level = candidate.level
    s_w_m2 = share.density_w_m2(candidate, distance_m) if distance_m else None
    return TableResult(
        table=share.table,
        frequency_mhz=level.frequency_mhz,
        averaging_min=level.averaging_min,
        time_factor=candidate.time_factor,
        s_w_m2=s_w_m2,
        limit_w_m2=level.limit_w_m2,
        ratio=None if s_w_m2 is None else s_w_m2 / level.limit_w_m2,
        min_distance_m=min_distance_m,
    )


def _region_results(
    transmitter: Transmitter, model: FieldModel | None, governing: TableResult | None
) -> tuple[RegionResult, ...]:
    """Compare each region of the field model with the governing limit, with reflection and time averaging."""
    if not model or not governing:
        return ()
    factor = transmitter.reflection * governing.time_factor
    results = []
    for region in model_regions(model, transmitter, governing.frequency_mhz):
        s_w_m2 = region.s_w_m2 * factor
        results.append(RegionResult(region.name, region.start_m, region.end_m, s_w_m2, s_w_m2 / governing.limit_w_m2))
    return tuple(results)
