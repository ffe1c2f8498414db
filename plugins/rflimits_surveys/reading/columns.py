"""Interpret the heading of a column of levels: its unit, and any frequency, place, statistic or source in it."""

import re
import tomllib
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from importlib.resources import files
from typing import NamedTuple

from rflimits.errors import InputError, place
from rflimits.output.grouping import group_by
from rflimits.quantities.units import normalise, parse_frequency_mhz
from rflimits_surveys.levels import DECIMAL, SHARE, LevelUnit, parse_level_unit
from rflimits_tables.labels import Label, Vocabulary

LEVELS = ("level", "e", "h", "b", "s")
_HEADINGS = tomllib.loads(files(__package__).joinpath("headings.toml").read_text("utf-8"))
_WORDS = _HEADINGS["words"]
SURVEYS = Vocabulary(_HEADINGS, LEVELS)
# For a file in which `SURVEYS` finds no levels. It also takes percentages and a receiver's levels for them.
INDIRECT_SURVEYS = Vocabulary(_HEADINGS | {"meaning": _HEADINGS["indirect"] + _HEADINGS["meaning"]}, LEVELS)


def words_of(key: str) -> frozenset[str]:
    """Return one of the word lists under `[words]` in headings.toml."""
    return frozenset(_WORDS[key].split())


TOTALS, _PLACES, _AXES = map(words_of, ("totals", "places", "axes"))
_MEANS, _EXTRAPOLATED = map(words_of, ("means", "extrapolated"))
_STATISTICS = TOTALS | _MEANS | _EXTRAPOLATED | words_of("instants") | words_of("statistics")
_PLAIN = SURVEYS.fillers | words_of("plain")
_REPEATS = "|".join(words_of("repeats"))
_UNIT_IN_BRACKETS = re.compile(r"[(\[][^)\]]*/[^)\]]*[)\]]|[(\[][mun]?[TG][)\]]")
# A height, a distance or a repetition: "1.5 m", "Run 2".
_SPOT = re.compile(rf"[0-9.,]+ ?(?:[cm]?m|ft|in)\b(?!/)|\b(?:{_REPEATS}) ?#?[0-9]+\b", re.IGNORECASE)
_NAMED_SOURCE = re.compile(rf"\b(?:{'|'.join(words_of('sources'))}) (\w+)", re.IGNORECASE)
# The number in "6 min average" or "95th percentile".
_STATISTIC_NUMBER = re.compile(r"\b[0-9]+ ?-?(?:min(?:utes?)?\b|(?:th|%) ?(?=percentile))", re.IGNORECASE)
_MEAN_MINUTES = re.compile(r"(?<![0-9.,])([0-9]{1,3}) ?-?min", re.IGNORECASE)
_USUAL_MEAN_MIN = 6.0
_RECEIVER_UNIT = re.compile(r"dB ?\(?[um]V\b(?!\)? ?[/_ ] ?m\b)", re.IGNORECASE)
FREQUENCY = re.compile(rf"(?<![0-9.,])(?:{DECIMAL} ?(?:[kmg]?hz)? ?(?:-|~|to) ?)?{DECIMAL} ?[kmg]?hz", re.IGNORECASE)


class LevelColumn(NamedTuple):
    """A column of measured levels, and what its heading says about them."""

    label: Label
    unit: LevelUnit | None
    range_mhz: tuple[float, float] | None
    source: str  # columns of different sources add
    variant: str | None  # the place or statistic; each is judged apart, and a column with None belongs to them all
    is_axis: bool  # the column is one axis of a probe
    repeat: int = 0  # numbers the columns that have the same heading; they add
    mean_over_min: float | None = None  # the instrument's averaging time, if the levels are its own means
    is_extrapolated: bool = False

    @property
    def shaped_quantity(self) -> str:
        """What a probe senses if the column holds its percentages: "e", "h", or "s" if the heading does not say."""
        if self.label.has("e", "electric"):
            return "e"
        return "h" if self.label.has("h", "b", "magnetic") else "s"

    @property
    def quantity(self) -> str | None:
        """A key that is equal for columns of the same quantity."""
        if self.unit and self.unit.quantity != SHARE:
            return self.unit.quantity
        return f"{SHARE}{self.shaped_quantity}" if self.unit else None

    def measures_the_same(self, other: "LevelColumn") -> bool:
        """Tell whether the column `other` has the same quantity, band and source, as at another point or as a peak."""
        return (self.quantity, self.range_mhz, self.source) == (other.quantity, other.range_mhz, other.source)


def level_columns(
    labels: Sequence[Label], has_frequency_column: bool, averaging_min: float | None
) -> list[LevelColumn]:
    """Interpret the headings of a table's level columns. Their words count only where they tell columns apart.

    `averaging_min` is the instrument's averaging time, if the table's head states it.
    """
    columns = [_parse_heading(label)._replace(mean_over_min=_mean_over_min(label, averaging_min)) for label in labels]
    heading_ranges = {column.range_mhz for column in columns if column.range_mhz}
    if has_frequency_column and len(heading_ranges) == 1:  # then it is the probe's span or a bandwidth
        columns = [column._replace(range_mhz=None) for column in columns]
    siblings = group_by(columns, lambda column: (column.quantity, column.range_mhz))
    return [_keep_distinctions(column, siblings[column.quantity, column.range_mhz]) for column in columns]


