"""A report as a list of parts, in no particular file format.

The parts are the blocks of `rflimits.output.blocks` and those defined here. Every string in them is plain text.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rflimits.output.blocks import Banner, Block, Bullets, Grid, Heading, Paragraph, Picture, printable
from rflimits_reports.lab import Lab

BLANK = "\u00a0"  # a value to be filled in by hand
MARGIN_MM = 18
# Figures take the direction of the letters before them, which would print "791–821 MHz" as "821–791".
_RIGHT_TO_LEFT = "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]"
_BEFORE_FIGURES = re.compile(rf"(?<={_RIGHT_TO_LEFT})(?!{_RIGHT_TO_LEFT})(?=[\W\d]*\d(?:–\d|\s?[A-Za-zµ%]))")
_LEFT_TO_RIGHT_MARK = "\u200e"
_FOOTER_CHARACTERS = 90


class Facts(NamedTuple):
    """A table of two columns, in which each row is a label and its value."""

    rows: Sequence[Sequence[str]]


class Note(NamedTuple):
    """A paragraph in small print."""

    text: str


class Signatures(NamedTuple):
    """An empty signature line for each role, such as "Reviewed by"."""

    roles: Sequence[str]


ReportPart = Block | Facts | Note | Signatures


class Report(NamedTuple):
    title: str
    subject: str  # printed at the foot of each page
    parts: list[ReportPart]
    lab: Lab
    compact: bool  # set in small type, to fit on one page

    @property
    def text_width_mm(self) -> float:
        return self.lab.paper_mm[0] - 2 * MARGIN_MM


def facts_of(facts: Iterable[tuple[str, str | None]]) -> Facts:
    """Build a table of labels and values, and leave out any label that has no value."""
    return Facts([(label, value) for label, value in facts if value])


def assemble(
    title: str, footer_texts: Iterable[str | None], parts: Iterable[ReportPart], lab: Lab, compact: bool = False
) -> Report:
    """Make a report of `parts`: add the title, replace control characters and, unless compact, number the sections."""
    cleaned: list[ReportPart] = [Heading(title, 1), *map(_printable_part, parts)]
    if not compact:
        cleaned = _number_sections(cleaned)
    footer = " · ".join(filter(None, footer_texts)) or title
    footer = " ".join(_printable_text(footer).split())
    if len(footer) > _FOOTER_CHARACTERS:
        footer = footer[: _FOOTER_CHARACTERS - 1] + "…"
    return Report(title, footer, cleaned, lab, compact)


def all_text(report: Report) -> str:
    """Return a string that contains every character of the report, to check that the fonts can draw them."""
    lab = report.lab._replace(logo=None)
    return repr([lab, *(part.description if isinstance(part, Picture) else part for part in report.parts)])


def _number_sections(parts: Iterable[ReportPart]) -> list[ReportPart]:
    """Number the headings of level 2 as 1, 2, 3, and those of level 3 as 1.1, 1.2."""
    numbered = []
    section = subsection = 0
    for part in parts:
        if isinstance(part, Heading) and part.level == 2:
            section += 1
            subsection = 0
            part = part._replace(text=f"{section} {part.text}")
        elif isinstance(part, Heading) and part.level == 3:
            subsection += 1
            part = part._replace(text=f"{section}.{subsection} {part.text}")
        numbered.append(part)
    return numbered


def _printable_text(text: str) -> str:
    """Replace control characters, and keep figures in order after a name that is written from right to left.

    Text that needs neither is returned as it is, so a Typeset keeps its superscripts.
    """
    cleaned = _BEFORE_FIGURES.sub(_LEFT_TO_RIGHT_MARK, printable(text))
    return text if cleaned == text else cleaned


def _printable_texts(texts: Iterable[str]) -> list[str]:
    return [_printable_text(text) for text in texts]


def _printable_part(part: ReportPart) -> ReportPart:
    """Replace the control characters in all the text of `part`."""
    match part:
        case Heading() | Paragraph() | Banner() | Note():
            return part._replace(text=_printable_text(part.text))
        case Bullets(items):
            return Bullets(_printable_texts(items))
        case Facts(rows):
            return Facts([_printable_texts(row) for row in rows])
        case Grid():
            return part._replace(
                head=_printable_texts(part.head),
                rows=[_printable_texts(row) for row in part.rows],
                marked=set(part.marked),
                spanning_head=[(_printable_text(title), span) for title, span in part.spanning_head],
            )
        case Picture():
            return part._replace(description=_printable_text(part.description))
    return part
