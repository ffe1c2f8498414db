"""Long tables as arrays. A row that is not a plain set of numbers goes through the usual row reader."""

import contextlib
import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

import numpy as np

from rflimits import units
from rflimits.catalog.arrays import Floats
from rflimits.errors import InputError
from rflimits.exposure.device import RANGES, Transmitter
from rflimits.exposure.register import Register
from rflimits.inputs.tables.cells import cell_values, is_blank, may_run_to_thousands
from rflimits.inputs.tables.declared import MAX_TUNE_UP, rank
from rflimits.inputs.tables.headings import Column
from rflimits.inputs.tables.reader import TableReader
from rflimits.inputs.tables.rows import TIME_AVERAGED
from rflimits.inputs.transmitter import QUANTITIES
from rflimits.physics import DIPOLE_DBI

_BLOCK_ROWS = 20_000
_ATTRIBUTES = {
    "frequency": "frequency_mhz",
    "power": "power_w",
    "gain": "gain_dbi",
    **{key: QUANTITIES[key][0] for key in ("tune_up", "loss", "duty", "distance", "reflection")},
}
_SHARED_ONLY = ("use", "body", "service")
_FACTORS = {**units.MHZ_PER_UNIT, **units.W_PER_UNIT, **units.M_PER_UNIT, "%": 0.01, "x": 1.0, "dB": 1.0}
_UNITS = {
    "frequency": units.MHZ_PER_UNIT,
    "power": (*units.W_PER_UNIT, *units.DBW_OFFSET),
    "gain": units.GAIN_UNITS,
    "distance": units.M_PER_UNIT,
    "duty": ("%", "x"),
    "reflection": ("x",),
    "tune_up": ("dB",),
    "loss": ("dB",),
}
_BARE = {"frequency": "MHz", "duty": "x", "reflection": "x", "tune_up": "dB", "loss": "dB"}


def read_register(reader: TableReader, on_progress: Callable[[int], object]) -> Register | None:
    """None where the table has radios, ports, several powers or an antenna model."""
    by_field = reader.row_reader.columns
    shared = {*reader.row_reader.defaults, *reader.row_reader.stated}
    if (
        not {"frequency", "power"} <= by_field.keys() <= _ATTRIBUTES.keys()
        or not shared <= {*_ATTRIBUTES, *_SHARED_ONLY}
        or any(len(columns) > 1 for columns in by_field.values())
        or ("tune_up" in by_field and rank(by_field["power"][0]) == MAX_TUNE_UP)
        or ("duty" in by_field and by_field["power"][0].has(*TIME_AVERAGED))  # each row's duty must be looked at
    ):
        return None
    columns = {_ATTRIBUTES[key]: column for key, [column] in by_field.items()}
    kind = _usual_kind(reader, columns["power_w"])
    names: list[str] = []
    blocks: list[Floats] = []
    others: dict[int, Transmitter] = {}
    template = None
    first = reader.layout.header.stop + 1
    data = reader.data()
    while rows := list(islice(data, _BLOCK_ROWS)):
        blank = [""] * reader.width
        cells = list(zip(*(row if len(row) == reader.width else blank for row in rows), strict=True))
        values = np.array([_numbers(cells[c.index], c, reader, name, kind) for name, c in columns.items()])
        plain = ~np.isnan(values).any(axis=0)
        if kind != "conducted" and "loss_db" in columns:
            plain &= values[list(columns).index("loss_db")] == 0
        keep = np.ones(len(rows), bool)
        if template and plain.all() and (fast := _names(cells, reader)):
            names += fast
            reader.name(first + len(rows) - 1, rows[-1])
        else:
            for offset, (row, is_plain) in enumerate(zip(rows, plain.tolist(), strict=True)):
                if is_plain and template:
                    names.append(reader.name(first + offset, row))
                elif read := reader.read(first + offset, row):
                    # The first plain row goes the long way too, which vouches for the shared values.
                    if is_plain:
                        template = read.transmitter
                    others[len(names)] = read.transmitter
                    names.append(read.transmitter.name)
                else:
                    keep[offset] = False
        blocks.append(values[:, keep])
        first += len(rows)
        on_progress(len(rows))
    reader.finish(len(names))
    arrays = dict(zip(columns, np.concatenate(blocks, axis=1), strict=True))
    return Register(names, template or others[0], arrays, others)


