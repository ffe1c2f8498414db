"""Read the cells of a column of levels: one at a time, or all the rows of a log at once."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property, lru_cache

import numpy as np

from rflimits.errors import InputError, place, quote
from rflimits.output.grouping import group_by
from rflimits.quantities.units import is_ambiguous, normalise
from rflimits_surveys.levels import LevelCell, LevelUnit, parse_level
from rflimits_surveys.logs import Floats, Indexes
from rflimits_surveys.reading.columns import LevelColumn
from rflimits_surveys.reading.numbers import plain_numbers
from rflimits_tables.notation import Numeric, cell_texts, is_blank

_PLAIN_NUMBER = re.compile(r"(?![1-9][0-9]{0,2}\.[0-9]{3}$)[0-9]{1,9}(?:\.[0-9]{1,20})?")  # 1.500 could mean 1500
_UNDETECTED = re.compile(r"n\.? ?d\.?|bdl|<? ?lo[dq]|not detected|noise( floor)?", re.IGNORECASE)
_OVERLOAD = re.compile(r"ovl|ov(er)?[ -]?(load|range|driven)?", re.IGNORECASE)


class LevelCells:
    """The cells of one column of levels.

    A number with no unit takes that of the column, or else that of its row, or else `default_unit`.
    """

    def __init__(self, column: LevelColumn, cells: Sequence[str], default_unit: LevelUnit | None) -> None:
        self.column, self._cells, self._default_unit = column, cells, default_unit
        self.parse = lru_cache(maxsize=2**16)(self._parse)  # an instrument shows the same few levels many times
        self.used_default_unit = False

    def _unit_of_numbers(self, row_unit: LevelUnit | None) -> LevelUnit | None:
        if unit := self.column.unit or row_unit:
            return unit
        self.used_default_unit = True
        return self._default_unit

    def at(self, record: int, row_unit: LevelUnit | None) -> LevelCell | None:
        return self.parse(self._cells[record], row_unit)

    def _parse(self, cell: str, row_unit: LevelUnit | None) -> LevelCell | None:
        """Parse one cell. Return None if it is empty or says "not detected"."""
        if _PLAIN_NUMBER.fullmatch(cell) and (unit := self._unit_of_numbers(row_unit)):  # the usual cell, and fast
            with suppress(InputError):
                return LevelCell(unit.quantity, unit.level(float(cell)))
        with place(self.column.label):
            text = normalise(cell)
            if is_blank(cell) or _UNDETECTED.fullmatch(text):
                return None
            if _OVERLOAD.fullmatch(text):
                raise InputError("the instrument was overloaded; measure again, or write the top of its range like >20")
            if not isinstance(cell, Numeric):
                if self._may_be_thousands(text):
                    raise InputError(
                        f"{quote(text)} may have a point for thousands; give --decimal point, or remove it"
                    )
                cell = re.sub(r"dB ?\((.*)\)", r"dB\1", cell)  # the brackets of dB(µV/m) would be taken for a remark
            text = cell_texts(cell, replace(self.column.label, unit=None))[0]
            is_bare_number = text[-1:].isdigit() and not re.search("[a-df-z]", text.lower())  # e is an exponent
            return parse_level(text, self._unit_of_numbers(row_unit) if is_bare_number else None)

    def _may_be_thousands(self, text: str) -> bool:
        """Tell whether the point in `text` could separate thousands, as in 1.500 in a table with decimal commas."""
        decibels = self.column.unit and self.column.unit.decibels
        return self.column.label.mark in (",", "?") and is_ambiguous(text, ".") and not decibels

    @cached_property
    def _numbers(self) -> Floats:
        return plain_numbers(self._cells, self.column.label.mark)

    @cached_property
    def _texts(self) -> list[str]:
        """The cells as a list, in which any record is quick to reach. Equal cells are one object, to save memory."""
        return list(map(cache(lambda cell: cell), self._cells))

    def of_log(
        self, records: Indexes, row_unit: LevelUnit | None, report: Callable[[int, InputError], None]
    ) -> list[LevelCell]:
        """Read the cells of `records` as one log for each quantity in them, which is nearly always one.

        `report` is given each cell that cannot be read, with its record.
        """
        logs: defaultdict[str, Floats] = defaultdict(lambda: np.full(len(records), np.nan))
        over_range, measured = set(), set()
        numbers = self._numbers[records]
        unit = None if np.isnan(numbers).all() else self._unit_of_numbers(row_unit)
        plain_levels = unit.levels(numbers) if unit else np.full(len(records), np.nan)
        is_unread = np.isnan(plain_levels)
        if unit and not is_unread.all():
            logs[unit.quantity] = plain_levels
            measured.add(unit.quantity)
        unread = np.flatnonzero(is_unread).tolist()
        for text, offsets in group_by(unread, lambda offset: self._texts[records[offset]]).items():
            try:
                cell = self.parse(text, row_unit)
            except InputError as error:
                report(int(records[offsets[0]]), error)
                continue
            if cell:
                logs[cell.quantity][offsets] = cell.level
                if cell.over_range:
                    over_range.add(cell.quantity)
                if not cell.under_range:
                    measured.add(cell.quantity)
        return [
            LevelCell(quantity, float(np.nanmax(levels)), quantity in over_range, quantity not in measured, levels)
            for quantity, levels in logs.items()
        ]
