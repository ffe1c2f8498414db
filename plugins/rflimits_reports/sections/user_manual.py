"""Suggested wording for the user manual, given only where the result supports it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from rflimits.catalog.content import Manual
from rflimits.exposure.results import Evaluation
from rflimits.output.blocks import Heading, Paragraph
from rflimits.output.names import rule_name, tier_name
from rflimits.output.views.device.conclusion import figures_decide
from rflimits.quantities.rounding import fixed
from rflimits.text import listed
from rflimits_reports.assessed_device import AssessedDevice
from rflimits_reports.document import Facts, ReportPart

# For a rule or tier whose data has no wording of its own.
_DEFAULT_WORDING = {
    "apart": "Install and use this device so that its antennas stay at least {distance} from {people}. "
    "At that distance it meets the limits on radio-frequency exposure ({rule}).",
    "worn": "The radio-frequency exposure from this device was assessed for use at {distance} from the body "
    "({rule}). Do not use it any closer.",
    "limb": "The radio-frequency exposure from this device was assessed for use on a limb, at {distance} from "
    "the skin ({rule}). It was not assessed for use near the head or trunk.",
}
_NOT_SHOWN = "compliance has not been shown"


class Separation(NamedTuple):
    """A separation distance that a user manual may state, and the kind of use that it is for."""

    use: str  # a key of _DEFAULT_WORDING
    distance_m: float


def manual_wording(assessed: AssessedDevice) -> Iterator[ReportPart]:
    """Yield the section with each rule's sentences for the user manual, or the reason why none is suggested."""
    if not assessed.has_all_rows:
        return
    rows = []
    markets_by_reason: dict[str, list[str]] = {}
    for section in assessed.sections:
        markets = [assessed.names.label(evaluation) for evaluation in section]
        separation = _separation_or_reason(section[0])
        if isinstance(separation, str):
            markets_by_reason.setdefault(separation, []).extend(markets)
            continue
        wordings = _wordings(section[0], separation)
        for wording in wordings:
            label = listed(markets)
            if len(wordings) > 1:
                label += f" ({wording.language})"
            rows.append((label, wording.text))

    if rows or markets_by_reason:
        yield Heading("Wording for the user manual")
    if rows:
        yield Paragraph("These sentences are suggestions. A regulator or certification body may ask for its own.")
        yield Facts(rows)
    for reason, markets in markets_by_reason.items():
        if rows or len(markets_by_reason) > 1:
            yield Paragraph(f"No wording is suggested for {listed(markets)}: {reason}.")
        else:
            yield Paragraph(f"No wording is suggested: {reason}.")


def common_separation(assessed: AssessedDevice) -> str | None:
    """Return the one separation distance that a manual can state for all markets; None if any market has none."""
    if not assessed.has_all_rows or not assessed.applicable:
        return None
    largest_m = 0.0
    for evaluation in assessed.applicable:
        separation = _separation_or_reason(evaluation)
        if isinstance(separation, str):
            return None
        largest_m = max(largest_m, separation.distance_m)
    return whole_units(largest_m)


def whole_units(distance_m: float) -> str:
    """Round a distance up to a whole number of mm, cm or m, which reads the same in every language."""
    millimetres = int(fixed(distance_m, 3, math.ceil).replace(".", ""))
    if millimetres < 100:
        return f"{millimetres}\u00a0mm"
    if millimetres < 10_000:
        return f"{math.ceil(millimetres / 10)}\u00a0cm"
    return f"{math.ceil(millimetres / 1000)}\u00a0m"


def _separation_or_reason(evaluation: Evaluation) -> Separation | str:
    """Return the separation that the manual may state under one rule, or else the reason why it may state none."""
    results = evaluation.transmitters
    transmitters = [result.transmitter for result in results]
    distances_m = {transmitter.distance_m for transmitter in transmitters}
    if evaluation.verdict in ("fail", "inconclusive") or evaluation.doubts or evaluation.rule is None:
        return _NOT_SHOWN
    if any(transmitter.body == "implant" for transmitter in transmitters):
        return "the device is implanted"

    if any(result.transmitter.on_body or result.near_body for result in results):
        if len(distances_m) > 1:
            return "the transmitters were assessed at different distances, which the manual should state one by one"
        distance_m = distances_m.pop()
        if not distance_m:
            return "no separation from the body is needed" if evaluation.verdict else "no distance was given"
        if distance_m >= evaluation.rule.near_body.distance_m:
            return "a portable device must be assessed at the distance at which it is worn or held"
        on_limb = any(transmitter.body == "limb" for transmitter in transmitters)
        return Separation("limb" if on_limb else "worn", distance_m)

    if not all(transmitter.power_given for transmitter in transmitters):
        return "no power was given"
    reasons = {reason for result in results for reason in result.reasons}
    if not evaluation.separation_m or reasons & {"not-covered", "brief-exposure"}:
        return _NOT_SHOWN
    # Never state less than was evaluated: only at that distance has every doubt about the input been tried.
    evaluated_m = max(filter(None, distances_m), default=0)
    if not figures_decide(evaluation):
        return Separation("worn", evaluated_m or evaluation.separation_m)
    return Separation("apart", max(evaluated_m, evaluation.separation_m))


def _wordings(evaluation: Evaluation, separation: Separation) -> list[Manual]:
    """Return the manual's sentence in each language that the rule's data has, or else ours in English."""
    assert evaluation.rule
    rule = rule_name(evaluation.rule)
    if evaluation.tier == "public":
        people = "every person"
        wordings = [wording for wording in evaluation.rule.exhibit.manual if wording.use == separation.use]
    else:
        people = f"everyone to whom the {tier_name(evaluation.tier)} limits apply"
        rule += f", {tier_name(evaluation.tier)}"
        wordings = []  # a rule's own wording is written for the public
    if not wordings:
        text = _DEFAULT_WORDING[separation.use].replace("{rule}", rule).replace("{people}", people)
        wordings = [Manual("English", separation.use, text)]
    distance = whole_units(separation.distance_m)
    return [wording._replace(text=wording.text.replace("{distance}", distance)) for wording in wordings]
