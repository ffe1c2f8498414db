"""The warnings that explain a device's evaluation. Each is given once, however many rows it concerns."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from rflimits.catalog.edition import Edition
from rflimits.catalog.restrictions import needed_test
from rflimits.devices.transmitter import is_unsaid
from rflimits.errors import Notice
from rflimits.exposure import common_notices, evidence
from rflimits.exposure.conditions import HEADLINE_CONDITIONS
from rflimits.exposure.device import exempt_only_by_licence
from rflimits.exposure.results import Evaluation, Options, TransmitterResult
from rflimits.exposure.rows import NAMED_ROWS, Rows
from rflimits.exposure.unused import unused_measurement_notices
from rflimits.exposure.verdict import CLEAR, NEAREST_ESTIMATE_M
from rflimits.quantities.rounding import distance_text, min_distance_text, ratio_text, span_text
from rflimits.quantities.units import REFLECTIONS
from rflimits.text import listed, sentence_case

WIRE_MHZ = 30  # up to here an antenna is often a wire far longer than its distance from people
_STATION_M = 0.5  # with a shorter minimum distance, the ground is too far off to matter
_DEFAULT_SAR_TOP_MHZ = 6000
_NEAREST_PART = "Distance runs from the antenna's nearest part. The formula does not cover a small loop."
_ACCEPT_OR_MEASURE = "Give --accept-near-field to accept the estimate, or measure E and H."
_MEASURE_AGAIN = "Lower the power and measure again."
_SHORTEN_BURSTS = "Shorten the bursts, lower the power, or keep a greater distance."
# The codes in `TransmitterResult.reasons` that get a warning, in the order in which they are given.
_REASONS = (
    *("evaluated-over", "sar-required", "sar-exempt", "near-field", "no-estimate", "not-covered", "brief-exposure"),
    *("pulsed", "surface"),
)


def evaluation_notices(evaluation: Evaluation, rows: Rows, options: Options) -> Iterator[Notice]:
    """Yield the warnings of `evaluate`. `evaluation` is that of the first reading, before any doubt."""
    edition, tier = evaluation.rule, evaluation.tier
    if edition is None:
        return
    if tier not in edition.tiers:
        yield common_notices.missing_tier_notice(edition, tier)
        return
    yield from _reason_notices(_REASONS, evaluation, edition, rows, options)
    exempt_rows = (row for row, result in enumerate(evaluation.transmitters) if result.verdict == "exempt")
    yield from _gain_floor_notices(evaluation, exempt_rows)
    needs_test = (row for row, result in enumerate(evaluation.transmitters) if "sar-required" in result.reasons)
    yield from _separation_notices(evaluation, needs_test)
    yield from _caution_notices(evaluation, edition)
    yield from _reflection_notices(evaluation, edition)
    yield from _group_notices(evaluation, edition)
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
        message = f"{edition.key} has no {evaluation.tier} exemption on record."
        yield Notice("no-exemptions", message, next_step="Run `rflimits evaluate` to judge it against the limits.")
    elif edition:
        yield from _reason_notices(["evaluated-over"], evaluation, edition, rows, Options())
        yield from _gain_floor_notices(evaluation, range(len(evaluation.transmitters)))
        undecided = (each.index for each in exemption.routes if each.index is not None and each.route.exempt is None)
        yield from _separation_notices(evaluation, (row for row in undecided if not exemption.transmitters[row]))
        yield from (notice for notice in _caution_notices(evaluation, edition) if notice.code == "fixed-near-body")
        yield from unused_measurement_notices(evaluation, edition, rows)


def exempt_but_not_passing(evaluation: Evaluation, rows: Rows) -> Iterator[Notice]:
    """Warn where an exemption holds although the estimate is over the limit, here or farther out, or is in doubt."""
    edition = evaluation.rule
    if edition is None:
        return
    if farther_out := _excess_farther_out(evaluation, edition, rows.length_unit):
        yield Notice("exempt-but", farther_out, headline=True)
    if any("outside-rule" in result.reasons for result in evaluation.transmitters):
        message = f"The estimate is over the limit of {edition.key}, which does not bind so small a station."
        yield Notice("outside-rule", message, headline=True)
    is_exempt = evaluation.exemption.exempt
    over = [result for result in evaluation.transmitters if not result.near_body and (result.ratio or 0) > 1]
    if any(result.verdict == "exempt" for result in over) or (is_exempt and (over or evaluation.verdict == "fail")):
        estimate = f"{ratio_text(evaluation.ratio or 0, 100)} % of the limit"
    elif is_exempt and evaluation.verdict == "inconclusive":
        estimate = "inconclusive"
    else:
        return
    if is_exempt and exempt_only_by_licence(evaluation.exemption):
        message = f"It is under the licence threshold ({edition.key}). That spares paperwork; the limit still applies."
    else:
        message = f"Under {edition.key} an exemption holds, but the estimate is {estimate}. The limits still apply."
    yield Notice("exempt-but", message, headline=True)


def _excess_farther_out(evaluation: Evaluation, edition: Edition, length_unit: str | None) -> str | None:
    """Word how far out the limit is exceeded by what is exempt near the body, beyond where the estimate decides."""
    results = evaluation.transmitters

    def decides_from_m(result: TransmitterResult) -> float:
        """Return the least distance at which the estimate would decide, for a person other than the wearer."""
        in_sar_range = result.transmitter.frequency_mhz <= edition.near_body.max_mhz
        return max(NEAREST_ESTIMATE_M, edition.near_body.distance_m if in_sar_range else 0)

    zones_m = [
        (decides_from_m(result), result.min_distance_m or 0)
        for result in results
        if result.verdict == "exempt" and result.near_body
    ]
    for group in evaluation.groups:
        members = [results[row] for row in group.rows]
        if group.verdict == "exempt" and all(member.near_body for member in members):
            zones_m.append((max(map(decides_from_m, members)), group.min_distance_m or 0))
    start_m, end_m = max(zones_m, key=lambda zone: zone[1] / zone[0], default=(1, 0))
    if end_m <= start_m:
        return None
    share = "" if evaluation.models else f": {ratio_text((end_m / start_m) ** 2, 100)} % at {distance_text(start_m)}"
    return (
        f"Exempt at this distance, but over the limit of {edition.key} out to "
        f"{min_distance_text(end_m, length_unit)}{share}. The limits still apply."
    )


def _gain_floor_notices(evaluation: Evaluation, exempt_rows: Iterable[int]) -> Iterator[Notice]:
    """State our floor for an unknown gain, if the exemption of any of the `exempt_rows` rests on it."""
    floors_dbi = set()
    for row in exempt_rows:
        result = evaluation.transmitters[row]
        routes = [each.route for each in evaluation.exemption.by_subject.get((row, result.name), ())]
        exempting = [route for route in routes if route.settles]
        if exempting and all(route.at_gain_floor for route in exempting):
            floors_dbi.add(result.transmitter.gain_floor_dbi)
    if floors_dbi:
        floors = listed(f"{floor_dbi:g} dBi" for floor_dbi in sorted(floors_dbi))
        yield Notice("gain-floor", f"No antenna gain is given. As a precaution, rflimits took it as {floors}.")


def _separation_notices(evaluation: Evaluation, not_exempt_rows: Iterable[int]) -> Iterator[Notice]:
    """Ask for the separation if any of the `not_exempt_rows` has none, as most exemptions need it."""
    lacking = [evaluation.transmitters[row].transmitter for row in not_exempt_rows]
    if evaluation.exemption.routes and any(each.distance_m is None and each.body != "implant" for each in lacking):
        next_step = "Give the separation from the body, such as --distance 5mm."
        yield Notice("no-distance", f"Most exemptions depend on the distance. {next_step}", True, next_step)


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
            notice = _near_field_notice(results, rows.length_unit, options)
        elif code == "not-covered":
            notice = _not_covered_notice(results, rows.count_represented(indexes), edition, evaluation.tier)
        elif code in ("sar-required", "sar-exempt"):
            notice = _near_body_notice(code, results, edition, evaluation.tier)
        else:
            notice = _plain_reason_notice(code, edition)
        message = f"{rows.names(indexes)}: {notice.message}" if rows.count > 1 else _opening_sentence(notice.message)
        yield replace(notice, message=message)


def _opening_sentence(text: str) -> str:
    """Capitalise a warning that has no names before it, unless it opens with a rule's key."""
    return text if "@" in text.partition(" ")[0] else sentence_case(text)


