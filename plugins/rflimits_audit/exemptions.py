"""Printed exemption thresholds, and the figures that an exclusion compares. The plugins' rules give the right ones."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rflimits.catalog.edition import Edition
from rflimits.devices.device import Device
from rflimits.devices.transmitter import Transmitter
from rflimits.errors import Notice
from rflimits.exposure.exemptions import ExemptionRules, RouteResult
from rflimits.quantities.rounding import figures
from rflimits_audit.checks import Check, Skipped, Slip, outcome_of
from rflimits_audit.cited_rules import Basis, Rule
from rflimits_audit.known_mistakes import POINT_SLIPS, power_slips, roundings, spread
from rflimits_audit.levels import LEVELS, UNITS, readings
from rflimits_audit.printed import PLAIN, POWER_UNITS, PrintedResult, is_number, read
from rflimits_tables.blocks import Value
from rflimits_tables.transmitters import TransmitterRow

_OF_EXEMPTION = ("threshold", "thresholds", "exempt", "exemption", "exclusion", "pth", "erpth", "pmax")
_LIMB = Notice("limb-threshold", "It prints the threshold for a limb, which holds only if no other part is as near.")


def routes(transmitter: Transmitter, edition: Edition | None, tier: str, basis: Basis) -> list[RouteResult]:
    """Every route with a threshold, under the procedure asked for or else under each."""
    if not edition or tier not in edition.tiers:
        return []
    plugins, device = basis.brief.request.plugins, Device(transmitters=(transmitter,))
    known = dict.fromkeys([None, *(offer.item.procedure for offer in plugins.offers("exemption"))])
    procedures = [asked] if (asked := basis.brief.request.options.procedure) else list(known)
    days = [day for day in basis.days if day in (basis.brief.request.on, edition.effective.earliest)]
    found = {
        result.rule: result
        for procedure in procedures
        for day in reversed(days)
        for result in ExemptionRules(edition, plugins, procedure).apply(device, [], tier, day).routes
        if result.route.threshold_w
    }
    return list(found.values())


def _whole(transmitter: Transmitter) -> Transmitter:
    """An exhibit that gives one power, radiated or conducted, compares that one."""
    if transmitter.conducted_w is None:
        return replace(transmitter, power_kind="conducted", gain_dbi=0.0)
    return transmitter if transmitter.eirp_known else replace(transmitter, gain_dbi=0.0)


def _row_routes(row: TransmitterRow, rule: Rule, basis: Basis, body: str | None = None) -> list[RouteResult]:
    transmitters = (replace(_whole(one), body=body or one.body) for one in readings(row))
    return [result for one in transmitters for result in routes(one, rule.choice.edition, rule.tier, basis)]


def is_exclusion_limit(row: TransmitterRow, value: Value) -> bool:
    """A limit with no unit, beside the figure that it bounds."""
    is_bare = value.label.unit in (None, "x") and not value.text.rstrip(" x")[-1:].isalpha() and "/" not in value.text
    return is_bare and not row.of("density", "e_field", "h_field", "ratio")


def _compared(row: TransmitterRow, rule: Rule, basis: Basis) -> tuple[Sequence[float], float] | None:
    """The figures of the rule's exclusion, and the limit that the row holds them to."""
    stated = [read(v, PLAIN, "x") for v in row.of("limit") if is_number(v) and is_exclusion_limit(row, v)]
    found = [
        (result.route.figures, result.route.most)
        for body in (None, "limb")
        for result in _row_routes(row, rule, basis, body)
        if result.route.figures and result.route.most
    ]
    return next((pair for pair in found if any(limit.agrees(pair[1]) for limit in stated)), next(iter(found), None))


def check_exclusion(row: TransmitterRow, value: Value, rule: Rule, basis: Basis) -> Check | Skipped:
    printed = read(value, PLAIN, "x")
    if not (compared := _compared(row, rule, basis)):
        return Skipped(f"no exclusion of {rule} has such a figure at this frequency and distance")
    (prescribed, *_, right), most = compared
    transmitter = _whole(row.transmitter)
    # Counting the antenna's gain is stricter than is asked, and no fault.
    factors = [*roundings(row), max(transmitter.eirp_w / (transmitter.conducted_w or math.inf), 1)]
    outcome = outcome_of(printed, [*compared[0], *(right * factor for factor in factors)], spread(row))
    slips = tuple(slip for slip in (*power_slips(row), *POINT_SLIPS) if printed.agrees(right * slip.density))
    rounded = "" if figures(right, 3) == figures(prescribed, 3) else f" ({prescribed:g} with the rule's rounding)"
    what, text = "exclusion figure", figures(right, 3) + rounded
    return Check("exemption", what, value.place, printed, right, outcome, slips, 1, right / most, text)


