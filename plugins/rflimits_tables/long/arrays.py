"""Parsing a long column of cells into arrays. Only the plainest notations are read here; notation.py reads the rest."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import orjson
from numpy.typing import NDArray

from rflimits.devices.transmitter import NEAREST_M, RANGES
from rflimits.inputs.terms.bands import amateur_bands
from rflimits.quantities import units
from rflimits.quantities.physics import DIPOLE_DBI
from rflimits_tables.grid import PackedColumn, joined
from rflimits_tables.labels import Label
from rflimits_tables.notation import is_blank, may_run_to_thousands

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Mask = NDArray[np.bool_]
# For each field: the transmitter's attribute, the unit of a bare number, and the size of each unit.
NUMERIC_FIELDS: dict[str | None, tuple[str, str | None, dict[str, float]]] = {
    "frequency": ("frequency_mhz", "MHz", units.MHZ_PER_UNIT),
    "power": ("power_w", None, {**units.W_PER_UNIT, **dict.fromkeys(units.DBW_OFFSET, 1)}),
    "gain": ("gain_dbi", None, dict.fromkeys(("dBi", "dBd", "x"), 1)),
    "distance": ("distance_m", None, units.M_PER_UNIT),
    "tune_up": ("tune_up_db", "dB", {"dB": 1}),
    "loss": ("loss_db", "dB", {"dB": 1}),
    "duty": ("duty", "x", {"x": 1, "%": 0.01}),
}
# What stands between the two numbers of a frequency range, or of a power and its tolerance.
_PAIR_SEPARATORS = {"frequency": r" ?([kMG]Hz)? ?(?:-|–|~|to) ?", "power": r" ?(dBm)? ?(?:±|\+/-) ?"}
_NUMBER = r"[0-9]{1,20}(?:\.[0-9]{0,20})?|\.[0-9]{1,20}"
_MOST_NOTATIONS = 6
_CELLS_PER_PART = 4096


class ParsedColumn(NamedTuple):
    """The numbers in a column's cells, and a code in `shapes` that is the same for cells that are read alike.

    Cells in one plain notation share a shape. Each other text has a shape of its own, and NaN for its numbers.
    """

    shapes: Integers
    first: Floats  # in the unit of its attribute
    second: Floats  # the top of a range, or a tolerance in dB


class _Notation(NamedTuple):
    """How a cell is written around its numbers. "2400-2483 MHz" has the separator "-" and the suffix " MHz"."""

    separator: str  # empty for one number
    suffix: str
    unit: str


def parse_column(cells: Sequence[str], label: Label, as_numbers: bool) -> ParsedColumn:
    """Parse the cells under `label`, one notation after another. Without `as_numbers`, only tell their texts apart."""
    shapes = np.zeros(len(cells), np.intp)
    first = second = np.broadcast_to(np.nan, len(cells))
    if label.field == "radio":  # only whether a radio's name is blank or invalid bears on how its row is read
        odd = {cell: code for code, cell in enumerate(set(cells), 1) if is_blank(cell) or not cell.isprintable()}
        if odd:
            shapes = np.array([odd.get(cell, 0) for cell in cells])
        return ParsedColumn(shapes, first, second)
    unread_rows = np.arange(len(cells))
    unread_cells = cells
    tried: list[_Notation] = []
    while as_numbers and label.field in NUMERIC_FIELDS and len(tried) < _MOST_NOTATIONS:
        notation = _next_notation(unread_cells, label, tried)
        if not notation:
            break
        new_first, new_second = _read_notation(unread_cells, label, notation)
        is_read = ~np.isnan(new_first)
        if not tried and is_read.all():
            return ParsedColumn(shapes, new_first, new_second)
        first = np.array(first)  # a writable copy
        second = np.array(second)
        read_rows = unread_rows[is_read]
        first[read_rows] = new_first[is_read]
        second[read_rows] = new_second[is_read]
        shapes[read_rows] = len(tried)
        tried.append(notation)
        unread_rows = unread_rows[~is_read]
        indexable = cells if len(unread_rows) < 1000 else list(cells)  # a packed column is slow to index often
        unread_cells = list(map(indexable.__getitem__, unread_rows.tolist()))
    codes = {cell: code for code, cell in enumerate(dict.fromkeys(unread_cells), len(tried))}
    shapes[unread_rows] = np.fromiter(map(codes.__getitem__, unread_cells), np.intp)
    return ParsedColumn(shapes, first, second)


def _next_notation(cells: Sequence[str], label: Label, tried: Sequence[_Notation]) -> _Notation | None:
    """Find, among the first cells, a plain notation with a known unit that is not in `tried`."""
    _, default_unit, sizes = NUMERIC_FIELDS[label.field]
    column_unit = label.unit or (None if label.units else default_unit)
    separators = _PAIR_SEPARATORS.get(label.field or "", "($^)")  # the default matches nothing
    pattern = re.compile(rf"[-+]?[0-9.,]+(?:({separators})[0-9.,]+)?( ?([a-zA-Z%]*)(?: EI?RP)? *)")
    for match in filter(None, map(pattern.fullmatch, cells[:1000])):
        separator, first_unit, suffix, last_unit = match.groups()
        unit = last_unit or first_unit or column_unit
        if not unit or unit not in sizes or first_unit not in (None, unit):
            continue
        if separator and label.field == "power" and unit not in units.DBW_OFFSET:
            continue  # a tolerance is plain only in decibels
        notation = _Notation(separator or "", suffix, unit)
        if notation not in tried:
            return notation
    return None


def _read_notation(cells: Sequence[str], label: Label, notation: _Notation) -> tuple[Floats, Floats]:
    """Read the first and second number of each cell in `notation`, with the first in its attribute's unit.

    The first is NaN where a cell is written otherwise, or has a value that the row reader should look at.
    """
    starts = range(0, len(cells), _CELLS_PER_PART)
    parts = (
        cells.parts
        if isinstance(cells, PackedColumn)
        else (joined(cells[start : start + _CELLS_PER_PART]) for start in starts)
    )
    numbers = np.concatenate([_parse_lines(part, label, notation) for part in parts])
    first = np.ascontiguousarray(numbers[:, 0])
    second = np.broadcast_to(np.nan, len(cells))
    if notation.separator:
        second = numbers[:, 1]
        is_valid = second > first if label.field == "frequency" else second >= 0
        first[~is_valid] = np.nan
    if notation.unit in units.DBW_OFFSET:
        first = 10.0 ** ((first + units.DBW_OFFSET[notation.unit]) / 10)
    elif label.field == "gain" and notation.unit == "x":
        first = 10 * np.log10(first)
    elif label.field == "gain":
        first = first + (DIPOLE_DBI if notation.unit == "dBd" else 0)
    lowest, highest = RANGES[NUMERIC_FIELDS[label.field][0]][:2]
    if label.field == "frequency" and not (label.unit or notation.suffix.strip()):
        lowest = 30  # a lower one may have been meant in GHz, and an amateur's in kHz
        for low_mhz, high_mhz in (span for band in amateur_bands() for span in band.spans_mhz.values()):
            first[(first >= low_mhz * 1000) & (first <= high_mhz * 1000)] = np.nan
    elif label.field == "distance":
        lowest = NEAREST_M
    elif label.field == "duty":
        highest = math.nextafter(1, 0)  # a full duty has other notes
    first[~((first >= lowest) & (first <= highest))] = np.nan
    return first, second


def _parse_lines(text: str, label: Label, notation: _Notation) -> Floats:
    """Parse `text`, which has a cell on each line, into a row of one or two numbers for each cell.

    The numbers are multiplied by the size of the notation's unit. A cell in another notation gives NaN.
    """
    if label.mark in (",", "?") and (may_run_to_thousands(label) or label.field == "distance"):
        text = text.replace(".", "?")  # a point may group thousands here, so such a cell is left to the row reader
    if label.mark == ",":
        text = text.replace(",", ".")
    text += "\n"
    separator, suffix, unit = notation
    cell_count = text.count("\n")
    width = 2 if separator else 1
    size = NUMERIC_FIELDS[label.field][2][unit]
    # A power of ten is written into the text as an exponent, which keeps 1.1 GHz at exactly 1100 MHz.
    exponent = ""
    shift = round(math.log10(size))
    if shift and math.isclose(10.0**shift, size):
        exponent = f"e{shift}"
        size = 1

    digits = b"0123456789." if "-" in separator else b"0123456789.-"
    without_numbers = text.encode(errors="replace").translate(None, digits)
    if without_numbers == f"{separator}{suffix}\n".encode() * cell_count:  # every cell has this notation
        listed = text.replace(suffix + "\n", exponent + ",")
        if separator:
            listed = listed.replace(separator, exponent + ",")
        with suppress(ValueError):  # JSON has the quickest parser of numbers, and the strictest
            numbers = orjson.loads(f"[{listed[:-1]}]")
            return _scaled(numbers, size).reshape(cell_count, width)
    second = f"{re.escape(separator)}({_NUMBER})" if separator else "()"
    pairs = re.findall(rf"(?:([-+]?(?:{_NUMBER})){second}{re.escape(suffix)}|.*)\n", text)
    values = [float(number + exponent) if number else math.nan for pair in pairs for number in pair[:width]]
    return _scaled(values, size).reshape(cell_count, width)


def _scaled(numbers: Sequence[float], size: float) -> Floats:
    array: Floats = np.fromiter(numbers, float, len(numbers))
    return array if size == 1 else array * size
