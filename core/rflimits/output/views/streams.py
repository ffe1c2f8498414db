"""A long table's assessment as CSV or JSON, a block of columns at a time. The records are those of records.py."""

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
from rflimits.exposure.results import Assessment, Evaluation
from rflimits.exposure.shares import NUDGE
from rflimits.exposure.transmitter import NUDGE_DB
from rflimits.output import plain
from rflimits.output.views import records
from rflimits.output.views.records import CSV_COLUMNS, FIGURES
from rflimits.plugins.exemptions import Route
from rflimits.quantities.physics import IMPEDANCE_OHM

_CSV_ROWS, _JSON_ROWS = 20_000, 2_000


class _Block:
    """Some consecutive rows of the table: the plain ones as arrays, and the odd ones among them."""

    def __init__(self, results: LongResults, start: int, size: int) -> None:
        self.results, self.columns, self.kernel = results, results.columns, results.plain.kernel
        self.part = slice(*np.searchsorted(results.plain.indexes, [start, start + size]))
        self.indexes, self.rows = results.plain.indexes[self.part], results.plain.rows[self.part]
        self.kind, self.governing = results.plain.sample.kind[self.part], results.plain.figures.part(self.part)
        self.odd = results.odd[slice(*np.searchsorted(results.odd, [start, start + size]))]
        self._start, self._size = start, size

    def texts(self, attribute: str) -> Sequence[Any]:
        if (column := self.columns.texts.get(attribute)) is None:
            return [getattr(self.columns.template, attribute)] * len(self.indexes)
        return (
            [column[row] for row in self.indexes.tolist()]
            if self.odd
            else column[self._start : self._start + self._size]
        )

    def numbers(self, attribute: str) -> Any:
        column = self.columns.column(attribute)
        return column[self.indexes] if attribute in self.columns.numbers else column[0]

    def merged(self, items: list[Any], odd_items: Iterable[Any]) -> list[Any]:
        """One item per row, in the table's order."""
        for row, item in zip(self.odd, odd_items, strict=True):
            items.insert(row - self._start, item)
        return items

    def figures(self) -> dict[str, Any]:
        governing, frequency_mhz = self.governing, self.rows.frequency_mhz
        if self.kernel and self.rows.high_mhz is not None:
            frequency_mhz = self.of_governing(
                [w.frequency_mhz for w in self.kernel.against_each(self.rows)], frequency_mhz
            )
        margin_db, e_v_m = -10 * np.log10(governing.ratio), np.sqrt(IMPEDANCE_OHM * governing.s_w_m2)
        return {
            "frequency_mhz": frequency_mhz,
            "distance_m": self.numbers("distance_m"),
            "eirp_w": self.rows.eirp_w,
            "s_w_m2": governing.s_w_m2,
            "e_v_m": e_v_m,
            "h_a_m": e_v_m / IMPEDANCE_OHM,
            "limit_w_m2": governing.limit_w_m2,
            "ratio": governing.ratio,
            "margin_db": margin_db,
            "min_distance_m": governing.min_distance_m,
            "max_gain_dbi": self.numbers("gain_dbi") + margin_db - NUDGE_DB,
            "max_power_dbm": 10 * np.log10(self.numbers("power_w")) + 30 + margin_db - NUDGE_DB,
        }

    def of_governing(self, by_table: Sequence[Any], otherwise: Any = math.nan) -> Any:
        chosen = np.choose(self.governing.table, [np.broadcast_to(values, len(self.rows)) for values in by_table])
        return np.where(self.governing.limit_w_m2 > 0, chosen, otherwise)

    def listed(self, values: Any) -> list[Any]:
        found: list[Any] = np.broadcast_to(values, len(self.rows)).tolist()
        return found


def _blocks(results: LongResults, size: int) -> Iterator[_Block]:
    return (_Block(results, start, size) for start in range(0, len(results), size))


def csv_chunks(assessment: Assessment) -> Iterator[bytes]:
    yield (",".join(CSV_COLUMNS) + "\n").encode()
    for evaluation in assessment.evaluations:
        document = records.evaluation_json(evaluation, rows=not isinstance(evaluation.transmitters, LongResults))
        if isinstance(evaluation.transmitters, LongResults):
            with np.errstate(all="ignore"):
                yield from _csv_rows(document, evaluation.transmitters)
        yield _csv_text(records.evaluation_rows(document))


def _csv_text(rows: Iterable[dict[str, Any]], columns: Sequence[str] = CSV_COLUMNS) -> bytes:
    return "".join(plain.csv_line(columns, row) for row in rows).encode(errors="replace")


def _csv_rows(document: dict[str, Any], results: LongResults) -> Iterator[bytes]:
    def rows(found: Iterable[Any]) -> Iterator[dict[str, Any]]:
        return records.evaluation_rows(
            document | {"transmitters": map(records.transmitter_record, found), "groups": ()}
        )

    name_at, kinds = CSV_COLUMNS.index("name"), list(rows(results.kinds))
    head = _csv_text(kinds[:1], CSV_COLUMNS[:name_at])[:-1] + b","
    tails = np.array([b"," + _csv_text([kind], CSV_COLUMNS[name_at + 1 + len(FIGURES) :]) for kind in kinds], object)
    for block in _blocks(results, _CSV_ROWS):
        count = len(block.rows)
        pieces = [head, b"", b",", b"", b""] * count
        if count:
            pieces[1::5], pieces[3::5] = _csv_names(block.texts("name")), _csv_numbers(block)
            pieces[4::5] = tails.take(block.kind).tolist()
        if block.odd:
            lines = [b"".join(pieces[start : start + 5]) for start in range(0, len(pieces), 5)]
            pieces = block.merged(lines, (_csv_text([row]) for row in rows(results[row] for row in block.odd)))
        yield b"".join(pieces)


