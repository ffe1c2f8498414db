"""Checking printed exemption thresholds and SAR exclusion figures. The exemption plugins give the right ones."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rflimits.catalog.confirmations import confirmation_of
from rflimits.catalog.edition import Edition
from rflimits.devices.device import Device
from rflimits.devices.transmitter import Transmitter
from rflimits.errors import Notice
from rflimits.exposure.exemptions import ExemptionRules, RouteResult
from rflimits.quantities.rounding import figures
from rflimits_audit.checks import Check, Skipped, Slip
from rflimits_audit.cited_rules import Basis
from rflimits_audit.judged import JudgedRow
from rflimits_audit.known_mistakes import POINT_SLIPS, power_slips
from rflimits_audit.printed import LEVELS, Printed, read
from rflimits_tables.blocks import Value

_WORDS_OF_EXEMPTION = ("threshold", "thresholds", "exempt", "exemption", "exclusion", "pth", "erpth", "pmax")
_LIMB = Notice("limb-threshold", "It prints the threshold for a limb, which holds only if no other part is as near.")


def routes(transmitter: Transmitter, edition: Edition | None, tier: str, basis: Basis) -> list[RouteResult]:
    """List every route of exemption that has a threshold, under the procedure asked for or else under each."""
    if not edition or tier not in edition.tiers:
        return []
    request, device = basis.brief.request, Device(transmitters=(transmitter,))
    asked = request.options.procedure
    offered = (offer.item.procedure for offer in request.plugins.offers("exemption"))
    # An exhibit of unknown age may use an exemption that has since ended.
    days = [request.on] if basis.brief.named_edition else [edition.effective.earliest, request.on]
    found = {
        result.rule: result
        for procedure in ([asked] if asked else dict.fromkeys([None, *offered]))
        for day in days
        for result in ExemptionRules(edition, request.plugins, procedure).apply(device, [], tier, day).routes
        if result.route.threshold_w
    }
    return list(found.values())


def is_unverified(result: RouteResult, edition: Edition | None) -> bool:
    return result.evidence == "unverified" and not confirmation_of(edition, result.rule)


def _row_routes(row: JudgedRow, body: str | None = None) -> Iterator[RouteResult]:
    for reading in row.readings:
        transmitter = replace(reading.with_one_power, body=body or row.transmitter.body)
        yield from routes(transmitter, row.rule.choice.edition, row.rule.tier, row.basis)


def _fair_routes(row: JudgedRow) -> Iterator[RouteResult]:
    """Yield a row's routes, and then those at the ends of its band and at the nearest row of a published table."""
    yield from _row_routes(row)
    transmitter, edition = row.transmitter, row.rule.choice.edition
    points_mhz = {*transmitter.range_mhz, sum(transmitter.range_mhz) / 2}
    for data in edition.exemptions if edition else ():
        if isinstance(rows_mhz := data.values.get("mhz"), Sequence) and len(rows_mhz) > 2:
            points_mhz.add(min(rows_mhz, key=lambda row_mhz: abs(row_mhz - transmitter.frequency_mhz)))
    for point_mhz in sorted(points_mhz):
        yield from _row_routes(row.changed(frequency_mhz=point_mhz, frequency_high_mhz=None, doubts=()))


def _matching(printed: Printed, results: Iterator[RouteResult]) -> RouteResult | None:
    return next((result for result in results if printed.follows(result.route.threshold_w or 0)), None)


def exclusion_limits(row: JudgedRow) -> list[Value]:
    """List the printed limits that are those of a SAR exclusion: with no unit, in a row with no level or ratio."""
    limits = row.numbers("limit") if row.of("exclusion") and not row.of(*LEVELS, "ratio") else []
    return [value for value in limits if value.label.unit in (None, "x") and "/" not in value.text]


def exclusion_of(row: JudgedRow) -> tuple[Sequence[float], float] | None:
    """Return a row's SAR exclusion figures, from the one rounded as the rule says to the exact one, and their limit.

    The limit is that for a limb if the row prints that one. Return None if the rule has no such exclusion for the row.
    """
    printed = [read(value, "exclusion").figure for value in exclusion_limits(row)]
    offered = (result.route for result in (*_row_routes(row), *_row_routes(row, "limb")))
    found = [(route.figures, route.most) for route in offered if route.figures and route.most]
    return max(found, key=lambda pair: any(limit.agrees(pair[1]) for limit in printed), default=None)


