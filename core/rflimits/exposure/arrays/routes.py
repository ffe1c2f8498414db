"""Running an edition's exemption rules on arrays of rows."""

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
from rflimits.exposure.exemptions import ExemptionRules, run_rule
from rflimits.exposure.results import Request
from rflimits.plugins.exemptions import Context, Exemption, GroupExemption, Route


class RouteArrays(NamedTuple):
    """One rule's routes for many rows. Row n has `cases[case[n]]`, whose figures may be arrays over all rows."""

    data: RuleData
    cases: list[Route | None]
    case: NDArray[Any]

    @property
    def settles(self) -> NDArray[np.bool_]:
        """Whether this rule exempts each row."""
        return np.array([bool(route and route.settles) for route in self.cases]).take(self.case)

    @property
    def share(self) -> Floats:
        """Each row's share of the threshold, which a group's sum may add; NaN where this rule gives none."""
        remains = np.array([bool(route and route.remains) for route in self.cases]).take(self.case)
        return np.where(remains, math.nan, self.figure("ratio"))

    def figure(self, name: str) -> Floats:
        """Return the attribute `name` of each row's route, with NaN for None."""
        values: list[Any] = [getattr(route, name, None) for route in self.cases]
        shared = [math.nan if np.ndim(value) else value for value in values]
        figures: Floats = np.array(shared, np.float64).take(self.case)
        for number, value in enumerate(values):
            if np.ndim(value):
                np.copyto(figures, value, where=self.case == number)
        return figures


class RuleArrays:
    """An edition's exemption rules for single transmitters, applied to arrays of rows."""

    def __init__(self, rules: ExemptionRules, tier: str, request: Request) -> None:
        self._bound = [(rule, data) for rule, data in rules.bound if isinstance(rule, Exemption)]
        self._edition_tier_date = rules.edition, tier, request.on
        self.takes_arrays = all(rule.cases for rule, _ in self._bound)  # else some go row by row
        of_groups = [rule for rule, _ in rules.bound if isinstance(rule, GroupExemption)]
        # Whether every group's exemption depends only on its rows' shares of the thresholds.
        self.by_shares = self.takes_arrays and all(rule.by_shares for rule in of_groups)

    def routes(self, rows: RowArrays) -> Iterator[RouteArrays]:
        """Yield the routes of `rows` under each rule."""
        first = Device(transmitters=(rows.transmitter(0),))
        for rule, data in self._bound:
            yield RouteArrays(data, *self._cases(rule, rows, Context(*self._edition_tier_date, first, data.values)))

    def exempt(self, rows: RowArrays, failing: Any = False) -> NDArray[np.bool_]:
        """Mark the rows that some rule exempts. A licence threshold does not count for those that are `failing`."""
        exempt = np.zeros(len(rows), bool)
        if not len(rows):
            return exempt
        for routes in self.routes(rows):
            if any(route and route.settles for route in routes.cases):
                is_licence = np.array([bool(route and route.licence) for route in routes.cases])
                exempt |= (
                    routes.settles & ~(is_licence.take(routes.case) & failing) if is_licence.any() else routes.settles
                )
        return exempt

    def outside_rule(self, rows: RowArrays) -> NDArray[np.bool_]:
        """Mark the rows that are under a threshold from which the limits themselves apply."""
        outside = np.zeros(len(rows), bool)
        for routes in self.routes(rows) if len(rows) else ():
            if any(route and route.outside_rule for route in routes.cases):
                outside |= routes.settles
        return outside

    def _cases(self, rule: Exemption, rows: RowArrays, context: Context) -> tuple[list[Route | None], NDArray[Any]]:
        """Run `rule` on all `rows`, as arrays if it can. Return the distinct routes, and each row's index in them."""
        if rule.cases:
            with suppress(Exception):  # one row at a time, the fault is met again and reported
                return _first_cases(rule.cases(rows, context), len(rows))
        routes = [
            run_rule(rule, transmitter, replace(context, device=Device(transmitters=(transmitter,))), [])
            for transmitter in map(rows.transmitter, range(len(rows)))
        ]
        return routes, np.arange(len(rows))


def _first_cases(cases: Any, count: int) -> tuple[list[Route | None], NDArray[Any]]:
    """Give each of `count` rows the first of `cases`, pairs of mask and route, that matches it.

    Return the routes that were taken, after a None for rows that match nothing, and each row's index in that list.
    """
    routes: list[Route | None] = [None]
    case = np.zeros(count, np.uint8)
    unmatched = np.ones(count, bool)
    for condition, route in cases:
        if condition is False:
            continue
        matched = unmatched & condition
        if not matched.any():
            continue
        if route and not (route.exempt is None or isinstance(route.exempt, bool)):
            raise TypeError
        case += matched.view(np.uint8) * np.uint8(len(routes))
        routes.append(route)
        unmatched ^= matched
        if not unmatched.any():  # later cases may not even be computable
            break
    return routes, case
