"""The warnings that explain a device's evaluation. Each is given once, however many rows it concerns."""

from collections.abc import Iterator, Sequence

from rflimits.catalog.edition import Edition
from rflimits.devices.transmitter import is_unsaid
from rflimits.errors import Notice
from rflimits.exposure import common_notices, evidence
from rflimits.exposure.conditions import HEADLINE_CONDITIONS
from rflimits.exposure.results import Evaluation, Options, TransmitterResult
from rflimits.exposure.rows import NAMED_ROWS, Rows
from rflimits.exposure.unused import unused_measurement_notices
from rflimits.exposure.verdict import CLEAR, NEAREST_ESTIMATE_M
from rflimits.quantities.rounding import distance_text, ratio_text, span_text
from rflimits.quantities.units import REFLECTIONS
from rflimits.text import listed

WIRE_MHZ = 30  # up to here an antenna is often a wire far longer than its distance from people
_STATION_M = 0.5  # with a shorter minimum distance, the ground is too far off to matter
_DEFAULT_SAR_TOP_MHZ = 6000
_NEAREST_PART = (
    "Distance runs from the nearest part of the antenna or wire. A small loop is not covered by the formula."
)
# The codes in `TransmitterResult.reasons` that get a warning, in the order in which they are given.
_REASONS = (
    *("evaluated-over", "sar-required", "sar-exempt", "near-field", "no-estimate", "not-covered", "brief-exposure"),
    *("pulsed", "surface"),
)
_HEADLINE_REASONS = ("evaluated-over", "near-field")


def evaluation_notices(evaluation: Evaluation, rows: Rows, options: Options) -> Iterator[Notice]:
    """Yield the warnings of `evaluate`. `evaluation` is that of the first reading, before any doubt."""
    edition, tier = evaluation.rule, evaluation.tier
    if edition is None:
        return
    if tier not in edition.tiers:
        yield common_notices.missing_tier_notice(edition, tier)
        return
    yield from _reason_notices(_REASONS, evaluation, edition, rows, options)
    yield from _caution_notices(evaluation, edition)
    yield from _reflection_notices(evaluation, edition)
    yield from _group_notices(evaluation)
    yield from unused_measurement_notices(evaluation, edition, rows)
    yield from evidence.device_evidence_notices(evaluation, edition)
    yield from common_notices.other_tier_notices(edition, tier)
    yield from evaluation.warnings
    yield from evaluation.exemption.warnings
    floor_m = edition.near_body.distance_m
    may_be_mobile = any(transmitter.use in (None, "mobile") for transmitter in rows.device.transmitters)
    if may_be_mobile and evaluation.verdict is None and (evaluation.min_distance_m or floor_m) < floor_m:
        message = f"The minimum distance is under the {distance_text(floor_m)} that a mobile device must keep."
        yield Notice("mobile-floor", message)


def exemption_notices(evaluation: Evaluation, rows: Rows) -> Iterator[Notice]:
    """Yield the warnings of `exempt`, which are only those that bear on an exemption."""
    edition, exemption = evaluation.rule, evaluation.exemption
    yield from exemption.warnings
    if edition:
        yield from evidence.exemption_evidence_notices(edition, exemption.routes)
    if edition and not exemption.routes:
        yield Notice("no-exemptions", f"{edition.key} has no {evaluation.tier} exemption on record.")
    elif edition:
        yield from _reason_notices(["evaluated-over"], evaluation, edition, rows, Options())
        yield from (notice for notice in _caution_notices(evaluation, edition) if notice.code == "fixed-near-body")
        yield from unused_measurement_notices(evaluation, edition, rows)


def exempt_but_not_passing(evaluation: Evaluation) -> Iterator[Notice]:
    """Explain an exemption that holds although the estimate is over the limit or inconclusive."""
    if not evaluation.rule or not evaluation.exemption.exempt:
        return
    any_row_over = any(not result.near_body and (result.ratio or 0) > 1 for result in evaluation.transmitters)
    if any_row_over or evaluation.verdict == "fail":
        estimate = f"{ratio_text(evaluation.ratio or 0, 100)} % of the limit"
    elif evaluation.verdict == "inconclusive":
        estimate = "inconclusive"
    else:
        return
    message = (
        f"{evaluation.rule.key}: an exemption holds, but the estimate is {estimate}. "
        "An exemption spares the routine evaluation; the limits still apply."
    )
    yield Notice("exempt-but", message, headline=True)


