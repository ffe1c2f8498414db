"""What a report is made of, beyond the blocks that the terminal has too. Every string stays plain text."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from rflimits.output.blocks import ABSENT, TONES, Banner, Bullets, Grid, Heading, Paragraph, Picture, printable
from rflimits_reports.lab import Lab

COLOURS = {"good": "00593D", "bad": "A11A00", "doubt": "6F4A00"}
BLANK = "\u00a0"  # a value to be filled in by hand
MARGIN_MM = 18
_BOLD = 1.15  # how much wider a heading is set
KEPT_TOGETHER = 12  # a table of up to this many rows is never split between pages


class Table(NamedTuple):
    """A Grid whose headings may stand under wider ones: `over` gives each of those a text and a number of columns."""

    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str
    marked: Collection[int] = ()
    over: Sequence[tuple[str, int]] = ()


class Facts(NamedTuple):
    """Labels, each with its value."""

    rows: Sequence[Sequence[str]]


class Note(NamedTuple):
    """Small print."""

    text: str


class Signatures(NamedTuple):
    """An empty line for each role."""

    roles: Sequence[str]


Part = Heading | Paragraph | Banner | Bullets | Picture | Table | Facts | Note | Signatures


class Report(NamedTuple):
    title: str
    subject: str  # for the foot of each page
    parts: list[Part]
    lab: Lab
    compact: bool  # set small, to fit on a page

    @property
    def text_width_mm(self) -> float:
        return self.lab.paper_mm[0] - 2 * MARGIN_MM


def table_of(columns: Mapping[str, Sequence[str]], words: Collection[str] = (), marked: Collection[int] = ()) -> Table:
    """A table from its columns, without the empty ones. The first, and those named in `words`, hold text."""
    kept = {title: column for title, column in columns.items() if set(column) - {ABSENT, ""}}
    align = "".join("w" if title in words or not number else "r" for number, title in enumerate(kept))
    return Table(list(kept), list(zip(*kept.values(), strict=True)), align, marked)


def facts_of(facts: Iterable[tuple[str, str | None]]) -> Facts:
    return Facts([(label, value) for label, value in facts if value])


def finish(
    title: str, subject: Iterable[str | None], parts: Iterable[Part | Grid], lab: Lab, compact: bool = False
) -> Report:
    """Numbers the sections, unless the report is compact, and takes out control characters."""
    cleaned: list[Part] = [Heading(title, 1), *map(_clean, parts)]
    section = subsection = 0
    for index, part in enumerate(() if compact else cleaned):
        if isinstance(part, Heading) and part.level in (2, 3):
            section, subsection = (section + 1, 0) if part.level == 2 else (section, subsection + 1)
            number = f"{section}.{subsection}" if subsection else section
            cleaned[index] = part._replace(text=f"{number} {part.text}")
    footer = " ".join(printable(" · ".join(filter(None, subject)) or title).split())
    return Report(title, footer if len(footer) <= 90 else footer[:89] + "…", cleaned, lab, compact)


def all_text(report: Report) -> str:
    """Every character that is printed, for finding fonts."""
    lab = report.lab._replace(logo=None)
    return repr([lab, *(part.description if isinstance(part, Picture) else part for part in report.parts)])


def _plain(text: str) -> str:
    """Unchanged if it is clean, so that typeset text stays typeset."""
    return text if (cleaned := printable(text)) == text else cleaned


def _clean(part: Part | Grid) -> Part:
    match part:
        case Heading() | Paragraph() | Banner() | Note():
            return part._replace(text=_plain(part.text))
        case Bullets(items):
            return Bullets(list(map(_plain, items)))
        case Facts(rows):
            return Facts([list(map(_plain, row)) for row in rows])
        case Grid():
            return _clean(Table(*part))
        case Table(head, rows, align, marked, over):
            lines = [list(map(_plain, row)) for row in rows]
            return Table(list(map(_plain, head)), lines, align, set(marked), [(_plain(t), n) for t, n in over])
        case Picture():
            return part._replace(description=_plain(part.description))
    return part


def leads_on(part: Part, following: Part | None) -> bool:
    """A sentence or formula stays on the page of what it introduces."""
    if isinstance(part, Picture):
        return not part.captioned and isinstance(following, Table)
    return isinstance(part, Paragraph) and isinstance(following, Table | Facts | Picture | Bullets)


def column_shares(table: Table, characters: float) -> list[float]:
    """Each column's share of a page that is so many characters wide. Text wraps before figures do."""

    def width(text: str, bold: bool) -> float:
        """In digits, with the cell's padding."""
        narrow, wide = (
            sum(c in " .,()/ilt" for c in text),
            sum(c.isupper() + 2 * (c in "mMW") + 4 * (c >= "\u2e80") for c in text),
        )
        return 2 + (len(text) - 0.4 * narrow + 0.25 * wide) * (_BOLD if bold or text in TONES else 1)

    wanted, least = [], []
    for title, align, *column in zip(table.head, table.align, *table.rows, strict=True):
        lines = {(line, row in table.marked) for row, cell in enumerate(column) for line in cell.split("\n")}
        words = {(word, bold) for line, bold in lines for word in line.split(" ")} if align == "w" else lines
        wanted.append(min(max(width(*each) for each in (*lines, *((t, True) for t in title.split("\n")))), 66))
        least.append(min(max(width(*each) for each in (*words, *((t, True) for t in title.split()), ("", False))), 24))
    widths = wanted
    if sum(wanted) > characters:
        slack = [high - low for high, low in zip(wanted, least, strict=True)]
        # By the root, so that one column of sentences leaves names their room.
        spare, weights = max(characters - sum(least), 0), [each**0.5 for each in slack]
        widths = [
            min(high, low + spare * weight / (sum(weights) or 1))
            for low, high, weight in zip(least, wanted, weights, strict=True)
        ]
    return [each / sum(widths) for each in widths]