def _plain_reason_notice(code: str, edition: Edition) -> Notice:
    """Make the warning for a reason whose text does not depend on the transmitters."""
    text, next_step = {
        "evaluated-over": ("the measured result (evaluated_ratio) is above its limit.", _MEASURE_AGAIN),
        "no-estimate": (
            f"under {edition.key} the estimate decides here, and it needs a gain and a distance above zero.",
            "Give the antenna's gain, and a distance above zero.",
        ),
        "brief-exposure": (common_notices.brief_exposure_text(edition), _SHORTEN_BURSTS),
        "pulsed": (f"the duty factor is very low. Check {edition.key} for a peak limit, as none is on record.", None),
        "surface": ("the limit is exceeded at the antenna's surface. Keep people from it.", None),
    }[code]
    return Notice(code, text, headline=code == "evaluated-over", next_step=next_step)


def _near_field_notice(results: Sequence[TransmitterResult], length_unit: str | None, options: Options) -> Notice:
    """Warn of transmitters inside λ/2π. It stands under the verdict unless they are all exempt."""
    where = common_notices.near_field_text(max(result.transmitter.near_field_m for result in results), length_unit)
    if all(result.verdict == "exempt" for result in results):
        return Notice("near-field", f"{where}.")
    text = f"{where}, where the formula is only an estimate. {_NEAREST_PART}"
    if options.accept_near_field or all(result.verdict != "inconclusive" for result in results):
        return Notice("near-field", text, headline=True)
    return Notice("near-field", f"{text} {_ACCEPT_OR_MEASURE}", headline=True, next_step=_ACCEPT_OR_MEASURE)


