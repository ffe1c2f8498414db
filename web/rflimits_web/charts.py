"""Log-log charts as SVG. Matplotlib does not run in the calculator, and these take the page's colours."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from rflimits_web.markup import Node, element

COLOUR_COUNT = 7  # site.css has the classes line-0 to line-6
# The whole picture, and the edges of the plotting area in it, in SVG units.
_WIDTH = 640
_HEIGHT = 300
_LEFT = 84
_RIGHT = 616
_TOP = 12
_BOTTOM = 246
_MOST_TICKS = 7

XY = tuple[float, float]


class ChartLine(NamedTuple):
    label: str
    points: Sequence[XY]  # a y of NaN is a gap
    is_usual: bool = False  # that of a default market, which keeps its colour among many lines


class Axis(NamedTuple):
    """A logarithmic axis from `low` to `high`."""

    label: str
    low: float
    high: float
    tick_text: Callable[[float], str] = "{:g}".format

    def fraction(self, value: float) -> float:
        """Return how far along the axis `value` lies: 0 at `low`, and 1 at `high`."""
        return math.log(value / self.low) / math.log(self.high / self.low)

    def ticks(self) -> list[float]:
        """Choose round values to label: three to a decade if they fit, or else two, one, or fewer still."""
        decades = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
        for multiples in ((1, 2, 5), (1, 3), (1,)):
            round_values = [float(f"{multiple}e{decade}") for decade in decades for multiple in multiples]
            ticks = [value for value in round_values if self.low <= value <= self.high]
            if len(ticks) <= _MOST_TICKS:
                return ticks
        return ticks[:: math.ceil(len(ticks) / _MOST_TICKS)]


class Marks(NamedTuple):
    """What is drawn over a chart's lines, each with its label."""

    verticals: Sequence[tuple[float, str]] = ()  # lines at values of x
    horizontals: Sequence[tuple[float, str]] = ()  # lines at values of y
    dots: Sequence[tuple[XY, str]] = ()


def chart(title: str, x_axis: Axis, y_axis: Axis, lines: Sequence[ChartLine], marks: Marks, note: str = "") -> Node:
    """Draw a log-log chart as a <figure>, with its title, its legend and a note below."""
    # An inner svg clips whatever runs off the axes.
    box = {"x": _LEFT, "y": _TOP, "width": _RIGHT - _LEFT, "height": _BOTTOM - _TOP}
    drawn = [*_draw_lines(x_axis, y_axis, lines), *_draw_marks(x_axis, y_axis, marks)]
    area = element("svg", *drawn, viewBox=" ".join(map(str, box.values())), **box)
    picture = element(
        "svg", *_draw_axes(x_axis, y_axis), area, viewBox=f"0 0 {_WIDTH} {_HEIGHT}", role="img", aria_label=title
    )
    remark = element("p", note, class_="remark") if note else None
    return element("figure", element("figcaption", title), picture, _legend(lines), remark, class_="chart")


def _svg_x(x_axis: Axis, value: float) -> float:
    return round(_LEFT + x_axis.fraction(value) * (_RIGHT - _LEFT), 1)


def _svg_y(y_axis: Axis, value: float) -> float:
    return round(_BOTTOM - y_axis.fraction(value) * (_BOTTOM - _TOP), 1)


def _vertical_line(svg_x: float, css_class: str) -> Node:
    return element("path", d=f"M{svg_x} {_TOP}V{_BOTTOM}", class_=css_class)


def _horizontal_line(svg_y: float, css_class: str) -> Node:
    return element("path", d=f"M{_LEFT} {svg_y}H{_RIGHT}", class_=css_class)


def _draw_axes(x_axis: Axis, y_axis: Axis) -> Iterator[Node]:
    """Yield the grid lines, the labels of the ticks, and the titles of both axes."""
    for tick in x_axis.ticks():
        svg_x = _svg_x(x_axis, tick)
        yield _vertical_line(svg_x, "rule")
        yield element("text", x_axis.tick_text(tick), x=svg_x, y=_BOTTOM + 21, class_="middle")
    for tick in y_axis.ticks():
        svg_y = _svg_y(y_axis, tick)
        yield _horizontal_line(svg_y, "rule")
        yield element("text", y_axis.tick_text(tick), x=_LEFT - 7, y=svg_y + 4, class_="end")
    yield element("text", x_axis.label, x=(_LEFT + _RIGHT) / 2, y=_HEIGHT - 8, class_="middle")
    upright = f"translate(15 {(_TOP + _BOTTOM) / 2}) rotate(-90)"
    yield element("text", y_axis.label, transform=upright, class_="middle")


def _draw_lines(x_axis: Axis, y_axis: Axis, lines: Sequence[ChartLine]) -> Iterator[Node]:
    """Yield a path for each line. Those left without a colour are grey, lie underneath, and are named on hovering."""
    styled = [(line, "line other") for line in lines[COLOUR_COUNT:]]
    styled += [(line, f"line line-{index}") for index, line in enumerate(lines[:COLOUR_COUNT])]
    for line, css_class in styled:
        path = ""
        for has_values, stretch in itertools.groupby(line.points, lambda point: point[1] > 0):
            if has_values:
                path += "M" + " ".join(f"{_svg_x(x_axis, x)},{_svg_y(y_axis, y)}" for x, y in stretch)
        yield element("path", element("title", line.label), d=path, class_=css_class)


def _draw_marks(x_axis: Axis, y_axis: Axis, marks: Marks) -> Iterator[Node]:
    """Yield the marker lines with their labels, and the dots."""
    for y, label in marks.horizontals:
        svg_y = _svg_y(y_axis, y)
        yield _horizontal_line(svg_y, "mark")
        yield element("text", label, x=_RIGHT - 4, y=svg_y - 6, class_="end note")
    for x, label in marks.verticals:
        svg_x = _svg_x(x_axis, x)
        yield _vertical_line(svg_x, "mark")
        if x_axis.fraction(x) > 0.6:  # no room for the label on the right
            yield element("text", label, x=svg_x - 6, y=_TOP + 16, class_="end note")
        else:
            yield element("text", label, x=svg_x + 6, y=_TOP + 16, class_="start note")
    for (x, y), label in marks.dots:
        yield element(
            "circle", element("title", label), cx=_svg_x(x_axis, x), cy=_svg_y(y_axis, y), r=4.5, class_="dot"
        )


def _legend(lines: Sequence[ChartLine]) -> Node:
    """List each coloured line beside a sample of its style. The grey lines share one entry."""
    entries = [(line.label, f"line-{index}") for index, line in enumerate(lines[:COLOUR_COUNT])]
    if len(lines) > COLOUR_COUNT:
        entries.append(("other rules", "other"))
    items = []
    for label, css_class in entries:
        stroke = element("path", d="M0 4H32", class_=f"line {css_class}")
        items.append(element("li", element("svg", stroke, viewBox="0 0 32 8", aria_hidden="true"), label))
    return element("ul", *items, class_="legend")
