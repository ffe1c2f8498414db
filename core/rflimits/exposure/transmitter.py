"""Judging one transmitter by itself."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from rflimits.catalog.bands import covering, gaps
from rflimits.catalog.content import NearBody
from rflimits.catalog.table import Table
from rflimits.devices.transmitter import Transmitter
from rflimits.exposure.models import model_regions
from rflimits.exposure.results import RegionResult, TableResult, TransmitterResult
from rflimits.exposure.shares import Share
from rflimits.exposure.verdict import Fact, in_near_field, is_near_body, verdict_for
from rflimits.plugins.models import FieldModel
from rflimits.quantities.physics import IMPEDANCE_OHM, to_db, to_dbm

NUDGE_DB = 1e-12
TIE = 1 + 1e-13
LOW_DUTY = 1e-3  # rules that limit pulses allow 1000 times the mean


class AppliedLimits(NamedTuple):
    """What a transmitter is judged against."""

    tables: Sequence[Table]
    near_body: NearBody
    accept_near_field: bool = False
    takes_evaluated: bool = False  # whether `evaluated_ratio` is a share of these limits


class Judged(NamedTuple):
    result: TransmitterResult
    facts: Fact
    shares: list[Share]
    model: FieldModel | None


def judge(transmitter: Transmitter, limits: AppliedLimits, model: FieldModel | None, exempt: bool) -> Judged:
    tables = limits.tables
    shares = [share for table in tables if not table.sum_only and (share := Share(transmitter, table, model)).points]
    if not {share.table for share in shares} & set(covering(tables)):
        shares = []
    results = [_against(share) for share in shares]
    facts, reasons = _facts(transmitter, limits, shares, results)
    if exempt:
        facts |= Fact.EXEMPT
        reasons = ["sar-exempt" if reason == "sar-required" else reason for reason in reasons]
    result = _result(transmitter, results, model, verdict_for(facts), reasons)
    # Without a known EIRP there is nothing to add to a sum.
    return Judged(result, facts, shares if transmitter.eirp_known else [], model)


def _facts(
    transmitter: Transmitter, limits: AppliedLimits, shares: Sequence[Share], results: Sequence[TableResult]
) -> tuple[Fact, list[str]]:
    facts, reasons, distance_m = Fact(0), [], transmitter.distance_m
    if gaps(limits.tables, *transmitter.range_mhz):
        facts |= Fact.NOT_COVERED
        reasons.append("not-covered")
    if distance_m is None or not transmitter.power_given:
        facts |= Fact.NO_DISTANCE
    if (transmitter.evaluated_ratio or 0) > 1:
        facts |= Fact.OVER if limits.takes_evaluated else Fact.UNSETTLED
        reasons.append("evaluated-over")
    if limits.tables and is_near_body(limits.near_body, transmitter):
        return facts | Fact.NEAR_BODY, [*reasons, "sar-required"]
    if not results:
        return facts, reasons
    if transmitter.power_given and (distance_m == 0 or not transmitter.eirp_known):  # there is no estimate
        return facts | Fact.UNSETTLED, [*reasons, "no-estimate"]
    point_m = distance_m or max(result.min_distance_m for result in results)
    if point_m and in_near_field(transmitter.frequency_mhz, point_m):
        reasons.append("near-field")
        if distance_m and not limits.accept_near_field:
            facts |= Fact.NEAR_FIELD
    if not transmitter.power_given:
        return facts, reasons
    if any((result.ratio or 0) > 1 for result in results):
        facts |= Fact.OVER
    elif any(share.brief_ratio_at(point_m or limits.near_body.distance_m) > 1 + 1e-12 for share in shares):
        reasons.append("brief-exposure")
        if distance_m:
            facts |= Fact.UNSETTLED
    if all(result.time_factor < LOW_DUTY for result in results):
        reasons.append("pulsed")
    return facts, reasons


def _result(
    transmitter: Transmitter,
    results: Sequence[TableResult],
    model: FieldModel | None,
    verdict: str | None,
    reasons: list[str],
) -> TransmitterResult:
    governing = _governing(results)
    ratio, s_w_m2 = (governing.ratio, governing.s_w_m2) if governing else (None, None)
    # The ratio is proportional to power in every model, but to gain only in the far field.
    margin_db = -to_db(ratio) if ratio else None
    room_db = None if margin_db is None else margin_db - NUDGE_DB
    max_power_dbm = None if room_db is None else to_dbm(transmitter.power_w) + room_db
    result = partial(
        TransmitterResult,
        transmitter=transmitter,
        name=transmitter.name,
        frequency_mhz=governing.frequency_mhz if governing else transmitter.frequency_mhz,
        limit_w_m2=governing.limit_w_m2 if governing else None,
        verdict=verdict,
    )
    if not transmitter.eirp_known:  # the figures so far are those of a placeholder
        return result(
            eirp_w=math.nan,
            reasons=tuple(reasons),
            governing=governing and replace(governing, s_w_m2=None, ratio=None),
            max_power_dbm=None if {"sar-required", "sar-exempt"} & set(reasons) else max_power_dbm,
        )
    regions = _regions(transmitter, model, governing)
    if any(region.start_m == region.end_m and region.ratio > 1 for region in regions):
        reasons.append("surface")
    gain_dbi = None if model else transmitter.gain_dbi
    e_v_m = s_w_m2 and math.sqrt(IMPEDANCE_OHM * s_w_m2)
    return result(
        eirp_w=transmitter.eirp_w,
        reasons=tuple(reasons),
        governing=governing,
        tables=tuple(results),
        regions=regions,
        s_w_m2=s_w_m2,
        e_v_m=e_v_m,
        h_a_m=e_v_m and e_v_m / IMPEDANCE_OHM,
        ratio=ratio,
        margin_db=margin_db,
        min_distance_m=max((each.min_distance_m for each in results), default=None),
        max_gain_dbi=None if room_db is None or gain_dbi is None else gain_dbi + room_db,
        max_power_dbm=max_power_dbm,
    )


def _governing(results: Sequence[TableResult]) -> TableResult | None:
    """Of tables that are equally tight but for rounding, the first."""
    sizes = [result.ratio or result.min_distance_m**2 for result in results]
    return next((result for result, size in zip(results, sizes, strict=True) if size * TIE >= max(sizes)), None)


def _against(share: Share) -> TableResult:
    distance_m, min_distance_m = share.transmitter.distance_m, share.min_distance_m()
    point = share.worst_point(distance_m or min_distance_m or 1.0)
    level = point.level
    s_w_m2 = share.density_w_m2(point, distance_m) if distance_m else None
    return TableResult(
        table=share.table,
        frequency_mhz=level.frequency_mhz,
        averaging_min=level.averaging_min,
        time_factor=point.time_factor,
        s_w_m2=s_w_m2,
        limit_w_m2=level.limit_w_m2,
        ratio=s_w_m2 and s_w_m2 / level.limit_w_m2,
        min_distance_m=min_distance_m,
    )


def _regions(
    transmitter: Transmitter, model: FieldModel | None, governing: TableResult | None
) -> tuple[RegionResult, ...]:
    if not model or not governing:
        return ()
    factor = transmitter.reflection * governing.time_factor
    return tuple(
        RegionResult(r.name, r.start_m, r.end_m, r.s_w_m2 * factor, r.s_w_m2 * factor / governing.limit_w_m2)
        for r in model_regions(model, transmitter, governing.frequency_mhz)
    )
