"""Draw the two plots with matplotlib: limits against frequency, and the share of each limit against distance."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from rflimits.catalog.choice import Choice
from rflimits.catalog.index import Catalog
from rflimits.devices.device import radio_label
from rflimits.errors import InputError
from rflimits.exposure.results import Assessment, TransmitterResult
from rflimits.output import cells
from rflimits.output.blocks import printable
from rflimits.output.drawing import WIDTH_IN, save, styled
from rflimits.output.grouping import group_by
from rflimits.output.names import RequestedRule, RuleNames, tier_name
from rflimits.output.views.device import inputs
from rflimits.quantities.physics import W_M2_PER_UNIT
from rflimits.quantities.rounding import distance_text, min_distance_text
from rflimits.quantities.units import M_PER_UNIT
from rflimits_reports.plots.curves import QUANTITIES, limit_curves
from rflimits_reports.plots.distance_profiles import DistanceProfiles, common_distance_m, distance_profiles

_HEIGHT_IN = 2.9
_LEGEND_LINE_IN = 0.19
_LEGEND_CHARACTERS = 24
# The Okabe-Ito colours, which colour-blind readers can tell apart. Dashes do the same job in grey print.
_COLOURS = ("#0072B2", "#D55E00", "#000000", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_DASHES: tuple[Any, ...] = (
    "-",
    (0, (5, 2)),
    (0, (1, 1.5)),
    (0, (6, 1.5, 1, 1.5)),
    (0, (9, 3)),
    (0, (4, 1, 1, 1, 1, 1)),
)
_MARKERS = "osD^vP<>"

LegendEntry = tuple[Any, str]  # what matplotlib drew, and its label


def plot_file(
    ending: str,
    asked: Sequence[tuple[Choice, str]],
    quantity: str,
    s_unit: str,
    catalog: Catalog,
    assessment: Assessment | None = None,
    span_mhz: tuple[float, float] | None = None,
) -> bytes:
    """Return a PNG, SVG or PDF of the limits against frequency and, for a device, its exposure against distance."""
    names = RuleNames([RequestedRule.of(choice, tier) for choice, tier in asked], catalog)
    profiles = distance_profiles(assessment) if assessment else None
    with styled(transmitter_names(assessment)):
        panel_count = 2 if profiles and any(profiles.ratios) else 1
        figure = new_figure(panel_count, len(asked))
        draw_limits(figure.add_subplot(panel_count, 1, 1), asked, quantity, s_unit, names, assessment, span_mhz)
        if assessment and profiles and panel_count == 2:
            draw_distances(figure.add_subplot(2, 1, 2), assessment, profiles, names)
        return save(figure, ending)


def transmitter_names(assessment: Assessment | None) -> str:
    """Join the names of all transmitters and radios, so that fonts can be found for their characters."""
    if assessment is None:
        return ""
    return "".join(transmitter.name + (transmitter.radio or "") for transmitter in assessment.device.transmitters)


def new_figure(panel_count: int, curve_count: int) -> Figure:
    """Make an empty figure, with each panel tall enough for a legend of `curve_count` lines."""
    panel_height_in = max(_HEIGHT_IN, _LEGEND_LINE_IN * curve_count + 1)
    return Figure((WIDTH_IN, panel_height_in * panel_count), layout="constrained")


def span_around(ranges_mhz: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """Return the frequency span to plot: from a third of the lowest frequency to three times the highest."""
    return min(low for low, _ in ranges_mhz) / 3, max(high for _, high in ranges_mhz) * 3


def draw_limits(
    axes: Axes,
    asked: Sequence[tuple[Choice, str]],
    quantity: str,
    s_unit: str,
    names: RuleNames,
    assessment: Assessment | None,
    span_mhz: tuple[float, float] | None = None,
) -> None:
    """Draw each rule's limit on `quantity` against frequency, and mark the transmitters of `assessment`, if any."""
    scale = 1.0
    y_label = QUANTITIES[quantity].title
    if quantity == "s":
        scale = W_M2_PER_UNIT[s_unit]
        y_label += f" ({cells.unit_text(s_unit)})"
    if assessment:
        span_mhz = span_around([transmitter.range_mhz for transmitter in assessment.device.transmitters])
    axes.set(xscale="log", yscale="log")

    legend: list[LegendEntry] = []
    any_limit = False
    for index, curve in enumerate(limit_curves(asked, quantity, span_mhz or (0, math.inf))):
        [line] = axes.plot(curve.frequencies_mhz, [value / scale for value in curve.values], **_line_style(index))
        label = names.label(RequestedRule.of(curve.choice, curve.tier))
        if curve.case:
            label += f", {curve.case}"
        if all(map(math.isnan, curve.values)):
            label += " (none)"
        else:
            any_limit = True
        legend.append((line, label))
    if not any_limit:
        where = "these frequencies, this tier" if span_mhz else "this tier"
        raise InputError(f"none of these rules gives a value of {quantity} for {where} and date; choose another")

    if assessment:
        evaluation = assessment.governing or assessment.evaluations[0]
        legend += _mark_transmitters(axes, evaluation.transmitters, quantity, scale)
    if span_mhz:
        axes.set_xlim(span_mhz)
    axes.set_title("Limits" if names.tiered else f"Limits, {tier_name(asked[0][1])}", loc="left")
    _label_axes(axes, "Frequency (MHz)", y_label, legend)


