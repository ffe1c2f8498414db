"""Draw a site's plan and vertical section, with the contour of each tier's limit and what the searches found."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from rflimits.catalog.scoping import rule_label
from rflimits.exposure.points.results import FieldAssessment
from rflimits.output import drawing
from rflimits.output.blocks import printable
from rflimits.output.names import RuleNames
from rflimits.quantities.rounding import figures as rounded
from rflimits.quantities.rounding import min_distance_text
from rflimits.quantities.units import M_PER_UNIT
from rflimits_sites.geometry import ahead_and_right_m, antenna_parts_m, outline_m, plan_distance_m
from rflimits_sites.lengths import height_text, reaches_ground
from rflimits_sites.site import Position, Site, site_of
from rflimits_sites.slices import Framing, Slice, Slices, slices

# Blues under the limit and oranges over it, each darker than the last, so that grey print keeps the order.
_PERCENT = (0.1, 1, 5, 20, 50, 100, 500)
_FILLS = ("#ffffff", "#f0f5fa", "#dceaf5", "#c0daee", "#9cc5e4", "#76aed9", "#f0913a", "#b5480a")
_CONTOURS: dict[str, dict[str, Any]] = {
    "public": {"color": "#000000", "linestyle": "-"},
    "occupational": {"color": "#000000", "linestyle": ":"},
}
_OTHER_CONTOUR: dict[str, Any] = {"color": "#7b2d8e", "linestyle": "--"}
_HATCH = "#6b7785"
_CROSSING: dict[str, Any] = {"color": "#777777", "linewidth": 0.6, "linestyle": "-."}  # where plan and section cross
_BOUNDARY: dict[str, Any] = {"color": "#b00020", "linewidth": 0.9, "linestyle": "--"}
_POINT: dict[str, Any] = {"marker": "o", "markersize": 4.5, "color": "black", "linestyle": ""}
_SEARCHED_POINT: dict[str, Any] = _POINT | {"marker": "*", "markersize": 10, "color": "#b00020"}
_IN_PLANE_M = 0.25
_MOST_LABELS = 25
_SIDE_IN = 5.3
_Project = Callable[[Position], tuple[float, float]]


def text_of(answer: FieldAssessment) -> str:
    """Return all the user's text that a map may show, so that fonts can be chosen for it."""
    site = site_of(answer)
    return "".join([*(antenna.name for antenna in site.antennas), *(point.name for point in site.points)])


def figures(answer: FieldAssessment, framing: Framing | None = None) -> list[tuple[str, Figure]]:
    """Draw the plan and the section as two figures, each with its caption. Call this inside `drawing.styled`."""
    planes = slices(answer, framing or Framing())
    drawn = []
    for draw, height_in in ((_draw_plan, _SIDE_IN + 1), (_draw_section, max(_section_height_in(planes), 2) + 1)):
        figure = Figure((drawing.WIDTH_IN, height_in), layout="constrained")
        axes = figure.add_subplot()
        caption = draw(axes, planes)
        _draw_key(figure, [axes], planes)
        drawn.append((f"{caption}, under {rule_label(planes.choice)}. No building is taken into account.", figure))
    return drawn


def map_file(ending: str, answer: FieldAssessment, framing: Framing) -> bytes:
    """Return the contents of a file with the plan above the section. `ending` is png, svg or pdf."""
    planes = slices(answer, framing)
    with drawing.styled(text_of(answer)):
        figure = Figure((drawing.WIDTH_IN, _SIDE_IN + _section_height_in(planes) + 1.9), layout="constrained")
        plan, section = figure.subplots(2, 1, height_ratios=(_SIDE_IN, _section_height_in(planes)))
        rule = RuleNames.of(answer).spelt_out(rule_label(planes.choice))
        plan.set_title(printable(f"{_draw_plan(plan, planes)}, under {rule}"), loc="left", wrap=True)
        section.set_title(_draw_section(section, planes), loc="left")
        _draw_key(figure, [plan, section], planes)
        return drawing.save(figure, ending)


def _section_height_in(planes: Slices) -> float:
    """Return the height in inches at which the section has the same scale as the plan, within limits."""
    return float(np.clip(_SIDE_IN * np.ptp(planes.section.y_m) / np.ptp(planes.section.x_m), 0.8, _SIDE_IN))


