"""Doubts about `evaluated_ratio`, a measured SAR or MPE result that holds only for the transmitter as measured."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from rflimits.devices.columns import Columns
from rflimits.devices.device import Device
from rflimits.devices.doubt import Doubt
from rflimits.errors import Notice
from rflimits.quantities.units import parse_fraction

_KEY = "evaluated_ratio"


def _has_evaluated_ratio(columns: Columns) -> bool:
    """Tell whether any row of a long table has a measured result, without building its rows."""
    if _KEY in columns.numbers:
        return True
    return any(row.evaluated_ratio is not None for row in (columns.template, *columns.others.values()))


def doubt_measurements(device: Device, common: Mapping[str, Any], overrides: Mapping[str, Any]) -> Device:
    """Attach a doubt to each transmitter whose `evaluated_ratio` may not have been measured on it.

    That is so when `overrides` change the transmitter after the measurement, or when several radios took one result
    from `overrides` or from `common`, the keys that were offered to every transmitter.
    """
    if isinstance(device.transmitters, Columns) and not _has_evaluated_ratio(device.transmitters):
        return device
    rows = list(device.transmitters)
    doubted = [index for index, row in enumerate(rows) if row.evaluated_ratio is not None]
    if not doubted:
        return device
    if overrides and _KEY not in overrides:
        message = f"--set changes the transmitters, but their {_KEY} was measured without that change."
        settle = f"give the result for the changed transmitter, with --set {_KEY}=... or in the file"
    else:
        common_ratio = {**common, **overrides}.get(_KEY)
        if common_ratio is None:
            return device
        doubted = [index for index in doubted if rows[index].evaluated_ratio == parse_fraction(common_ratio)]
        radios = {rows[index].radio or index for index in doubted}  # a row that names no radio is one of its own
        if len(radios) < 2:
            return device
        message = f"One {_KEY} was given for several radios, but a measurement is of one."
        settle = f"write each radio's own {_KEY} under its [[transmitter]]"
    doubt = Doubt(code="measured-elsewhere", reading="Without the measured result", settle=settle, changes={_KEY: None})
    for index in doubted:
        rows[index] = replace(rows[index], doubts=(*rows[index].doubts, doubt))
    notice = Notice(doubt.code, f"{message} To settle it, {settle}.", headline=True)
    return replace(device, transmitters=tuple(rows), notices=(*device.notices, notice))
