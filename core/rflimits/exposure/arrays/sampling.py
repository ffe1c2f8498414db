"""Sorting a long table's rows into verdict classes, and picking a sample of rows that decides them all."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rflimits.catalog.arrays import Floats
from rflimits.exposure.arrays.kernel import BLOCK_ROWS, FigureArrays, Kernel
from rflimits.exposure.arrays.rows import RowArrays
from rflimits.exposure.arrays.tables import TableArrays
from rflimits.exposure.conditions import concerns
from rflimits.exposure.doubts.comparison import NOTICEABLE_FACTOR
from rflimits.exposure.notices import WIRE_MHZ
from rflimits.exposure.rows import NAMED_ROWS
from rflimits.exposure.transmitter import LOW_DUTY
from rflimits.exposure.verdict import VerdictFact, in_near_field
from rflimits.quantities.physics import DIPOLE_DBI

Indexes = NDArray[np.intp]
_MAX_PARETO_ROUNDS = 300


class RowSample(NamedTuple):
    """Rows sorted into verdict classes. The rows of one class get the same verdict and warnings."""

    verdict_class: Indexes  # for each row, the number of its class
    members: list[Indexes]  # for each verdict class, its rows in order
    rows: set[int]  # judged one by one, these give the whole table's verdict, totals and warnings


class _ArrayReading(NamedTuple):
    """The rows as a doubt, or the input itself, has them."""

    applies: Any  # a mask of the rows that the doubt concerns
    rows: RowArrays
    figures: FigureArrays


def sample_rows(
    kernel: Kernel, rows: RowArrays, figures: FigureArrays, radios: Indexes | None, groups: Sequence[Any]
) -> RowSample:
    """Sort `rows` into classes, and pick the first and the most extreme of each, and those that decide a sum.

    `radios` numbers each row's radio, if radios transmit together. `groups` has a mask of the rows of each group.
    """
    readings = [_ArrayReading(applies, read, kernel.figures(read)) for applies, read in kernel.other_readings(rows)]
    all_readings = [_ArrayReading(True, rows, figures), *readings]
    # Rows are of one class if a hash of all their traits is the same.
    signature = np.zeros(len(rows), np.uint64)
    gain_needed = _gain_needed(kernel, rows, figures)
    for trait in chain(groups, [gain_needed > 0], _row_traits(kernel, rows, figures, readings)):
        if trait is not False:
            signature *= np.uint64(1_000_003)
            signature += np.asarray(trait, np.uint8)
    members = [np.flatnonzero(signature == value) for value in np.unique(signature)]
    verdict_class = np.empty(len(rows), np.intp)
    picked: set[int] = set()
    extremes = [-rows.frequency_mhz, rows.range_mhz[1], gain_needed]
    extremes += [values for each in all_readings for values in (each.figures.ratio, each.figures.min_distance_m)]
    for number, indexes in enumerate(members):
        verdict_class[indexes] = number
        picked.update(indexes[:NAMED_ROWS].tolist(), (int(indexes[values[indexes].argmax()]) for values in extremes))
    if radios is not None and rows.conducted_w is None:
        picked.update(_modes_deciding_exemption(kernel, rows.with_included_gain(DIPOLE_DBI), radios))
    for reading in all_readings:
        picked.update(_first_not_exempt(kernel, reading.rows))
        if radios is not None:
            picked.update(_worst_modes(kernel, reading.rows, reading.figures, radios))
            picked.update(_modes_deciding_exemption(kernel, reading.rows, radios))
    return RowSample(verdict_class, members, picked)


def _row_traits(
    kernel: Kernel, rows: RowArrays, figures: FigureArrays, readings: Sequence[_ArrayReading]
) -> Iterator[Any]:
    """Yield everything that a row's verdict, reasons and warnings depend on: an array each, or one value for all."""
    edition = kernel.edition
    covered = figures.limit_w_m2 > 0
    yield from (figures.facts, figures.table * covered, covered)
    yield in_near_field(rows.frequency_mhz, figures.min_distance_m if rows.distance_m is None else rows.distance_m)
    yield from (rows.frequency_mhz <= WIRE_MHZ, rows.frequency_mhz > edition.near_body.max_mhz)
    if kernel.tables and (rows.on_time_s or np.any(rows.duty < LOW_DUTY)):
        found = kernel.against_each(rows)
        yield np.logical_or.reduce([(worst.limit_w_m2 > 0) & (worst.time_factor >= LOW_DUTY) for worst in found])
    is_peak = np.array([table.table.kind == "peak" for table in kernel.tables])
    peak_ratio = figures.ratio * is_peak.take(figures.table) if is_peak.any() else 0.0
    yield from (concerns(caution, rows, edition, kernel.tier, peak_ratio) for caution in edition.cautions)
    for applies, _, other in readings:
        yield from (applies, other.facts)
        if rows.distance_m is None:
            yield other.min_distance_m > figures.min_distance_m * NOTICEABLE_FACTOR
    exempt = np.flatnonzero(figures.facts & VerdictFact.EXEMPT.value)
    if not len(exempt):
        return
    for routes in kernel.rules.routes(rows[exempt]):
        settles = np.zeros(len(rows), bool)
        settles[exempt] = routes.settles
        yield settles


