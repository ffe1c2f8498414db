"""An exhibit as it is printed, and the figures in it that are worded as results, whatever table they stand in."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from rflimits.quantities.units import M_PER_UNIT, W_PER_UNIT, normalise
from rflimits_audit.arithmetic import statements
from rflimits_tables.blocks import Block, Place, SheetLine, Value
from rflimits_tables.books import TextSheet
from rflimits_tables.labels import TRANSMITTERS, Label, split_heading

_DIGITS = r"[0-9]+(?:[.,][0-9]+)*(?:[eE][-+]?[0-9]{1,2})?"
_LEVEL = r"[mu]?W ?/ ?c?m ?\^?2?|[VA] ?/ ?m\b"
_LENGTH = r"(?:[ck]?m|met(?:er|re)s?|ft|feet)\b(?! ?[\^/2])"
_IN_TEXT = re.compile(rf"(?<![\w.,/^*-])({_DIGITS}) ?[(\[]?(?:({_LEVEL})|({_LENGTH}|m?W\b|%))", re.IGNORECASE)
OF_THRESHOLD = r"(?i:threshold|exemption (?:limit|level)|\b(?:P|ERP) ?th\b)"
_OF_SHARE = r"(?i)\s*of\b[^.]{0,40}?(?:limit|MPE|reference level)"
_CELL = re.compile(rf"[=<≤ ]*({_DIGITS} ?%?)(?: ?[<≤] ?{_DIGITS})?")
_LINES_OF_TITLE = 4
_TITLE = r"(?:[0-9][0-9.]*\)? )?[A-Z][-A-Za-z /]{3,60}"


class Passage(NamedTuple):
    """A table or a run of prose."""

    lines: Sequence[SheetLine]
    prose: bool


class Stated(NamedTuple):
    """A figure, with the words that say what it is."""

    value: Value
    lead: str  # its row's label, or the start of its sentence
    title: str  # of its section or table
    line: SheetLine | None = None  # in a table


def passages_of(
    sheets: Sequence[TextSheet], blocks: Sequence[Block], used: Sequence[Block], whole: bool
) -> list[Passage]:
    """Of a `whole` document, everything. Of any other file, all but the records of the blocks that were `used`."""
    if whole:
        numbered = ((sheet, enumerate(sheet.grid, 1)) for sheet in sheets)
        return [Passage([SheetLine(Place(s.name, n), cells) for n, cells in rows], s.prose) for s, rows in numbered]
    passages = []
    for block in blocks:
        passages += [
            Passage([SheetLine(block.start, [block.title])], True),
            Passage(block.lines, block.kind == "prose"),
        ]
        if block.kind == "rows" and not any(block is other for other in used):
            headings = SheetLine(block.start, [label.heading for label in block.labels])
            records = (
                SheetLine(block.place(n), [block.cells[label.index][n] for label in block.labels])
                for n in range(len(block))
            )
            passages.append(Passage([headings, *records], False))
    return passages


def lines_of(passages: Sequence[Passage]) -> list[SheetLine]:
    return list({(line.place, line.text): line for passage in passages for line in passage.lines}.values())


def stated_in(passages: Sequence[Passage]) -> Iterator[Stated]:
    title = ""
    for where, text in statements(lines_of(passages)):
        start, lead = 0, ""
        for found in _IN_TEXT.finditer(text):
            words = re.split(r"\. (?=[A-Z])", text[start : found.start()])[-1]
            lead = words if re.search("[A-Za-z]{3}", words) else lead + words  # the same again, in another unit
            units = split_heading(f"({found[2] or found[3]})")[1]
            if units and (label := _of_text(lead, units[0], text[found.end() :])):
                yield Stated(Value(label, found[1], where), lead, title)
            start = found.end() if found[2] else start
        title = text if re.fullmatch(_TITLE, text) else title
    title = ""
    for passage in passages:
        yield from () if passage.prose else cells_of(passage.lines, title)
        title = _title(passage.lines) if passage.prose and passage.lines else title


def _title(lines: Sequence[SheetLine]) -> str:
    """The last line of prose, or from a caption just before it, as a table's headings may be taken for prose."""
    texts = [line.text for line in lines[-_LINES_OF_TITLE:]]
    return " ".join(texts[max((i for i, text in enumerate(texts) if text.startswith("Table")), default=-1) :])


def _of_text(lead: str, unit: str, rest: str) -> Label | None:
    """Any level is a result. A length, power or percentage is one only where the words say so."""
    label = TRANSMITTERS.understand(lead[-150:].replace("=", " "), f"({unit})")
    is_given = lead.rstrip().endswith(("=", ":", " is", " of"))
    field = label.field if label.field in TRANSMITTERS.results else None
    if unit == "%":
        field = "ratio" if re.match(_OF_SHARE, rest) else None
    elif unit in W_PER_UNIT:
        field = "threshold" if is_given and re.search(OF_THRESHOLD + "(?:[^,;]{0,15}|.*=.*)$", lead) else None
    elif unit in M_PER_UNIT:
        field = field if is_given else None
    else:
        field = field or TRANSMITTERS.understand(f"({unit})").field
    return replace(TRANSMITTERS.meaning(label, field, unit), mark=None) if field else None


def _above(headings: Sequence[Sequence[str]], column: int) -> list[str]:
    return list(dict.fromkeys(row[column] for row in headings if 0 <= column < len(row) and row[column]))


def _of_cell(heading: Sequence[str], words: Sequence[str], title: str) -> Label:
    label = TRANSMITTERS.understand(*heading)
    if label.field or label.has("antenna"):
        return label
    other = TRANSMITTERS.understand(title, *heading) if label.units else TRANSMITTERS.understand(*words)
    return other if other.role == "result" and other.field != "verdict" else label


def cells_of(lines: Sequence[SheetLine], title: str = "") -> Iterator[Stated]:
    """Each bare number of a table, under its column's heading; or else after its row's label, or the title's."""
    headings: list[list[str]] = []
    in_body = False
    for line in lines:
        cells = [normalise(cell) for cell in line.cells]
        figures = {index: found[1] for index, cell in enumerate(cells) if (found := _CELL.fullmatch(cell))}
        if not figures:
            if len(line.filled) > 1 and not re.search(rf"(?i){_DIGITS} ?(?:{_LEVEL})", line.text):
                headings, in_body = [*([] if in_body else headings[-2:]), cells], False
            continue
        in_body = True
        words = [cell for index, cell in enumerate(cells) if cell and index not in figures]
        lead = " ".join(dict.fromkeys(words))
        for index, text in figures.items():
            # A merged heading may have been left over its first column alone.
            label = _of_cell(_above(headings, index) or _above(headings, index - 1), words, title)
            value = Value(replace(label, index=index, mark=None), text, line.place._replace(column=index))
            yield Stated(value, lead, title, line)
