"""A long table's assessment as CSV or JSON, written a batch of rows at a time.

The records are those of records.py, but building a result object for each row would take too long. So the rows that
were evaluated as arrays take their figures from those arrays, and all else from a sample row of the same verdict class.
The few irregular rows, which were evaluated one by one, go through records.py as usual.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from typing import Any

import numpy as np
import orjson

from rflimits.exposure.arrays.results import LongResults
from rflimits.exposure.arrays.rows import RowArrays
from rflimits.exposure.exemptions import RouteResult
from rflimits.exposure.results import Assessment, Evaluation, TransmitterResult
from rflimits.exposure.shares import NUDGE
from rflimits.exposure.transmitter import NUDGE_DB
from rflimits.output import plain
from rflimits.output.views.device import records
from rflimits.output.views.device.columns import CSV_COLUMNS, FIGURES
from rflimits.plugins.exemptions import Route
from rflimits.quantities.physics import IMPEDANCE_OHM

_CSV_BATCH_ROWS = 20_000
_JSON_BATCH_ROWS = 2_000
Record = dict[str, Any]


class _RowBatch:
    """Consecutive rows of a long table. Its arrays have one value for each row that was evaluated as an array."""

    def __init__(self, results: LongResults, start: int, size: int) -> None:
        array_rows = results.array_rows
        part = slice(*np.searchsorted(array_rows.indexes, [start, start + size]))
        self.results = results
        self.columns = results.columns
        self.kernel = array_rows.kernel
        self.indexes = array_rows.indexes[part]  # in the whole table
        self.rows = array_rows.rows[part]
        self.verdict_classes = array_rows.sample.verdict_class[part]  # which sample row each row resembles
        self.governing = array_rows.figures.part(part)
        self.irregular_indexes = results.irregular_rows[
            slice(*np.searchsorted(results.irregular_rows, [start, start + size]))
        ]
        self._start = start
        self._size = size

    def text_input(self, attribute: str) -> Sequence[Any]:
        """Return each array row's value of a transmitter attribute that is not a number, such as `name`."""
        column = self.columns.texts.get(attribute)
        if column is None:
            return [getattr(self.columns.template, attribute)] * len(self.indexes)
        if self.irregular_indexes:
            return [column[index] for index in self.indexes.tolist()]
        return column[self._start : self._start + self._size]

    def numeric_input(self, attribute: str) -> Any:
        """Return each array row's value of a numeric transmitter attribute, or one number if all rows share it."""
        column = self.columns.column(attribute)
        return column[self.indexes] if attribute in self.columns.numbers else column[0]

    def insert_irregular_rows(self, items: list[Any], irregular_items: Iterable[Any]) -> list[Any]:
        """Put the items of the rows that arrays could not judge among `items`, in the table's order."""
        for index, item in zip(self.irregular_indexes, irregular_items, strict=True):
            items.insert(index - self._start, item)
        return items

    def result_figures(self) -> dict[str, Any]:
        """Return the array rows' figures under their governing tables, by the names in FIGURES."""
        governing = self.governing
        frequency_mhz = self.rows.frequency_mhz
        if self.kernel and self.kernel.tables and self.rows.high_mhz is not None:
            worst_mhz = [worst.frequency_mhz for worst in self.kernel.against_each(self.rows)]
            frequency_mhz = self.pick_governing(worst_mhz, frequency_mhz)
        margin_db = -10 * np.log10(governing.ratio)
        e_v_m = np.sqrt(IMPEDANCE_OHM * governing.s_w_m2)
        return {
            "frequency_mhz": frequency_mhz,
            "distance_m": self.numeric_input("distance_m"),
            "eirp_w": self.rows.eirp_w,
            "s_w_m2": governing.s_w_m2,
            "e_v_m": e_v_m,
            "h_a_m": e_v_m / IMPEDANCE_OHM,
            "limit_w_m2": governing.limit_w_m2,
            "ratio": governing.ratio,
            "margin_db": margin_db,
            "min_distance_m": governing.min_distance_m,
            "max_gain_dbi": self.numeric_input("gain_dbi") + margin_db - NUDGE_DB,
            "max_power_dbm": 10 * np.log10(self.numeric_input("power_w")) + 30 + margin_db - NUDGE_DB,
        }

    def pick_governing(self, by_table: Sequence[Any], default: Any = math.nan) -> Any:
        """From one array for each limit table, pick each row's value under its governing table, or else `default`."""
        chosen = np.choose(self.governing.table, [np.broadcast_to(values, len(self.rows)) for values in by_table])
        return np.where(self.governing.limit_w_m2 > 0, chosen, default)

    def as_lists(self, arrays: dict[str, Any]) -> dict[str, list[Any]]:
        """Turn each named array, or single number, into a list with a value for each array row."""
        return {name: np.broadcast_to(values, len(self.rows)).tolist() for name, values in arrays.items()}


