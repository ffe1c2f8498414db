"""Read the rows of one table as samples, each with its point, source and frequency."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import zip_longest

import numpy as np

from rflimits.errors import InputError, place, quote
from rflimits.exposure.points.subject import marked_tier
from rflimits.files.problems import Problems
from rflimits.output.grouping import group_by
from rflimits_surveys.levels import LevelCell, LevelUnit, ReceivingAntenna, parse_antenna_value, parse_level_unit
from rflimits_surveys.logs import WHOLE_WINDOW, Floats, Indexes
from rflimits_surveys.reading.columns import LEVELS, TOTALS, LevelColumn, is_total, level_columns, words_of
from rflimits_surveys.reading.corrections import stated_antenna
from rflimits_surveys.reading.head import averaging_min
from rflimits_surveys.reading.level_cells import LevelCells
from rflimits_surveys.reading.positions import COORDINATES, read_positions
from rflimits_surveys.reading.samples import (
    RANGE_OF_PARTS,
    LevelSample,
    LogRows,
    RangeMhz,
    SurveyDefaults,
    parse_bandwidth_mhz,
    parse_range_mhz,
)
from rflimits_tables.blocks import Block
from rflimits_tables.labels import Label
from rflimits_tables.notation import cell_texts, is_blank

_NO_FREQUENCY = "has no frequency; add a Frequency column, or give a probe's span, as in --frequency '100 kHz-6 GHz'"
_CONTEXT = ("frequency", "rbw", "point", "source", "unit", "overload", "sensitive", "controlled")
_FILLED_DOWN = ("point", "spot", "unit")  # an empty cell repeats the one above, as merged cells do when saved as text
_NO_RANGE = (-1.0, -1.0)  # of a row that gives no frequency
_SPOT_WORDS = words_of("spots")
_NO = re.compile(r"no?|nein|non|false|0|ok|off|none", re.IGNORECASE)
_YES = re.compile(r"y(es)?|ja|oui|true|1|x", re.IGNORECASE)


class SurveyBlockReader:
    """Reads one table of a survey, and keeps track of what was and was not used.

    The rows of a log that differ only in time, position and levels are read together, as arrays.
    """

    def __init__(
        self, block: Block, defaults: SurveyDefaults, place_titles: Sequence[str], times_s: Floats | None
    ) -> None:
        """`place_titles` has, for each record, the title above it that names a place. It is empty if none does."""
        self._block, self._defaults, self._place_titles, self._times_s = block, defaults, place_titles, times_s
        has_frequency_column = bool(block.of("frequency"))
        columns = level_columns(block.of(*LEVELS), has_frequency_column, averaging_min(block))
        self.snapshots = [] if times_s is None else _snapshots(columns, times_s)
        self._columns = [column for column in columns if column.label not in self.snapshots]
        self._levels = [LevelCells(column, block.cells[column.label.index], defaults.unit) for column in self._columns]
        self._total_columns = []  # such as `Total`, beside a column for each band
        if not has_frequency_column and any(column.range_mhz for column in self._columns):
            self._total_columns = [each for each in self._columns if not each.range_mhz and each.label.has(*TOTALS)]
        variants = (column.variant for column in self._columns if column not in self._total_columns)
        self._variants = list(dict.fromkeys(variant for variant in variants if variant is not None)) or [""]

        self._labels = {field: block.of(field) for field in (*_CONTEXT, *ReceivingAntenna._fields)}
        self._labels["spot"] = [label for label in block.of("point") if label.has(*_SPOT_WORDS) and not label.assigned]
        self._labels["point"] = [label for label in block.of("point") if label not in self._labels["spot"]]
        if times_s is None and not self._labels["point"] and not place_titles:
            self._labels["spot"] += block.of(*COORDINATES)
        self._context_cells = {
            label.index: _tidy(block.cells[label.index], fill_down=field in _FILLED_DOWN)
            for field, labels in self._labels.items()
            for label in labels
        }
        self._positions_m = None if times_s is None else read_positions(block, times_s)
        self._default_antenna = stated_antenna(block.lines).completed_by(defaults.antenna)
        self._footers = {line.place.row: line for line in block.lines if line.filled and is_total(line.filled[0])}
        self._span = cache(self._read_span)
        self._problems = Problems()
        self._reported: set[str] = set()

        self.used_options: set[str] = set()
        self.total_rows: set[int] = set()  # the rows outside the records that were read as totals

    def samples(self) -> list[LevelSample]:
        """Read every record. The errors of all records are raised together."""
        samples: list[LevelSample] = []
        for records in self._record_groups():
            first = int(records[0])
            try:
                samples += self._record_samples(first) if self._times_s is None else self._log_samples(records)
            except InputError as error:
                self._report(first, error)
        self._problems.raise_any()
        if any(levels.used_default_unit for levels in self._levels):
            self.used_options.add("unit")
        return samples

    def _report(self, record: int, error: InputError) -> None:
        """Record an error, unless an earlier row had the same."""
        if str(error) not in self._reported:
            self._reported.add(str(error))
            self._problems.add(self._block.where(record), error)

    def _record_groups(self) -> Iterable[Indexes]:
        """Group the records of a log that differ only in time, position and levels. Any other record stands alone."""
        if self._times_s is None:
            return np.arange(len(self._block)).reshape(-1, 1)
        records = np.flatnonzero(~np.isnan(self._times_s))
        varying = [cells for cells in (*self._context_cells.values(), self._place_titles) if len(set(cells)) > 1]
        if not varying and len(records):  # the usual log, which need not be walked
            return [records]
        groups = group_by(records.tolist(), lambda record: tuple([cells[record] for cells in varying]))
        return map(np.array, groups.values())

    def skipped_summaries(self) -> list[str]:
        """Say where a log has a row such as `Mean` or `Max`."""
        records = [] if self._times_s is None else np.flatnonzero(np.isnan(self._times_s)).tolist()
        return [self._block.where(record) for record in records]

    def added_columns(self) -> list[Label]:
        """Return the level columns that are added as sources only because their headings differ in unknown words."""
        named = [column for column in self._columns if column.source and not column.range_mhz]
        return [column.label for column in named if not column.label.has(*words_of("sources"))]

    def _filled(self, field: str, record: int) -> list[tuple[Label, str]]:
        """Return the label and text of each filled cell of `record` in the columns that hold `field`."""
        return [(label, cell) for label in self._labels[field] if (cell := self._context_cells[label.index][record])]

    def _filled_or_stated(self, field: str, record: int) -> list[tuple[Label, str]]:
        """Return the record's filled cells for `field`, or else the values that are stated above the table."""
        stated = (value for value in self._block.stated if value.label.field == field)
        return self._filled(field, record) or [(value.label, value.cell) for value in stated]

    def _name(self, field: str, record: int) -> str:
        """Join the record's cells for `field` into a name. A number gets its column's unit, as in `1.5 m`."""
        parts = []
        for label, cell in self._filled(field, record):
            text = " ".join(cell.split())
            parts.append(f"{text} {label.unit}" if label.unit and text[-1].isdigit() else text)
        return ", ".join(parts)

    def _unit(self, record: int) -> LevelUnit | None:
        """Return the unit that the record's `Unit` cell gives its levels, if any."""
        for label, cell in self._filled("unit", record):
            with place(label):
                unit = parse_level_unit(cell)
                if all(column.unit and column.unit != unit for column in self._columns):
                    raise InputError(f"{quote(cell)} contradicts the unit of {self._columns[0].label}; correct one")
                return unit
        return None

    def _row(self, record: int) -> LevelSample:
        """Read what a record says about all the levels in it, as a sample that has no level yet."""
        rbw_mhz = None
        for label, cell in self._filled_or_stated("rbw", record):
            with place(label):
                rbw_mhz = parse_bandwidth_mhz(cell_texts(cell, label)[0])
        spans = [self._span(label, cell) for label, cell in self._filled_or_stated("frequency", record)]
        title = self._place_titles[record] if self._place_titles else ""
        return LevelSample(
            point=", ".join(filter(None, (title, self._name("point", record)))),
            spot=self._name("spot", record),
            source=self._name("source", record),
            range_mhz=(min(low for low, _ in spans), max(high for _, high in spans)) if spans else _NO_RANGE,
            antenna=self._antenna(record),
            reference=self._defaults.reference,
            rbw_mhz=rbw_mhz,
            over_range=any(not _NO.fullmatch(cell.strip()) for _, cell in self._filled("overload", record)),
            tier=self._tier(record),
        )

    def _antenna(self, record: int) -> ReceivingAntenna:
        """Return a receiver's antenna and cable: by the record's own cells, or the table's head, or the options."""
        values: dict[str, float] = {}
        for key in ReceivingAntenna._fields:
            for label, cell in self._filled(key, record):
                with place(label):
                    if key in values and key != "loss":
                        raise InputError(f"describes the antenna a second time; give {label.option('ignore')}")
                    values[key] = values.get(key, 0) + parse_antenna_value(key, cell_texts(cell, label)[0])
        antenna = ReceivingAntenna(**values).completed_by(self._default_antenna)
        if antenna.loss is None:
            for label in self._labels["loss"]:
                if any(self._context_cells[label.index]):
                    raise InputError(f"{label}: is empty; give the loss of this row, even if it is 0")
        return antenna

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

    def _record_samples(self, record: int) -> Iterator[LevelSample]:
        """Yield the samples of one record that has no time, and those of a total in the line directly below it."""
        unit, row = self._unit(record), self._row(record)
        cells = [levels.at(record, unit) for levels in self._levels]
        if not any(cells) and not self._filled("frequency", record):
            raise InputError("has no level; give one, a bound such as <0.05, or delete the row")
        yield from self._row_samples(row, cells)
        if footer := self._footers.get(self._block.positions[record] + 1):
            with suppress(InputError):  # a line that cannot be read is reported later, as not used
                cells = [levels.parse(footer.cell(levels.column.label.index), unit) for levels in self._levels]
                if any(cells):
                    total = row._replace(source="", range_mhz=RANGE_OF_PARTS, total=footer.filled[0])
                    yield from self._row_samples(total, cells)
                self.total_rows.add(footer.place.row)

    def _log_samples(self, records: Indexes) -> Iterator[LevelSample]:
        """Yield the samples of the `records` of a log that differ only in time, position and levels."""
        assert self._times_s is not None
        positions_m = None if self._positions_m is None else self._positions_m[records]
        unit = self._unit(int(records[0]))
        row = self._row(int(records[0]))._replace(rows=LogRows(self._times_s[records], positions_m))
        logs_by_column = [levels.of_log(records, unit, self._report) for levels in self._levels]
        for cells in list(zip_longest(*logs_by_column)) or [(None,) * len(self._columns)]:
            yield from self._row_samples(row, cells)

    def _row_samples(self, row: LevelSample, cells: Sequence[LevelCell | None]) -> Iterator[LevelSample]:
        """Yield the samples of one `row`, whose `cells` match the level columns.

        A column that names no place or statistic gives a sample for each that the other columns name. Columns for the
        same source and quantity, such as a probe's three axes, are combined into one sample.
        """
        if row.source and is_total(row.source):
            row = row._replace(total=row.source)
            if row.range_mhz == _NO_RANGE and self._labels["frequency"]:
                row = row._replace(range_mhz=RANGE_OF_PARTS)
        is_empty_row = not any(cells)
        found: dict[object, LevelSample] = {}
        for column, own_cell in zip(self._columns, cells, strict=True):
            cell = own_cell or self._measured_beside(column, cells)
            if not (cell or is_empty_row or row.rows or column.range_mhz or column.source):
                continue
            if self._total_columns and column in self._total_columns:
                total = row._replace(range_mhz=RANGE_OF_PARTS, total=row.total or "Total")
                own = [variant for variant in self._variants if variant and variant in (column.variant or "")]
                yield from (self._sample(total, column, cell, variant) for variant in own or self._variants)
                continue
            for variant in self._variants if column.variant is None else [column.variant]:
                sample = self._sample(row, column, cell, variant)
                key = sample.point, sample.signal, sample.quantity, sample.reference, column.is_axis, column.repeat
                found[key] = _combine(found[key], sample, column.is_axis) if key in found else sample
        yield from found.values()

    def _measured_beside(self, column: LevelColumn, cells: Sequence[LevelCell | None]) -> LevelCell | None:
        """Return the cell that stands in for an empty one of `column`. What was not extrapolated counts as measured."""
        if column.is_extrapolated:
            for other, cell in zip(self._columns, cells, strict=True):
                if cell and other.measures_the_same(column):
                    return cell
        return None

    def _sample(self, row: LevelSample, column: LevelColumn, cell: LevelCell | None, variant: str) -> LevelSample:
        """Build the sample for one level `cell`, which is None if empty. `variant` is added to the point's name."""
        range_mhz = column.range_mhz or row.range_mhz
        if range_mhz == _NO_RANGE:
            if not self._defaults.range_mhz:
                raise InputError(_NO_FREQUENCY)
            range_mhz = self._defaults.range_mhz
            self.used_options.add("frequency")
        sample = row._replace(
            point=", ".join(filter(None, (row.point, variant))),
            source=" ".join(filter(None, (row.source, column.source))),
            range_mhz=range_mhz,
            mean_over_min=column.mean_over_min,
            column=column.label.index,
        )
        try:
            return sample.with_level(cell, column.shaped_quantity)
        except InputError as error:
            raise InputError(f"{column.label}: {error}") from None


