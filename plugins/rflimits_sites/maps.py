"""A site's plan and vertical section, with the contour of each tier's limit."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from rflimits.catalog.scoping import name_of
from rflimits.exposure.points.results import FieldAssessment
from rflimits.output import drawing
from rflimits.output.blocks import printable
from rflimits.quantities.rounding import figures as rounded
from rflimits.quantities.units import M_PER_UNIT
from rflimits_sites.site import Position, Site
from rflimits_sites.slices import Framing, Slice, Slices, outline_m, slices

# Blues under the limit and oranges over it, each darker than the last, so that grey print keeps the order.
_PERCENT = (0.1, 1, 5, 20, 50, 100, 500)
_FILLS = ("#ffffff", "#f0f5fa", "#dceaf5", "#c0daee", "#9cc5e4", "#76aed9", "#f0913a", "#b5480a")
_CONTOURS: dict[str, dict[str, Any]] = {
    "public": {"color": "#000000", "linestyle": "-"},
    "occupational": {"color": "#000000", "linestyle": ":"},
}
_OTHER_CONTOUR: dict[str, Any] = {"color": "#7b2d8e", "linestyle": "--"}
_HATCH = "#6b7785"
_LABELLED = 25
_SIDE_IN = 5.3
_Project = Callable[[Position], tuple[float, float]]


def text_of(answer: FieldAssessment) -> str:
    site = answer.subject
    assert isinstance(site, Site)
    return "".join([*(antenna.name for antenna in site.antennas), *(point.name for point in site.points)])


def figures(answer: FieldAssessment, framing: Framing | None = None) -> list[tuple[str, Figure]]:
    """The plan and the section apart, each with its caption. Call it inside `drawing.styled`."""
    cuts, drawn = slices(answer, framing or Framing()), []
    for draw, height_in in ((_draw_plan, _SIDE_IN + 1), (_draw_section, max(_section_in(cuts), 2) + 1)):
        figure = Figure((drawing.WIDTH_IN, height_in), layout="constrained")
        caption = draw(axes := figure.add_subplot(), cuts)
        _key(figure, [axes], cuts)
        drawn.append((f"{caption}, under {name_of(cuts.choice)}. No building is taken into account.", figure))
    return drawn


def picture(ending: str, answer: FieldAssessment, framing: Framing) -> bytes:
    """One file: the plan, and the section below it."""
    cuts = slices(answer, framing)
    with drawing.styled(text_of(answer)):
        figure = Figure((drawing.WIDTH_IN, _SIDE_IN + _section_in(cuts) + 1.9), layout="constrained")
        plan, section = figure.subplots(2, 1, height_ratios=(_SIDE_IN, _section_in(cuts)))
        plan.set_title(printable(f"{_draw_plan(plan, cuts)}, under {name_of(cuts.choice)}"), loc="left")
        section.set_title(_draw_section(section, cuts), loc="left")
        _key(figure, [plan, section], cuts)
        return drawing.save(figure, ending)


def _section_in(cuts: Slices) -> float:
    return float(np.clip(_SIDE_IN * np.ptp(cuts.section.y_m) / np.ptp(cuts.section.x_m), 0.8, _SIDE_IN))


def _draw_plan(axes: Axes, cuts: Slices) -> str:
    unit, scale = cuts.site.length_unit, M_PER_UNIT[cuts.site.length_unit]

    def project(position_m: Position) -> tuple[float, float]:
        return position_m[0] / scale, position_m[1] / scale

    _draw_field(axes, cuts.plan, scale)
    sine, cosine = math.sin(math.radians(cuts.bearing_deg)), math.cos(math.radians(cuts.bearing_deg))
    east, north = project(cuts.origin_m)
    axes.axline((east, north), (east + sine, north + cosine), color="#777777", linewidth=0.6, linestyle="-.")
    arrow = np.ptp(cuts.plan.x_m) / scale / 22
    for antenna in cuts.site.antennas:
        if antenna.pattern and antenna.azimuth_deg is not None:
            (east, north), azimuth = project(antenna.position_m), math.radians(antenna.azimuth_deg)
            tip = east + arrow * math.sin(azimuth), north + arrow * math.cos(azimuth)
            axes.annotate("", tip, (east, north), arrowprops={"arrowstyle": "-|>", "color": "black", "shrinkA": 0})
    level_m = [abs(point.position_m[2] - cuts.height_m) for point in cuts.site.points]
    _draw_things(axes, cuts.site, project, [off_m <= 0.25 for off_m in level_m])
    axes.set(xlabel=f"East ({unit})", ylabel=f"North ({unit})")
    return f"Plan at a height of {rounded(cuts.height_m / scale)} {unit}"


def _draw_section(axes: Axes, cuts: Slices) -> str:
    unit, scale = cuts.site.length_unit, M_PER_UNIT[cuts.site.length_unit]
    sine, cosine = math.sin(math.radians(cuts.bearing_deg)), math.cos(math.radians(cuts.bearing_deg))

    def along_and_aside_m(position_m: Position) -> tuple[float, float]:
        east_m, north_m = position_m[0] - cuts.origin_m[0], position_m[1] - cuts.origin_m[1]
        return east_m * sine + north_m * cosine, east_m * cosine - north_m * sine

    def project(position_m: Position) -> tuple[float, float]:
        return along_and_aside_m(position_m)[0] / scale, position_m[2] / scale

    _draw_field(axes, cuts.section, scale)
    axes.axhline(cuts.height_m / scale, color="#777777", linewidth=0.6, linestyle="-.")
    _draw_things(axes, cuts.site, project, [abs(along_and_aside_m(p.position_m)[1]) <= 0.25 for p in cuts.site.points])
    axes.set(xlabel=f"Along the section ({unit})", ylabel=f"Height ({unit})")
    return f"Section on a bearing of {cuts.bearing_deg:.0f}°"


def _draw_field(axes: Axes, cut: Slice, scale: float) -> None:
    x, y = cut.x_m / scale, cut.y_m / scale
    logs = {tier: np.log10(np.maximum(ratios * 100, 1e-9)) for tier, ratios in cut.ratios.items()}
    axes.contourf(x, y, next(iter(logs.values())), np.log10(_PERCENT), colors=_FILLS, extend="both")
    for tier, values in logs.items():
        if values.min() < 2 < values.max():
            look = _CONTOURS.get(tier, _OTHER_CONTOUR)
            axes.contour(x, y, values, [2], colors=look["color"], linestyles=look["linestyle"], linewidths=1.1)
    if cut.near_field.any():
        axes.contourf(x, y, cut.near_field, [0.5, 1.5], colors="none", hatches=["//"]).set(
            edgecolor=_HATCH, linewidth=0
        )
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]), aspect="equal")
    axes.spines[:].set_visible(True)


def _draw_things(axes: Axes, site: Site, project: _Project, in_plane: Sequence[bool]) -> None:
    cell = np.ptp(axes.get_xlim()) / 30
    masts: dict[tuple[int, int], tuple[tuple[float, float], list[str]]] = {}
    for antenna in site.antennas:
        axes.plot(*zip(*map(project, outline_m(antenna)), strict=True), color="black", linewidth=2)
        axes.plot(*(at := project(antenna.position_m)), marker="^", markersize=4, color="black")
        masts.setdefault((round(at[0] / cell), round(at[1] / cell)), (at, []))[1].append(antenna.name)
    for at, names in list(masts.values())[:_LABELLED]:
        _label(
            axes,
            at,
            ", ".join(names) if len(names) == 1 or len("".join(names)) <= 14 else f"{len(names)} antennas",
            above=True,
        )
    for point, here in zip(site.points, in_plane, strict=True):
        at = project(point.position_m)
        axes.plot(*at, marker="o", markersize=4.5, color="black", markerfacecolor="black" if here else "white")
        if len(site.points) <= _LABELLED:
            _label(axes, at, point.name, above=False)


def _label(axes: Axes, at: tuple[float, float], text: str, above: bool) -> None:
    left, right = axes.get_xlim()
    share = (at[0] - left) / (right - left)
    side = (
        1 if share < 0.2 or 0.5 <= share < 0.8 else -1
    )  # away from the middle, where the antennas are, if there is room
    axes.annotate(
        printable(text if len(text) <= 28 else text[:27] + "…"),
        at,
        (5 * side, 5 if above else -10),
        textcoords="offset points",
        horizontalalignment="left" if side > 0 else "right",
        fontsize=7.5,
        fontweight="bold" if above else "normal",
        path_effects=[withStroke(linewidth=2, foreground="white")],
    ).set_in_layout(False)


def _key(figure: Figure, panels: list[Axes], cuts: Slices) -> None:
    tiers = list(cuts.plan.ratios)
    bar = figure.colorbar(panels[0].collections[0], ax=panels, shrink=0.9 / len(panels), aspect=25)
    bar.set_ticks(np.log10(_PERCENT).tolist(), labels=[f"{percent:g}" for percent in _PERCENT])
    bar.set_label(printable(f"Share of the {tiers[0]} limit (%)"))
    dot: dict[str, Any] = {"marker": "o", "markersize": 4.5, "color": "black", "linestyle": ""}
    handles: list[Any] = [
        Line2D([], [], label=printable(f"{tier} limit"), linewidth=1.1, **_CONTOURS.get(tier, _OTHER_CONTOUR))
        for tier in tiers
    ]
    handles.append(Line2D([], [], label="where plan and section cross", color="#777777", linewidth=0.6, linestyle="-."))
    if cuts.site.points:
        handles.append(Line2D([], [], label="point in this plane", **dot))
        handles.append(Line2D([], [], label="point outside it", markerfacecolor="white", **dot))
    if cuts.plan.near_field.any() or cuts.section.near_field.any():
        handles.append(Patch(label="inside λ/2π: only an estimate", facecolor="none", edgecolor=_HATCH, hatch="//"))
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False)