def _csv_names(names: Sequence[str]) -> list[bytes]:
    text = " ".join(names)
    if not text.isprintable() or re.search('[",;]', text) or re.search(r"\n\s*[-=+@]", "\n" + "\n".join(names)):
        return [plain.csv_cell(name).encode(errors="replace") for name in names]
    return "\n".join(names).encode().split(b"\n")


def _csv_numbers(block: _Block) -> list[bytes]:
    """Each row's figures, joined by commas. orjson prints floats exactly, ten times faster than repr."""
    figures = block.figures()
    table = np.column_stack([np.broadcast_to(figures[name], len(block.rows)) for name in FIGURES])
    text = orjson.dumps(table, option=orjson.OPT_SERIALIZE_NUMPY)[2:-2]
    return (text.replace(b"null", b"") if np.isnan(table).any() else text).split(b"],[")


def json_chunks(assessment: Assessment) -> Iterator[bytes]:
    documents = []
    for evaluation in assessment.evaluations:
        results = evaluation.transmitters
        documents.append(records.evaluation_json(evaluation, rows=not isinstance(results, LongResults)))
        if isinstance(results, LongResults):
            documents[-1]["transmitters"] = map(_transmitters, _blocks(results, _JSON_ROWS))
            documents[-1]["exemptions"] = _exemptions(evaluation, results)
    with np.errstate(all="ignore"):
        yield from plain.json_chunks(records.assessment_json(assessment, documents))


def _records(shared: Iterable[dict[str, Any]], columns: dict[str, list[Any]]) -> list[dict[str, Any]]:
    """Each row's shared record, with its own values put in. orjson writes NaN as null."""
    names, found = list(columns), []
    for record, values in zip(shared, zip(*columns.values(), strict=True), strict=False):
        found.append(own := record.copy())
        own.update(zip(names, values, strict=True))
    return found


def _transmitters(block: _Block) -> list[dict[str, Any]]:
    arrays = block.figures() | {name: block.numbers(name) for name in records.ASSUMED if name in block.columns.numbers}
    tables = [_table_figures(block.rows, *pair) for pair in _against_each(block)]
    for name in ("averaging_min", "time_factor") if tables else ():
        arrays[name] = block.of_governing([figures[name] for _, figures in tables])
    columns = {name: block.listed(values) for name, values in arrays.items()}
    columns |= {name: list(block.texts(name)) for name in ("name", "radio", "terms")}
    if "carriers" in columns:
        columns["carriers"] = list(map(int, columns["carriers"]))
    each = [_records(repeat(shared), {k: block.listed(v) for k, v in figures.items()}) for shared, figures in tables]
    if each:
        columns["tables"] = [[table for table in row if table["limit_w_m2"] > 0] for row in zip(*each, strict=True)]
    kinds = [records.transmitter_json(result) for result in block.results.kinds]
    found = _records(map(kinds.__getitem__, block.kind.tolist()), columns)
    return block.merged(found, (records.transmitter_json(block.results[row]) for row in block.odd))


def _against_each(block: _Block) -> Iterable[tuple[Any, Any]]:
    return zip(block.kernel.tables, block.kernel.against_each(block.rows), strict=True) if block.kernel else ()


def _table_figures(rows: RowArrays, table: Any, worst: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    at_one_metre = rows.eirp_w * rows.reflection * worst.time_factor / (4 * math.pi)
    s_w_m2 = at_one_metre / (math.nan if rows.distance_m is None else rows.distance_m**2)
    return records.source_of(table.table), {
        "frequency_mhz": worst.frequency_mhz,
        "averaging_min": table.averaging_min(worst.frequency_mhz),
        "time_factor": worst.time_factor,
        "s_w_m2": s_w_m2,
        "limit_w_m2": worst.limit_w_m2,
        "ratio": s_w_m2 / worst.limit_w_m2,
        "min_distance_m": np.sqrt(at_one_metre / worst.limit_w_m2) * NUDGE,
    }


def _exemptions(evaluation: Evaluation, results: LongResults) -> Iterator[list[dict[str, Any]]]:
    def listed(row: int | None) -> list[dict[str, Any]]:
        return [records.exemption_record(evaluation, result) for result in results.routes(row)]

    def shared(data: Any, route: Route | None) -> dict[str, Any]:
        result = route and RouteResult(data.name, "", 0, data.citation, data.evidence, route)
        return records.exemption_record(evaluation, result) if result else {}

    for block in _blocks(results, _JSON_ROWS):
        by_rule = []
        for routes in block.kernel.rules.routes(block.rows) if block.kernel and len(block.rows) else ():
            cases = [shared(routes.data, route) for route in routes.cases]
            columns = {name: routes.figure(name).tolist() for name in ("power_w", "threshold_w", "ratio")}
            columns["transmitter"] = block.texts("name")
            by_rule.append(_records(map(cases.__getitem__, routes.case.tolist()), columns))
        rows = block.merged(list(zip(*by_rule, strict=True)) or [()] * len(block.rows), map(listed, block.odd))
        yield [record for row in rows for record in row if "rule" in record]
    yield listed(None)
