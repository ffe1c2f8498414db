"""A device's inputs as the views show them: its title, the units in which it was typed, and its table."""

from collections.abc import Callable

from rflimits.devices.device import Device
from rflimits.devices.transmitter import Transmitter
from rflimits.output import cells
from rflimits.output.blocks import ABSENT, Block, Grid, Heading, Paragraph, rows_of
from rflimits.quantities.physics import to_dbm
from rflimits.quantities.rounding import distance_text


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


def account_blocks(device: Device) -> list[Block]:
    """Build the section that says what each column of a table or an exhibit was taken for."""
    if not (device.source and device.source.account):
        return []
    return [Heading("How it was read"), *map(Paragraph, device.source.account)]


def inputs_grid(device: Device) -> Grid:
    """Tabulate what was given for each transmitter, leaving out the columns that are empty."""
    unit = length_unit(device)
    columns: dict[str, Callable[[Transmitter], str]] = {
        "Transmitter": lambda t: t.name,
        "Radio": lambda t: t.radio or ABSENT,
        "f (MHz)": lambda t: cells.frequency(*t.range_mhz),
        "Power\n(dBm)": lambda t: f"{to_dbm(t.power_w):.2f}{power_kind_suffix(t)}" if t.power_given else ABSENT,
        "Tune-up\n(dB)": lambda t: f"{t.tune_up_db:.2f}" if t.tune_up_db else ABSENT,
        "Loss\n(dB)": lambda t: f"{t.loss_db:.2f}" if t.loss_db else ABSENT,
        "Gain\n(dBi)": lambda t: ABSENT if t.gain_dbi is None else f"{t.gain_dbi:.2f}",
        "EIRP\n(dBm)": lambda t: f"{to_dbm(t.eirp_w):.2f}" if t.eirp_known else ABSENT,
        "Distance": lambda t: ABSENT if t.distance_m is None else distance_text(t.distance_m, unit=unit),
    }
    shown = {head: cell for head, cell in columns.items() if any(cell(t) != ABSENT for t in device.transmitters)}
    align = "".join("w" if head in ("Transmitter", "Radio") else "r" for head in shown)
    return Grid(list(shown), rows_of(device.transmitters, shown), align)