def _not_covered_notice(results: Sequence[TransmitterResult], row_count: int, edition: Edition, tier: str) -> Notice:
    """Warn of the frequencies that have no limit. `results` stand for `row_count` rows of the table."""
    frequencies = listed(span_text(*result.transmitter.range_mhz) for result in results[:NAMED_ROWS])
    next_step = f"Use a rule that covers it: `rflimits limits {results[0].frequency_mhz:g}MHz` lists them."
    if any(result.governing for result in results):  # part of a range has a limit
        frequencies = f"all of {frequencies}"
        next_step = "Narrow the range to what the rule covers, and judge the rest under another."
    if row_count > NAMED_ROWS:
        frequencies += " and others"
    return Notice("not-covered", common_notices.no_limit_text(edition, tier, frequencies), next_step=next_step)


def _near_body_notice(code: str, results: Sequence[TransmitterResult], edition: Edition, tier: str) -> Notice:
    """Warn of transmitters near the body, which are exempt or need a test according to `code`."""
    ranges_mhz = [result.transmitter.range_mhz for result in results]
    quantity = _near_body_quantity(edition, ranges_mhz)
    if code == "sar-exempt":
        return Notice(code, f"used near the body, and exempt from assessing {quantity}.")
    text = f"used near the body, where power density decides nothing. {sentence_case(quantity)} must be assessed."
    if edition.tables and not any(result.transmitter.on_body for result in results):
        text += " For a fixed installation give --use fixed."
    span_mhz = min(low_mhz for low_mhz, _ in ranges_mhz), max(high_mhz for _, high_mhz in ranges_mhz)
    return Notice(code, text, next_step=_test_step(edition, tier, span_mhz, results[0].transmitter.body))


def _test_step(edition: Edition, tier: str, range_mhz: tuple[float, float], body: str) -> str:
    """Name the test that is needed near the body, with its limit if that is on record."""
    return f"Test {needed_test(edition, tier, range_mhz, body) or _near_body_quantity(edition, [range_mhz])}."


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


def _group_notices(evaluation: Evaluation, edition: Edition) -> Iterator[Notice]:
    """Explain each group that is inconclusive although its members are clear, or whose powers were solved for."""
    for group in evaluation.groups:
        results = [evaluation.transmitters[row] for row in group.rows]
        names = " + ".join(group.radios)
        if any(not result.transmitter.power_given and result.max_power_together_dbm is None for result in results):
            yield Notice("solved-alone", f"{names}: each highest power is for that radio alone, and they add.", True)
        if group.verdict != "inconclusive" or any(result.verdict not in CLEAR for result in results):
            continue
        if group.evaluated_ratio and group.evaluated_ratio > 1:
            share = ratio_text(group.evaluated_ratio, 100)
            message = f"{names}: with the measured results (evaluated_ratio) the sum is {share} %."
            yield Notice("evaluated-over", message, headline=True, next_step=_MEASURE_AGAIN)
        elif any(result.near_body for result in results):
            near = next(result.transmitter for result in results if result.near_body)
            next_step = _test_step(edition, evaluation.tier, near.range_mhz, near.body)
            yield Notice("sar-required", f"{names}: not exempt together, so SAR must be assessed.", next_step=next_step)
        elif any(result.verdict == "exempt" for result in results):
            message = f"{names}: not exempt together, and inside λ/2π. {_ACCEPT_OR_MEASURE}"
            yield Notice("near-field", message, headline=True, next_step=_ACCEPT_OR_MEASURE)
        else:
            message = f"{names}: together the bursts exceed the limit on brief exposures."
            yield Notice("brief-exposure", message, next_step=_SHORTEN_BURSTS)
