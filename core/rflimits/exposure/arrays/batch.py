"""Evaluating independent far-field rows that are given as arrays, for `rflimits.evaluate_batch`."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rflimits.catalog.arrays import Floats
from rflimits.catalog.choice import Choice
from rflimits.catalog.content import NearBody
from rflimits.catalog.edition import Edition
from rflimits.catalog.scoping import is_referred_as_product, rule_for_products
from rflimits.devices.transmitter import NEAREST_M, PRODUCT_USES, RANGES, TERMINAL_EIRP_W
from rflimits.exposure.arrays.kernel import Bytes, FigureArrays, Kernel
from rflimits.exposure.arrays.rows import RowArrays
from rflimits.exposure.results import Request
from rflimits.exposure.verdict import CLEAR, VerdictFact, is_near_body, verdict_for
from rflimits.exposure.without_levels import EXEMPT_WITHOUT_ESTIMATE, leaves_out_small_stations
from rflimits.plugins.guard import prints_to_stderr

_INVALID = 128  # one bit above every VerdictFact
# The verdict for each value that a row's facts can have.
_VERDICTS = np.array([verdict_for(VerdictFact(facts)) for facts in range(_INVALID)] + ["invalid"] * _INVALID, object)
_IS_CLEAR = np.array([verdict in CLEAR for verdict in _VERDICTS])
_FAILS_IN_NEAR_FIELD = (VerdictFact.OVER | VerdictFact.NEAR_FIELD).value
_BOUNDS = {name: RANGES[name][:2] for name in ("frequency_mhz", "duty", "reflection")}
_BOUNDS |= {"eirp_w": RANGES["power_w"][:2], "distance_m": (NEAREST_M, RANGES["distance_m"][1])}


@dataclass(frozen=True, eq=False)
class BatchResult:
    """The answer of `rflimits.evaluate_batch`. Figures are NaN for rows that are invalid or not covered."""

    edition: Edition | None
    tier: str
    s_w_m2: Floats
    limit_w_m2: Floats
    ratio: Floats
    min_distance_m: Floats
    verdict: NDArray[np.object_]  # `pass`, `exempt`, `fail`, `inconclusive`, `invalid`, or None with no distance


def assess_rows(rows: RowArrays, shape: tuple[int, ...], request: Request) -> BatchResult:
    """Judge `rows` under the one rule and tier of `request`, and return arrays of the given `shape`."""
    [(choice, tier)] = request.asked
    if rows.use in PRODUCT_USES and is_referred_as_product(choice, tier):
        choice = rule_for_products(choice, tier)
    figures, verdicts = _judge_rows(rows, choice, tier, request)
    if rows.use is None and is_referred_as_product(choice, tier):
        # What is used near the body is a product, though nothing says so.
        near = np.flatnonzero(np.broadcast_to(is_near_body(NearBody(), rows), len(rows)))
        as_product, verdicts[near] = _judge_rows(rows[near], rule_for_products(choice, tier), tier, request)
        for values, product_values in zip(figures[:4], as_product[:4], strict=True):
            values[near] = product_values
        figures.facts[near] = as_product.facts
    if rows.use != "fixed" and choice.edition and leaves_out_small_stations(choice.edition):
        # A limit that leaves out small stations helps no product.
        is_spared = (figures.facts == EXEMPT_WITHOUT_ESTIMATE) & np.isnan(figures.ratio)
        spared = np.flatnonzero(is_spared & (rows.eirp_w <= TERMINAL_EIRP_W))
        as_product, _ = _judge_rows(rows[spared], rule_for_products(choice, tier), tier, request)
        verdicts[spared[~_IS_CLEAR[as_product.facts]]] = "inconclusive"
    s_w_m2, limit_w_m2, ratio, min_distance_m = (values.reshape(shape) for values in figures[:4])
    return BatchResult(choice.edition, tier, s_w_m2, limit_w_m2, ratio, min_distance_m, verdicts.reshape(shape))


def _judge_rows(
    rows: RowArrays, choice: Choice, tier: str, request: Request
) -> tuple[FigureArrays, NDArray[np.object_]]:
    """Return the figures and the verdicts of `rows` under one rule and tier."""
    figures = FigureArrays.empty(len(rows))
    verdicts = np.empty(len(rows), object)

    def judge(block: slice) -> None:
        _judge_block(kernel, rows[block], figures.part(block))
        _fill_verdicts(figures.facts[block], verdicts[block])

    if choice.edition and tier in choice.edition.tiers:
        kernel = Kernel(choice.edition, tier, request)
        with prints_to_stderr():
            kernel.in_blocks(len(rows), judge)
    else:
        figures.blank(slice(None), VerdictFact.NOT_COVERED.value)
        figures.blank(np.broadcast_to(_invalid_rows(rows), len(rows)), _INVALID)
        _fill_verdicts(figures.facts, verdicts)
    return figures, verdicts


def _fill_verdicts(facts: Bytes, verdicts: NDArray[np.object_]) -> None:
    """Fill `verdicts` from `facts`. Writing a pass first and then the rest is faster than looking up every row."""
    verdicts.fill(_VERDICTS[0])
    others = np.flatnonzero(facts != 0)
    verdicts[others] = _VERDICTS[facts[others]]


def _judge_block(kernel: Kernel, rows: RowArrays, figures: FigureArrays) -> None:
    """Fill `figures` for `rows`, withhold the verdicts that a doubt changes, and blank the invalid rows."""
    invalid = _invalid_rows(rows)
    if invalid is not False:  # a bad value is given a harmless stand-in, so that no plugin meets it
        stand_ins: dict[str, Any] = {}
        for name in _BOUNDS:
            values = getattr(rows, name)
            if values is not None and np.any(_is_out_of_bounds(name, values)):
                stand_ins[name] = np.where(invalid, 1.0, values)
        rows = replace(rows, **stand_ins)
    kernel.fill(rows, figures)
    for _, reading in kernel.other_readings(rows):
        other = FigureArrays.empty(len(rows))
        kernel.fill(reading, other)
        figures.facts[_IS_CLEAR.take(figures.facts) & ~_IS_CLEAR.take(other.facts)] = VerdictFact.UNSETTLED.value
    lifted = kernel.exempt_with_ordinary_antenna(
        rows, figures.facts, figures.facts & _FAILS_IN_NEAR_FIELD == _FAILS_IN_NEAR_FIELD
    )
    figures.facts[lifted] = VerdictFact.UNSETTLED.value
    if invalid is not False:
        figures.blank(invalid, _INVALID)


def _is_out_of_bounds(name: str, values: Any) -> Any:
    """Mark the `values` that the attribute `name` may not have, including NaN."""
    lowest, highest = _BOUNDS[name]
    return np.logical_not((values >= lowest) & (values <= highest))


def _invalid_rows(rows: RowArrays) -> Any:
    """Mark the rows that Transmitter would refuse. Return False in the usual case that there are none."""
    invalid: Any = False
    for name, (lowest, highest) in _BOUNDS.items():
        values = getattr(rows, name)
        if values is not None and len(rows) and not (np.min(values) >= lowest and np.max(values) <= highest):
            invalid = invalid | np.broadcast_to(_is_out_of_bounds(name, values), len(rows))
    return invalid
