"""A long column of cells to arrays. Only the plainest notations are read here; notation.py reads the rest."""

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
from rflimits_tables.grid import Packed, joined
from rflimits_tables.labels import Label
from rflimits_tables.notation import is_blank, may_run_to_thousands

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Mask = NDArray[np.bool_]
# Field: its attribute, the unit of a bare number, and the size of each unit.
NUMERIC: dict[str | None, tuple[str, str | None, dict[str, float]]] = {
    "frequency": ("frequency_mhz", "MHz", units.MHZ_PER_UNIT),
    "power": ("power_w", None, {**units.W_PER_UNIT, **dict.fromkeys(units.DBW_OFFSET, 1)}),
    "gain": ("gain_dbi", None, dict.fromkeys(("dBi", "dBd", "x"), 1)),
    "distance": ("distance_m", None, units.M_PER_UNIT),
    "tune_up": ("tune_up_db", "dB", {"dB": 1}),
    "loss": ("loss_db", "dB", {"dB": 1}),
    "duty": ("duty", "x", {"x": 1, "%": 0.01}),
}
_BETWEEN = {"frequency": r" ?([kMG]Hz)? ?(?:-|–|~|to) ?", "power": r" ?(dBm)? ?(?:±|\+/-) ?"}
_NUMBER = r"[0-9]{1,20}(?:\.[0-9]{0,20})?|\.[0-9]{1,20}"
_MOST_SHAPES, _PART = 6, 4096


class Parsed(NamedTuple):
    """A cell that is no plain number has a shape of its own, and NaN for its numbers."""

    shapes: Integers
    first: Floats  # in the unit of its attribute
    second: Floats  # the top of a range, or a tolerance in dB


class _Shape(NamedTuple):
    between: str  # empty for one number
    suffix: str
    unit: str


def parse(cells: Sequence[str], label: Label, as_numbers: bool) -> Parsed:
    shapes, nothing = np.zeros(len(cells), np.intp), np.broadcast_to(np.nan, len(cells))
    if label.field == "radio":  # only whether it is empty bears on the reading
        odd = {cell: code for code, cell in enumerate(set(cells), 1) if is_blank(cell) or not cell.isprintable()}
        return Parsed(np.array([odd.get(cell, 0) for cell in cells]) if odd else shapes, nothing, nothing)
    first, second, left, rest, code = nothing, nothing, np.arange(len(cells)), cells, 0
    tried: list[_Shape] = []
    while as_numbers and label.field in NUMERIC and code < _MOST_SHAPES and (shape := _shape(rest, label, tried)):
        low, high = _read(rest, label, shape)
        read = ~np.isnan(low)
        if not code and read.all():
            return Parsed(shapes, low, high)
        first, second = np.array(first), np.array(second)
        first[left[read]], second[left[read]], shapes[left[read]] = low[read], high[read], code
        left, code, tried = left[~read], code + 1, [*tried, shape]
        rest = list(map((cells if len(left) < 1000 else list(cells)).__getitem__, left.tolist()))
    codes = {cell: code for code, cell in enumerate(dict.fromkeys(rest), code)}
    shapes[left] = np.fromiter(map(codes.__getitem__, rest), np.intp)
    return Parsed(shapes, first, second)


def _shape(cells: Sequence[str], label: Label, tried: Sequence[_Shape]) -> _Shape | None:
    """That of the first plain cell whose shape has not been tried."""
    _, bare, sizes = NUMERIC[label.field]
    between = _BETWEEN.get(label.field or "", "($^)")
    pattern = re.compile(rf"[-+]?[0-9.,]+(?:({between})[0-9.,]+)?( ?([a-zA-Z%]*)(?: EI?RP)? *)")
    for match in filter(None, map(pattern.fullmatch, cells[:1000])):
        unit = match[4] or match[2] or label.unit or (None if label.units else bare)
        # A tolerance is plain only in decibels, and a range only in one unit.
        plain = match[2] in (None, unit) and (not match[1] or label.field != "power" or unit in units.DBW_OFFSET)
        if unit and unit in sizes and plain and (shape := _Shape(match[1] or "", match[3], unit)) not in tried:
            return shape
    return None


def _read(cells: Sequence[str], label: Label, shape: _Shape) -> tuple[Floats, Floats]:
    """NaN where a cell has another shape, or a value that the row reader should look at."""
    starts = range(0, len(cells), _PART)
    parts = cells.parts if isinstance(cells, Packed) else (joined(cells[start : start + _PART]) for start in starts)
    numbers = np.concatenate([_numbers(part, label, shape) for part in parts])
    first, second = np.ascontiguousarray(numbers[:, 0]), np.broadcast_to(np.nan, len(cells))
    if shape.between:
        second = numbers[:, 1]
        first[~(second > first if label.field == "frequency" else second >= 0)] = np.nan
    if shape.unit in units.DBW_OFFSET:
        first = 10.0 ** ((first + units.DBW_OFFSET[shape.unit]) / 10)
    elif label.field == "gain":
        first = 10 * np.log10(first) if shape.unit == "x" else first + (DIPOLE_DBI if shape.unit == "dBd" else 0)
    lowest, highest = RANGES[NUMERIC[label.field][0]][:2]
    if label.field == "frequency" and not (label.unit or shape.suffix.strip()):
        lowest = 30  # a lower one may have been meant in GHz, and an amateur's in kHz
        for low_mhz, high_mhz in (span for band in amateur_bands() for span in band.spans_mhz.values()):
            first[(first >= low_mhz * 1000) & (first <= high_mhz * 1000)] = np.nan
    elif label.field == "distance":
        lowest = NEAREST_M
    elif label.field == "duty":
        highest = math.nextafter(1, 0)  # a full duty has other notes
    first[~((first >= lowest) & (first <= highest))] = np.nan
    return first, second


def _numbers(text: str, label: Label, shape: _Shape) -> Floats:
    """A row of one or two numbers for each line."""
    if label.mark in (",", "?") and (may_run_to_thousands(label) or label.field == "distance"):
        text = text.replace(".", "?")  # it may group thousands
    text = (text.replace(",", ".") if label.mark == "," else text) + "\n"
    size, count, width = NUMERIC[label.field][2][shape.unit], text.count("\n"), 1 + bool(shape.between)
    # Scaling the text keeps 1.1 GHz at exactly 1100 MHz.
    shift = round(math.log10(size))
    exponent, size = (f"e{shift}", 1) if shift and math.isclose(10.0**shift, size) else ("", size)
    figures = b"0123456789." + (b"" if "-" in shape.between else b"-")
    if text.encode(errors="replace").translate(None, figures) == f"{shape.between}{shape.suffix}\n".encode() * count:
        listed = text.replace(shape.suffix + "\n", exponent + ",")
        listed = listed.replace(shape.between, exponent + ",") if shape.between else listed
        with suppress(ValueError):  # JSON has the quickest parser of numbers, and the strictest
            numbers = orjson.loads(f"[{listed[:-1]}]")
            return _scaled(numbers, size).reshape(count, width)
    second = f"{re.escape(shape.between)}({_NUMBER})" if shape.between else "()"
    found = re.findall(rf"(?:([-+]?(?:{_NUMBER})){second}{re.escape(shape.suffix)}|.*)\n", text)
    values = [float(number + exponent) if number else math.nan for pair in found for number in pair[:width]]
    return _scaled(values, size).reshape(count, width)


def _scaled(numbers: Sequence[float], size: float) -> Floats:
    array: Floats = np.fromiter(numbers, float, len(numbers))
    return array if size == 1 else array * size
