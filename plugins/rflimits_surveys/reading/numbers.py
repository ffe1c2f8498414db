"""Turn a long column into an array without looking at each cell in Python."""

import math
from collections.abc import Sequence

import numpy as np

from rflimits_surveys.logs import Floats
from rflimits_tables.grid import joined

# Where the decimal mark is or may be a comma, a point could separate thousands. It is spoilt, so that `float` fails.
_FOR_FLOAT = {",": str.maketrans(".,", "?."), "?": str.maketrans(".", "?")}


def plain_numbers(cells: Sequence[str], decimal_mark: str | None) -> Floats:
    """Convert the cells that hold a number and nothing else. Any other is NaN, and is left to the full parser."""
    count = len(cells)
    if decimal_mark in _FOR_FLOAT:
        cells = joined(cells).translate(_FOR_FLOAT[decimal_mark]).split("\n")
    try:
        numbers = np.fromiter(map(float, cells), float, count)  # twice as fast, where every cell is a number
    except ValueError:
        numbers = np.fromiter(map(_number_or_nan, cells), float, count)
    numbers[np.isinf(numbers)] = np.nan
    return numbers


def _number_or_nan(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan
