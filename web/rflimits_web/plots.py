"""What the charts show: limits against frequency, and the share of each limit against distance."""

import math
from collections.abc import Sequence
from functools import lru_cache

from rflimits.api.evaluation import DEFAULT_MARKETS
from rflimits.catalog.choice import Choice
from rflimits.catalog.edition import Edition
from rflimits.exposure.results import Assessment
from rflimits.output import cells
from rflimits.output.grouping import group_by
from rflimits.output.names import RequestedRule, RuleNames
from rflimits.output.views.device import conclusion, inputs
from rflimits.quantities.physics import W_M2_PER_UNIT
from rflimits.quantities.rounding import span_text
from rflimits.quantities.units import M_PER_UNIT
from rflimits.text import listed
from rflimits_reports.plots.curves import LimitCurve, limit_curves
from rflimits_reports.plots.distance_profiles import common_distance_m, distance_profiles
from rflimits_web.charts import COLOUR_COUNT, XY, Axis, ChartLine, Marks, chart
from rflimits_web.markup import Node

_RADIO_SPECTRUM_MHZ = (0.1, 300_000.0)
_MARGIN_FACTOR = 30  # how far the frequency axis reaches on each side of the marked frequencies
_PREFIX_BY_THOUSANDS = {-2: "", -1: "k", 0: "M", 1: "G", 2: "T"}  # counted from 1 MHz


def limits_chart(
    asked: Sequence[tuple[Choice, str]],
    s_unit: str = "W/m2",
    marked_ranges_mhz: Sequence[tuple[float, float]] = (),
    dots: Sequence[tuple[XY, str]] = (),
) -> Node | None:
    """Chart the power density limit of each rule and tier in `asked`; None if none of them has a limit to draw.

    `dots` are labelled points in MHz and W/m². If there are dots or marked ranges, the chart is framed around them.
    """
    marked_mhz = [end_mhz for range_mhz in marked_ranges_mhz for end_mhz in range_mhz]
    marked_mhz += [frequency_mhz for (frequency_mhz, _), _ in dots]
    span_mhz = _RADIO_SPECTRUM_MHZ
    if marked_mhz:
        span_mhz = (min(marked_mhz) / _MARGIN_FACTOR, max(marked_mhz) * _MARGIN_FACTOR)
    names = RuleNames(
        [RequestedRule.of(choice, tier) for choice, tier in asked], None, [c for c, _ in asked], common=True
    )
    unit_w_m2 = W_M2_PER_UNIT[s_unit]
    lines = _limit_lines(asked, span_mhz, unit_w_m2, names)
    if not lines:
        return None

    scaled_dots = [((frequency_mhz, s_w_m2 / unit_w_m2), label) for (frequency_mhz, s_w_m2), label in dots]
    points = _drawn_points(lines) + [point for point, _ in scaled_dots]
    frequencies_mhz = [frequency_mhz for frequency_mhz, _ in points] + marked_mhz
    densities = [density for _, density in points]
    x_axis = Axis("Frequency (Hz)", min(frequencies_mhz) / 1.05, max(frequencies_mhz) * 1.05, _frequency_tick)
    y_axis = Axis(f"Power density ({cells.unit_text(s_unit)})", min(densities) / 2, max(densities) * 2)
    verticals = []
    for low_mhz, high_mhz in marked_ranges_mhz:
        verticals += [(low_mhz, span_text(low_mhz, high_mhz)), (high_mhz, "")]

    title = "Limits against frequency"
    if not names.tiered:
        title += f", {asked[0][1]} tier"
    note = "Each line is a rule's strictest table; a limit on a field is drawn as its plane-wave equivalent."
    if dots:
        note += " A ring is a transmitter's mean level, alone."
    return chart(title, x_axis, y_axis, _merge_equal_lines(lines), Marks(verticals, dots=scaled_dots), note)


def _limit_lines(
    asked: Sequence[tuple[Choice, str]], span_mhz: tuple[float, float], unit_w_m2: float, names: RuleNames
) -> list[ChartLine]:
    """Return a line for each limit within `span_mhz`."""
    lines = []
    for choice, tier in asked:
        edition = choice.edition
        if edition is None:
            continue
        for curve in _cached_curves(edition, tier, span_mhz):
            if not any(value > 0 for value in curve.values):
                continue
            label = names.label(RequestedRule.of(choice, tier))
            if curve.case:
                label += f" ({curve.case})"
            densities = [value / unit_w_m2 for value in curve.values]
            lines.append(
                ChartLine(
                    label, list(zip(curve.frequencies_mhz, densities, strict=True)), choice.regime in DEFAULT_MARKETS
                )
            )
    return lines