def _gain_needed(kernel: Kernel, rows: RowArrays, figures: FigureArrays) -> Floats:
    """Rank the rows that are exempt only with enough antenna gain by how much they need. Other rows get zero."""
    needed = np.zeros(len(rows))
    undecided = figures.facts & (VerdictFact.NEAR_BODY | VerdictFact.NEAR_FIELD).value
    found = kernel.exempt_with_ordinary_antenna(rows, figures.facts, undecided)
    if len(found):
        # At 0 dBi the conducted power is the higher, so a threshold's share is the numeric gain that it takes.
        ordinary = kernel.rules.routes(rows[found].with_included_gain(DIPOLE_DBI))
        isotropic = kernel.rules.routes(rows[found].with_included_gain(0))
        shares = [np.where(holds.settles, at_0.share, np.nan) for holds, at_0 in zip(ordinary, isotropic, strict=True)]
        needed[found] = np.nan_to_num(np.fmin.reduce(shares), nan=1.0)
    return needed


def _first_not_exempt(kernel: Kernel, rows: RowArrays) -> list[int]:
    """List the first row that no rule exempts, or nothing if all are exempt."""
    size = BLOCK_ROWS if kernel.rules.takes_arrays else 100
    for start in range(0, len(rows), size):
        exempt = kernel.rules.exempt(rows[start : start + size])
        if not exempt.all():
            return [start + int(exempt.argmin())]
    return []


def _worst_modes(kernel: Kernel, rows: RowArrays, figures: FigureArrays, radios: Indexes) -> Iterator[int]:
    """Among the rows of one radio that have the same verdict facts, yield the first, and the highest in each sum."""
    keys = radios * 256 + figures.facts
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    sizes = np.diff(starts, append=len(order))

    def highest(values: Floats) -> list[int]:
        """List the row with the highest of `values` for each key."""
        ordered = np.nan_to_num(values[order], nan=-1.0)
        top = np.flatnonzero(ordered == np.repeat(np.maximum.reduceat(ordered, starts), sizes))
        found: list[int] = order[top[np.searchsorted(top, starts)]].tolist()
        return found

    yield from order[starts].tolist()
    for table in kernel.edition.tables:
        if table.tier == kernel.tier and table.sum != "none":
            worst = TableArrays(table, table.sum_governs).worst(rows)
            at_one_metre = rows.eirp_w * rows.reflection * worst.time_factor / worst.limit_w_m2
            at_one_metre[np.isnan(figures.limit_w_m2)] = np.nan
            yield from highest(at_one_metre)
            if isinstance(rows.distance_m, np.ndarray):
                yield from highest(at_one_metre / rows.distance_m**2)


def _modes_deciding_exemption(kernel: Kernel, rows: RowArrays, radios: Indexes) -> Iterator[int]:
    """Yield the rows that could decide a radio's exemption: the Pareto front of their shares of each threshold.

    Rows are compared only with those of the same radio for which the same rules give a share.
    """
    found = [routes.share for routes in kernel.rules.routes(rows)] if kernel.rules.takes_arrays else []
    if not found:
        return
    keys = radios
    for share in found:
        keys = keys * 2 + np.isnan(share)
    yield from np.unique(keys, return_index=True)[1].tolist()
    shares = np.nan_to_num(found, nan=1.0)
    remaining = np.lexsort((-np.log(shares).sum(axis=0), keys))
    for _ in range(_MAX_PARETO_ROUNDS):  # keep the first row of each key, and drop the rows that it dominates
        starts = np.flatnonzero(np.diff(keys[remaining], prepend=-1))
        yield from remaining[starts].tolist()
        firsts = np.repeat(remaining[starts], np.diff(starts, append=len(remaining)))
        remaining = remaining[(shares[:, remaining] > shares[:, firsts]).any(axis=0)]
        if not len(remaining):
            return
    yield from remaining.tolist()
