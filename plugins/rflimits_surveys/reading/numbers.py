"""Turn a long column into an array without looking at each cell in Python."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from rflimits_surveys.logs import Floats, Indexes


def _with_point(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan


def _with_comma(cell: str) -> float:
    return math.nan if "." in cell else _with_point(cell.replace(",", "."))


def _whole(cell: str) -> float:
    return math.nan if "." in cell else _with_point(cell)


_BY_DECIMAL_MARK: dict[str | None, Callable[[str], float]] = {",": _with_comma, "?": _whole}


def plain_numbers(cells: Sequence[str], decimal_mark: str | None) -> Floats:
    """Convert the cells that hold a number and nothing else. Any other is NaN, and is left to the full parser."""
    numbers = None
    if decimal_mark not in _BY_DECIMAL_MARK:
        with suppress(ValueError):  # twice as fast, where every cell is a number
            numbers = np.fromiter(map(float, cells), float, len(cells))
    if numbers is None:
        numbers = np.fromiter(map(_BY_DECIMAL_MARK.get(decimal_mark, _with_point), cells), float, len(cells))
    numbers[np.isinf(numbers)] = np.nan
    return numbers


def indexes_by_value(values: Indexes) -> list[Indexes]:
    """Return, for each distinct one of `values` in rising order, the indexes at which it occurs."""
    order = np.argsort(values, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(values[order])) + 1)
