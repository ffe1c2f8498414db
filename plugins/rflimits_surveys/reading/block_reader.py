"""Read the rows of one table as samples, each with its point, source, frequency and time."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from rflimits.errors import InputError, place, quote
from rflimits.exposure.points.subject import marked_tier
from rflimits.quantities.units import is_ambiguous, normalise
from rflimits_surveys.levels import LevelUnit, parse_level_unit
from rflimits_surveys.reading.columns import LEVELS, SURVEYS, TOTALS, LevelColumn, is_total, level_columns, words_of
from rflimits_surveys.reading.samples import (
    RANGE_OF_PARTS,
    LevelCell,
    LevelSample,
    RangeMhz,
    SurveyDefaults,
    parse_bandwidth_mhz,
    parse_level_cell,
    parse_range_mhz,
)
from rflimits_surveys.reading.times import Stamp, join_date_and_time, parse_stamp, time_unit
from rflimits_tables.blocks import Block, SheetLine
from rflimits_tables.labels import Label
from rflimits_tables.notation import Numeric, cell_texts, is_blank

_NO_FREQUENCY = "has no frequency; add a Frequency column, or give a probe's span, as in --frequency '100 kHz-6 GHz'"
_PLAIN_NUMBER = re.compile(r"(?![1-9][0-9]{0,2}\.[0-9]{3}$)[0-9]{1,9}(?:\.[0-9]{1,20})?")  # 1.500 could mean 1500
_SPOT_WORDS = ("height", "distance", "site")  # words for a place that may be the probe's or the source's
_SUMMARY = re.compile(r"(?:totals?|sum|max(?:imum)?|min(?:imum)?|average|avg|mean)\W*", re.IGNORECASE)
_UNDETECTED = re.compile(r"n\.? ?d\.?|bdl|<? ?lo[dq]|not detected|noise( floor)?", re.IGNORECASE)
_NO = re.compile(r"no?|nein|non|false|0|ok|off|none", re.IGNORECASE)
_YES = re.compile(r"y(es)?|ja|oui|true|1|x", re.IGNORECASE)
_OVERLOAD = re.compile(r"ovl|ov(er)?[ -]?(load|range|driven)?", re.IGNORECASE)


class _RowContext(NamedTuple):
    """What a row says about all the levels in it. The fields are those of a sample."""

    point: str
    spot: str
    source: str
    range_mhz: RangeMhz | None
    unit: LevelUnit | None
    stamp: Stamp | None
    rbw_mhz: float | None
    overloaded: bool
    tier: str | None


class SurveyBlockReader:
    """Reads one table of a survey, and keeps track of what was and was not used."""

    def __init__(self, block: Block, defaults: SurveyDefaults, place_titles: Sequence[str]) -> None:
        """`place_titles` has, for each record, the title above it that names a place, or an empty string."""
        self._block = block
        self._defaults = defaults
        self._place_titles = place_titles
        has_frequency_column = bool(block.of("frequency"))
        self._columns = level_columns(block.of(*LEVELS), has_frequency_column)
        self._total_columns = []  # such as `Total`, beside a column for each band
        if not has_frequency_column and any(column.range_mhz for column in self._columns):
            self._total_columns = [each for each in self._columns if not each.range_mhz and each.label.has(*TOTALS)]
        variants = (column.variant for column in self._columns if column not in self._total_columns)
        self._variants = list(dict.fromkeys(variant for variant in variants if variant is not None)) or [""]

        self._labels = {field: block.of(field) for field in ("frequency", "rbw", *SURVEYS.texts)}
        self._labels["spot"] = [label for label in block.of("point") if label.has(*_SPOT_WORDS) and not label.assigned]
        self._labels["point"] = [label for label in block.of("point") if label not in self._labels["spot"]]
        self._labels["time"] = [*block.of("date"), *block.of("time")]
        self._stated = {value.label.field: value for value in block.stated}
        self._time_units = {label: time_unit(label, block.cells[label.index]) for label in self._labels["time"]}
        self._footers = {line.place.row: line for line in block.lines if line.filled and is_total(line.filled[0])}
        self._last_filled: dict[int, str] = {}  # by column

        # A long log repeats the same cells many times.
        self._level = cache(self._read_level)
        self._stamp = cache(parse_stamp)
        self._span = cache(self._read_span)

        self.used_options: set[str] = set()
        self.skipped_summaries: list[str] = []  # where a log has a row such as `Mean` or `Max`
        self.total_rows: set[int] = set()  # the rows outside the records that were read as totals

    def samples(self) -> list[LevelSample]:
        """Read the measured levels in every row of the table. The errors of all rows are raised together."""
        problems = self._block.problems()
        samples: list[LevelSample] = []
        problems.raise_any()
        for record in range(len(self._block)):
            try:
                samples += self._record_samples(record)
            except InputError as error:
                problems.add(self._block.where(record), error)
        problems.raise_any()
        return samples

    def added_columns(self) -> list[Label]:
        """Return the level columns that are added as sources only because their headings differ in unknown words."""
        named = [column for column in self._columns if column.source and not column.range_mhz]
        return [column.label for column in named if not column.label.has(*words_of("sources"))]

    def _filled(self, field: str, record: int, fill_down: bool = False) -> list[tuple[Label, str]]:
        """Return the label and text of each filled cell of `record` in the columns that hold `field`.

        With `fill_down`, an empty cell repeats the one above, which is how merged cells are saved as text.
        """
        cells = []
        for label in self._labels[field]:
            cell = self._block.cells[label.index][record]
            if is_blank(cell):
                cell = self._last_filled.get(label.index, "")
            elif fill_down:
                self._last_filled[label.index] = cell
            if cell:
                cells.append((label, cell))
        return cells

    def _filled_or_stated(self, field: str, record: int) -> list[tuple[Label, str]]:
        """Return the record's filled cells for `field`, or else the value that is stated above the table."""
        cells = self._filled(field, record)
        if not cells and field in self._stated:
            return [(self._stated[field].label, self._stated[field].cell)]
        return cells

    def _name(self, field: str, record: int, fill_down: bool = False) -> str:
        """Join the record's cells for `field` into a name. A number gets its column's unit, as in `1.5 m`."""
        parts = []
        for label, cell in self._filled(field, record, fill_down):
            text = " ".join(cell.split())
            parts.append(f"{text} {label.unit}" if label.unit and text[-1].isdigit() else text)
        return ", ".join(parts)

    def _read_context(self, record: int) -> _RowContext:
        """Read everything in a record but its levels."""
        unit = stamp = rbw_mhz = None
        for label, cell in self._filled("unit", record, fill_down=True):
            with place(label):
                unit = parse_level_unit(cell)
                if all(column.unit and column.unit != unit for column in self._columns):
                    raise InputError(f"{quote(cell)} contradicts the unit of {self._columns[0].label}; correct one")
        if times := self._filled("time", record, fill_down=True):
            label, _ = times[-1]
            with place(label):
                stamp = self._stamp(join_date_and_time([cell for _, cell in times]), self._time_units[label])
        elif self._labels["time"]:
            raise InputError(f"{self._labels['time'][-1]}: is empty; give the time of this row")
        for label, cell in self._filled_or_stated("rbw", record):
            with place(label):
                rbw_mhz = parse_bandwidth_mhz(cell_texts(cell, label)[0])
        spans = [self._span(label, cell) for label, cell in self._filled_or_stated("frequency", record)]
        range_mhz = (min(low for low, _ in spans), max(high for _, high in spans)) if spans else None
        point = ", ".join(filter(None, (self._place_titles[record], self._name("point", record, fill_down=True))))
        overloaded = any(not _NO.fullmatch(cell.strip()) for _, cell in self._filled("overload", record))
        spot = self._name("spot", record, fill_down=True)
        source = self._name("source", record)
        return _RowContext(point, spot, source, range_mhz, unit, stamp, rbw_mhz, overloaded, self._tier(record))

    def _tier(self, record: int) -> str | None:
        """Return the tier for which the record's `Sensitive` and `Controlled` cells mark its point, if any."""
        marks = {}
        for field in ("sensitive", "controlled"):
            for label, cell in self._filled(field, record):
                marks[field] = bool(_YES.fullmatch(cell.strip()))
                if not marks[field] and not _NO.fullmatch(cell.strip()):
                    raise InputError(f"{label}: write yes or no, not {quote(cell)}")
        return marked_tier(**marks)

    def _read_span(self, label: Label, cell: str) -> RangeMhz:
        with place(label):
            return parse_range_mhz(cell_texts(cell, label)[0])

    def _read_level(self, index: int, cell: str, row_unit: LevelUnit | None) -> LevelCell | None:
        """Parse a cell of level column number `index`. Return None if it is empty or says "not detected".

        A number with no unit takes that of the column, or else `row_unit`, or else the one given by --unit.
        """
        column = self._columns[index]
        table_unit = column.unit or row_unit
        unit = table_unit or self._defaults.unit
        if unit and _PLAIN_NUMBER.fullmatch(cell):  # the fast path, which most cells take
            if not table_unit:
                self.used_options.add("unit")
            with suppress(InputError):
                return LevelCell(unit.quantity, unit.level(float(cell)), False)
        with place(column.label):
            text = normalise(cell)
            if is_blank(cell) or _UNDETECTED.fullmatch(text):
                return None
            if _OVERLOAD.fullmatch(text):
                raise InputError("the instrument was overloaded; measure again, or write the top of its range like >20")
            if not isinstance(cell, Numeric) and _may_be_thousands(text, column):
                raise InputError(f"{quote(text)} may have a point for thousands; give --decimal point, or remove it")
            if not isinstance(cell, Numeric):
                cell = re.sub(r"dB ?\((.*)\)", r"dB\1", cell)  # the brackets of dB(µV/m) would be taken for a remark
            text = cell_texts(cell, replace(column.label, unit=None))[0]
            is_bare_number = text[-1:].isdigit() and not re.search("[a-df-z]", text.lower())  # e is an exponent
            if table_unit or not is_bare_number:
                return parse_level_cell(text, table_unit)
            self.used_options.add("unit")
            return parse_level_cell(text, self._defaults.unit)

    def _record_samples(self, record: int) -> Iterator[LevelSample]:
        """Yield the samples of one record, and those of a total in the line directly below it."""
        dates = (self._block.cells[label.index][record] for label in self._labels["time"])
        if any(cell[:1].isalpha() and _SUMMARY.fullmatch(cell.strip()) for cell in dates):  # a summary below a log
            self.skipped_summaries.append(self._block.where(record))
            return
        row = self._read_context(record)
        cells = [
            self._level(i, self._block.cells[c.label.index][record], row.unit) for i, c in enumerate(self._columns)
        ]
        if not any(cells) and not row.stamp:
            raise InputError("has no level; give one, a bound such as <0.05, or delete the row")
        total = row.source if row.source and is_total(row.source) else ""
        if total and not row.range_mhz and self._labels["frequency"]:
            row = row._replace(range_mhz=RANGE_OF_PARTS)
        yield from self._row_samples(row, cells, total)
        footer = self._footers.get(self._block.positions[record] + 1)
        if footer and not row.stamp:
            yield from self._footer_samples(row, footer)

    def _footer_samples(self, above: _RowContext, line: SheetLine) -> Iterator[LevelSample]:
        """Yield the samples in a `line` of totals. They belong to the same point as the row `above`."""
        with suppress(InputError):  # a line that cannot be read is reported later, as not used
            cells = [self._level(i, line.cell(c.label.index), above.unit) for i, c in enumerate(self._columns)]
            yield from self._row_samples(above._replace(source="", range_mhz=RANGE_OF_PARTS), cells, line.filled[0])
            self.total_rows.add(line.place.row)

    def _row_samples(self, row: _RowContext, cells: Sequence[LevelCell | None], total: str) -> Iterator[LevelSample]:
        """Yield the samples of one row, whose `cells` match the level columns. `total` names the row if it is a total.

        A column that names no place or statistic gives a sample for each that the other columns name. Columns for the
        same source and quantity, such as a probe's three axes, are combined into one sample.
        """
        found: dict[object, LevelSample] = {}
        for column, cell in zip(self._columns, cells, strict=True):
            if not (cell or row.stamp or column.range_mhz or column.source):
                continue
            if self._total_columns and column in self._total_columns:
                own = [variant for variant in self._variants if variant and variant in (column.variant or "")]
                for variant in own or self._variants:
                    sample = self._sample(row._replace(range_mhz=RANGE_OF_PARTS), column, cell, variant)
                    yield sample._replace(total=total or "Total")
                continue
            variants = self._variants if column.variant is None else [column.variant]
            for variant in variants:
                sample = self._sample(row, column, cell, variant, total)
                key = sample.point, sample.source, sample.range_mhz, sample.quantity, column.is_axis, column.repeat
                found[key] = _combine(found[key], sample, column.is_axis) if key in found else sample
        yield from found.values()

    def _sample(
        self, row: _RowContext, column: LevelColumn, cell: LevelCell | None, variant: str, total: str = ""
    ) -> LevelSample:
        """Build the sample for one level `cell`, which is None if empty. `variant` is added to the point's name."""
        range_mhz = column.range_mhz or row.range_mhz
        if not range_mhz:
            if not self._defaults.range_mhz:
                raise InputError(_NO_FREQUENCY)
            range_mhz = self._defaults.range_mhz
            self.used_options.add("frequency")
        quantity, level, over_range = cell or ("", None, False)
        return LevelSample(
            point=", ".join(filter(None, (row.point, variant))),
            source=" ".join(filter(None, (row.source, column.source))),
            range_mhz=range_mhz,
            quantity=quantity,
            level=level,
            over_range=over_range or row.overloaded,
            stamp=row.stamp,
            rbw_mhz=row.rbw_mhz,
            column=column.label.index,
            spot=row.spot,
            total=total,
            tier=row.tier,
        )


def _may_be_thousands(text: str, column: LevelColumn) -> bool:
    """Tell whether the point in `text` could separate thousands, as in 1.500 in a table with decimal commas."""
    decibels = column.unit and column.unit.decibels
    return column.label.mark in (",", "?") and is_ambiguous(text, ".") and not decibels


def _combine(first: LevelSample, second: LevelSample, are_axes: bool) -> LevelSample:
    """Combine two columns' samples of the same source into one.

    A probe's axes add in power. Otherwise the columns give the same level in two units, and the higher one counts.
    """
    if first.level is None:
        return first
    levels = first.level, second.level or 0
    if not are_axes:
        level = max(levels)
    elif first.quantity == "s":
        level = sum(levels)
    else:
        level = math.hypot(*levels)
    return first._replace(level=level, over_range=first.over_range or second.over_range)