def check_exclusion(row: JudgedRow, value: Value) -> Check | Skipped:
    """Check a printed SAR exclusion figure, or its limit."""
    printed = read(value, "exclusion")
    if not (exclusion := exclusion_of(row)):
        return Skipped(f"no exclusion of {row.rule} has such a figure at this frequency and distance")
    fair, most = exclusion
    prescribed, exact = fair[0], fair[-1]
    if value.label.field == "limit":
        check = Check("exemption", "exclusion limit", value.place, printed, [most], sense=-1, ratio=prescribed / most)
        check.outcome = "right" if printed.value == most else "wrong"  # it is never rounded
        if all(result.route.most != most for result in _row_routes(row)):
            check.notice = _LIMB
        return check
    # Counting the antenna's gain is stricter than is asked, and no fault.
    gain = row.with_one_power.eirp_w / (row.with_one_power.conducted_w or math.inf)
    rights = [*(exact * factor for factor in (*row.roundings, max(gain, 1))), *fair]
    slips = *power_slips(row), *POINT_SLIPS
    check = Check(
        "exemption", "exclusion figure", value.place, printed, rights, slips, row.spread(), ratio=exact / most
    )
    check.right_text = figures(exact, 3)
    if check.right_text != figures(prescribed, 3):
        check.right_text += f" ({prescribed:g} with the rule's rounding)"
    return check


def check_threshold(row: JudgedRow, value: Value) -> Check | Skipped:
    """Check a printed threshold against every route of the rule. A wrong one is set beside the nearest."""
    printed, notice = read(value), None
    result = _matching(printed, _fair_routes(row))
    if not result and (result := _matching(printed, _row_routes(row, "limb"))):
        notice = _LIMB
    if not result and row.of(*LEVELS) and not value.label.has(*_WORDS_OF_EXEMPTION):
        return Skipped("it is no exemption threshold, and may be a limit of the radio rules", counts=False)
    if not result and row.transmitter.distance_m is not None:
        printed_w = printed.value or 1e-30
        result = min(
            _row_routes(row), key=lambda r: abs(math.log(printed_w / (r.route.threshold_w or 1))), default=None
        )
    if not result or not (right_w := result.route.threshold_w):
        return Skipped(f"no distance, or no threshold of {row.rule} at this frequency and distance")
    caveat = "; our figure is unverified" if is_unverified(result, row.rule.choice.edition) else ""
    check = Check("exemption", "threshold", value.place, printed, [right_w], _threshold_slips(row, right_w), sense=-1)
    check.ratio, check.notice = result.route.ratio, notice
    check.right_text = f"{printed.like(right_w)} ({result.citation}{caveat})"
    return check


def _threshold_slips(row: JudgedRow, right_w: float) -> Iterator[Slip]:
    yield from POINT_SLIPS
    for edition in row.basis.comparable:
        cause = "other-tier" if edition is row.rule.choice.edition else "other-edition"
        for tier in edition.tiers:
            for result in routes(row.with_one_power, edition, tier, row.basis):
                story = f"the {tier} threshold of {edition.key} was used"
                yield Slip(cause, story, (result.route.threshold_w or 0) / right_w)


def check_share(row: JudgedRow, value: Value) -> Check | Skipped:
    """Check a ratio that is a share of a threshold, and not of a limit. Labs differ in which power they put over it."""
    transmitter = row.with_one_power
    powers_w = transmitter.conducted_w or 0, transmitter.erp_w, transmitter.eirp_w
    shares = []
    for threshold in row.numbers("threshold"):
        if (result := _matching(read(threshold), _fair_routes(row))) and result.route.threshold_w:
            shares += [result.route.ratio, *(w * transmitter.duty / result.route.threshold_w for w in powers_w)]
    if row.of("exclusion") and (exclusion := exclusion_of(row)):
        shares += [figure / exclusion[1] for figure in reversed(exclusion[0])]
    rights = [share * factor for share in shares if share for factor in row.roundings]
    if not rights:
        return Skipped("its threshold is none of the rule's")
    return Check("ratio", "ratio", value.place, read(value), rights, spread=row.spread(), ratio=rights[0])
