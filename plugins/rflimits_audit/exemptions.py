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
from rflimits_audit.checks import Check, Outcome, Skipped, Slip, compare, follows
from rflimits_audit.cited_rules import Basis
from rflimits_audit.judged import JudgedRow
from rflimits_audit.known_mistakes import POINT_SLIPS, power_slips
from rflimits_audit.printed import LEVELS, PLAIN, PrintedResult, is_number, read
from rflimits_tables.blocks import Value
from rflimits_tables.transmitters import TransmitterRow

_WORDS_OF_EXEMPTION = ("threshold", "thresholds", "exempt", "exemption", "exclusion", "pth", "erpth", "pmax")
_LIMB = Notice("limb-threshold", "It prints the threshold for a limb, which holds only if no other part is as near.")


def routes(transmitter: Transmitter, edition: Edition | None, tier: str, basis: Basis) -> list[RouteResult]:
    """List every route of exemption that has a threshold, under the procedure asked for or else under each."""
    if not edition or tier not in edition.tiers:
        return []
    request, device = basis.brief.request, Device(transmitters=(transmitter,))
    procedures = [request.options.procedure]
    if not request.options.procedure:
        procedures += dict.fromkeys(offer.item.procedure for offer in request.plugins.offers("exemption"))
    # An exhibit of unknown age may use an exemption that has since ended.
    days = [request.on] if basis.brief.named_edition else [edition.effective.earliest, request.on]
    found = {
        result.rule: result
        for procedure in dict.fromkeys(procedures)
        for day in days
        for result in ExemptionRules(edition, request.plugins, procedure).apply(device, [], tier, day).routes
        if result.route.threshold_w
    }
    return list(found.values())


def _with_one_power(transmitter: Transmitter) -> Transmitter:
    """Give a transmitter 0 dBi if it has only a radiated or only a conducted power: its exhibit compares that one."""
    if transmitter.conducted_w is None:
        return replace(transmitter, power_kind="conducted", gain_dbi=0.0)
    return transmitter if transmitter.eirp_known else replace(transmitter, gain_dbi=0.0)


def _row_routes(judged: JudgedRow, body: str | None = None) -> Iterator[RouteResult]:
    for reading in judged.readings:
        transmitter = replace(_with_one_power(reading), body=body or reading.body)
        yield from routes(transmitter, judged.rule.choice.edition, judged.rule.tier, judged.basis)


def _fair_routes(judged: JudgedRow) -> Iterator[RouteResult]:
    """Yield a row's routes, and then those at the ends of its band and at the nearest row of a published table."""
    yield from _row_routes(judged)
    transmitter, edition = _with_one_power(judged.row.transmitter), judged.rule.choice.edition
    points_mhz = {*transmitter.range_mhz, sum(transmitter.range_mhz) / 2}
    for data in edition.exemptions if edition else ():
        if isinstance(rows_mhz := data.values.get("mhz"), Sequence) and len(rows_mhz) > 2:
            points_mhz.add(min(rows_mhz, key=lambda row_mhz: abs(row_mhz - transmitter.frequency_mhz)))
    for point_mhz in sorted(points_mhz):
        at_point = replace(transmitter, frequency_mhz=point_mhz, frequency_high_mhz=None)
        yield from routes(at_point, edition, judged.rule.tier, judged.basis)


def _matching(printed: PrintedResult, results: Iterator[RouteResult]) -> RouteResult | None:
    return next((result for result in results if follows(printed, result.route.threshold_w or 0)), None)


def is_exclusion_limit(row: TransmitterRow, value: Value) -> bool:
    """Tell whether a printed limit is that of a SAR exclusion: it has no unit, and the row has no level or ratio."""
    is_bare = value.label.unit in (None, "x") and not value.text.rstrip(" x")[-1:].isalpha() and "/" not in value.text
    return is_bare and not row.of(*LEVELS, "ratio")


def exclusion_of(judged: JudgedRow) -> tuple[Sequence[float], float] | None:
    """Return a row's SAR exclusion figures, from the one rounded as the rule says to the exact one, and their limit.

    The limit is that for a limb if the row prints that one. Return None if the rule has no such exclusion for the row.
    """
    row = judged.row
    printed = [read(value, PLAIN) for value in row.of("limit") if is_number(value) and is_exclusion_limit(row, value)]
    results = (*_row_routes(judged), *_row_routes(judged, "limb"))
    found = [
        (result.route.figures, result.route.most) for result in results if result.route.figures and result.route.most
    ]
    return max(found, key=lambda pair: any(limit.agrees(pair[1]) for limit in printed), default=None)


