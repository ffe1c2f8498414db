"""The blocks of which an answer is made. Every string in a block is plain text, and each renderer keeps it so."""

import itertools
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from rflimits.errors import Notice

VERDICTS = {
    "pass": "PASS",
    "exempt": "EXEMPT",
    "fail": "FAIL",
    "inconclusive": "INCONCLUSIVE",
    "not-exempt": "NOT EXEMPT",
    None: "NO VERDICT",
}
TONES = {"PASS": "good", "EXEMPT": "good", "FAIL": "bad", "INCONCLUSIVE": "doubt", "NOT EXEMPT": "doubt"}
ABSENT = "–"  # stands in a cell that has no value
UNVERIFIED_MARK = "*"
UNVERIFIED_NOTE = f"{UNVERIFIED_MARK} Not compared with the rule's text."
DETAIL_NOTE = "--detail has all figures and sources."
Item = TypeVar("Item")


class Heading(NamedTuple):
    text: str
    level: int = 2


class Paragraph(NamedTuple):
    text: str


class Banner(NamedTuple):
    """A verdict, with the title or sentence that stands beside it."""

    word: str  # a value of VERDICTS
    text: str


class Bullets(NamedTuple):
    items: Sequence[str]


class Grid(NamedTuple):
    """A table of text. `align` has a letter per column: `l`eft, `r`ight, or `w` for left text that may wrap."""

    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str
    marked: Collection[int] = ()  # the indexes of the rows to print in bold


class Picture(NamedTuple):
    """A plot or a typeset formula, for reports and web pages; the terminal and Markdown leave it out."""

    svg: str
    png: bytes
    width_pt: float
    description: str
    captioned: bool  # whether the description is printed under the picture


Block = Heading | Paragraph | Banner | Bullets | Grid | Picture


def figures_grid(head: Sequence[str], rows: Sequence[Sequence[str]]) -> Grid:
    """Build the usual grid: names in the first column, which may wrap, and right-aligned figures in the others."""
    return Grid(head, rows, "w".ljust(len(head), "r"))


def grid_of_cells(rows: Sequence[Mapping[str, str]], text_columns: Mapping[str, str]) -> Grid:
    """Tabulate rows that map headings to cells, leaving out the columns that are empty in every row.

    `text_columns` gives the alignment of the columns that hold no figures.
    """
    headings = dict.fromkeys(heading for row in rows for heading in row)
    head = [heading for heading in headings if any(row.get(heading, "") not in (ABSENT, "") for row in rows)]
    align = "".join(text_columns.get(heading, "r") for heading in head)
    return Grid(head, [[row.get(heading, "") for heading in head] for row in rows], align)


def rows_of(items: Iterable[Item], columns: Mapping[str, Callable[[Item], str]]) -> list[list[str]]:
    """Make a grid row of each item. `columns` maps each heading to the function that writes an item's cell."""
    return [[cell(item) for cell in columns.values()] for item in items]


class View(NamedTuple):
    """A command's answer, with a function for each output format, so that only the format asked for is built."""

    json: Callable[[], Mapping[str, Any]]
    csv_columns: Sequence[str]
    csv_rows: Callable[[], Iterable[Mapping[str, Any]]]
    blocks: Callable[[], Iterable[Block]]
    warnings: Sequence[Notice] = ()
    streams: Mapping[str, Callable[[], Iterable[bytes]]] = {}  # by format: a long answer, a piece at a time


def printable(text: str) -> str:
    """Replace the control characters in `text`, which a terminal would obey and XML cannot hold. Newlines stay."""
    if text.isprintable():
        return text
    spaced = re.sub(r"[\t\r]", " ", text)
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]", "\ufffd", spaced)


def leading_blocks(blocks: Iterable[Block]) -> list[Block]:
    """Return what stands before an answer's first table or heading: its opening lines and headline warnings."""
    return list(itertools.takewhile(lambda block: isinstance(block, Banner | Paragraph | Bullets), blocks))


def notice_blocks(notices: Iterable[Notice], level: int = 2) -> list[Block]:
    """Build the Warnings section, with each message once. There is no section if there are no warnings."""
    messages = list(dict.fromkeys(notice.message for notice in notices))
    return [Heading("Warnings", level), Bullets(messages)] if messages else []


def headline_blocks(notices: Iterable[Notice]) -> list[Block]:
    """List the warnings that are marked as headlines, to stand directly under a verdict."""
    messages = list(dict.fromkeys(notice.message for notice in notices if notice.headline))
    return [Bullets(messages)] if messages else []


def ordinary_warning_blocks(notices: Iterable[Notice]) -> list[Block]:
    """Build the Warnings section of an answer whose headline warnings already stand under its verdict."""
    return notice_blocks(notice for notice in notices if not notice.headline)


def attributes(source: object, *keys: str) -> dict[str, Any]:
    """Copy the named attributes of `source` into a record. Those that it lacks are None, as are all if it is None."""
    return {key: getattr(source, key, None) for key in keys}


def notice_json(notices: Iterable[Notice]) -> list[dict[str, str]]:
    return [{"code": notice.code, "message": notice.message} for notice in notices]
