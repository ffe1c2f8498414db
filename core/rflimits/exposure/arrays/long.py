"""Evaluating a long table under one rule.

Arrays give the figures of the ordinary rows, and sort them into verdict classes: rows that must get the same verdict
and warnings. A sample of each class, with the irregular rows that arrays cannot judge, is then judged row by row.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from rflimits.catalog.choice import Choice
from rflimits.devices.columns import Columns
from rflimits.devices.device import Device
from rflimits.devices.transmitter import FAR_FIELD
from rflimits.exposure.arrays.kernel import FigureArrays, Kernel
from rflimits.exposure.arrays.results import AllRoutes, ArrayRows, LazySequence, LongResults
from rflimits.exposure.arrays.rows import arrays_of
from rflimits.exposure.arrays.sampling import Indexes, RowSample, sample_rows
from rflimits.exposure.arrays.tables import needs_search
from rflimits.exposure.evaluation import evaluate_rows
from rflimits.exposure.results import Evaluation, Request
from rflimits.exposure.rows import NAMED_ROWS, Rows
from rflimits.exposure.without_levels import leaves_out_small_stations

# A table with any other column is judged row by row.
_KNOWN_COLUMNS = {
    *("frequency_mhz", "frequency_high_mhz", "power_w", "tune_up_db", "gain_dbi", "included_gain_dbi", "loss_db"),
    *("carriers", "duty", "distance_m", "reflection", "correlation_gain_db", "name", "radio", "assumption", "terms"),
}


def evaluate_long(device: Device, choice: Choice, tier: str, request: Request) -> Evaluation:
    """Evaluate a device whose transmitters are `Columns`. The answer is the one that row-by-row evaluation gives."""
    columns = device.transmitters
    assert isinstance(columns, Columns)
    evaluate = partial(evaluate_rows, choice=choice, tier=tier, request=request)

    def device_with(rows: Sequence[int], **changes: Any) -> Device:
        return replace(device, transmitters=tuple(columns[row] for row in rows), **changes)

    def evaluate_row(row: int) -> Evaluation:
        return evaluate(Rows(device_with([row], simultaneous=())))

    with np.errstate(all="ignore"):
        array_rows = _evaluate_as_arrays(device, columns, choice, tier, request)
    if array_rows is None:
        return evaluate(Rows(device_with(range(len(columns)))))

    one_by_one = np.ones(len(columns), bool)
    one_by_one[array_rows.indexes] = False
    one_by_one[array_rows.indexes[list(array_rows.sample.rows)]] = True
    judged = np.flatnonzero(one_by_one).tolist()
    evaluation = evaluate(Rows(device_with(judged), _count_unsampled(array_rows, judged)))
    # Any sample can show that radios are not exempt together. Only their worst modes can show that they are.
    has_worst_modes = array_rows.kernel is not None and array_rows.kernel.rules.by_shares
    # Which modes are worst depends on the antenna gain, so the least gain of a group takes all of them.
    solves_for_gain = evaluation.groups and any(doubt.least_gain_dbi is not None for doubt in evaluation.doubts)
    if solves_for_gain or (any(evaluation.exemption.groups) and not has_worst_modes):
        return evaluate(Rows(device_with(range(len(columns)))))

    results = LongResults(columns, array_rows, judged, evaluation, evaluate_row)
    exempt_rows = LazySequence(len(columns), results.is_exempt)
    return replace(
        evaluation,
        transmitters=results,
        groups=tuple(replace(group, rows=tuple(judged[row] for row in group.rows)) for group in evaluation.groups),
        exemption=replace(evaluation.exemption, routes=AllRoutes(results), transmitters=exempt_rows),
    )


def _count_unsampled(array_rows: ArrayRows, judged: Sequence[int]) -> dict[int, int]:
    """Count, for each verdict class, the rows that were not judged singly, so that a warning can count them too.

    `judged` lists the table rows that were judged singly. The keys are positions in it, of each class's first row.
    """
    positions = {row: position for position, row in enumerate(judged)}
    sample = array_rows.sample
    sampled_counts = np.bincount(sample.verdict_class[list(sample.rows)], minlength=len(sample.members)).tolist()
    return {
        positions[int(array_rows.indexes[members[0]])]: len(members) - sampled_count
        for members, sampled_count in zip(sample.members, sampled_counts, strict=True)
    }


def _evaluate_as_arrays(
    device: Device, columns: Columns, choice: Choice, tier: str, request: Request
) -> ArrayRows | None:
    """Compute the figures of the rows that arrays can judge, and sample them. Return None if there are none."""
    template, edition = columns.template, choice.edition
    special = template.model != FAR_FIELD or template.doubts or template.evaluated_ratio is not None
    known = {*columns.numbers, *columns.texts} <= _KNOWN_COLUMNS
    if special or not (known and template.eirp_known and device.tabular):
        return None
    kernel = Kernel(edition, tier, request) if edition and tier in edition.tiers else None
    if kernel and kernel.selects:  # the selector sees all rows at once
        return None
    rows, usable = arrays_of(columns)
    for table in edition.tables if edition else ():
        if table.tier == tier:
            usable &= ~needs_search(table, rows)
    radios = _radio_numbers(device, columns, request)
    if radios is not None and edition and leaves_out_small_stations(edition):  # a row's verdict then needs its group
        return None
    if radios is not None:
        usable &= radios >= 0
    indexes = np.flatnonzero(usable)
    if not len(indexes):
        return None
    if len(indexes) < len(columns):
        rows = rows[indexes]
        if radios is not None:
            radios = radios[indexes]
    if kernel:
        figures = kernel.figures(rows)
        groups = [_is_in_group(columns, names)[indexes] for names in device.simultaneous]
        return ArrayRows(indexes, rows, kernel, figures, sample_rows(kernel, rows, figures, radios, groups))

    # The rule has no limits, so all rows are of one class. The sample has those to be named, and one of each radio.
    figures = FigureArrays.empty(len(rows))
    for values in figures[:4]:
        values[:] = math.nan
    sampled = set(range(min(len(rows), NAMED_ROWS)))
    if radios is not None:
        sampled.update(np.unique(radios, return_index=True)[1].tolist())
    one_kind = RowSample(np.zeros(len(rows), np.intp), [np.arange(len(rows))], sampled)
    return ArrayRows(indexes, rows, None, figures, one_kind)


def _is_in_group(columns: Columns, radios: Sequence[str]) -> Any:
    """Mark the rows whose radio is one of `radios`."""
    names = columns.texts.get("radio") or [columns.template.radio] * len(columns)
    return np.fromiter(map(set(radios).__contains__, names), bool, len(names))


def _radio_numbers(device: Device, columns: Columns, request: Request) -> Indexes | None:
    """Number each row's radio, with -1 for a row that names none. Return None if no radios are added up."""
    names = columns.texts.get("radio") or [columns.template.radio]
    names_a_radio = any(names) or any(
        other.radio or any("radio" in doubt.changes for doubt in other.doubts) for other in columns.others.values()
    )
    if not request.options.simultaneous and (device.independent or not (names_a_radio or device.simultaneous)):
        return None
    numbers = {name: number if name else -1 for number, name in enumerate(dict.fromkeys(names))}
    return np.broadcast_to(np.fromiter(map(numbers.__getitem__, names), np.intp, len(names)), len(columns))
