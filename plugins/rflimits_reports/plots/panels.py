"""Limit against frequency, and ratio against distance."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from rflimits.catalog.choice import Choice
from rflimits.catalog.index import Catalog
from rflimits.devices.device import radio_label
from rflimits.errors import InputError
from rflimits.exposure.results import Assessment, Evaluation, TransmitterResult
from rflimits.output import cells
from rflimits.output.blocks import printable
from rflimits.output.drawing import WIDTH_IN, save, styled
from rflimits.output.names import RequestedRule, RuleNames, tier_name
from rflimits.output.views import inputs
from rflimits.quantities.physics import W_M2_PER_UNIT
from rflimits.quantities.rounding import distance_text, min_distance_text
from rflimits_reports.plots.curves import QUANTITIES, limit_curves
from rflimits_reports.plots.distance_profiles import Profiles, distance_profiles

HEIGHT_IN = 2.9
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
_FRAME = 3
_METRES = {"m": 1, "cm": 0.01, "ft": 0.3048, "in": 0.0254}


def new_figure(panels: int, curves: int) -> Figure:
    return Figure((WIDTH_IN, max(HEIGHT_IN, 0.19 * curves + 1) * panels), layout="constrained")


def _line(number: int) -> dict[str, Any]:
    # Earlier lines are wider, so that rules with equal limits stay visible on top of each other.
    width = max(2.6 - 0.55 * number, 1.3)
    return {"color": _COLOURS[number % len(_COLOURS)], "linestyle": _DASHES[number % len(_DASHES)], "linewidth": width}


def _finish(axes: Axes, x_label: str, y_label: str, handles: Sequence[Any], labels: Sequence[str]) -> None:
    axes.set(xlabel=x_label, ylabel=y_label)
    for axis, (low, high) in ((axes.xaxis, axes.get_xlim()), (axes.yaxis, axes.get_ylim())):
        axis.set_major_locator(
            LogLocator(subs=(1,) if high / low > 300 else (1, 2, 5) if high / low > 4 else range(1, 10), numticks=15)
        )
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())
    axes.grid(color="#dddddd", linewidth=0.6)
    # Labels are set afterwards, because matplotlib hides any that starts with an underscore.
    legend = axes.legend(
        handles, ["x"] * len(handles), loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, handlelength=3
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(printable(label))


def only(assessment: Assessment, evaluations: Sequence[Evaluation]) -> Assessment:
    """The assessment under some of its rules."""
    asked = dict(zip(map(id, assessment.evaluations), assessment.request.asked, strict=True))
    request = replace(assessment.request, asked=[asked[id(evaluation)] for evaluation in evaluations])
    return replace(assessment, evaluations=tuple(evaluations), request=request)


def framing(spans_mhz: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """Wide enough around some frequencies to show how the limits run there."""
    return min(low for low, _ in spans_mhz) / _FRAME, max(high for _, high in spans_mhz) * _FRAME


def draw_limits(
    axes: Axes,
    asked: Sequence[tuple[Choice, str]],
    quantity: str,
    unit: str,
    names: RuleNames,
    assessment: Assessment | None,
    span_mhz: tuple[float, float] | None = None,
) -> None:
    scale = W_M2_PER_UNIT[unit] if quantity == "s" else 1
    if assessment:
        span_mhz = framing([transmitter.range_mhz for transmitter in assessment.device.transmitters])
    axes.set(xscale="log", yscale="log")
    handles: list[Any] = []
    labels = []
    for choice, tier, case, frequencies_mhz, values in limit_curves(asked, quantity, span_mhz or (0, math.inf)):
        handles += axes.plot(frequencies_mhz, [value / scale for value in values], **_line(len(handles)))
        label = ", ".join(filter(None, (names.label(RequestedRule.of(choice, tier)), case)))
        labels.append(label + " (none)" * all(map(math.isnan, values)))
    if all(label.endswith("(none)") for label in labels):
        where = "these frequencies, this tier" if span_mhz else "this tier"
        raise InputError(f"none of these rules gives a value of {quantity} for {where} and date; choose another")
    if assessment:
        shown = assessment.governing or assessment.evaluations[0]
        for handle, label in _mark(axes, shown.transmitters, QUANTITIES[quantity].of_result, scale):
            handles.append(handle)
            labels.append(label)
    if span_mhz:
        axes.set_xlim(span_mhz)
    y_label = QUANTITIES[quantity].title + f" ({cells.unit_text(unit)})" * (quantity == "s")
    axes.set_title("Limits" if names.tiered else f"Limits, {tier_name(asked[0][1])}", loc="left")
    _finish(axes, "Frequency (MHz)", y_label, handles, labels)


def _mark(
    axes: Axes, results: Sequence[TransmitterResult], read: Callable[[TransmitterResult], float | None], scale: float
) -> Iterator[tuple[Any, str]]:
    """Each transmitter's range, with a mark at its worst frequency. Yields the legend's entries."""
    radios: dict[str, list[TransmitterResult]] = {}
    for result in results:
        radios.setdefault(radio_label(result.transmitter), []).append(result)
    if len(radios) > len(_MARKERS):
        radios = {"transmitters": list(results)}
    for marker, (name, modes) in zip(_MARKERS, radios.items(), strict=False):
        look: dict[str, Any] = {"marker": marker, "color": "black", "mfc": "white", "ms": 4.5, "linestyle": ""}
        levels = [(result, value / scale) for result in modes if result.decides and (value := read(result))]
        placed = sorted({(r.frequency_mhz, *r.transmitter.range_mhz, value) for r, value in levels})
        frequencies_mhz, lows_mhz, highs_mhz, values = zip(*placed, strict=True) if placed else ((),) * 4
        if placed:
            axes.hlines(values, lows_mhz, highs_mhz, color="black", linewidth=1.5)
        for frequency_mhz in sorted({r.frequency_mhz for r in modes if not (r.decides and read(r))}):
            axes.axvline(frequency_mhz, color="#777777", linewidth=0.7)  # no level to mark
            axes.plot([frequency_mhz], [0.03], transform=axes.get_xaxis_transform(), **look)
        yield axes.plot(frequencies_mhz, values, **look)[0], name if len(name) <= 24 else name[:23] + "…"


def draw_distances(axes: Axes, assessment: Assessment, profiles: Profiles, names: RuleNames) -> None:
    typed = inputs.length_unit(assessment.device)
    unit = typed if typed in ("ft", "in") else "cm" if profiles.distances_m[-1] < 3 else "m"
    distances = [distance_m / _METRES[unit] for distance_m in profiles.distances_m]
    axes.set(xscale="log", yscale="log", xlim=(distances[0], distances[-1]))
    handles: list[Any] = []
    labels = []
    for number, (evaluation, ratios) in enumerate(zip(assessment.evaluations, profiles.ratios, strict=True)):
        if ratios:
            handles += axes.plot(distances, [ratio * 100 for ratio in ratios], **_line(number))
            labels.append(f"{names.label(evaluation)}: {min_distance_text(evaluation.min_distance_m or 0, typed)}")
            if reached_m := evaluation.min_distance_m:
                axes.plot([reached_m / _METRES[unit]], [100], marker="o", markersize=5, color=_line(number)["color"])
    handles.append(axes.axhline(100, color="#555555", linewidth=0.8))
    labels.append("limit")
    placed = {transmitter.distance_m for transmitter in assessment.device.transmitters}
    if len(placed) == 1 and (distance_m := placed.pop()):
        handles.append(axes.axvline(distance_m / _METRES[unit], color="#999999", linewidth=1.5, alpha=0.6))
        labels.append(f"evaluated at {distance_text(distance_m, unit=typed)}")
    axes.set_title("Share of the limit, with each minimum distance", loc="left")
    _finish(axes, f"Distance ({unit})", "Share of the limit (%)", handles, labels)


def device_text(assessment: Assessment | None) -> str:
    return "".join(t.name + (t.radio or "") for t in assessment.device.transmitters) if assessment else ""


def plot(
    ending: str,
    asked: Sequence[tuple[Choice, str]],
    quantity: str,
    unit: str,
    catalog: Catalog,
    assessment: Assessment | None = None,
    span_mhz: tuple[float, float] | None = None,
) -> bytes:
    """One file: the limits, and below them the distances if there is a device."""
    names = RuleNames([RequestedRule.of(*pair) for pair in asked], catalog)
    profiles = distance_profiles(assessment, assessment.request) if assessment else None
    with styled(device_text(assessment)):
        panels = 2 if profiles and any(profiles.ratios) else 1
        figure = new_figure(panels, len(asked))
        draw_limits(figure.add_subplot(panels, 1, 1), asked, quantity, unit, names, assessment, span_mhz)
        if assessment and profiles and panels == 2:
            draw_distances(figure.add_subplot(2, 1, 2), assessment, profiles, names)
        return save(figure, ending)
