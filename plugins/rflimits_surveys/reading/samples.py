"""The last stage for surveys: a block's labelled values to samples, each with its point, source and time."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from rflimits.errors import InputError, place, quote
from rflimits.exposure.points.subject import marked_tier
from rflimits.inputs.terms.bands import read_frequency
from rflimits.quantities.units import is_ambiguous, normalise, parse_frequency_mhz
from rflimits_surveys.levels import LevelUnit, parse_level, parse_level_unit
from rflimits_surveys.reading.columns import LEVELS, SURVEYS, TOTALS, LevelColumn, is_total, level_columns, words_of
from rflimits_surveys.reading.times import Stamp, joined, parse_stamp, time_unit
from rflimits_tables.blocks import Block, Line
from rflimits_tables.labels import Label
from rflimits_tables.notation import Numeric, cell_texts, is_blank

Span = tuple[float, float]
OF_ITS_PARTS = (0.0, 0.0)  # the span of a total that states none
_NO_FREQUENCY = "has no frequency; add a Frequency column, or give a probe's span, as in --frequency '100 kHz-6 GHz'"
_PLAIN = re.compile(r"(?![1-9][0-9]{0,2}\.[0-9]{3}$)[0-9]{1,9}(?:\.[0-9]{1,20})?")  # 1.500 could mean 1500
_EITHER = ("height", "distance", "site")
_SUMMARY = re.compile(r"(?:totals?|sum|max(?:imum)?|min(?:imum)?|average|avg|mean)\W*", re.IGNORECASE)
_UNDETECTED = re.compile(r"n\.? ?d\.?|bdl|<? ?lo[dq]|not detected|noise( floor)?", re.IGNORECASE)
_NO = re.compile(r"no?|nein|non|false|0|ok|off|none", re.IGNORECASE)
_YES = re.compile(r"y(es)?|ja|oui|true|1|x", re.IGNORECASE)
_OVERLOAD = re.compile(r"ovl|ov(er)?[ -]?(load|range|driven)?", re.IGNORECASE)


class Supplied(NamedTuple):
    """What options give, for the cells and rows that lack it."""

    range_mhz: Span | None = None
    unit: LevelUnit | None = None


class Sample(NamedTuple):
    point: str
    source: str
    range_mhz: Span
    quantity: str
    level: float | None  # None where the cell is empty
    over_range: bool = False
    stamp: Stamp | None = None
    rbw_mhz: float | None = None
    column: int = 0
    spot: str = ""  # a height or a distance, which may be the probe's or the source's
    total: str = ""  # its name, if it holds other samples and must not be added to them
    tier: str | None = None

    @property
    def signal(self) -> tuple[str, Span]:
        return self.source, self.range_mhz


class _Cell(NamedTuple):
    quantity: str
    level: float
    over_range: bool


class _Row(NamedTuple):
    point: str
    spot: str
    source: str
    range_mhz: Span | None
    unit: LevelUnit | None
    stamp: Stamp | None
    rbw_mhz: float | None
    overloaded: bool
    tier: str | None


def parse_span(text: object) -> Span:
    frequency = read_frequency(text, fixed=True)
    return frequency.low_mhz, frequency.high_mhz


def read_cell(text: str, unit: LevelUnit | None) -> _Cell:
    """`<0.05` counts as its bound. So does `>20`, which can then never pass."""
    bare = text.lstrip("<≤>≥= ")
    return _Cell(*parse_level(bare, unit), text.startswith((">", "≥")))


class Sampler:
    """Reads one block. `used` collects the options that it needed, and `skipped` what it could not judge."""

    def __init__(self, block: Block, supplied: Supplied, titles: Sequence[str]) -> None:
        """`titles` are the places that its records stand under."""
        self._block, self._supplied, self._titles = block, supplied, titles
        self._columns = level_columns(block.of(*LEVELS), by_rows=bool(block.of("frequency")))
        banded = any(column.range_mhz for column in self._columns) and not block.of("frequency")
        self._totals = [c for c in self._columns if banded and not c.range_mhz and c.label.has(*TOTALS)]
        variants = (column.variant for column in self._columns if column not in self._totals)
        self._variants = list(dict.fromkeys(variant for variant in variants if variant is not None)) or [""]
        self._labels = {field: block.of(field) for field in ("frequency", "rbw", *SURVEYS.texts)}
        self._labels["spot"] = [label for label in block.of("point") if label.has(*_EITHER) and not label.assigned]
        self._labels["point"] = [label for label in block.of("point") if label not in self._labels["spot"]]
        self._labels["time"] = [*block.of("date"), *block.of("time")]
        self._stated = {value.label.field: value for value in block.stated}
        self._time_units = {label: time_unit(label, block.cells[label.index]) for label in self._labels["time"]}
        self._footers = {line.place.row: line for line in block.lines if line.filled and is_total(line.filled[0])}
        self._above: dict[int, str] = {}
        self._level, self._stamp, self._span = cache(self._read_level), cache(parse_stamp), cache(self._read_span)
        self.used: set[str] = set()
        self.skipped: list[str] = []
        self.totalled: set[int] = set()  # the rows outside its records that were read as totals

    def samples(self) -> list[Sample]:
        problems = self._block.problems()
        samples: list[Sample] = []
        problems.raise_any()
        for record in range(len(self._block)):
            try:
                samples += self._of_record(record)
            except InputError as error:
                problems.add(self._block.where(record), error)
        problems.raise_any()
        return samples

    def added_columns(self) -> list[Label]:
        """Those that add only because their headings differ in words that are not understood."""
        named = [column for column in self._columns if column.source and not column.range_mhz]
        return [column.label for column in named if not column.label.has(*words_of("sources"))]

    def _filled(self, field: str, record: int, merged: bool = False) -> list[tuple[Label, str]]:
        """With `merged`, an empty cell continues the one above, as a merged cell does once it is saved as text."""
        cells = []
        for label in self._labels[field]:
            cell = self._block.cells[label.index][record]
            if is_blank(cell):
                cell = self._above.get(label.index, "")
            elif merged:
                self._above[label.index] = cell
            cells += [(label, cell)] if cell else []
        return cells

    def _row(self, record: int) -> _Row:
        def name(field: str, merged: bool) -> str:
            parts = ((" ".join(cell.split()), label.unit) for label, cell in self._filled(field, record, merged))
            return ", ".join(f"{text} {unit}" if unit and text[-1].isdigit() else text for text, unit in parts)

        def stated(field: str) -> list[tuple[Label, str]]:
            value = self._stated.get(field)
            return self._filled(field, record) or ([(value.label, value.cell)] if value else [])

        unit = stamp = rbw_mhz = None
        for label, cell in self._filled("unit", record, merged=True):
            with place(label):
                unit = parse_level_unit(cell)
                if all(column.unit and column.unit != unit for column in self._columns):
                    raise InputError(f"{quote(cell)} contradicts the unit of {self._columns[0].label}; correct one")
        if times := self._filled("time", record, merged=True):
            with place(times[-1][0]):
                stamp = self._stamp(joined([cell for _, cell in times]), self._time_units[times[-1][0]])
        elif self._labels["time"]:
            raise InputError(f"{self._labels['time'][-1]}: is empty; give the time of this row")
        for label, cell in stated("rbw"):
            with place(label):
                rbw_mhz = parse_bandwidth_mhz(cell_texts(cell, label)[0])
        spans = [self._span(label, cell) for label, cell in stated("frequency")]
        range_mhz = (min(low for low, _ in spans), max(high for _, high in spans)) if spans else None
        point = ", ".join(filter(None, (self._titles[record], name("point", True))))
        overloaded = any(not _NO.fullmatch(cell.strip()) for _, cell in self._filled("overload", record))
        spot, source = name("spot", True), name("source", False)
        return _Row(point, spot, source, range_mhz, unit, stamp, rbw_mhz, overloaded, self._tier(record))

    def _tier(self, record: int) -> str | None:
        marks = {}
        for field in ("sensitive", "controlled"):
            for label, cell in self._filled(field, record):
                marks[field] = bool(_YES.fullmatch(cell.strip()))
                if not marks[field] and not _NO.fullmatch(cell.strip()):
                    raise InputError(f"{label}: write yes or no, not {quote(cell)}")
        return marked_tier(**marks)

    def _read_span(self, label: Label, cell: str) -> Span:
        with place(label):
            return parse_span(cell_texts(cell, label)[0])

    def _read_level(self, index: int, cell: str, row_unit: LevelUnit | None) -> _Cell | None:
        column = self._columns[index]
        if (unit := column.unit or row_unit or self._supplied.unit) and _PLAIN.fullmatch(cell):  # most cells, quickly
            self.used.update(() if column.unit or row_unit else ("unit",))
            with suppress(InputError):
                return _Cell(unit.quantity, unit.level(float(cell)), False)
        with place(column.label):
            text = normalise(cell)
            if is_blank(cell) or _UNDETECTED.fullmatch(text):
                return None
            if _OVERLOAD.fullmatch(text):
                raise InputError("the instrument was overloaded; measure again, or write the top of its range like >20")
            if not isinstance(cell, Numeric) and _may_be_thousands(text, column):
                raise InputError(f"{quote(text)} may have a point for thousands; give --decimal point, or remove it")
            cell = cell if isinstance(cell, Numeric) else re.sub(r"dB ?\((.*)\)", r"dB\1", cell)  # or it is a remark
            text, unit = cell_texts(cell, replace(column.label, unit=None))[0], column.unit or row_unit
            if not unit and text[-1:].isdigit() and not re.search("[a-df-z]", text.lower()):
                unit = self._supplied.unit
                self.used.add("unit")
            return read_cell(text, unit)

    def _of_record(self, record: int) -> Iterator[Sample]:
        dates = (self._block.cells[label.index][record] for label in self._labels["time"])
        if any(cell[:1].isalpha() and _SUMMARY.fullmatch(cell.strip()) for cell in dates):  # under a log
            self.skipped.append(self._block.where(record))
            return
        row = self._row(record)
        cells = [
            self._level(i, self._block.cells[c.label.index][record], row.unit) for i, c in enumerate(self._columns)
        ]
        if not any(cells) and not row.stamp:
            raise InputError("has no level; give one, a bound such as <0.05, or delete the row")
        total = row.source if row.source and is_total(row.source) else ""
        if total and not row.range_mhz and self._labels["frequency"]:
            row = row._replace(range_mhz=OF_ITS_PARTS)
        yield from self._of_cells(row, cells, total)
        if (footer := self._footers.get(self._block.positions[record] + 1)) and not row.stamp:
            yield from self._of_footer(row, footer)

    def _of_footer(self, above: _Row, line: Line) -> Iterator[Sample]:
        with suppress(InputError):  # it is named as a row that was not used
            cells = [self._level(i, line.cell(c.label.index), above.unit) for i, c in enumerate(self._columns)]
            yield from self._of_cells(above._replace(source="", range_mhz=OF_ITS_PARTS), cells, line.filled[0])
            self.totalled.add(line.place.row)

    def _of_cells(self, row: _Row, cells: Sequence[_Cell | None], total: str) -> Iterator[Sample]:
        found: dict[object, Sample] = {}
        for column, cell in zip(self._columns, cells, strict=True):
            if not (cell or row.stamp or column.range_mhz or column.source):
                continue
            if self._totals and column in self._totals:
                own = [variant for variant in self._variants if variant and variant in (column.variant or "")]
                for variant in own or self._variants:
                    sample = self._sample(row._replace(range_mhz=OF_ITS_PARTS), column, cell, variant)
                    yield sample._replace(total=total or "Total")
                continue
            for variant in self._variants if column.variant is None else [column.variant]:
                sample = self._sample(row, column, cell, variant, total)
                key = *sample[:4], column.axis, column.twin
                found[key] = _merged(found[key], sample, column.axis) if key in found else sample
        yield from found.values()

    def _sample(self, row: _Row, column: LevelColumn, cell: _Cell | None, variant: str, total: str = "") -> Sample:
        if not (range_mhz := column.range_mhz or row.range_mhz):
            self.used.add("frequency")
            if not (range_mhz := self._supplied.range_mhz):
                raise InputError(_NO_FREQUENCY)
        quantity, level, over_range = cell or ("", None, False)
        return Sample(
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
    """Among decimal commas, 1.500 mV/m could be either."""
    decibels = column.unit and column.unit.decibels
    return column.label.mark in (",", "?") and is_ambiguous(text, ".") and not decibels


def _merged(one: Sample, other: Sample, axes: bool) -> Sample:
    """Axes add as squares. Otherwise two columns hold one level in two units, and the higher counts."""
    levels = one.level or 0, other.level or 0
    level = (sum(levels) if one.quantity == "s" else math.hypot(*levels)) if axes else max(levels)
    return one if one.level is None else one._replace(level=level, over_range=one.over_range or other.over_range)


def parse_bandwidth_mhz(text: object) -> float:
    low_mhz, high_mhz = parse_frequency_mhz(text)
    if low_mhz != high_mhz or not normalise(str(text)).lower().endswith("hz"):
        raise InputError("give one bandwidth with its unit, such as 100 kHz")
    return low_mhz
