"""A long table under one rule. A sample is judged row by row, and every other row follows its kind."""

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
from rflimits.exposure.arrays.kernel import Figures, Kernel
from rflimits.exposure.arrays.results import AllRoutes, ArrayRows, Lazy, LongResults
from rflimits.exposure.arrays.rows import arrays_of
from rflimits.exposure.arrays.sampling import Indexes, Sample, sample
from rflimits.exposure.arrays.tables import needs_search
from rflimits.exposure.evaluation import evaluate_rows
from rflimits.exposure.results import Evaluation, Request
from rflimits.exposure.rows import NAMED_ROWS, Rows

_KNOWN_COLUMNS = {
    *("frequency_mhz", "frequency_high_mhz", "power_w", "tune_up_db", "gain_dbi", "included_gain_dbi", "loss_db"),
    *("carriers", "duty", "distance_m", "reflection", "name", "radio", "assumption", "terms"),
}


def evaluate_long(device: Device, choice: Choice, tier: str, request: Request) -> Evaluation:
    columns = device.transmitters
    assert isinstance(columns, Columns)
    evaluate = partial(evaluate_rows, choice=choice, tier=tier, request=request)

    def only(rows: Sequence[int], **changes: Any) -> Device:
        return replace(device, transmitters=tuple(columns[row] for row in rows), **changes)

    with np.errstate(all="ignore"):
        plain = _plain(device, columns, choice, tier, request)
    if plain:
        one_by_one = np.ones(len(columns), bool)
        one_by_one[plain.indexes] = False
        one_by_one[plain.indexes[list(plain.sample.rows)]] = True
        judged = np.flatnonzero(one_by_one).tolist()
        whole = evaluate(Rows(only(judged), _stand_ins(plain, judged)))
        # Any sample can show that radios are not exempt together. That they are, only their worst modes can.
        if not any(whole.exemption.groups) or (plain.kernel and plain.kernel.rules.by_shares):
            results = LongResults(
                columns, plain, judged, whole, lambda row: evaluate(Rows(only([row], simultaneous=())))
            )
            holds = Lazy(len(columns), results.is_exempt)
            return replace(
                whole,
                transmitters=results,
                groups=tuple(replace(group, rows=tuple(judged[row] for row in group.rows)) for group in whole.groups),
                exemption=replace(whole.exemption, routes=AllRoutes(results), transmitters=holds),
            )
    return evaluate(Rows(only(range(len(columns)))))


def _stand_ins(plain: ArrayRows, judged: Sequence[int]) -> dict[int, int]:
    """The first row of each kind also counts for those of its kind that are not in the sample."""
    numbers = {row: number for number, row in enumerate(judged)}
    sampled = np.bincount(plain.sample.kind[list(plain.sample.rows)], minlength=len(plain.sample.members)).tolist()
    pairs = zip(plain.sample.members, sampled, strict=True)
    return {numbers[int(plain.indexes[members[0]])]: len(members) - count for members, count in pairs}


def _plain(device: Device, columns: Columns, choice: Choice, tier: str, request: Request) -> ArrayRows | None:
    """None where every row must go one by one."""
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
    radios = _radios(device, columns, request)
    if radios is not None:
        usable &= radios >= 0
    indexes = np.flatnonzero(usable)
    if not len(indexes):
        return None
    if len(indexes) < len(columns):
        rows, radios = rows[indexes], None if radios is None else radios[indexes]
    if kernel:
        figures, groups = kernel.figures(rows), [_members(columns, names)[indexes] for names in device.simultaneous]
        return ArrayRows(indexes, rows, kernel, figures, sample(kernel, rows, figures, radios, groups))
    figures = Figures.empty(len(rows))
    for values in figures[:4]:
        values[:] = math.nan
    firsts = [] if radios is None else np.unique(radios, return_index=True)[1].tolist()
    alike = Sample(np.zeros(len(rows), np.intp), [np.arange(len(rows))], {*range(len(rows))[:NAMED_ROWS], *firsts})
    return ArrayRows(indexes, rows, None, figures, alike)


def _members(columns: Columns, radios: Sequence[str]) -> Any:
    """Whether each row's radio is one of these."""
    names = columns.texts.get("radio") or [columns.template.radio] * len(columns)
    return np.fromiter(map(set(radios).__contains__, names), bool, len(names))


def _radios(device: Device, columns: Columns, request: Request) -> Indexes | None:
    """A number for each row's radio, or -1 where it is a radio of its own; None where nothing is added."""
    names = columns.texts.get("radio") or [columns.template.radio]
    named = any(names) or any(
        other.radio or any("radio" in doubt.changes for doubt in other.doubts) for other in columns.others.values()
    )
    if not request.options.simultaneous and (device.independent or not (named or device.simultaneous)):
        return None
    numbers = {name: number if name else -1 for number, name in enumerate(dict.fromkeys(names))}
    return np.broadcast_to(np.fromiter(map(numbers.__getitem__, names), np.intp, len(names)), len(columns))
