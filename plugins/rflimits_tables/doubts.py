"""The second readings of one row, as doubts on its transmitter."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from rflimits.devices.doubt import Doubt
from rflimits.devices.transmitter import FAR_FIELD, Transmitter
from rflimits.errors import InputError, Notice
from rflimits.inputs.transmitter import changes_to, read_transmitter
from rflimits.quantities.physics import DIPOLE_GAIN, IMPEDANCE_OHM, from_db, to_dbm
from rflimits.quantities.units import normalise, parse_db, parse_distance_m
from rflimits_tables.blocks import BlockRecord, Value
from rflimits_tables.figures import TOLERANCE
from rflimits_tables.labels import Label
from rflimits_tables.meanings.arithmetic import printed_in
from rflimits_tables.notation import ANTENNA
from rflimits_tables.transmitters import Setting, TransmitterRow, read_row

ABOVE = 1.05  # a printed result that is so many times the computed one is no rounding of it
_NEAREST = "5 mm"  # rules treat anything nearer as this
Reading = tuple[str, str, str, Mapping[str, Any]]  # a doubt's code, reading and settle; and the row's keys under it


def doubted(row: TransmitterRow, setting: Setting) -> TransmitterRow:
    """With a doubt for each second reading that could make the row worse."""
    doubts, other_keys = [], []
    for code, reading, settle, keys in (*_printed(row, setting), *_other_labels(row, setting)):
        with suppress(InputError):  # then that was not meant
            own, other = row.transmitter, read_transmitter(keys)
            if _may_be_worse(own, other):
                doubts.append(Doubt(code=code, reading=reading, settle=settle, changes=changes_to(own, other)))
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
    """The row's keys with so much more power."""
    transmitter = row.transmitter
    keys = {key: value for key, value in row.keys.items() if key not in ("tune_up", "correlated", "streams")}
    kind = "" if transmitter.power_kind == "conducted" else f" {transmitter.power_kind.upper()}"
    keys["power"] = f"{to_dbm(transmitter.power_w * factor) + transmitter.tune_up_db:.9g} dBm{kind}"
    return keys | ({} if transmitter.gain_dbi is None else {"gain": f"{transmitter.gain_dbi:.9g} dBi"})


def _printed(row: TransmitterRow, setting: Setting) -> Iterator[Reading]:
    """What the row itself prints beside the values that were used."""
    transmitter = row.transmitter
    if setting.overrides.keys().isdisjoint(("power", "gain", "loss", "tune_up", "carriers")):
        for source, other in row.conflicts:
            settle = f"correct it, or give {other.label.option('ignore')}"
            reading = f"With the {other.label.field} of {other.label} that is not in decibels"
            yield "values-disagree", reading, settle, _scaled(row, other.figure.value / source.figure.value)
        # A printed EIRP above the computed one may hide an array gain or a tolerance.
        for power in row.powers if transmitter.eirp_known else ():
            computed_w = transmitter.eirp_w / (DIPOLE_GAIN if power.kind == "erp" else 1)
            if power.kind != "conducted" and power.figure.value > computed_w and not power.figure.agrees(computed_w):
                row.notes.append(Notice("printed-eirp", f"{power.label} is higher than the power and gain give"))
                settle = f"correct the row, or give {power.label.option('ignore')}"
                reading = f"With the printed {power.kind.upper()} of {power.label}"
                yield "printed-eirp", reading, settle, _scaled(row, power.figure.value / computed_w)
        for value in row.of("gain"):
            if (count := len(re.findall(ANTENNA, value.cell, re.IGNORECASE))) > 1:
                yield (
                    "correlated",
                    f"With the antennas of {value.label} correlated",
                    "give --set gain=...",
                    _scaled(row, count),
                )
        telling = telling_results(setting.labels)
        for value in (value for value in row.values if telling and value.label in telling):
            factor = printed_w_m2(value.label, value.cell) / computed_w_m2(value.label, transmitter)
            if factor > ABOVE and "distance" not in setting.overrides:
                settle = f"run `rflimits audit`, or give {value.label.option('ignore')}"
                yield "printed-result", f"With the printed result of {value.label}", settle, _scaled(row, factor)
        for value in row.of("carriers"):
            if row.power and row.keys["carriers"] == "1" and all(not one.label.has("per") for one in row.powers):
                settle = f"give {value.label.option('ignore')}, or head the power 'per carrier'"
                yield (
                    "carriers",
                    f"With {row.power.label} for each carrier",
                    settle,
                    {**row.keys, "carriers": value.text},
                )
    for value in row.of("distance") if "distance" not in setting.overrides else ():
        if re.match("[<≤]", normalise(value.cell)):
            reading = f"With the upper bound in {value.label} as {_NEAREST}"
            yield "other-distance", reading, "give --set distance=...", {**row.keys, "distance": _NEAREST}


def telling_results(labels: Sequence[Label]) -> list[Label]:
    """Printed results that may show a misreading: a total, or any where something was guessed or left unread."""
    unclear = any(label.inferred or (not label.field and (label.role or label.hint or label.units)) for label in labels)
    results = (label for label in labels if label.field in ("density", "e_field"))
    return [label for label in results if unclear or label.has("total", "sum", "combined")]


def printed_w_m2(label: Label, cell: str) -> float:
    """The least density that a printed density or field may stand for."""
    printed, step = printed_in(label, cell)
    return printed - step if label.field == "density" else (printed - step) ** 2 / IMPEDANCE_OHM


def computed_w_m2(label: Label, transmitter: Transmitter) -> float:
    """What should stand there. Infinite where the far-field formula does not say."""
    if not (transmitter.eirp_known and transmitter.distance_m and transmitter.model == FAR_FIELD):
        return math.inf
    distance_m = parse_distance_m(label.distance) if label.distance else transmitter.distance_m
    return transmitter.eirp_w * transmitter.duty * transmitter.reflection / (4 * math.pi * distance_m**2)


def _other_labels(row: TransmitterRow, setting: Setting) -> Iterator[Reading]:
    for value in row.values:
        label = value.label
        if label.doubt and label.field not in setting.overrides:
            name = (label.field or "").replace("_up", "-up").replace("_", " ")
            with suppress(InputError):
                yield (
                    "more-power" if label.reading and name == "tune-up" else f"other-{name.replace(' ', '-')}",
                    label.reading or f"With {label} as the {name}",
                    label.doubt,
                    _with(row, value, setting),
                )


def _with(row: TransmitterRow, value: Value, setting: Setting) -> Mapping[str, Any]:
    if value.label.field in ("tune_up", "added_gain"):
        return _scaled(row, from_db(min(parse_db(value.text), 100)))
    label = replace(value.label, doubt=None)
    values = [*(other for other in row.values if other.label.field != label.field), value._replace(label=label)]
    labels = [*(other for other in setting.labels if other.field != label.field), label]
    return read_row(
        BlockRecord(row.place, values), row.transmitter.name, setting._replace(labels=labels, strict=False)
    ).keys
