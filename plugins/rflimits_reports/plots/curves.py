"""Limits against frequency, as points. Nothing here draws, so it needs no plotting library."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from rflimits.catalog.bands import Level, covering_tables, level_at, owned_spans
from rflimits.catalog.choice import Choice
from rflimits.catalog.table import Table
from rflimits.exposure.results import TransmitterResult
from rflimits.quantities.solving import log_space

_POINTS_PER_BAND = 40


class PlottedQuantity(NamedTuple):
    """A quantity for the vertical axis, and how to read it from a rule's limit and from a transmitter's result."""

    title: str
    of_level: Callable[[Level], float | None]
    of_result: Callable[[TransmitterResult], float | None]


QUANTITIES = {
    "s": PlottedQuantity("Power density", lambda level: level.limit_w_m2, lambda result: result.s_w_m2),
    "e": PlottedQuantity("Electric field (V/m)", lambda level: level.e_v_m, lambda result: result.e_v_m),
    "h": PlottedQuantity("Magnetic field (A/m)", lambda level: level.h_a_m, lambda result: result.h_a_m),
    "time": PlottedQuantity(
        "Averaging time (min)",
        lambda level: level.averaging_min,
        lambda result: result.governing.averaging_min if result.governing else None,
    ),
}


class LimitCurve(NamedTuple):
    """One rule's limit against frequency, for one tier."""

    choice: Choice
    tier: str
    case: str | None  # names the tables drawn, where a rule has different ones for different cases
    frequencies_mhz: list[float]
    values: list[float]  # S is in W/m²; NaN where the rule gives none


def limit_curve(
    tables: Sequence[Table], quantity: str, span_mhz: tuple[float, float] = (0, math.inf)
) -> tuple[list[float], list[float]]:
    """Return frequencies within `span_mhz`, and the strictest limit that `tables` set at each, or NaN if none.

    There is a point just outside each band's edges too, so that a step in the limit is drawn upright.
    """
    samples_mhz: set[float] = set()
    for table in tables:
        for band_low_mhz, band_high_mhz, _ in owned_spans(table):
            low_mhz = max(band_low_mhz, span_mhz[0])
            high_mhz = min(band_high_mhz, span_mhz[1])
            if low_mhz <= high_mhz:
                samples_mhz.update(log_space(low_mhz, high_mhz, _POINTS_PER_BAND))
                samples_mhz.update((math.nextafter(low_mhz, 0), math.nextafter(high_mhz, math.inf)))
    frequencies_mhz = sorted(samples_mhz)
    return frequencies_mhz, [_strictest_limit(tables, quantity, frequency_mhz) for frequency_mhz in frequencies_mhz]


def _strictest_limit(tables: Sequence[Table], quantity: str, frequency_mhz: float) -> float:
    """Return the lowest limit on `quantity` that any of `tables` sets at a frequency, or NaN if none sets one."""
    levels = (level_at(table, frequency_mhz) for table in tables)
    limits = (QUANTITIES[quantity].of_level(level) for level in levels if level)
    return min(filter(None, limits), default=math.nan)


def limit_curves(
    asked: Sequence[tuple[Choice, str]], quantity: str, span_mhz: tuple[float, float] = (0, math.inf)
) -> Iterator[LimitCurve]:
    """Yield a curve for each rule and tier in `asked`; one for each case, where the rule's tables have cases."""
    for choice, tier in asked:
        tables = (
            covering_tables(table for table in choice.edition.tables if table.tier == tier) if choice.edition else []
        )
        cases = list(dict.fromkeys(table.case for table in tables)) or [None]
        for case in cases:
            tables_of_case = [table for table in tables if table.case in (case, None)]
            yield LimitCurve(choice, tier, case, *limit_curve(tables_of_case, quantity, span_mhz))
