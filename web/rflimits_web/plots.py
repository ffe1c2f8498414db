"""What the charts show: limits against frequency, and the share of each limit against distance."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache

from rflimits.api.evaluation import DEFAULT_MARKETS
from rflimits.catalog.choice import Choice
from rflimits.catalog.edition import Edition
from rflimits.exposure.results import Assessment
from rflimits.output import cells, wording
from rflimits.output.views import conclusion, inputs
from rflimits.quantities.physics import W_M2_PER_UNIT
from rflimits.quantities.rounding import span_text
from rflimits.quantities.units import M_PER_UNIT
from rflimits_reports.plots.curves import LimitCurve, limit_curves
from rflimits_reports.plots.distance_profiles import distance_profiles
from rflimits_web.charts import COLOURS, Axis, Line, Marks, Point, chart
from rflimits_web.markup import Node

RADIO_MHZ = (0.1, 300_000.0)
_AROUND = 30  # how far the axis reaches on each side of the frequencies that matter


def limits_chart(
    asked: Sequence[tuple[Choice, str]],
    unit: str = "W/m2",
    marked_mhz: Sequence[tuple[float, float]] = (),
    dots: Sequence[tuple[Point, str]] = (),
) -> Node | None:
    """None where no rule has a limit to draw. `dots` are in MHz and W/m²."""
    scale, tiered = W_M2_PER_UNIT[unit], len({tier for _, tier in asked}) > 1
    few = len({choice.regime for choice, _ in asked}) <= COLOURS
    matter_mhz = [end for span in marked_mhz for end in span] + [f for (f, _), _ in dots]
    span_mhz = (min(matter_mhz) / _AROUND, max(matter_mhz) * _AROUND) if matter_mhz else RADIO_MHZ
    lines = []
    for curve in (curve for choice, tier in asked for curve in _curves(choice.edition, tier, span_mhz)):
        if curve.choice.edition and any(value > 0 for value in curve.values):
            name, case = (curve.choice.edition.key, curve.case) if few else (curve.choice.regime, None)
            points = [(f, value / scale) for f, value in zip(curve.frequencies_mhz, curve.values, strict=True)]
            lines.append(Line(" ".join(filter(None, [name, curve.tier * tiered, case])), points))
    if not lines:
        return None
    dots = [((f, s_w_m2 / scale), label) for (f, s_w_m2), label in dots]
    shown = [point for line in lines for point in line.points if point[1] > 0] + [point for point, _ in dots]
    across, up = [f for f, _ in shown] + matter_mhz, [value for _, value in shown]
    x = Axis("Frequency (Hz)", min(across) / 1.05, max(across) * 1.05, _hertz)
    y = Axis(f"Power density ({cells.unit_text(unit)})", min(up) / 2, max(up) * 2)
    uprights = [mark for low, high in marked_mhz for mark in ((low, span_text(low, high)), (high, ""))]
    title = "Limits against frequency" + f", {asked[0][1]} tier" * (not tiered)
    note = "Each line is a rule's strictest table; a limit on a field is drawn as its plane-wave equivalent."
    note += " A ring is a transmitter's mean level, alone." * bool(dots)
    return chart(title, x, y, _merged(lines), Marks(uprights=uprights, dots=dots), note)


def transmitters_chart(assessment: Assessment, unit: str) -> Node | None:
    """The limits, with each transmitter's level under the rule that governs."""
    results = (assessment.governing or assessment.evaluations[0]).transmitters
    dots = [((r.frequency_mhz, r.s_w_m2), r.name) for r in results if r.s_w_m2 and r.decides]
    ranges_mhz = [transmitter.range_mhz for transmitter in assessment.device.transmitters]
    whole_mhz = (min(low for low, _ in ranges_mhz), max(high for _, high in ranges_mhz))
    return limits_chart(
        [pair for pair in assessment.request.asked if pair[0].applies], unit, [] if dots else [whole_mhz], dots
    )


def distance_chart(assessment: Assessment) -> Node | None:
    """None where distance settles nothing, as near the body. None for an antenna model too: it takes seconds."""
    if not conclusion.distance_to_keep(assessment) or any(evaluation.models for evaluation in assessment.evaluations):
        return None
    transmitters = assessment.device.transmitters
    unit = "ft" if inputs.length_unit(assessment.device) in ("ft", "in") else "m"
    unit_m = M_PER_UNIT[unit]
    distances_m, ratios = distance_profiles(assessment, assessment.request)
    lines = [
        Line(label, [(d / unit_m, ratio * 100) for d, ratio in zip(distances_m, of_rule, strict=True)])
        for label, evaluation, of_rule in zip(
            wording.rule_labels(assessment), assessment.evaluations, ratios, strict=True
        )
        if of_rule and evaluation.applies
    ]
    if not lines:
        return None
    shares = [share for line in lines for _, share in line.points if share > 0]
    x = Axis(f"Distance ({unit})", distances_m[0] / unit_m, distances_m[-1] / unit_m)
    y = Axis("Share of the limit (%)", min(*shares, 50), max(*shares, 200))
    stated = {transmitter.distance_m for transmitter in transmitters}
    uprights = [(d / unit_m, "evaluated here") for d in stated if d and len(stated) == 1]
    marks = Marks(uprights=uprights, levels=[(100, "limit")])
    note = "By the far-field formula alone. The distance to keep may be greater."
    return chart("Share of the limit against distance", x, y, _merged(lines), marks, note)


@lru_cache(maxsize=256)  # the limits stay as they are while a power or a distance is typed
def _curves(edition: Edition | None, tier: str, span_mhz: tuple[float, float]) -> list[LimitCurve]:
    return list(limit_curves([(Choice(edition.regime, edition), tier)], "s", span_mhz)) if edition else []


def _merged(lines: Sequence[Line]) -> Sequence[Line]:
    """Where colours run out, rules that agree share a line, and the default markets and the most common come first."""
    if len(lines) <= COLOURS:
        return lines
    alike: dict[tuple[str, ...], list[Line]] = {}
    for line in lines:
        alike.setdefault(tuple(f"{a:.4g} {b:.4g}" for a, b in line.points), []).append(line)

    def rank(group: Sequence[Line]) -> tuple[bool, int]:
        return any(re.split("[@ ]", line.label)[0] in DEFAULT_MARKETS for line in group), len(group)

    groups = sorted(alike.values(), key=rank, reverse=True)
    return [Line(", ".join(dict.fromkeys(line.label for line in group)), group[0].points) for group in groups]


def _hertz(frequency_mhz: float) -> str:
    step = min(max(math.floor(math.log10(frequency_mhz) / 3), -2), 2)
    return f"{frequency_mhz / 1000.0**step:g}{('', 'k', 'M', 'G', 'T')[step + 2]}"