def _draw_plan(axes: Axes, planes: Slices) -> str:
    """Draw the plan on `axes`, with an arrow for each aimed antenna, and return its title."""
    unit = planes.site.length_unit
    scale = M_PER_UNIT[unit]

    def project(position_m: Position) -> tuple[float, float]:
        return position_m[0] / scale, position_m[1] / scale

    _draw_field(axes, planes.plan, scale)
    _draw_reaches(axes, planes, scale)
    sine, cosine = math.sin(math.radians(planes.bearing_deg)), math.cos(math.radians(planes.bearing_deg))
    east, north = project(planes.origin_m)
    axes.axline((east, north), (east + sine, north + cosine), **_CROSSING)
    arrow = np.ptp(planes.plan.x_m) / scale / 22
    for antenna in planes.site.antennas:
        if antenna.pattern and antenna.azimuth_deg is not None:
            east, north = project(antenna.position_m)
            azimuth = math.radians(antenna.azimuth_deg)
            tip = east + arrow * math.sin(azimuth), north + arrow * math.cos(azimuth)
            axes.annotate("", tip, (east, north), arrowprops={"arrowstyle": "-|>", "color": "black", "shrinkA": 0})
    in_plane = [abs(point.position_m[2] - planes.height_m) <= _IN_PLANE_M for point in planes.site.points]
    _draw_antennas_and_points(axes, planes.site, project, in_plane)
    axes.set(xlabel=f"East ({unit})", ylabel=f"North ({unit})")
    return f"Plan at a height of {rounded(planes.height_m / scale)} {unit}"


def _draw_section(axes: Axes, planes: Slices) -> str:
    """Draw the vertical section on `axes`, and return its title."""
    unit = planes.site.length_unit
    scale = M_PER_UNIT[unit]

    def along_and_aside_m(position_m: Position) -> tuple[float, float]:
        east_m, north_m = position_m[0] - planes.origin_m[0], position_m[1] - planes.origin_m[1]
        return ahead_and_right_m(east_m, north_m, planes.bearing_deg)

    def project(position_m: Position) -> tuple[float, float]:
        return along_and_aside_m(position_m)[0] / scale, position_m[2] / scale

    _draw_field(axes, planes.section, scale)
    _draw_lowest_heights(axes, planes, scale)
    axes.axhline(planes.height_m / scale, **_CROSSING)
    in_plane = [abs(along_and_aside_m(point.position_m)[1]) <= _IN_PLANE_M for point in planes.site.points]
    _draw_antennas_and_points(axes, planes.site, project, in_plane)
    axes.set(xlabel=f"Along the section ({unit})", ylabel=f"Height ({unit})")
    return f"Section on a bearing of {planes.bearing_deg:.0f}°"


def _draw_field(axes: Axes, plane: Slice, scale: float) -> None:
    """Colour a plane by its share of the limit, outline each tier's limit, and hatch the near field.

    `scale` is the number of metres in the unit of the axes.
    """
    x, y = plane.x_m / scale, plane.y_m / scale
    log_percents = {tier: np.log10(np.maximum(ratios * 100, 1e-9)) for tier, ratios in plane.ratios.items()}
    axes.contourf(x, y, next(iter(log_percents.values())), np.log10(_PERCENT), colors=_FILLS, extend="both")
    for tier, values in log_percents.items():
        if values.min() < 2 < values.max():  # 2 is the logarithm of 100 %
            look = _CONTOURS.get(tier, _OTHER_CONTOUR)
            axes.contour(x, y, values, [2], colors=look["color"], linestyles=look["linestyle"], linewidths=1.1)
    if plane.near_field.any():
        hatching = axes.contourf(x, y, plane.near_field, [0.5, 1.5], colors="none", hatches=["//"])
        hatching.set(edgecolor=_HATCH, linewidth=0)
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]), aspect="equal")
    axes.spines[:].set_visible(True)


def _draw_reaches(axes: Axes, planes: Slices, scale: float) -> None:
    """Outline, on the plan, all that lies within each boundary's distance of an antenna, and label it."""
    east_m, north_m = np.meshgrid(planes.plan.x_m, planes.plan.y_m)
    distances_m = plan_distance_m(planes.site.antennas, east_m, north_m)
    ends_m = sorted(antenna_parts_m(planes.site.antennas), key=lambda end: end[1])  # from south to north
    look = {f"{key}s": value for key, value in _BOUNDARY.items()}
    for number, boundary in enumerate(planes.boundaries):
        if distances_m.min() < boundary.distance_m < distances_m.max():
            axes.contour(east_m / scale, north_m / scale, distances_m, [boundary.distance_m], **look)
        # The labels take turns at the top and the bottom, as two tiers may reach nearly as far.
        end_m, side = (ends_m[0], -1) if number % 2 else (ends_m[-1], 1)
        at = end_m[0] / scale, (end_m[1] + side * boundary.distance_m) / scale
        text = f"{boundary.tier}: {min_distance_text(boundary.distance_m, planes.site.length_unit)}"
        _write(axes, text, at, (0, 3 if side > 0 else -9), ha="center", color=_BOUNDARY["color"])