def check_exclusion_limit(
    row: TransmitterRow, value: Value, rule: Rule, basis: Basis
) -> Iterator[Check | Skipped | Notice]:
    printed = read(value, PLAIN, "x")
    if not (compared := _compared(row, rule, basis)):
        yield Skipped(f"{value.text} has no unit, and is the limit of no exclusion here")
        return
    (prescribed, *_), most = compared
    if all(result.route.most != most for result in _row_routes(row, rule, basis)):
        yield _LIMB
    outcome = "right" if printed.figure.value == most else "wrong"
    yield Check("exemption", "exclusion limit", value.place, printed, most, outcome, (), -1, prescribed / most)


def check_threshold(row: TransmitterRow, value: Value, rule: Rule, basis: Basis) -> Iterator[Check | Skipped | Notice]:
    printed = read(value, POWER_UNITS)
    own = _row_routes(row, rule, basis)
    if matched := _matching(printed, [*own, *_tabulated(row, rule, basis)]):
        yield _threshold(value, printed, matched, "right")
    elif matched := _matching(printed, _row_routes(row, rule, basis, "limb")):
        yield from (_LIMB, _threshold(value, printed, matched, "right"))
    elif row.of(*LEVELS) and not value.label.has(*_OF_EXEMPTION):
        yield Skipped("it is no exemption threshold, and may be a limit of the radio rules", counts=False)
    elif not own or row.transmitter.distance_m is None:
        yield Skipped(f"no distance, or no threshold of {rule} at this frequency and distance")
    else:
        nearest = min(own, key=lambda result: _apart(printed, result))
        right = nearest.route.threshold_w or 0
        slips = [slip for slip in POINT_SLIPS if printed.agrees(right * slip.limit)]
        for edition in basis.comparable:
            for tier in edition.tiers:
                if _matching(printed, routes(_whole(row.transmitter), edition, tier, basis)):
                    cause = "other-tier" if edition is rule.choice.edition else "other-edition"
                    slips.append(Slip(cause, f"the {tier} threshold of {edition.key} was used"))
        yield _threshold(value, printed, nearest, "wrong")._replace(slips=tuple(slips))


def check_share(row: TransmitterRow, value: Value, rule: Rule, basis: Basis) -> Check | Skipped:
    """A ratio that is a share of a threshold, and not of a limit. Labs differ in which power they put over it."""
    printed, transmitter = read(value, UNITS["ratio"], "x"), _whole(row.transmitter)
    own = [*_row_routes(row, rule, basis), *_tabulated(row, rule, basis)]
    stated = (read(other, POWER_UNITS) for other in row.of("threshold") if is_number(other))
    routes_used = [result.route for threshold in stated if (result := _matching(threshold, own))]
    rights = [route.ratio for route in routes_used if route.ratio]
    powers_w = (transmitter.conducted_w or 0, transmitter.erp_w, transmitter.eirp_w)
    rights += [w * transmitter.duty / route.threshold_w for route in routes_used if route.threshold_w for w in powers_w]
    if row.of("exclusion") and (compared := _compared(row, rule, basis)):
        rights += [figure / compared[1] for figure in reversed(compared[0])]
    if not rights:
        return Skipped("its threshold is none of the rule's")
    outcome = outcome_of(printed, (right * factor for right in rights for factor in roundings(row)), spread(row))
    return Check("ratio", "ratio", value.place, printed, rights[0], outcome, (), 1, rights[0])


def _apart(printed: PrintedResult, result: RouteResult) -> float:
    return abs(math.log((printed.figure.value or 1e-30) / (result.route.threshold_w or 1)))


def _matching(printed: PrintedResult, results: Sequence[RouteResult]) -> RouteResult | None:
    return next((r for r in results if outcome_of(printed, [r.route.threshold_w or 0]) != "wrong"), None)


def _threshold(value: Value, printed: PrintedResult, result: RouteResult, outcome: str) -> Check:
    right = result.route.threshold_w or 0
    source = result.citation + ("; our figure is unverified" if result.evidence == "unverified" else "")
    text = f"{printed.like(right)} ({source})"
    return Check("exemption", "threshold", value.place, printed, right, outcome, (), -1, result.route.ratio, text)


def _tabulated(row: TransmitterRow, rule: Rule, basis: Basis) -> Iterator[RouteResult]:
    """Labs read a threshold off a printed table: at a row beside their frequency, or at either end of their band."""
    transmitter, edition = _whole(row.transmitter), rule.choice.edition
    points = {*transmitter.range_mhz, sum(transmitter.range_mhz) / 2}
    for data in edition.exemptions if edition else ():
        if isinstance(rows_mhz := data.values.get("mhz"), Sequence) and len(rows_mhz) > 2:
            at = bisect_left(rows_mhz, transmitter.frequency_mhz)
            points |= {min(rows_mhz[max(at - 1, 0) : at + 1], key=lambda f: abs(f - transmitter.frequency_mhz))}
    for point_mhz in sorted(points):
        at_point = replace(transmitter, frequency_mhz=point_mhz, frequency_high_mhz=None)
        yield from routes(at_point, edition, rule.tier, basis)


def exclusion_share(row: TransmitterRow, rule: Rule, basis: Basis) -> float | None:
    """The least share of its limit that a fair rounding gives."""
    compared = _compared(row, rule, basis)
    return compared and min(compared[0]) / compared[1]
