"""What a column of levels says beside its unit: a frequency, a place, a statistic or a source."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from importlib.resources import files
from itertools import pairwise
from typing import NamedTuple

from rflimits.errors import InputError, place
from rflimits.quantities.units import normalise, parse_frequency_mhz
from rflimits_surveys.levels import LevelUnit, parse_level_unit
from rflimits_tables.blocks import Block
from rflimits_tables.books import Book, Sheet, text_sheet
from rflimits_tables.grid import grid_of
from rflimits_tables.headers import Headings
from rflimits_tables.labels import Label, Vocabulary
from rflimits_tables.notation import is_blank

LEVELS = ("level", "e", "h", "b", "s")
SURVEYS = Vocabulary.load(__package__, "headings.toml", LEVELS)
_WORDS = tomllib.loads(files(__package__).joinpath("headings.toml").read_text("utf-8"))["words"]


def words_of(key: str) -> frozenset[str]:
    return frozenset(_WORDS[key].split())


TOTALS, _PLACES, _AXES = map(words_of, ("totals", "places", "axes"))
_STATISTICS = TOTALS | words_of("statistics")
_PLAIN = SURVEYS.fillers | words_of("plain")
_REPEATS = "|".join(words_of("repeats"))
_SPOT = re.compile(rf"[0-9.,]+ ?(?:[cm]?m|ft|in)\b(?!/)|\b(?:{_REPEATS}) ?#?[0-9]+\b", re.IGNORECASE)
_NAMED_SOURCE = re.compile(rf"\b(?:{'|'.join(words_of('sources'))}) (\w+)", re.IGNORECASE)
_OF_STATISTIC = re.compile(r"\b[0-9]+ ?-?(?:min(?:utes?)?\b|(?:th|%) ?(?=percentile))", re.IGNORECASE)
_NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
FREQUENCY = re.compile(rf"(?<![0-9.,])(?:{_NUMBER} ?(?:[kmg]?hz)? ?(?:-|~|to) ?)?{_NUMBER} ?[kmg]?hz", re.IGNORECASE)
_BAND = re.compile(rf"(?:[^(/]* \()?{FREQUENCY.pattern}", re.IGNORECASE)  # 900 MHz, or FM (88-108 MHz)
_SEARCHED_ROWS = 200
_MARKED = "Level at "


class LevelColumn(NamedTuple):
    label: Label
    unit: LevelUnit | None
    range_mhz: tuple[float, float] | None
    source: str  # columns of different sources add
    variant: str | None  # columns of different places or statistics are judged apart; None goes with all
    axis: bool
    twin: int = 0  # of columns that are headed alike, and so add


def level_columns(labels: Sequence[Label], by_rows: bool) -> list[LevelColumn]:
    """A heading's words count only where they tell columns apart. `by_rows`: the table has a column of frequencies."""
    columns = list(map(_column, labels))
    if by_rows and len({column.range_mhz for column in columns} - {None}) == 1:  # a probe's span, or a bandwidth
        columns = [column._replace(range_mhz=None) for column in columns]
    siblings: dict[object, list[LevelColumn]] = {}
    for column in columns:
        siblings.setdefault((column.unit and column.unit.quantity, column.range_mhz), []).append(column)
    return [_among(column, siblings[column.unit and column.unit.quantity, column.range_mhz]) for column in columns]


def _among(column: LevelColumn, siblings: Sequence[LevelColumn]) -> LevelColumn:
    rivals = (
        other
        for other in siblings
        if other.source == column.source or is_total(other.variant or "") or is_total(column.variant or "")
    )
    twins = [other for other in siblings if other[1:] == column[1:] and not column.axis]
    return column._replace(
        variant=column.variant if any(other.variant != column.variant for other in rivals) else None,
        source=column.source if column.range_mhz or any(other.source != column.source for other in siblings) else "",
        twin=twins.index(column) if twins else 0,
    )


def is_total(name: str) -> bool:
    """`Broadband probe` is one, and `Broadband wireless` is not."""
    words = set(re.findall(r"[^\W\d_]+", name.lower()))
    return bool(words & TOTALS) and words <= _STATISTICS | _PLAIN


def is_place(label: Label) -> bool:
    return label.has(*_PLACES)


def _column(label: Label) -> LevelColumn:
    heading = normalise(label.heading)
    with place(label):
        unit = bracketed_unit(label) or (parse_level_unit(label.unit) if label.unit else None)
        found = FREQUENCY.search(heading)
        range_mhz = parse_frequency_mhz(found[0]) if found else None
    text = re.sub(r"[(\[][^)\]]*/[^)\]]*[)\]]|[(\[][mun]?[TG][)\]]", " ", FREQUENCY.sub(" ", heading))
    spots, text = _SPOT.findall(text), _OF_STATISTIC.sub(" ", _SPOT.sub(" ", text))
    axis = any(word in _AXES for word in re.findall(r"[^\W\d_]+", text.lower()))  # the label took Hz for a unit
    words = [word for word in re.findall(r"[^\W_]+(?:\.[0-9]+)?", text) if not _is_plain(word, label)]
    if is_place(label):
        named = _NAMED_SOURCE.search(text := " ".join(word for word in words if word.lower() not in _AXES))
        source = named[0] if named and named[1].lower() not in _PLACES else ""
        variant = " ".join([*text.replace(source, "").split(), *spots])
        return LevelColumn(label, unit, range_mhz, source, variant or heading, axis)
    source = " ".join(word for word in words if word.lower() not in _STATISTICS | _AXES)
    variant = " ".join([*spots, *(word for word in words if word.lower() in _STATISTICS)])
    return LevelColumn(label, unit, range_mhz, source, variant, axis)


def bracketed_unit(label: Label) -> LevelUnit | None:
    """It may be spelt more loosely than the table reader knows, as in `(k V/m)`."""
    heading = normalise(label.heading)
    for text in () if label.assigned else re.findall(r"[(\[]([^()\[\]]*/[^()\[\]]*)[)\]]", heading):
        if not re.search(r"dB ?[(\[]", heading, re.IGNORECASE):
            with suppress(InputError):
                return parse_level_unit(text)
    return None


def _is_plain(word: str, label: Label) -> bool:
    """Whether it only names the quantity or its unit. A letter after a word, as in `Operator B`, names more."""
    folded = word.lower()
    if len(folded) == 1 and folded in label.words[1:] and not label.has("field"):
        return False
    return folded in _PLAIN or not any(part in label.words for part in re.findall(r"[^\W\d]+|[0-9]+", folded)[:1])


def with_frequencies_as_headings(book: Book, headings: Headings) -> Book:
    """A row of frequencies looks like data to the table reader. Where it heads the columns, say so in its cells."""
    if book.delimiters:
        start = "\n".join(book.text[:2_000_000].split("\n")[:_SEARCHED_ROWS])
        for delimiter in book.delimiters:
            with suppress(InputError):
                if any(_wide_header(text_sheet(start, delimiter), headings)):
                    book = replace(book, sheets=(text_sheet(book.text, delimiter),), text="", delimiters=())
                    break
    return replace(book, sheets=tuple(_marked(sheet, headings) for sheet in book.sheets))


def unmarked(block: Block) -> Block:
    """With its headings as they were typed."""
    labels = (replace(label, heading=label.heading.removeprefix(_MARKED)) for label in block.labels)
    return replace(block, labels=tuple(labels))


def _marked(sheet: Sheet, headings: Headings) -> Sheet:
    for number, header in _wide_header(sheet, headings):
        rows = (header if at == number else sheet.grid.row(at) for at in range(len(sheet.grid)))
        return replace(sheet, grid=grid_of(rows))
    return sheet


def _wide_header(sheet: Sheet, headings: Headings) -> Iterator[tuple[int, list[str]]]:
    """Its row's number and its new cells, unless an ordinary header comes first."""
    for number in range(min(len(sheet.grid), _SEARCHED_ROWS)):
        row = [normalise(cell) for cell in sheet.grid.row(number)]
        named = [index for index, cell in enumerate(row) if _BAND.match(cell)]
        bare = [index for index, cell in enumerate(row) if re.fullmatch(_NUMBER, cell)]
        others = [cell for index, cell in enumerate(row) if index not in {*named, *bare} and not is_blank(cell)]
        fields = [headings.label(headings.vocabulary.understand(cell)).field for cell in others]
        rising = len(bare) > 1 and all(float(a) < float(b) for a, b in pairwise(row[i].replace(",", ".") for i in bare))
        keyed = {"point", "time", "date"} & set(fields) and not re.search("[0-9]", others[0])
        if keyed and bool(named) != bool(bare) and (rising or len(named) > 1 or any("/" in row[i] for i in named)):
            marked = {index: f"{_MARKED}{row[index]}{' MHz' * bool(bare)}" for index in named or bare}
            yield number, [marked.get(index, cell) for index, cell in enumerate(row)]
            return
        if len(set(fields) - {None, "ignore"}) > 1 and set(fields) & set(headings.vocabulary.needs):
            return