def _mean_over_min(label: Label, stated_min: float | None) -> float | None:
    """Return the time over which the instrument averaged a column such as `6 min average` or `Max avg`."""
    heading = normalise(label.heading)
    if _MEANS.isdisjoint(re.findall("[a-z]+", heading.lower())):
        return None
    if minutes := _MEAN_MINUTES.search(heading):
        return float(minutes[1])
    return stated_min or (_USUAL_MEAN_MIN if label.has("max", "maximum") else None)


def _keep_distinctions(column: LevelColumn, siblings: Sequence[LevelColumn]) -> LevelColumn:
    """Clear the variant and the source of `column` unless they distinguish it, and number it among identical columns.

    `siblings` are all the columns with the same quantity and frequency, including `column`.
    """
    comparable = (
        other
        for other in siblings
        if other.source == column.source or is_total(other.variant or "") or is_total(column.variant or "")
    )
    variant_matters = any(other.variant != column.variant for other in comparable)
    source_matters = column.range_mhz or any(other.source != column.source for other in siblings)
    identical = [other for other in siblings if other._replace(label=column.label) == column]
    return column._replace(
        variant=column.variant if variant_matters else None,
        source=column.source if source_matters else "",
        repeat=0 if column.is_axis else identical.index(column),
    )


def is_total(name: str) -> bool:
    """Tell whether `name` names a total of other readings. `Broadband probe` does; `Broadband wireless` does not."""
    words = set(re.findall(r"[^\W\d_]+", name.lower()))
    return bool(words & TOTALS) and words <= _STATISTICS | _PLAIN


def is_place(label: Label) -> bool:
    """Tell whether a heading has a word for a place, such as `Position` or `Top`."""
    return label.has(*_PLACES)


def _parse_heading(label: Label) -> LevelColumn:
    """Split the heading of a level column into unit, frequency range, source, and place or statistic."""
    heading = normalise(label.heading)
    with place(label):
        unit = heading_unit(label)
        frequency = FREQUENCY.search(heading)
        range_mhz = parse_frequency_mhz(frequency[0]) if frequency else None
    text = _UNIT_IN_BRACKETS.sub(" ", FREQUENCY.sub(" ", heading))
    spots = _SPOT.findall(text)
    text = _STATISTIC_NUMBER.sub(" ", _SPOT.sub(" ", text))
    # Look in the text, because the label takes the axis "Hz" for a unit.
    is_axis = any(word in _AXES for word in re.findall(r"[^\W\d_]+", text.lower()))
    words = [word for word in re.findall(r"[^\W_]+(?:\.[0-9]+)?", text) if not _is_generic(word, label)]
    if is_place(label):
        text = " ".join(word for word in words if word.lower() not in _AXES)
        named = _NAMED_SOURCE.search(text)
        source = named[0] if named and named[1].lower() not in _PLACES else ""
        variant = " ".join([*text.replace(source, "").split(), *spots]) or heading
    else:
        source = " ".join(word for word in words if _without_accents(word) not in _STATISTICS | _AXES)
        statistics = [word for word in words if _without_accents(word) in _STATISTICS]
        variant = " ".join([*spots, *statistics])
    return LevelColumn(label, unit, range_mhz, source, variant, is_axis, is_extrapolated=label.has(*_EXTRAPOLATED))


def heading_unit(label: Label) -> LevelUnit | None:
    """Return the unit of a column of levels, if its heading or --column gives one."""
    if unit := bracketed_unit(label):
        return unit
    if label.unit and label.unit != "dB":
        return parse_level_unit(label.unit)
    return receiver_unit(label) or (parse_level_unit(label.unit) if label.unit else None)


def receiver_unit(label: Label) -> LevelUnit | None:
    """Return the unit of a heading that is in dBm, dBµV or dBmV."""
    spelling = _RECEIVER_UNIT.search(normalise(label.heading))
    if spelling and label.unit in (None, "dB"):
        return parse_level_unit(spelling[0])
    return parse_level_unit("dBm") if label.unit == "dBm" else None


def bracketed_unit(label: Label) -> LevelUnit | None:
    """Return the unit of level in a heading's brackets, even one spelt too loosely for the table reader: `(k V/m)`."""
    heading = normalise(label.heading)
    if label.assigned or re.search(r"dB ?[(\[]", heading, re.IGNORECASE):  # in dB(µV/m) the brackets hold only a part
        return None
    for text in re.findall(r"[(\[]([^()\[\]]*/[^()\[\]]*)[)\]]", heading):
        with suppress(InputError):
            return parse_level_unit(text)
    return None


def _without_accents(word: str) -> str:
    """Write a word as headings.toml does: in lower case, and without accents."""
    return "".join(
        letter for letter in unicodedata.normalize("NFKD", word.lower()) if not unicodedata.combining(letter)
    )


def _is_generic(word: str, label: Label) -> bool:
    """Tell whether a word of a heading only names the quantity or its unit, and so no source or place."""
    folded = _without_accents(word)
    if len(folded) == 1 and folded in label.words[1:] and not label.has("field"):  # the B of "Operator B"
        return False
    first_part = re.search(r"[^\W\d]+|[0-9]+", folded)
    return folded in _PLAIN or not first_part or first_part[0] not in label.words  # a label's words omit its unit
