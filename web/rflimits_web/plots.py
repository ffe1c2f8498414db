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
from rflimits.output.views.device import conclusion, inputs
from rflimits.quantities.physics import W_M2_PER_UNIT
from rflimits.quantities.rounding import span_text
from rflimits.quantities.units import M_PER_UNIT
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
    several_tiers = len({tier for _, tier in asked}) > 1
    unit_w_m2 = W_M2_PER_UNIT[s_unit]
    lines = _limit_lines(asked, span_mhz, unit_w_m2, several_tiers)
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
    if not several_tiers:
        title += f", {asked[0][1]} tier"
    note = "Each line is a rule's strictest table; a limit on a field is drawn as its plane-wave equivalent."
    if dots:
        note += " A ring is a transmitter's mean level, alone."
    return chart(title, x_axis, y_axis, _merge_equal_lines(lines), Marks(verticals, dots=scaled_dots), note)


def _limit_lines(
    asked: Sequence[tuple[Choice, str]], span_mhz: tuple[float, float], unit_w_m2: float, name_tiers: bool
) -> list[ChartLine]:
    """Return a line for each limit within `span_mhz`. Among many regimes, a label leaves out the edition and case."""
    many_regimes = len({choice.regime for choice, _ in asked}) > COLOUR_COUNT
    lines = []
    for choice, tier in asked:
        edition = choice.edition
        if edition is None:
            continue
        for curve in _cached_curves(edition, tier, span_mhz):
            if not any(value > 0 for value in curve.values):
                continue
            label = edition.regime if many_regimes else edition.key
            if name_tiers:
                label += f" {tier}"
            if curve.case and not many_regimes:
                label += f" {curve.case}"
            densities = [value / unit_w_m2 for value in curve.values]
            lines.append(ChartLine(label, list(zip(curve.frequencies_mhz, densities, strict=True))))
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
    labels = wording.rule_labels(assessment)
    lines = []
    for label, evaluation, ratios in zip(labels, assessment.evaluations, profiles.ratios, strict=True):
        if ratios and evaluation.applies:
            lines.append(ChartLine(label, list(zip(distances, [ratio * 100 for ratio in ratios], strict=True))))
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
    by_shape: dict[tuple[str, ...], list[ChartLine]] = {}
    for line in lines:
        shape = tuple(f"{x:.4g} {y:.4g}" for x, y in line.points)
        by_shape.setdefault(shape, []).append(line)

    def importance(group: Sequence[ChartLine]) -> tuple[bool, int]:
        regimes = [re.split("[@ ]", line.label)[0] for line in group]
        return any(regime in DEFAULT_MARKETS for regime in regimes), len(group)

    groups = sorted(by_shape.values(), key=importance, reverse=True)
    return [ChartLine(", ".join(dict.fromkeys(line.label for line in group)), group[0].points) for group in groups]


def _frequency_tick(frequency_mhz: float) -> str:
    """Write a frequency in hertz with an SI prefix and no unit, such as "300k" or "2G"."""
    thousands = math.floor(math.log10(frequency_mhz) / 3)
    thousands = min(max(thousands, -2), 2)
    return f"{frequency_mhz / 1000.0**thousands:g}{_PREFIX_BY_THOUSANDS[thousands]}"
