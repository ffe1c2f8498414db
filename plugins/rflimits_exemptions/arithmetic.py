"""Arithmetic that takes floats or NumPy arrays alike, so that each rule is written once. Floats never import NumPy."""

import itertools
import math
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from typing import Any

from rflimits import Formula

parse_formula = cache(Formula)


def _numpy_for(*values: Any) -> Any:
    """Return the NumPy module if any of `values` is an array, or else None."""
    for value in values:
        if getattr(value, "ndim", 0):
            return import_module("numpy")
    return None


def anywhere(condition: Any) -> bool:
    """Tell whether a boolean is true, or any element of an array of booleans."""
    return bool(condition.any() if _numpy_for(condition) else condition)


def where(condition: Any, then: Any, otherwise: Any) -> Any:
    """Choose `then` where `condition` is true and `otherwise` elsewhere, as numpy.where does."""
    if numpy := _numpy_for(condition):
        return numpy.where(condition, then, otherwise)
    return then if condition else otherwise


def minimum(a: Any, b: Any) -> Any:
    numpy = _numpy_for(a, b)
    return numpy.minimum(a, b) if numpy else min(a, b)


def maximum(a: Any, b: Any) -> Any:
    numpy = _numpy_for(a, b)
    return numpy.maximum(a, b) if numpy else max(a, b)


def clip(value: Any, low: float, high: float) -> Any:
    return minimum(maximum(value, low), high)


def log10(value: Any) -> Any:
    numpy = _numpy_for(value)
    return numpy.log10(value) if numpy else math.log10(value)


def evaluate_formula(text: str | float, frequency_mhz: Any) -> Any:
    """Evaluate a number or a formula in f from a limit file, at one frequency or at an array of them."""
    formula = parse_formula(text)
    numpy = _numpy_for(frequency_mhz)
    if not numpy:
        return formula(frequency_mhz)
    if formula.law is None:  # it is no simple power of f
        return numpy.vectorize(formula)(frequency_mhz)
    coefficient, exponent = formula.law
    return coefficient * frequency_mhz**exponent if exponent else coefficient


def interpolate(xs: Sequence[float], ys: Sequence[Any], x: Any, stepwise: bool = False) -> Any:
    """Interpolate `ys` linearly at `x`, between the ascending points `xs`. Beyond either end, the end's value holds.

    With `stepwise`, each value holds until the next point instead.
    """
    y = ys[0]
    for (x0, x1), (y0, y1) in zip(itertools.pairwise(xs), itertools.pairwise(ys), strict=True):
        if not anywhere(x > x0):
            break
        # How much of this interval lies below x, from 0 to 1.
        fraction = x >= x1 * (1 - 1e-12) if stepwise else minimum(maximum(x - x0, 0) / (x1 - x0), 1)
        y = y + fraction * (y1 - y0)
    return y
