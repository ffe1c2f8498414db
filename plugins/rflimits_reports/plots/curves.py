"""Limits against frequency, as points. Nothing here draws, so it needs no plotting library."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from rflimits.catalog.bands import Level, covering, level_at, owned_spans
from rflimits.catalog.choice import Choice
from rflimits.catalog.table import Table
from rflimits.exposure.results import TransmitterResult
from rflimits.quantities.solving import log_space


class Quantity(NamedTuple):
    title: str
    of_level: Callable[[Level], float | None]
    of_result: Callable[[TransmitterResult], float | None]


QUANTITIES = {
    "s": Quantity("Power density", lambda level: level.limit_w_m2, lambda result: result.s_w_m2),
    "e": Quantity("Electric field (V/m)", lambda level: level.e_v_m, lambda result: result.e_v_m),
    "h": Quantity("Magnetic field (A/m)", lambda level: level.h_a_m, lambda result: result.h_a_m),
    "time": Quantity(
        "Averaging time (min)",
        lambda level: level.averaging_min,
        lambda result: result.governing.averaging_min if result.governing else None,
    ),
}


class LimitCurve(NamedTuple):
    choice: Choice
    tier: str
    case: str | None  # where a selector chooses between tables
    frequencies_mhz: list[float]
    values: list[float]  # S is in W/m²; NaN where the rule gives none


def limit_curve(
    tables: Sequence[Table], quantity: str, span_mhz: tuple[float, float] = (0, math.inf)
) -> tuple[list[float], list[float]]:
    """The strictest value of the tables. Each edge has a point on both sides; a gap is NaN."""
    spans = [(max(low, span_mhz[0]), min(high, span_mhz[1])) for table in tables for low, high, _ in owned_spans(table)]
    points = {
        f
        for low, high in spans
        if low <= high
        for f in (math.nextafter(low, 0), *log_space(low, high, 40), math.nextafter(high, math.inf))
    }
    frequencies_mhz, read = sorted(points), QUANTITIES[quantity].of_level
    values = [
        min((value for table in tables if (level := level_at(table, f)) and (value := read(level))), default=math.nan)
        for f in frequencies_mhz
    ]
    return frequencies_mhz, values


def limit_curves(
    asked: Sequence[tuple[Choice, str]], quantity: str, span_mhz: tuple[float, float] = (0, math.inf)
) -> Iterator[LimitCurve]:
    """A curve for each rule, tier and case."""
    for choice, tier in asked:
        tables = covering(table for table in choice.edition.tables if table.tier == tier) if choice.edition else []
        for case in dict.fromkeys(table.case for table in tables) or [None]:
            of_case = [table for table in tables if table.case in (case, None)]
            yield LimitCurve(choice, tier, case, *limit_curve(of_case, quantity, span_mhz))