def _tidy(cells: Sequence[str], fill_down: bool) -> list[str]:
    """List `cells` with each blank one as an empty string, or with `fill_down` as the cell above it."""
    # The cache also makes equal cells one object, which saves most of a long column's memory.
    tidy = list(map(cache(lambda cell: "" if is_blank(cell) else cell), cells))
    if fill_down and "" in tidy:
        for index in range(1, len(tidy)):
            tidy[index] = tidy[index] or tidy[index - 1]
    return tidy


def _snapshots(columns: Sequence[LevelColumn], times_s: Floats) -> list[Label]:
    """Find the columns of instantaneous levels that were logged only once in each of the instrument's own means.

    Such a level cannot be taken to last until the next, because the highest mean beside it shows that it did not.
    """
    highest_means = [column for column in columns if column.mean_over_min and column.label.has("max", "maximum")]
    if not highest_means:
        return []
    intervals_s = np.diff(np.unique(times_s[~np.isnan(times_s)]))
    shortest_s = intervals_s.min(initial=np.inf)
    return [
        column.label
        for column in columns
        if column.label.has(*words_of("instants"))
        and any(
            mean.measures_the_same(column) and shortest_s >= (mean.mean_over_min or 0) * 60 * WHOLE_WINDOW
            for mean in highest_means
        )
    ]


def _combine(first: LevelSample, second: LevelSample, are_axes: bool) -> LevelSample:
    """Combine two columns' samples of the same source into one.

    A probe's axes add in power. Otherwise the columns give the same level in two units, and the higher one counts.
    """
    if first.level is None or second.level is None:
        return first
    pair = np.array([sample.level if sample.levels is None else sample.levels for sample in (first, second)])
    levels = np.fmax(*pair)
    if are_axes:
        power = first.scale.power
        levels = np.where(np.isnan(levels), np.nan, np.nansum(pair**power, axis=0) ** (1 / power))
    return first._replace(
        level=float(np.nanmax(levels)),
        levels=None if first.levels is None else levels,
        over_range=first.over_range or second.over_range,
        under_range=first.under_range and second.under_range,
    )
