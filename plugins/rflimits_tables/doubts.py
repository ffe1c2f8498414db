"""The second readings of one row, as doubts on its transmitter."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from rflimits.devices.doubt import Doubt
from rflimits.devices.transmitter import FAR_FIELD, Transmitter
from rflimits.errors import InputError, Notice
from rflimits.exposure.models import far_field_w_m2
from rflimits.inputs.transmitter import changes_to, read_transmitter
from rflimits.quantities.physics import DIPOLE_GAIN, IMPEDANCE_OHM, from_db, to_dbm
from rflimits.quantities.units import normalise, parse_db, parse_distance_m
from rflimits_tables.blocks import BlockRecord, Value
from rflimits_tables.figures import TOLERANCE
from rflimits_tables.labels import OTHER_READING, Label
from rflimits_tables.notation import ANTENNA
from rflimits_tables.terms import printed_in
from rflimits_tables.transmitters import Setting, TransmitterRow, read_row

ABOVE = 1.05  # a printed result that is so many times the computed one is no rounding of it
_NEAREST = "5 mm"  # rules treat anything nearer as this


class RowReading(NamedTuple):
    """A second reading of a row: the texts of its doubt, and the row's keys under it."""

    code: str
    reading: str
    settle: str
    keys: Mapping[str, Any]
    option: str | None = None


def doubted(row: TransmitterRow, setting: Setting) -> TransmitterRow:
    """Add to a row's transmitter a doubt for each second reading that could make it worse."""
    doubts, other_keys = [], []
    for code, reading, settle, keys, option in (*_printed(row, setting), *_other_labels(row, setting)):
        with suppress(InputError):  # then that was not meant
            own, other = row.transmitter, read_transmitter(keys)
            is_as_likely = code == OTHER_READING
            if is_as_likely or _may_be_worse(own, other):
                doubt = Doubt(code=code, reading=reading, settle=settle, changes=changes_to(own, other), option=option)
                doubts.append(replace(doubt, lifts_fail=is_as_likely))
                other_keys.append(keys)
    if not doubts:
        return row
    transmitter = replace(row.transmitter, doubts=(*row.transmitter.doubts, *doubts))
    return replace(row, transmitter=transmitter, other_keys=other_keys)


def _may_be_worse(own: Transmitter, other: Transmitter) -> bool:
    nearer = own.distance_m is not None and other.distance_m is not None and other.distance_m < own.distance_m
    own_w, other_w = (
        one.duty * one.reflection * (one.eirp_w if one.eirp_known else one.conducted_w or 0) for one in (own, other)
    )
    return nearer or (other.range_mhz, other.radio) != (own.range_mhz, own.radio) or other_w > own_w * (1 + TOLERANCE)


def _scaled(row: TransmitterRow, factor: float) -> dict[str, Any]:
    """Return the row's keys with `factor` times its power."""
    transmitter = row.transmitter
    keys = {key: value for key, value in row.keys.items() if key not in ("tune_up", "correlated", "streams")}
    kind = "" if transmitter.power_kind == "conducted" else f" {transmitter.power_kind.upper()}"
    keys["power"] = f"{to_dbm(transmitter.power_w * factor) + transmitter.tune_up_db:.9g} dBm{kind}"
    return keys | ({} if transmitter.gain_dbi is None else {"gain": f"{transmitter.gain_dbi:.9g} dBi"})


def _printed(row: TransmitterRow, setting: Setting) -> Iterator[RowReading]:
    """Yield the readings that the row itself prints, beside the values that were used."""
    if setting.overrides.keys().isdisjoint(("power", "gain", "loss", "tune_up", "carriers")):
        yield from _other_powers(row)
        yield from _higher_results(row, setting)
    for value in row.of("distance") if "distance" not in setting.overrides else ():
        if re.match("[<≤]", normalise(value.cell)):
            reading = f"With the upper bound in {value.label} as {_NEAREST}"
            yield RowReading("other-distance", reading, "give --set distance=...", {**row.keys, "distance": _NEAREST})


def _if_not_ignored(code: str, reading: str, remedy: str, label: Label, keys: Mapping[str, Any]) -> RowReading:
    """Make a reading that `remedy` settles, or else ignoring the column `label`."""
    return RowReading(code, reading, f"{remedy}, or give {label.option('ignore')}", keys, label.option("ignore"))


