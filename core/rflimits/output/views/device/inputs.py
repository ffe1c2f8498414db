"""A device's inputs as the views show them: its title, the units in which it was typed, and its table."""

from collections.abc import Callable, Sequence

from rflimits.devices.device import Device, radio_label
from rflimits.devices.transmitter import Transmitter
from rflimits.output import cells
from rflimits.output.blocks import ABSENT, Grid, grid_of
from rflimits.quantities.physics import to_dbm


def title(device: Device) -> str:
    """Return the device's name, or else that of its only transmitter."""
    if device.name:
        return device.name
    return device.transmitters[0].name if len(device.transmitters) == 1 else "Several transmitters"


def length_unit(device: Device) -> str | None:
    """Return the unit in which the first transmitter's lengths were typed, so that answers can use it too."""
    return device.transmitters[0].typed_length_unit


def is_station(device: Device) -> bool:
    """Tell whether every transmitter is fixed, in which case the views say "station" for "device"."""
    return all(transmitter.use == "fixed" for transmitter in device.transmitters)


def in_watts(transmitter: Transmitter) -> bool:
    """Tell whether to show a transmitter's powers in watts: it was given no power, or one in a linear unit."""
    if not transmitter.power_given:
        return True
    unit = transmitter.typed_power_unit or "dBm"
    return not unit.startswith("dB")


def power_kind_suffix(transmitter: Transmitter) -> str:
    """Return " EIRP" or " ERP" to follow a radiated power, and nothing for a conducted one."""
    return "" if transmitter.power_kind == "conducted" else f" {transmitter.power_kind.upper()}"


def input_columns(transmitters: Sequence[Transmitter], unit: str | None, watts: bool = False) -> dict[str, list[str]]:
    """Return the columns of what was given for each transmitter. Lengths are in `unit`, and powers in W or dBm."""
    columns: dict[str, Callable[[Transmitter], str]] = {
        "Transmitter": lambda t: t.name,
        "Radio": lambda t: t.radio or ABSENT,
        "Frequency\n(MHz)": lambda t: cells.frequency(*t.range_mhz),
        "Power\n(W)" if watts else "Power\n(dBm)": lambda t: _power_cell(t, watts),
        "Carriers": lambda t: str(t.carriers),
        "Tune-up\n(dB)": lambda t: f"{t.tune_up_db:.2f}" if t.tune_up_db else ABSENT,
        "Feed loss\n(dB)": lambda t: f"{t.loss_db:.2f}" if t.loss_db else ABSENT,
        "Gain\n(dBi)": _gain_cell,
        "EIRP\n(dBm)": lambda t: f"{to_dbm(t.eirp_w):.2f}" if t.eirp_known and not watts else ABSENT,
        "Distance": lambda t: cells.distance(t.distance_m, unit),
    }
    if len({radio_label(transmitter) for transmitter in transmitters}) == 1:
        del columns["Radio"]
    if all(transmitter.carriers == 1 for transmitter in transmitters):
        del columns["Carriers"]
    return {heading: list(map(cell, transmitters)) for heading, cell in columns.items()}


def _power_cell(transmitter: Transmitter, watts: bool) -> str:
    if not transmitter.power_given:
        return ABSENT
    power = cells.number(transmitter.power_w) if watts else f"{to_dbm(transmitter.power_w):.2f}"
    return power + power_kind_suffix(transmitter)


def _gain_cell(transmitter: Transmitter) -> str:
    """Write the antenna gain in dBi, marked "incl." if it is already included in an EIRP or ERP."""
    if transmitter.included_gain_dbi is not None:
        return f"{transmitter.included_gain_dbi:.2f} incl."
    return ABSENT if transmitter.gain_dbi is None else f"{transmitter.gain_dbi:.2f}"


def inputs_grid(device: Device) -> Grid:
    return grid_of(input_columns(tuple(device.transmitters), length_unit(device)), wrapping=["Radio"])