def _batches(results: LongResults, size: int) -> Iterator[_RowBatch]:
    return (_RowBatch(results, start, size) for start in range(0, len(results), size))


def csv_chunks(assessment: Assessment) -> Iterator[bytes]:
    """Yield the assessment's CSV in pieces: under each rule, the transmitters and then the groups."""
    yield (",".join(CSV_COLUMNS) + "\n").encode()
    for evaluation in assessment.evaluations:
        results = evaluation.transmitters
        document = records.evaluation_json(evaluation, with_rows=not isinstance(results, LongResults))
        if isinstance(results, LongResults):
            with np.errstate(all="ignore"):
                yield from _transmitter_csv(document, results)
        yield _csv_bytes(records.evaluation_rows(document))


def _csv_bytes(rows: Iterable[Record], columns: Sequence[str] = CSV_COLUMNS) -> bytes:
    return "".join(plain.csv_line(columns, row) for row in rows).encode(errors="replace")


def _transmitter_csv(document: Record, results: LongResults) -> Iterator[bytes]:
    """Yield the CSV lines of a long table's transmitters. `document` is their evaluation's JSON, without rows.

    A line has five pieces: the columns that name the rule, the row's name, a comma, its figures, and the columns
    from the verdict on, which are the same for all rows of a verdict class.
    """

    def csv_records(some_results: Iterable[TransmitterResult]) -> Iterator[Record]:
        transmitters = map(records.transmitter_record, some_results)
        return records.evaluation_rows(document | {"transmitters": transmitters, "groups": ()})

    name_column = CSV_COLUMNS.index("name")
    closing_columns = CSV_COLUMNS[name_column + 1 + len(FIGURES) :]
    samples = list(csv_records(results.class_results))
    opening = _csv_bytes(samples[:1], CSV_COLUMNS[:name_column]).removesuffix(b"\n") + b","
    closing_by_class = np.array([b"," + _csv_bytes([sample], closing_columns) for sample in samples], object)
    for batch in _batches(results, _CSV_BATCH_ROWS):
        # Filling one flat list by slices is much faster than joining each line.
        pieces = [opening, b"", b",", b"", b""] * len(batch.rows)
        if pieces:
            pieces[1::5] = _csv_names(batch.text_input("name"))
            pieces[3::5] = _csv_figures(batch)
            pieces[4::5] = closing_by_class.take(batch.verdict_classes).tolist()
        if batch.irregular_indexes:
            lines = [b"".join(pieces[start : start + 5]) for start in range(0, len(pieces), 5)]
            irregular_records = csv_records(results[index] for index in batch.irregular_indexes)
            pieces = batch.insert_irregular_rows(lines, (_csv_bytes([record]) for record in irregular_records))
        yield b"".join(pieces)


def _csv_names(names: Sequence[str]) -> list[bytes]:
    """Encode names as CSV cells: all at once, unless one needs quoting or could be taken for a formula."""
    text = " ".join(names)
    if not text.isprintable() or re.search('[",;]', text) or re.search(r"\n\s*[-=+@]", "\n" + "\n".join(names)):
        return [plain.csv_cell(name).encode(errors="replace") for name in names]
    return "\n".join(names).encode().split(b"\n")


def _csv_figures(batch: _RowBatch) -> list[bytes]:
    """Return each array row's figures, joined by commas. orjson prints floats exactly, ten times faster than repr."""
    figures = batch.result_figures()
    table = np.column_stack([np.broadcast_to(figures[name], len(batch.rows)) for name in FIGURES])
    text = orjson.dumps(table, option=orjson.OPT_SERIALIZE_NUMPY)[2:-2]  # without the outer [[ and ]]
    if np.isnan(table).any():
        text = text.replace(b"null", b"")
    return text.split(b"],[")


def json_chunks(assessment: Assessment) -> Iterator[bytes]:
    """Yield the assessment's JSON in pieces, building the lists of transmitters and exemptions as they are written."""
    documents = []
    for evaluation in assessment.evaluations:
        results = evaluation.transmitters
        document = records.evaluation_json(evaluation, with_rows=not isinstance(results, LongResults))
        if isinstance(results, LongResults):
            document["transmitters"] = map(_transmitter_records, _batches(results, _JSON_BATCH_ROWS))
            document["exemptions"] = _exemption_records(evaluation, results)
        documents.append(document)
    with np.errstate(all="ignore"):
        yield from plain.json_chunks(records.assessment_json(assessment, documents))


