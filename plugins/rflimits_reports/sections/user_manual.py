"""Suggested wording for the user manual, given only where the result supports it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from rflimits.catalog.content import Manual
from rflimits.exposure.results import Evaluation
from rflimits.output.blocks import Heading, Paragraph
from rflimits.output.names import rule_name, tier_name
from rflimits.quantities.rounding import fixed
from rflimits.text import listed
from rflimits_reports.assessed_device import Job
from rflimits_reports.document import Facts, Part

# For a rule or tier whose data has no wording of its own.
_PLAIN = {
    "apart": "Install and use this device so that its antennas stay at least {distance} from {people}. "
    "At that distance it meets the limits on radio-frequency exposure ({rule}).",
    "worn": "The radio-frequency exposure from this device was assessed for use at {distance} from the body "
    "({rule}). Do not use it any closer.",
    "limb": "The radio-frequency exposure from this device was assessed for use on a limb, at {distance} from "
    "the skin ({rule}). It was not assessed for use near the head or trunk.",
}


class Separation(NamedTuple):
    use: str  # a key of _PLAIN
    distance_m: float


def separation(evaluation: Evaluation) -> Separation | str:
    """What the manual may state, or else why nothing."""
    results, rule = evaluation.transmitters, evaluation.rule
    rows = [result.transmitter for result in results]
    distances_m = {t.distance_m for t in rows}
    if evaluation.verdict in ("fail", "inconclusive") or evaluation.doubts or rule is None:
        return "compliance has not been shown"
    if any(t.body == "implant" for t in rows):
        return "the device is implanted"
    if any(t.on_body for t in rows) or any(result.near_body for result in results):
        if len(distances_m) > 1:
            return "the transmitters were assessed at different distances, which the manual should state one by one"
        if not (distance_m := distances_m.pop()):
            return "no separation from the body is needed" if evaluation.verdict else "no distance was given"
        if distance_m >= rule.near_body.distance_m:
            return "a portable device must be assessed at the distance at which it is worn or held"
        return Separation("limb" if any(t.body == "limb" for t in rows) else "worn", distance_m)
    if not all(t.power_given for t in rows):
        return "no power was given"
    if not evaluation.separation_m or any({"not-covered", "brief-exposure"} & set(r.reasons) for r in results):
        return "compliance has not been shown"
    # No nearer than was evaluated: only there has every reading of the input been tried.
    evaluated_m = max(filter(None, distances_m), default=0)
    if not all(result.decides for result in results):
        return Separation("worn", evaluated_m or evaluation.separation_m)
    return Separation("apart", max(evaluated_m, evaluation.separation_m))


def whole_units(distance_m: float) -> str:
    """Rounded up to a whole number, which reads the same in every language."""
    millimetres = int(fixed(distance_m, 3, math.ceil).replace(".", ""))
    step, unit = (1, "mm") if millimetres < 100 else (10, "cm") if millimetres < 10_000 else (1000, "m")
    return f"{math.ceil(millimetres / step)}\u00a0{unit}"


def _wordings(evaluation: Evaluation, stated: Separation) -> list[Manual]:
    rule, public = evaluation.rule, evaluation.tier == "public"
    assert rule
    people = "every person" if public else f"everyone to whom the {tier_name(evaluation.tier)} limits apply"
    plain = _PLAIN[stated.use].replace("{rule}", rule_name(rule) + f", {tier_name(evaluation.tier)}" * (not public))
    own = [wording for wording in rule.exhibit.manual if public and wording.use == stated.use]
    return [
        wording._replace(text=wording.text.replace("{distance}", whole_units(stated.distance_m)))
        for wording in own or [Manual("English", stated.use, plain.replace("{people}", people))]
    ]


def common_separation(job: Job) -> str | None:
    """The one distance that serves all the markets, if each has one."""
    found = [separation(evaluation) for evaluation in job.binding if job.is_whole]
    stated = [each.distance_m for each in found if isinstance(each, Separation)]
    return whole_units(max(stated)) if stated and len(stated) == len(found) else None


def manual(job: Job) -> Iterator[Part]:
    rows = []
    withheld: dict[str, list[str]] = {}
    for shared in job.sections if job.is_whole else ():
        stated, labels = separation(shared[0]), [job.names.label(evaluation) for evaluation in shared]
        if isinstance(stated, str):
            withheld.setdefault(stated, []).extend(labels)
            continue
        wordings = _wordings(shared[0], stated)
        rows += [(listed(labels) + f" ({each.language})" * (len(wordings) > 1), each.text) for each in wordings]
    if rows or withheld:
        yield Heading("Wording for the user manual")
    if rows:
        yield Paragraph("These sentences are suggestions. A regulator or certification body may ask for its own.")
        yield Facts(rows)
    for reason, labels in withheld.items():
        yield Paragraph(
            f"No wording is suggested{f' for {listed(labels)}' * (len(withheld) + len(rows) > 1)}: {reason}."
        )
