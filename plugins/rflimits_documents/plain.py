"""Finding the tables in plain text, whose columns are set with tabs, bars or runs of spaces."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from rflimits_documents.columns import Span, TextLine, parts_from_lines
from rflimits_documents.parts import Part, parts_from_tabbed
from rflimits_documents.symbols import tidy

RULE_LINE = re.compile(r"[-=_+|:\s]*[-=_]{3}[-=_+|:\s]*")  # such as |---|---|
_LINE_HEIGHT = 1.2  # so that one empty line stays inside a table, and two end it


def cell_separator(line: str) -> str | None:
    """Return the tab or bar that separates a line's cells, or None if it has neither."""
    if "\t" in line:
        return "\t"
    if line.lstrip().startswith("|") or line.count(" | ") > 1:
        return "|"
    return None


def parts_from_plain(lines: Iterable[str]) -> Iterator[Part]:
    """Divide lines of plain text into tables and prose. Lines that only draw a rule are dropped."""
    unruled = (line for line in lines if len(line) > 1000 or not RULE_LINE.fullmatch(line))
    for separator, run in groupby(unruled, cell_separator):
        if separator == "\t":
            yield from parts_from_tabbed([tidy(cell) for cell in line.split("\t")] for line in run)
        elif separator:
            yield Part([_split_at_bars(line) for line in run])
        else:
            yield from parts_from_lines(
                [_split_at_spaces(line, number) for number, line in enumerate(run) if tidy(line)]
            )


def _split_at_bars(line: str) -> list[str]:
    """Split a row of a Markdown table into its cells. A bar after a backslash is text."""
    cells = re.split(r"(?<!\\)\|", line.strip().removeprefix("|").removesuffix("|"))
    return [tidy(cell.replace("\\|", "|")) for cell in cells]


def _split_at_spaces(line: str, line_number: int) -> TextLine:
    """Split a line at runs of spaces, and place it as if on a page, with one character as the unit of length."""
    # Two spaces after a full stop and before a capital only end a sentence.
    runs = re.finditer(r"\S+(?:(?:\s|(?<=\.)  (?=[A-Z]))\S+)*", line)
    spans = [Span(tidy(run[0]), run.start(), run.end()) for run in runs]
    return TextLine(spans, baseline=line_number * _LINE_HEIGHT, size=1)