def _reason_notices(
    codes: Sequence[str], evaluation: Evaluation, edition: Edition, rows: Rows, options: Options
) -> Iterator[Notice]:
    """Yield a warning for each of `codes` that some transmitters have among their reasons, and name those."""
    for code in codes:
        indexes = [index for index, result in enumerate(evaluation.transmitters) if code in result.reasons]
        if not indexes:
            continue
        results = [evaluation.transmitters[index] for index in indexes]
        if code == "near-field":
            text = _near_field_text(results, rows.length_unit, options)
        elif code == "not-covered":
            text = _not_covered_text(results, rows.count_represented(indexes), edition, evaluation.tier)
        elif code in ("sar-required", "sar-exempt"):
            text = _near_body_text(results, edition, is_exempt=code == "sar-exempt")
        else:
            text = _plain_reason_texts(edition)[code]
        yield Notice(code, f"{rows.names(indexes)}: {text}", headline=code in _HEADLINE_REASONS)


def _plain_reason_texts(edition: Edition) -> dict[str, str]:
    """Word the reasons whose text does not depend on the transmitters, by their code."""
    return {
        "evaluated-over": "the measured result (evaluated_ratio) is above its limit.",
        "no-estimate": f"under {edition.key} the estimate decides here, and it needs a gain and a distance above zero.",
        "brief-exposure": common_notices.brief_exposure_text(edition),
        "pulsed": f"the duty factor is very low, and {edition.key} has no peak limit on record here; "
        "check the rule for one.",
        "surface": "the limit is exceeded at the antenna's surface; keep people from it.",
    }


def _near_field_text(results: Sequence[TransmitterResult], length_unit: str | None, options: Options) -> str:
    where = common_notices.near_field_text(max(result.transmitter.near_field_m for result in results), length_unit)
    text = f"{where}, where the far-field formula is only an estimate."
    if not options.accept_near_field and any(result.verdict == "inconclusive" for result in results):
        text += common_notices.ACCEPT_NEAR_FIELD
    return f"{text} {_NEAREST_PART}"


def _not_covered_text(results: Sequence[TransmitterResult], row_count: int, edition: Edition, tier: str) -> str:
    """Word the frequencies that have no limit. `results` stand for `row_count` rows of the table."""
    frequencies = listed(span_text(*result.transmitter.range_mhz) for result in results[:NAMED_ROWS])
    if any(result.governing for result in results):  # part of a range has a limit
        frequencies = f"all of {frequencies}"
    if row_count > NAMED_ROWS:
        frequencies += " and others"
    return common_notices.no_limit_text(edition, tier, frequencies)


def _near_body_text(results: Sequence[TransmitterResult], edition: Edition, is_exempt: bool) -> str:
    quantity = _near_body_quantity(edition, [result.transmitter.range_mhz for result in results])
    if is_exempt:
        return (
            f"used near the body, so the verdict rests on an exemption from assessing {quantity}, not on power density."
        )
    text = (
        f"used near the body, where power density decides nothing. {quantity[0].upper()}{quantity[1:]} must be "
        "assessed unless an exemption holds."
    )
    if not any(result.transmitter.on_body for result in results):
        text += " For a fixed installation give --use fixed."
    return text


def _near_body_quantity(edition: Edition, ranges_mhz: Sequence[tuple[float, float]]) -> str:
    """Name what `edition` limits near the body in these frequency ranges: SAR, absorbed power density, or both."""
    tops_mhz = [limit.mhz[1] for limit in edition.sar if limit.mhz and limit.head_trunk_w_kg]
    sar_top_mhz = max(tops_mhz, default=_DEFAULT_SAR_TOP_MHZ)
    names = []
    if any(low_mhz <= sar_top_mhz for low_mhz, _ in ranges_mhz):
        names.append("SAR")
    if any(high_mhz > sar_top_mhz for _, high_mhz in ranges_mhz):
        names.append("absorbed power density")
    return " and ".join(names)