def _draw_lowest_heights(axes: Axes, planes: Slices, scale: float) -> None:
    """Draw, on the section, a line at the lowest height of each boundary that stays above the ground."""
    for number, boundary in enumerate(planes.boundaries):
        if boundary.lowest_m is None or reaches_ground(planes.site, boundary.lowest_m):
            continue
        axes.axhline(boundary.lowest_m / scale, **_BOUNDARY)
        at = axes.get_xlim()[number % 2], boundary.lowest_m / scale
        text = f" {boundary.tier}: down to {height_text(planes.site, boundary.lowest_m)} "
        _write(axes, text, at, (0, 3 if number else -9), ha="right" if number % 2 else "left", color=_BOUNDARY["color"])


def _write(axes: Axes, text: str, at: tuple[float, float], offset_pt: tuple[int, int], **style: Any) -> None:
    """Write small text with a white outline, `offset_pt` points from the position `at`. It never moves the axes."""
    outline = [withStroke(linewidth=2, foreground="white")]
    axes.annotate(
        printable(text), at, offset_pt, textcoords="offset points", fontsize=7.5, path_effects=outline, **style
    ).set_in_layout(False)


def _draw_antennas_and_points(axes: Axes, site: Site, project: _Project, in_plane: Sequence[bool]) -> None:
    """Draw and label the antennas and points. Antennas that are close together share a label.

    `project` turns a position into the axes' coordinates. A point's marker is filled if `in_plane` is true for it.
    """
    cell = np.ptp(axes.get_xlim()) / 30
    masts: dict[tuple[int, int], tuple[tuple[float, float], list[str]]] = {}
    for antenna in site.antennas:
        axes.plot(*zip(*map(project, outline_m(antenna)), strict=True), color="black", linewidth=2)
        at = project(antenna.position_m)
        axes.plot(*at, marker="^", markersize=4, color="black")
        _, names = masts.setdefault((round(at[0] / cell), round(at[1] / cell)), (at, []))
        names.append(antenna.name)
    for at, names in list(masts.values())[:_MOST_LABELS]:
        names_fit = len(names) == 1 or len("".join(names)) <= 14
        _label(axes, at, ", ".join(names) if names_fit else f"{len(names)} antennas", above=True)
    for point, is_in_plane in zip(site.points, in_plane, strict=True):
        at = project(point.position_m)
        look = _SEARCHED_POINT if point.searched else _POINT
        axes.plot(*at, **look, markerfacecolor=look["color"] if is_in_plane else "white")
        if len(site.points) <= _MOST_LABELS or point.searched:
            _label(axes, at, point.name, above=False)


def _label(axes: Axes, at: tuple[float, float], text: str, above: bool) -> None:
    """Write `text` beside the position `at`: in bold above it for an antenna, or else below it."""
    left, right = axes.get_xlim()
    share = (at[0] - left) / (right - left)
    # Write away from the middle, where the antennas are, unless the edge is too near.
    side = 1 if share < 0.2 or 0.5 <= share < 0.8 else -1
    text = text if len(text) <= 28 else text[:27] + "…"
    offset_pt = 5 * side, 5 if above else -10
    _write(axes, text, at, offset_pt, ha="left" if side > 0 else "right", weight="bold" if above else "normal")


def _draw_key(figure: Figure, panels: list[Axes], planes: Slices) -> None:
    """Add the colour bar beside `panels`, and the legend below the figure."""
    tiers = list(planes.plan.ratios)
    bar = figure.colorbar(panels[0].collections[0], ax=panels, shrink=0.9 / len(panels), aspect=25)
    bar.set_ticks(np.log10(_PERCENT).tolist(), labels=[f"{percent:g}" for percent in _PERCENT])
    bar.set_label(printable(f"Share of the {tiers[0]} limit (%)"))
    handles: list[Any] = [
        Line2D([], [], label=printable(f"{tier} limit"), linewidth=1.1, **_CONTOURS.get(tier, _OTHER_CONTOUR))
        for tier in tiers
    ]
    handles.append(Line2D([], [], label="where plan and section cross", **_CROSSING))
    if planes.boundaries:
        handles.append(Line2D([], [], label="farthest and lowest reach, anywhere", **_BOUNDARY))
    if any(point.searched for point in planes.site.points):
        handles.append(Line2D([], [], label="highest share at its height", **_SEARCHED_POINT))
    if not all(point.searched for point in planes.site.points):
        handles.append(Line2D([], [], label="point in this plane", **_POINT))
        handles.append(Line2D([], [], label="point outside it", markerfacecolor="white", **_POINT))
    if planes.plan.near_field.any() or planes.section.near_field.any():
        handles.append(Patch(label="inside λ/2π: only an estimate", facecolor="none", edgecolor=_HATCH, hatch="//"))
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False)
