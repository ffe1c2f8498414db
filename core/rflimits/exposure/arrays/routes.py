"""An edition's exemption rules on many rows."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rflimits.catalog.arrays import Floats
from rflimits.catalog.content import RuleData
from rflimits.devices.device import Device
from rflimits.exposure.arrays.rows import RowArrays
from rflimits.exposure.exemptions import Rules, run_rule
from rflimits.exposure.results import Request
from rflimits.plugins.exemptions import Context, Exemption, GroupExemption, Route


class RouteArrays(NamedTuple):
    """Row n has the route `cases[case[n]]`, whose figures may be arrays with a value for every row."""

    data: RuleData
    cases: list[Route | None]
    case: NDArray[Any]

    @property
    def settles(self) -> NDArray[np.bool_]:
        return np.array([bool(route and route.settles) for route in self.cases]).take(self.case)

    @property
    def share(self) -> Floats:
        """What each row can add to a group's sum; NaN where this route gives nothing."""
        remains = np.array([bool(route and route.remains) for route in self.cases]).take(self.case)
        return np.where(remains, math.nan, self.figure("ratio"))

    def figure(self, name: str) -> Floats:
        """NaN for None."""
        values: list[Any] = [getattr(route, name, None) for route in self.cases]
        shared = [math.nan if np.ndim(value) else value for value in values]
        figures: Floats = np.array(shared, np.float64).take(self.case)
        for number, value in enumerate(values):
            if np.ndim(value):
                np.copyto(figures, value, where=self.case == number)
        return figures


class RuleArrays:
    def __init__(self, rules: Rules, tier: str, request: Request) -> None:
        self._bound = [(rule, data) for rule, data in rules.bound if isinstance(rule, Exemption)]
        self._about = rules.edition, tier, request.on
        self.takes_arrays = all(rule.cases for rule, _ in self._bound)
        of_groups = [rule for rule, _ in rules.bound if isinstance(rule, GroupExemption)]
        self.by_shares = self.takes_arrays and all(rule.by_shares for rule in of_groups)

    def routes(self, rows: RowArrays) -> Iterator[RouteArrays]:
        first = Device(transmitters=(rows.transmitter(0),))
        for rule, data in self._bound:
            yield RouteArrays(data, *self._cases(rule, rows, Context(*self._about, first, data.values)))

    def exempt(self, rows: RowArrays) -> NDArray[np.bool_]:
        exempt = np.zeros(len(rows), bool)
        for routes in self.routes(rows) if len(rows) else ():
            if any(route and route.settles for route in routes.cases):
                exempt |= routes.settles
        return exempt

    def _cases(self, rule: Exemption, rows: RowArrays, context: Context) -> tuple[list[Route | None], NDArray[Any]]:
        if rule.cases:
            with suppress(Exception):  # one row at a time, the fault is met again and reported
                return _first_cases(rule.cases(rows, context), len(rows))
        routes = [
            run_rule(rule, transmitter, replace(context, device=Device(transmitters=(transmitter,))), [])
            for transmitter in map(rows.transmitter, range(len(rows)))
        ]
        return routes, np.arange(len(rows))


def _first_cases(cases: Any, count: int) -> tuple[list[Route | None], NDArray[Any]]:
    routes: list[Route | None] = [None]
    case, left = np.zeros(count, np.uint8), np.ones(count, bool)
    for condition, route in cases:
        if condition is not False and (taken := left & condition).any():
            if route and not (route.exempt is None or isinstance(route.exempt, bool)):
                raise TypeError
            case += taken.view(np.uint8) * np.uint8(len(routes))
            routes.append(route)
            left ^= taken
            if not left.any():  # later cases may not even be computable
                break
    return routes, case