def _is_near_body_by_precaution(result: TransmitterResult, edition: Edition) -> bool:
    """Say whether a transmitter counts as near the body at a frequency at which the rule itself would not say so."""
    above_rule = result.transmitter.frequency_mhz > edition.near_body.max_mhz
    return result.near_body and above_rule and result.transmitter.body != "implant"


def _peak_ratio(result: TransmitterResult) -> float:
    """Return a transmitter's share of the limit if a peak limit governs, and otherwise zero."""
    if result.governing and result.governing.table.kind == "peak":
        return result.ratio or 0
    return 0


def _caution_notices(evaluation: Evaluation, edition: Edition) -> Iterator[Notice]:
    """Yield our own cautions about the near body and wire antennas, and then those in the edition's data."""
    if any(_is_near_body_by_precaution(result, edition) for result in evaluation.transmitters):
        message = (
            f"Within {distance_text(NEAREST_ESTIMATE_M)} of the body no far-field estimate decides, at any frequency. "
            "This is a precaution of rflimits, not of the rule."
        )
        yield Notice("near-body-precaution", message)
    covered = [result for result in evaluation.transmitters if result.governing]
    may_be_wire = any(result.transmitter.frequency_mhz <= WIRE_MHZ and result.decides for result in covered)
    # The warning about the near field says the same.
    if may_be_wire and not any("near-field" in result.reasons for result in covered):
        yield Notice("wire-antenna", _NEAREST_PART, headline=True)
    sources = [(result.transmitter, _peak_ratio(result)) for result in covered]
    for caution in common_notices.matching_cautions(edition, evaluation.tier, sources):
        yield Notice(caution.code, caution.message, headline=caution.when in HEADLINE_CONDITIONS)


def _reflection_notices(evaluation: Evaluation, edition: Edition) -> Iterator[Notice]:
    """Warn where a fixed station passes in free space, which is the default, but would fail with ground reflection."""
    ratio = (evaluation.ratio or 0) * REFLECTIONS["ground"]
    if evaluation.verdict != "pass" or ratio <= 1 or evaluation.models:
        return
    if any("reflection" in doubt.changes for doubt in edition.doubts):  # the rule raises it as a doubt
        return
    transmitters = [result.transmitter for result in evaluation.transmitters]
    unsaid = all(transmitter.use == "fixed" and is_unsaid(transmitter.reflection) for transmitter in transmitters)
    if unsaid and (evaluation.min_distance_m or 0) > _STATION_M:
        message = (
            f"No reflection is assumed. With that of the ground the share would be {ratio_text(ratio, 100)} %; "
            "give --reflection ground, or --reflection none."
        )
        yield Notice("no-reflection", message, headline=True)


def _group_notices(evaluation: Evaluation) -> Iterator[Notice]:
    """Explain each group that is inconclusive although its members are clear, or whose powers were solved for."""
    for group in evaluation.groups:
        results = [evaluation.transmitters[row] for row in group.rows]
        names = " + ".join(group.radios)
        if any(not result.transmitter.power_given for result in results):
            yield Notice("solved-alone", f"{names}: each highest power is for that radio alone, and they add.", True)
        if group.verdict != "inconclusive" or any(result.verdict not in CLEAR for result in results):
            continue
        if group.evaluated_ratio and group.evaluated_ratio > 1:
            share = ratio_text(group.evaluated_ratio, 100)
            message = f"{names}: with the measured results (evaluated_ratio) the sum is {share} %."
            yield Notice("evaluated-over", message, headline=True)
        elif any(result.near_body for result in results):
            yield Notice("sar-required", f"{names}: not exempt together, so SAR must be assessed.")
        elif any(result.verdict == "exempt" for result in results):
            message = f"{names}: not exempt together, and inside λ/2π. --accept-near-field accepts the estimate."
            yield Notice("near-field", message)
        else:
            yield Notice("brief-exposure", f"{names}: together the bursts exceed the limit on brief exposures.")