def _usual_kind(reader: TableReader, column: Column) -> str:
    """Conducted, EIRP or ERP, going by the first power."""
    for row in islice(reader.data(), 100):
        with contextlib.suppress(InputError, IndexError):
            return units.parse_power(cell_values(row[column.index], column, reader.mark_of)[0]).kind
    return (column.radiated or "conducted").lower()


def _names(cells: Sequence[Sequence[str]], reader: TableReader) -> list[str] | None:
    columns = reader.layout.of("name")
    if len(columns) != 1 or any(map(is_blank, (name for name in cells[columns[0].index] if not name[-1:].isdigit()))):
        return None
    return list(map(str.strip, cells[columns[0].index]))


def _numbers(cells: Sequence[str], column: Column, reader: TableReader, attribute: str, kind: str) -> Floats:
    """A column in the attribute's unit; NaN where a cell is not one plain, valid value."""
    with np.errstate(all="ignore"):
        values = _uniform(cells, column, reader, kind)
    if values is None:
        parsed = dict(_one_by_one(set(cells), column, reader, kind))
        values = np.array([parsed.get(cell, math.nan) for cell in cells])
    lowest, highest = RANGES[attribute][:2]
    return np.where((values >= lowest) & (values <= highest), values, np.nan)


def _uniform(cells: Sequence[str], column: Column, reader: TableReader, kind: str) -> Floats | None:
    """The quick way, for a block of bare numbers that all have the same unit."""
    field = column.field or ""
    suffix = re.sub(r"^[-+0-9.,e]*", "", cells[0])
    unit = suffix.strip() or column.unit or _BARE.get(field)
    if field == "power" and kind != (column.radiated or "conducted").lower():  # each cell must say so itself
        unit = unit.removesuffix(f" {kind.upper()}") if unit and unit.endswith(f" {kind.upper()}") else None
    text = "\n".join(cells) + "\n"
    if unit is None or unit not in _UNITS[field] or text.count(suffix + "\n") != len(cells):
        return None
    text = text.replace(suffix + "\n", "\n") if suffix else text
    mark = reader.mark_of(column)
    if mark == "," and "." not in text:
        text = text.replace(",", ".")
    elif mark in (",", "?") and (may_run_to_thousands(column) or field == "distance"):
        return None
    if text.encode().translate(None, b"0123456789.-+e\n"):
        return None
    factor = _FACTORS.get(unit, 1.0)
    shift = round(math.log10(factor))
    # Scaling the text keeps 1.1 GHz at exactly 1100 MHz.
    exact = shift != 0 and math.isclose(10.0**shift, factor) and "e" not in text
    try:
        values: Floats = np.array(
            list(map(float, (text.replace("\n", f"e{shift}\n") if exact else text).split("\n")[:-1]))
        )
    except ValueError:
        return None
    if unit in units.DBW_OFFSET:
        return 10.0 ** ((values + units.DBW_OFFSET[unit]) / 10)
    if field == "gain":
        return 10 * np.log10(values) if unit == "x" else values + (DIPOLE_DBI if unit == "dBd" else 0)
    return values if exact else values * factor


def _one_by_one(cells: set[str], column: Column, reader: TableReader, kind: str) -> Iterator[tuple[str, float]]:
    for cell in cells:
        with contextlib.suppress(InputError):
            text, *second = cell_values(cell, column, reader.mark_of)
            if second:
                continue
            if column.field == "frequency":
                low_mhz, high_mhz = units.parse_frequency_mhz(text)
                yield cell, low_mhz if low_mhz == high_mhz else math.nan
            elif column.field == "power":
                power = units.parse_power(text)
                usual = power.tune_up_db is None and power.kind == kind
                yield cell, power.power_w if usual else math.nan
            else:
                yield (
                    cell,
                    (units.parse_gain_dbi if column.field == "gain" else QUANTITIES[column.field or ""][1])(text),
                )