def _other_powers(row: TransmitterRow) -> Iterator[RowReading]:
    transmitter = row.transmitter
    for source, other in row.conflicts:
        reading = f"With the {other.label.field} of {other.label} that is not in decibels"
        keys = _scaled(row, other.figure.value / source.figure.value)
        yield _if_not_ignored("values-disagree", reading, "correct it", other.label, keys)
    # A printed EIRP above the computed one may hide an array gain or a tolerance.
    for power in row.powers if transmitter.eirp_known else ():
        computed_w = transmitter.eirp_w / (DIPOLE_GAIN if power.kind == "erp" else 1)
        if power.kind != "conducted" and power.figure.value > computed_w and not power.figure.agrees(computed_w):
            row.notes.append(Notice("printed-eirp", f"{power.label} is higher than the power and gain give"))
            reading = f"With the printed {power.kind.upper()} of {power.label}"
            keys = _scaled(row, power.figure.value / computed_w)
            yield _if_not_ignored("printed-eirp", reading, "correct the row", power.label, keys)
    for value in row.of("gain"):
        if (count := len(re.findall(ANTENNA, value.cell, re.IGNORECASE))) > 1:
            reading = f"With the antennas of {value.label} correlated"
            yield RowReading("correlated", reading, "give --set gain=...", _scaled(row, count))
    for value in row.of("carriers"):
        if row.power and row.keys["carriers"] == "1" and not any(one.label.has("per") for one in row.powers):
            reading = f"With {row.power.label} for each carrier"
            keys = {**row.keys, "carriers": value.text}
            yield _if_not_ignored("carriers", reading, "head the power 'per carrier'", value.label, keys)


def _higher_results(row: TransmitterRow, setting: Setting) -> Iterator[RowReading]:
    telling = telling_results(setting.labels) if "distance" not in setting.overrides else []
    for value in (value for value in row.values if value.label in telling):
        factor = printed_w_m2(value.label, value.cell) / computed_w_m2(value.label, row.transmitter)
        if factor > ABOVE:
            reading = f"With the printed result of {value.label}"
            yield _if_not_ignored("printed-result", reading, "run `rflimits audit`", value.label, _scaled(row, factor))


def telling_results(labels: Sequence[Label]) -> list[Label]:
    """List the printed results that may show a misreading: totals, or all if something was guessed or unread."""
    unclear = any(label.inferred or (not label.field and (label.role or label.hint or label.units)) for label in labels)
    results = (label for label in labels if label.field in ("density", "e_field"))
    return [label for label in results if unclear or label.has("total", "sum", "combined")]


def printed_w_m2(label: Label, cell: str) -> float:
    """Return the least density that a printed density or field may stand for."""
    printed, step = printed_in(label, cell)
    return printed - step if label.field == "density" else (printed - step) ** 2 / IMPEDANCE_OHM


def computed_w_m2(label: Label, transmitter: Transmitter) -> float:
    """Compute the density that a label should print. It is infinite where the far-field formula does not say."""
    if not (transmitter.eirp_known and transmitter.distance_m and transmitter.model == FAR_FIELD):
        return math.inf
    distance_m = parse_distance_m(label.distance) if label.distance else transmitter.distance_m
    return far_field_w_m2(transmitter.eirp_w * transmitter.duty * transmitter.reflection, distance_m)


def _other_labels(row: TransmitterRow, setting: Setting) -> Iterator[RowReading]:
    """Yield the reading of each doubtful label. Those that give the printed results together make one reading."""
    doubtful = [value for value in row.values if value.label.doubt and value.label.field not in setting.overrides]
    together = [value for value in doubtful if value.label.doubt_code == OTHER_READING]
    groups = [[value] for value in doubtful if value not in together]
    for values in [*groups, together] if together else groups:
        label = values[0].label
        name = (label.field or "").replace("_up", "-up").replace("_", " ")
        code = "more-power" if label.reading and name == "tune-up" else f"other-{name.replace(' ', '-')}"
        reading = label.reading or f"With {label} as the {name}"
        with suppress(InputError):
            keys = _with(row, values, setting)
            yield RowReading(label.doubt_code or code, reading, label.doubt or "", keys, label.doubt_option)


def _with(row: TransmitterRow, values: Sequence[Value], setting: Setting) -> Mapping[str, Any]:
    """Read a row again, with `values` in place of those that it has for their fields."""
    if len(values) == 1 and values[0].label.field in ("tune_up", "added_gain"):
        return _scaled(row, from_db(min(parse_db(values[0].text), 100)))
    fields = {value.label.field for value in values}
    values = [value._replace(label=replace(value.label, doubt=None)) for value in values]
    labels = [*(label for label in setting.labels if label.field not in fields), *(value.label for value in values)]
    values += [value for value in row.values if value.label.field not in fields]
    setting = setting._replace(labels=labels, strict=False)
    return read_row(BlockRecord(row.place, values), row.transmitter.name, setting).keys
