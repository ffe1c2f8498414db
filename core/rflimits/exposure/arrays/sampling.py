"""Sorting a long table's rows into kinds that get the same verdict and warnings, and picking those that decide."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rflimits.catalog.arrays import Floats
from rflimits.exposure.arrays.kernel import BLOCK_ROWS, Figures, Kernel
from rflimits.exposure.arrays.rows import RowArrays
from rflimits.exposure.arrays.tables import TableArrays
from rflimits.exposure.conditions import concerns
from rflimits.exposure.doubts.comparison import NOTICEABLE_FACTOR
from rflimits.exposure.notices import WIRE_MHZ
from rflimits.exposure.rows import NAMED_ROWS
from rflimits.exposure.transmitter import LOW_DUTY
from rflimits.exposure.verdict import VerdictFact, in_near_field

Indexes = NDArray[np.intp]
_MOST_ROUNDS = 300


class Sample(NamedTuple):
    kind: Indexes  # of each row
    members: list[Indexes]  # of each kind, in order
    rows: set[int]  # judged one by one, these give the whole's verdict, totals and warnings


class _Reading(NamedTuple):
    holds: Any  # whom it concerns
    rows: RowArrays
    figures: Figures


def sample(kernel: Kernel, rows: RowArrays, figures: Figures, radios: Indexes | None, groups: Sequence[Any]) -> Sample:
    """`radios` numbers each row's radio, where they transmit together. Each of `groups` marks the rows of one."""
    readings = [_Reading(holds, read, kernel.figures(read)) for holds, read in kernel.other_readings(rows)]
    every = [_Reading(True, rows, figures), *readings]
    signature = np.zeros(len(rows), np.uint64)
    for mark in chain(groups, _marks(kernel, rows, figures, readings)):
        if mark is not False:
            signature *= np.uint64(1_000_003)
            signature += np.asarray(mark, np.uint8)
    members = [np.flatnonzero(signature == value) for value in np.unique(signature)]
    kind, picked = np.empty(len(rows), np.intp), set[int]()
    extremes = [-rows.frequency_mhz, rows.range_mhz[1]]
    extremes += [values for each in every for values in (each.figures.ratio, each.figures.min_distance_m)]
    for number, indexes in enumerate(members):
        kind[indexes] = number
        picked.update(indexes[:NAMED_ROWS].tolist(), (int(indexes[values[indexes].argmax()]) for values in extremes))
    for reading in every:
        picked.update(_first_not_exempt(kernel, reading.rows))
        if radios is not None:
            picked.update(_worst_modes(kernel, reading.rows, reading.figures, radios))
            picked.update(_least_exempt_modes(kernel, reading.rows, radios))
    return Sample(kind, members, picked)


def _marks(kernel: Kernel, rows: RowArrays, figures: Figures, readings: Sequence[_Reading]) -> Iterator[Any]:
    """All that a row's verdict, reasons and warnings depend on."""
    edition, covered = kernel.edition, figures.limit_w_m2 > 0
    yield from (figures.facts, figures.table * covered, covered)
    yield in_near_field(rows.frequency_mhz, figures.min_distance_m if rows.distance_m is None else rows.distance_m)
    yield from (rows.frequency_mhz <= WIRE_MHZ, rows.frequency_mhz > edition.near_body.max_mhz)
    if rows.on_time_s or np.any(rows.duty < LOW_DUTY):
        found = kernel.against_each(rows)
        yield np.logical_or.reduce([(w.limit_w_m2 > 0) & (w.time_factor >= LOW_DUTY) for w in found])
    is_peak = np.array([table.table.kind == "peak" for table in kernel.tables])
    peak_ratio = figures.ratio * is_peak.take(figures.table) if is_peak.any() else 0.0
    yield from (concerns(caution, rows, edition, kernel.tier, peak_ratio) for caution in edition.cautions)
    for holds, _, other in readings:
        yield from (holds, other.facts)
        yield rows.distance_m is None and other.min_distance_m > figures.min_distance_m * NOTICEABLE_FACTOR
    exempt = np.flatnonzero(figures.facts & VerdictFact.EXEMPT.value)
    for routes in kernel.rules.routes(rows[exempt]) if len(exempt) else ():
        settles = np.zeros(len(rows), bool)
        settles[exempt] = routes.settles
        yield settles


def _first_not_exempt(kernel: Kernel, rows: RowArrays) -> list[int]:
    size = BLOCK_ROWS if kernel.rules.takes_arrays else 100
    for start in range(0, len(rows), size):
        if not (exempt := kernel.rules.exempt(rows[start : start + size])).all():
            return [start + int(exempt.argmin())]
    return []


def _worst_modes(kernel: Kernel, rows: RowArrays, figures: Figures, radios: Indexes) -> Iterator[int]:
    """Each radio's first row, and for each sort of row its highest term in any sum."""
    keys = radios * 256 + figures.facts
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    sizes = np.diff(starts, append=len(order))

    def highest(values: Floats) -> list[int]:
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


def _least_exempt_modes(kernel: Kernel, rows: RowArrays, radios: Indexes) -> Iterator[int]:
    """Of a radio's rows that the same routes give shares: the first, and each that no other matches in all."""
    found = [routes.share for routes in kernel.rules.routes(rows)] if kernel.rules.takes_arrays else []
    if not found:
        return
    keys = radios
    for share in found:
        keys = keys * 2 + np.isnan(share)
    yield from np.unique(keys, return_index=True)[1].tolist()
    shares = np.nan_to_num(found, nan=1.0)
    left = np.lexsort((-np.log(shares).sum(axis=0), keys))
    for _ in range(_MOST_ROUNDS):  # the first of each key is kept, and the rows that it matches are dropped
        starts = np.flatnonzero(np.diff(keys[left], prepend=-1))
        yield from left[starts].tolist()
        firsts = np.repeat(left[starts], np.diff(starts, append=len(left)))
        if not len(left := left[(shares[:, left] > shares[:, firsts]).any(axis=0)]):
            return
    yield from left.tolist()