def check_exclusion(judged: JudgedRow, value: Value) -> Iterator[Outcome]:
    """Check a printed SAR exclusion figure, or its limit."""
    printed = read(value, PLAIN)
    if not (exclusion := exclusion_of(judged)):
        yield Skipped(f"no exclusion of {judged.rule} has such a figure at this frequency and distance")
        return
    fair, most = exclusion
    prescribed, exact = fair[0], fair[-1]
    if value.label.field == "limit":
        if all(result.route.most != most for result in _row_routes(judged)):
            yield _LIMB
        outcome = "right" if printed.figure.value == most else "wrong"
        yield Check("exemption", "exclusion limit", value.place, printed, most, outcome, (), -1, prescribed / most)
        return
    transmitter = _with_one_power(judged.row.transmitter)
    # Counting the antenna's gain is stricter than is asked, and no fault.
    factors = [*judged.roundings, max(transmitter.eirp_w / (transmitter.conducted_w or math.inf), 1)]
    rights = [*(exact * factor for factor in factors), *fair]
    text = figures(exact, 3)
    if text != figures(prescribed, 3):
        text += f" ({prescribed:g} with the rule's rounding)"
    slips = (*power_slips(judged.row), *POINT_SLIPS)
    check = compare("exemption", "exclusion figure", value.place, printed, rights, judged.spread(), slips)
    yield check._replace(ratio=exact / most, right_text=text)


def check_threshold(judged: JudgedRow, value: Value) -> Iterator[Outcome]:
    """Check a printed threshold against every route of the rule. A wrong one is set beside the nearest."""
    printed, row = read(value), judged.row
    result = _matching(printed, _fair_routes(judged))
    if not result and (result := _matching(printed, _row_routes(judged, "limb"))):
        yield _LIMB
    if not result and row.of(*LEVELS) and not value.label.has(*_WORDS_OF_EXEMPTION):
        yield Skipped("it is no exemption threshold, and may be a limit of the radio rules", counts=False)
        return
    if not result and row.transmitter.distance_m is not None:
        printed_w = printed.figure.value or 1e-30
        result = min(
            _row_routes(judged), key=lambda r: abs(math.log(printed_w / (r.route.threshold_w or 1))), default=None
        )
    if not result or not (right := result.route.threshold_w):
        yield Skipped(f"no distance, or no threshold of {judged.rule} at this frequency and distance")
        return
    source = result.citation
    if result.evidence == "unverified" and not confirmation_of(judged.rule.choice.edition, result.rule):
        source += "; our figure is unverified"
    check = compare("exemption", "threshold", value.place, printed, [right], slips=_threshold_slips(judged, right))
    yield check._replace(sense=-1, ratio=result.route.ratio, right_text=f"{printed.like(right)} ({source})")


def _threshold_slips(judged: JudgedRow, right_w: float) -> Iterator[Slip]:
    yield from POINT_SLIPS
    for edition in judged.basis.comparable:
        cause = "other-tier" if edition is judged.rule.choice.edition else "other-edition"
        for tier in edition.tiers:
            for result in routes(_with_one_power(judged.row.transmitter), edition, tier, judged.basis):
                story = f"the {tier} threshold of {edition.key} was used"
                yield Slip(cause, story, (result.route.threshold_w or 0) / right_w)


def check_share(judged: JudgedRow, value: Value) -> Check | Skipped:
    """Check a ratio that is a share of a threshold, and not of a limit. Labs differ in which power they put over it."""
    transmitter = _with_one_power(judged.row.transmitter)
    powers_w = (transmitter.conducted_w or 0, transmitter.erp_w, transmitter.eirp_w)
    shares = []
    for threshold in filter(is_number, judged.row.of("threshold")):
        if (result := _matching(read(threshold), _fair_routes(judged))) and result.route.threshold_w:
            shares += [result.route.ratio, *(w * transmitter.duty / result.route.threshold_w for w in powers_w)]
    if judged.row.of("exclusion") and (exclusion := exclusion_of(judged)):
        shares += [figure / exclusion[1] for figure in reversed(exclusion[0])]
    rights = [share * factor for share in shares if share for factor in judged.roundings]
    if not rights:
        return Skipped("its threshold is none of the rule's")
    return compare("ratio", "ratio", value.place, read(value), rights, judged.spread(), ratio=rights[0])