def _fill_in(templates: Iterable[Record], columns: dict[str, list[Any]]) -> list[Record]:
    """Copy each row's template record, and put in the row's own value from each column. orjson writes NaN as null."""
    keys = list(columns)
    filled = []
    for template, values in zip(templates, zip(*columns.values(), strict=True), strict=False):
        record = template.copy()
        record.update(zip(keys, values, strict=True))
        filled.append(record)
    return filled


def _transmitter_records(batch: _RowBatch) -> list[Record]:
    """Build the JSON record of each row in a batch, with its results under each limit table."""
    arrays = batch.result_figures()
    arrays |= {name: batch.numeric_input(name) for name in records.INPUT_KEYS if name in batch.columns.numbers}
    headroom_db = batch.results.headroom_together_db(batch.rows, batch.governing.ratio, batch.text_input("radio"))
    arrays["max_gain_together_dbi"] = batch.numeric_input("gain_dbi") + headroom_db
    arrays["max_power_together_dbm"] = 10 * np.log10(batch.numeric_input("power_w")) + 30 + headroom_db
    figures_by_table = []
    records_by_table = []
    if batch.kernel:
        for table, worst in zip(batch.kernel.tables, batch.kernel.against_each(batch.rows), strict=True):
            worst.limit_w_m2[np.isnan(batch.governing.limit_w_m2)] = np.nan  # as for a station that the rule leaves out
            figures = _table_figures(batch.rows, table, worst)
            figures_by_table.append(figures)
            records_by_table.append(_fill_in(repeat(records.source_of(table.table)), batch.as_lists(figures)))
    if figures_by_table:
        for name in ("averaging_min", "time_factor"):
            arrays[name] = batch.pick_governing([figures[name] for figures in figures_by_table])

    columns = batch.as_lists(arrays)
    columns |= {name: list(batch.text_input(name)) for name in ("name", "radio", "terms")}
    if "carriers" in columns:
        columns["carriers"] = list(map(int, columns["carriers"]))
    if records_by_table:  # a row lists only the tables that set a limit at its frequency
        by_row = zip(*records_by_table, strict=True)
        columns["tables"] = [[record for record in row if record["limit_w_m2"] > 0] for row in by_row]
    samples = [records.transmitter_json(result) for result in batch.results.class_results]
    filled = _fill_in([samples[number] for number in batch.verdict_classes.tolist()], columns)
    irregular_records = (records.transmitter_json(batch.results[index]) for index in batch.irregular_indexes)
    return batch.insert_irregular_rows(filled, irregular_records)


def _table_figures(rows: RowArrays, table: Any, worst: Any) -> dict[str, Any]:
    """Work out the rows' far-field figures under one limit table. `worst` has each row's strictest limit in it."""
    s_at_one_metre = rows.eirp_w * rows.reflection * worst.time_factor / (4 * math.pi)
    s_w_m2 = s_at_one_metre / (math.nan if rows.distance_m is None else rows.distance_m**2)
    return {
        "frequency_mhz": worst.frequency_mhz,
        "averaging_min": table.averaging_min(worst.frequency_mhz),
        "time_factor": worst.time_factor,
        "s_w_m2": s_w_m2,
        "limit_w_m2": worst.limit_w_m2,
        "ratio": s_w_m2 / worst.limit_w_m2,
        "min_distance_m": np.sqrt(s_at_one_metre / worst.limit_w_m2) * NUDGE,
    }


def _exemption_records(evaluation: Evaluation, results: LongResults) -> Iterator[list[Record]]:
    """Yield the JSON records of the exemption routes tried: a list for each batch of rows, then one for the groups."""

    def of_row(index: int | None) -> list[Record]:
        return [records.exemption_record(evaluation, result) for result in results.routes(index)]

    def template(rule: Any, route: Route | None) -> Record:
        if route is None:  # the rule offers such rows no route, and their records are dropped below
            return {}
        return records.exemption_record(evaluation, RouteResult(rule.name, "", 0, rule.citation, rule.evidence, route))

    for batch in _batches(results, _JSON_BATCH_ROWS):
        by_rule = []
        if batch.kernel and len(batch.rows):
            for routes in batch.kernel.rules.routes(batch.rows):
                templates = [template(routes.data, route) for route in routes.cases]
                columns = {name: routes.figure(name).tolist() for name in ("power_w", "threshold_w", "ratio")}
                columns["transmitter"] = batch.text_input("name")
                by_rule.append(_fill_in([templates[case] for case in routes.case.tolist()], columns))
        by_row = list(zip(*by_rule, strict=True)) if by_rule else [()] * len(batch.rows)
        by_row = batch.insert_irregular_rows(by_row, map(of_row, batch.irregular_indexes))
        yield [record for row in by_row for record in row if "rule" in record]
    yield of_row(None)
