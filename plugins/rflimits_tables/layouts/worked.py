"""A SAR exclusion that is worked out in one line: `(1.4 mW / 5 mm) × √2.44 GHz = 0.44 < 3`."""

import re
from dataclasses import replace

from rflimits.quantities.units import normalise
from rflimits_tables.blocks import Block, Line
from rflimits_tables.headers import Headings

_N = r"[0-9]+(?:\.[0-9]+)?"
_SIZED = rf"{_N}(?:e-?[0-9]+)?"
# Brackets and spaces are left out. A root sign that was drawn is lost, but then the units show the formula.
_FORMULA = re.compile(
    rf"(?<![0-9./*])(?P<power>{_SIZED})(?:mw)?/(?P<distance>{_N})(?:mm)?[*x×·.•∙]?"
    rf"(?P<root>√|sqrt)?(?P<frequency>{_N})(?(root)(?:ghz)?|(?:ghz|(?:ghz)?\^(?:0\.5|1/2)))"
    rf"=(?P<exclusion>{_SIZED})(?![0-9/*+])(?:[<≤]=?(?P<limit>3|7\.5))?"
)
# The same, solved for the power that is allowed.
_THRESHOLD = re.compile(
    rf"=(?:3|3\.0|7\.5)[*x×·](?P<distance>{_N})(?:mm)?/(?:√|sqrt)(?P<frequency>{_N})(?:ghz|mw)?=(?P<threshold>{_N})mw"
)
_HEADINGS = {
    "power": "Power (mW)",
    "distance": "Distance (mm)",
    "frequency": "Frequency (GHz)",
    "exclusion": "Exclusion figure",
    "threshold": "Threshold (mW)",
    "limit": "Limit",
}


def worked(line: Line, headings: Headings) -> list[Block]:
    """A form for each such calculation in the line."""
    if "=" not in (text := line.text[:2000]) or "/" not in text:
        return []
    text = re.sub(r"(?<=[0-9]) ?[x×*] ?10 ?\^?\(?(-[0-9]+)", r"e\1", normalise(text).lower())
    text = re.sub(r"(?<=[0-9])[][(){} ]+(?=[0-9])", "·", re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text))  # not one number
    text = re.sub(r"[][(){} ]", "", text)
    return [_form(found, line, headings) for formula in (_FORMULA, _THRESHOLD) for found in formula.finditer(text)]


def _form(found: re.Match[str], line: Line, headings: Headings) -> Block:
    figures = {_HEADINGS[field]: figure for field, figure in found.groupdict().items() if figure and field != "root"}
    sheet, row, _ = line.place
    labels = map(headings.vocabulary.understand, figures)
    placed = tuple(replace(label, index=n, sheet=sheet, row=row, column=0) for n, label in enumerate(labels))
    return Block("form", line.place, placed, [[one] for one in figures.values()], [row], lines=(line,), worked=True)