def _mark_transmitters(
    axes: Axes, results: Sequence[TransmitterResult], quantity: str, scale: float
) -> list[LegendEntry]:
    """Mark the transmitters on a plot of limits, with a different marker for each radio while the markers last."""
    by_radio = group_by(results, lambda result: radio_label(result.transmitter))
    if len(by_radio) > len(_MARKERS):
        by_radio = {"transmitters": list(results)}
    legend = []
    for marker, (name, modes) in zip(_MARKERS, by_radio.items(), strict=False):
        if len(name) > _LEGEND_CHARACTERS:
            name = name[: _LEGEND_CHARACTERS - 1] + "…"
        legend.append((_mark_radio(axes, modes, quantity, scale, marker), name))
    return legend


def _mark_radio(axes: Axes, modes: Sequence[TransmitterResult], quantity: str, scale: float, marker: str) -> Any:
    """Draw each mode's frequency range at its predicted level, with a marker at its worst frequency.

    A mode with no level to show, as near the body, gets a vertical line. Return the markers, for the legend.
    """
    style: dict[str, Any] = {"marker": marker, "color": "black", "mfc": "white", "ms": 4.5, "linestyle": ""}
    marks = set()
    without_level_mhz = set()
    for result in modes:
        level = QUANTITIES[quantity].of_result(result) if result.decides else None
        if level:
            marks.add((result.frequency_mhz, *result.transmitter.range_mhz, level / scale))
        else:
            without_level_mhz.add(result.frequency_mhz)
    worst_mhz: Sequence[float] = ()
    levels: Sequence[float] = ()
    if marks:
        worst_mhz, lows_mhz, highs_mhz, levels = zip(*sorted(marks), strict=True)
        axes.hlines(levels, lows_mhz, highs_mhz, color="black", linewidth=1.5)
    for frequency_mhz in sorted(without_level_mhz):
        axes.axvline(frequency_mhz, color="#777777", linewidth=0.7)
        axes.plot([frequency_mhz], [0.03], transform=axes.get_xaxis_transform(), **style)
    [markers] = axes.plot(worst_mhz, levels, **style)
    return markers


def draw_distances(axes: Axes, assessment: Assessment, profiles: DistanceProfiles, names: RuleNames) -> None:
    """Draw the device's share of each limit against distance, with a dot at each minimum distance."""
    typed_unit = inputs.length_unit(assessment.device)
    if typed_unit in ("ft", "in"):
        unit = typed_unit
    elif profiles.distances_m[-1] < 3:
        unit = "cm"
    else:
        unit = "m"
    unit_m = M_PER_UNIT[unit]
    distances = [distance_m / unit_m for distance_m in profiles.distances_m]
    axes.set(xscale="log", yscale="log", xlim=(distances[0], distances[-1]))

    legend: list[LegendEntry] = []
    for index, (evaluation, ratios) in enumerate(zip(assessment.evaluations, profiles.ratios, strict=True)):
        if not ratios:
            continue
        style = _line_style(index)
        min_distance_m = evaluation.min_distance_m or 0
        [line] = axes.plot(distances, [ratio * 100 for ratio in ratios], **style)
        legend.append((line, f"{names.label(evaluation)}: {min_distance_text(min_distance_m, typed_unit)}"))
        if min_distance_m:
            axes.plot([min_distance_m / unit_m], [100], marker="o", markersize=5, color=style["color"])
    legend.append((axes.axhline(100, color="#555555", linewidth=0.8), "limit"))
    if evaluated_m := common_distance_m(assessment):
        line = axes.axvline(evaluated_m / unit_m, color="#999999", linewidth=1.5, alpha=0.6)
        legend.append((line, f"evaluated at {distance_text(evaluated_m, unit=typed_unit)}"))
    axes.set_title("Share of the limit, with each minimum distance", loc="left")
    _label_axes(axes, f"Distance ({unit})", "Share of the limit (%)", legend)


def _line_style(index: int) -> dict[str, Any]:
    # Earlier lines are wider, so that rules with equal limits stay visible on top of each other.
    width = max(2.6 - 0.55 * index, 1.3)
    return {"color": _COLOURS[index % len(_COLOURS)], "linestyle": _DASHES[index % len(_DASHES)], "linewidth": width}


def _ticks_in_a_decade(low: float, high: float) -> Sequence[int]:
    """Choose which multiples of each power of ten get a tick, on a logarithmic axis from `low` to `high`."""
    if high / low > 300:
        return (1,)
    if high / low > 4:
        return (1, 2, 5)
    return range(1, 10)


def _label_axes(axes: Axes, x_label: str, y_label: str, entries: Sequence[LegendEntry]) -> None:
    """Add the axis titles, ticks, grid and legend to a finished log-log plot."""
    axes.set(xlabel=x_label, ylabel=y_label)
    for axis, (low, high) in ((axes.xaxis, axes.get_xlim()), (axes.yaxis, axes.get_ylim())):
        axis.set_major_locator(LogLocator(subs=_ticks_in_a_decade(low, high), numticks=15))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())
    axes.grid(color="#dddddd", linewidth=0.6)
    # Labels are set afterwards, because matplotlib hides any that starts with an underscore.
    handles = [handle for handle, _ in entries]
    legend = axes.legend(
        handles, ["x"] * len(handles), loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, handlelength=3
    )
    for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
        text.set_text(printable(label))
