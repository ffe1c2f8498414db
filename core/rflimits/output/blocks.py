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
    spanning_head: Sequence[tuple[str, int]] = ()  # in reports: each upper heading, with its number of columns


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


def grid_of(columns: Mapping[str, Sequence[str]], wrapping: Collection[str] = (), left: Collection[str] = ()) -> Grid:
    """Build a grid from its columns, by heading, and leave out any column that has no values.

    The first column and those named in `wrapping` may wrap. All but these and the `left` ones are aligned right.
    """
    filled = {heading: column for heading, column in columns.items() if set(column) - {ABSENT, ""}}
    alignments = dict.fromkeys(left, "l") | dict.fromkeys([*list(filled)[:1], *wrapping], "w")
    align = "".join(alignments.get(heading, "r") for heading in filled)
    return Grid(list(filled), list(zip(*filled.values(), strict=True)), align)


def columns_of(rows: Sequence[Mapping[str, str]]) -> dict[str, list[str]]:
    """Turn rows, each of which has some cells by their headings, into the columns that `grid_of` takes."""
    headings = dict.fromkeys(heading for row in rows for heading in row)
    return {heading: [row.get(heading, "") for row in rows] for heading in headings}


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


def bullet_list(items: Iterable[str], heading: str | None = None) -> list[Block]:
    """List each distinct item once, under `heading` if there is one. Without items there is no heading either."""
    distinct = list(dict.fromkeys(items))
    if not distinct:
        return []
    return [Heading(heading), Bullets(distinct)] if heading else [Bullets(distinct)]


def notice_blocks(notices: Iterable[Notice]) -> list[Block]:
    """Build the Warnings section, if there are any warnings."""
    return bullet_list((notice.message for notice in notices), "Warnings")


def headline_blocks(notices: Iterable[Notice]) -> list[Block]:
    """List the warnings that are marked as headlines, to stand directly under a verdict."""
    return bullet_list(notice.message for notice in notices if notice.headline)


def ordinary_warning_blocks(notices: Iterable[Notice]) -> list[Block]:
    """Build the Warnings section of an answer whose headline warnings already stand under its verdict."""
    return notice_blocks(notice for notice in notices if not notice.headline)


def last_line(any_marked: bool) -> Paragraph:
    """Build the last line of a short answer. If anything in it has the mark of an unverified source, explain that."""
    pointer = "--detail has all figures and sources."
    return Paragraph(f"{UNVERIFIED_NOTE} {pointer}" if any_marked else pointer)


def attributes(source: object, *keys: str) -> dict[str, Any]:
    """Copy the named attributes of `source` into a record. Those that it lacks are None, as are all if it is None."""
    return {key: getattr(source, key, None) for key in keys}


def notice_json(notices: Iterable[Notice]) -> list[dict[str, str]]:
    return [{"code": notice.code, "message": notice.message} for notice in notices]