@lru_cache(maxsize=256)  # the limits stay as they are while a power or a distance is typed
def _cached_curves(edition: Edition, tier: str, span_mhz: tuple[float, float]) -> list[LimitCurve]:
    return list(limit_curves([(Choice(edition.regime, edition), tier)], "s", span_mhz))


def transmitters_chart(assessment: Assessment, s_unit: str) -> Node | None:
    """Chart the limits that apply, with a dot at each transmitter's level under the governing rule.

    If no transmitter has a level to show, as near the body, mark their whole frequency range instead.
    """
    asked = [(choice, tier) for choice, tier in assessment.request.asked if choice.applies]
    results = (assessment.governing or assessment.evaluations[0]).transmitters
    dots = [((r.frequency_mhz, r.s_w_m2), r.name) for r in results if r.s_w_m2 and r.decides]
    if dots:
        return limits_chart(asked, s_unit, dots=dots)
    ranges_mhz = [transmitter.range_mhz for transmitter in assessment.device.transmitters]
    whole_range_mhz = (min(low for low, _ in ranges_mhz), max(high for _, high in ranges_mhz))
    return limits_chart(asked, s_unit, [whole_range_mhz])


def distance_chart(assessment: Assessment) -> Node | None:
    """Chart the device's share of each limit against distance.

    Return None where distance settles nothing, as near the body, and for an antenna model, which would take seconds.
    """
    if not conclusion.distance_to_keep(assessment) or any(evaluation.models for evaluation in assessment.evaluations):
        return None
    unit = "ft" if inputs.length_unit(assessment.device) in ("ft", "in") else "m"
    unit_m = M_PER_UNIT[unit]
    profiles = distance_profiles(assessment)
    distances = [distance_m / unit_m for distance_m in profiles.distances_m]
    names = RuleNames.of(assessment)
    lines = []
    for evaluation, ratios in zip(assessment.evaluations, profiles.ratios, strict=True):
        if ratios and evaluation.applies:
            points = list(zip(distances, [ratio * 100 for ratio in ratios], strict=True))
            lines.append(ChartLine(names.label(evaluation), points, evaluation.regime in DEFAULT_MARKETS))
    if not lines:
        return None

    percentages = [percentage for _, percentage in _drawn_points(lines)]
    x_axis = Axis(f"Distance ({unit})", distances[0], distances[-1])
    y_axis = Axis("Share of the limit (%)", min(*percentages, 50), max(*percentages, 200))
    evaluated_m = common_distance_m(assessment)
    verticals = [(evaluated_m / unit_m, "evaluated here")] if evaluated_m else []
    marks = Marks(verticals, horizontals=[(100, "limit")])
    note = "By the far-field formula alone. The distance to keep may be greater."
    return chart("Share of the limit against distance", x_axis, y_axis, _merge_equal_lines(lines), marks, note)


def _drawn_points(lines: Sequence[ChartLine]) -> list[XY]:
    """Return the points of all `lines`, without the gaps."""
    return [(x, y) for line in lines for x, y in line.points if y > 0]


def _merge_equal_lines(lines: Sequence[ChartLine]) -> Sequence[ChartLine]:
    """If there are more lines than colours, join those that coincide, and put first those that should get a colour.

    These are the lines of the default markets, and then those that most rules share.
    """
    if len(lines) <= COLOUR_COUNT:
        return lines
    usual_first = sorted(lines, key=lambda line: not line.is_usual)
    by_shape = group_by(usual_first, lambda line: tuple(f"{x:.4g} {y:.4g}" for x, y in line.points))
    groups = sorted(by_shape.values(), key=lambda group: (group[0].is_usual, len(group)), reverse=True)
    return [ChartLine(listed((line.label for line in group), most=4), group[0].points) for group in groups]


def _frequency_tick(frequency_mhz: float) -> str:
    """Write a frequency in hertz with an SI prefix and no unit, such as "300k" or "2G"."""
    thousands = math.floor(math.log10(frequency_mhz) / 3)
    thousands = min(max(thousands, -2), 2)
    return f"{frequency_mhz / 1000.0**thousands:g}{_PREFIX_BY_THOUSANDS[thousands]}"
