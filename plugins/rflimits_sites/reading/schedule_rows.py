"""Turn one row of an antenna schedule into the keys of an [[antenna]], with the doubts that its cells leave."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from rflimits.devices.doubt import Doubt
from rflimits.errors import InputError, place
from rflimits.inputs.transmitter import read_transmitter
from rflimits.inputs.typed_values import keys_from
from rflimits.output.grouping import group_by
from rflimits.quantities import units
from rflimits_sites.reading import values
from rflimits_tables.blocks import Block, Value
from rflimits_tables.labels import Label

COORDINATES = ("east", "north", "height")
# The fields of which a table may have several columns.
REPEATABLE = ("name", "band", "frequency", "power", "gain", "loss", "carriers", "ports")
_NO_DIRECTION = re.compile(r"omni(-?directional)?|nd|none", re.IGNORECASE)
_TILT_RANGE = re.compile(rf"(-?{units.DIGITS}) ?(?:deg|°)? ?(?:-|~|to|\.\.\.?) ?(-?{units.DIGITS} ?(?:deg|°)?)")
# "4T4R" or "4x4 MIMO" anywhere in a cell. A bare "4x4" must be all of it, since sizes are written so too.
_MIMO = re.compile(
    r"(?<![\w.])([0-9]{1,3}) ?(?:tx?[ /]?[0-9]+ ?rx?|[x×] ?[0-9]+[ -]?mimo)\b"
    r"|\bmimo[ :(-]*([0-9]{1,3}) ?[x×] ?[0-9]|^(2|4|8|16|32|64) ?(?:[x×] ?(?:2|4|8|16|32|64)|tx)$",
    re.IGNORECASE,
)
_SAME_POWER = 1.05  # two powers within this factor differ only by rounding


class ScheduleRow(NamedTuple):
    """One antenna of a schedule."""

    where: str  # its place in the file
    name: str  # may be empty, or the same as another row's
    keys: dict[str, Any]
    doubts: list[Doubt]
    overruled: list[Label]  # the columns whose cells gave way to a power that is higher, or includes them


class _Power(NamedTuple):
    """One way to get a row's power: from one column, with the other cells that go with it."""

    keys: dict[str, Any]
    used: list[Value]


def read_row(block: Block, number: int, name: str) -> ScheduleRow:
    """Read the record `number` of a table, with what is stated above the table where the record has no cell."""
    cells = block.record(number).values
    own_fields = {cell.label.field for cell in cells}
    cells += [value for value in block.stated if value.label.field not in own_fields]
    inputs = (cell for cell in cells if cell.label.field not in (None, "ignore", "distance"))
    by_field = group_by(inputs, lambda cell: cell.label.field or "")
    if "band" in by_field:
        by_field.setdefault("frequency", by_field["band"])
    for field in ("frequency", "power", *COORDINATES):
        if field not in by_field and block.of(field):
            raise InputError(f"{block.of(field)[0]} is empty; fill it in, even if it is the same as in the row above")
    if "frequency" not in by_field:
        raise InputError("has no frequency; add a column such as 'Frequency (MHz)'")

    single = {field: found[0] for field, found in by_field.items() if field not in (*REPEATABLE, *COORDINATES)}
    keys = keys_from({field: text for field, cell in single.items() if (text := _single_value(field, cell))})
    keys["frequency"] = _frequency(by_field["frequency"])
    keys["position"] = [_coordinate(by_field[field][0]) if field in by_field else 0 for field in COORDINATES]
    powers = [_power(cell, by_field) for cell in by_field["power"]]
    power = _highest(powers, keys["frequency"])
    offered = (cell for field in ("power", "gain", "loss") for cell in by_field.get(field, ()))
    overruled = [cell.label for cell in offered if cell not in power.used]
    ports = [*by_field.get("ports", ())]
    for cell in cells:
        if names_ports(cell.label, cell.cell) and _count(cell) not in map(_count, ports):
            ports.append(cell)
    doubts = [_ports_doubt(cell) for cell in ports if _is_in_doubt(cell, power)]
    bands = [cell.cell.strip() for cell in by_field.get("band", ())]
    full_name = " ".join(filter(None, [name, *bands]))
    return ScheduleRow(block.where(number), full_name, keys | power.keys, doubts, overruled)


def names_ports(label: Label, cell: str) -> bool:
    """Tell whether a cell such as "4T4R" gives a number of ports, under a heading that does not say so."""
    is_free_text = label.field in (None, "ignore", "name", "band", "radio", "service")
    return is_free_text and not label.assigned and bool(_MIMO.search(cell.strip()))


def _text(cell: Value) -> str:
    with place(cell.label):
        return cell.text


def _single_value(field: str, cell: Value) -> str | list[str] | None:
    """Return the value of a key as a site file would have it, or None if the cell says that there is none."""
    text = _text(cell)
    if field in ("azimuth", "beamwidth", "pattern") and _NO_DIRECTION.fullmatch(text):
        return None
    if field in ("downtilt", "electrical_tilt") and (ends := _TILT_RANGE.fullmatch(text)):
        return [ends[1], ends[2]]
    if field in ("length", "diameter"):
        return _coordinate(cell)
    return text.lower() if field in ("pattern_azimuth", "pattern_elevation") else text


def _coordinate(cell: Value) -> str:
    """Return a length with its unit. If it has none, say how to give one for the whole column."""
    text = _text(cell)
    with place(cell.label):
        if re.fullmatch(rf"[-+]?{units.DIGITS}", text) and units.parse_number(text):
            raise InputError(
                f"has no unit; add (m) or (ft) to the heading, or give {cell.label.option(f'{cell.label.field}:m')}"
            )
        values.coordinate_m(text)
    return text


def _frequency(cells: Sequence[Value]) -> str:
    """Return a row's frequency. Several, such as a lowest and a highest, give the range that holds them."""
    if len(cells) == 1:
        return _text(cells[0])
    ends_mhz: list[float] = []
    for cell in cells:
        with place(cell.label):
            ends_mhz += units.parse_frequency_mhz(cell.text)
    return f"{min(ends_mhz):.10g}-{max(ends_mhz):.10g} MHz"


def _power(cell: Value, by_field: dict[str, list[Value]]) -> _Power:
    """Gather the keys that follow from the power in `cell`: its gain and loss, and how many times it counts."""
    keys: dict[str, Any] = keys_from({"power": _text(cell)})
    used = [cell]
    is_radiated = _is_radiated(cell)
    if not is_radiated and (gains := by_field.get("gain")):
        gain = max(gains, key=_gain_dbi)
        keys |= keys_from({"gain": _text(gain)})
        used += (each for each in gains if abs(_gain_dbi(each) - _gain_dbi(gain)) < 0.2)
    if not is_radiated and (losses := by_field.get("loss")):
        # Adding several would count twice any that is their total.
        loss = next((each for each in losses if each.label.has("total")), losses[0])
        keys["loss"] = _text(loss)
        used.append(loss)
    is_of_one = cell.label.has("per", "each")
    # Beside the transmitter's power, an ERP or EIRP is what the row comes to.
    is_result = is_radiated and not all(map(_is_radiated, by_field["power"]))
    if is_of_one or not (is_result or cell.label.has("total", "composite")):
        counts = [*by_field.get("carriers", ())]
        if is_of_one and not cell.label.has("carrier", "channel", "ch", "trx"):  # it is that of one port
            counts += by_field.get("ports", ())
        if counts:
            keys["carriers"] = math.prod(map(_count, counts))
            used += counts
    return _Power(keys, used)


def _is_radiated(cell: Value) -> bool:
    return bool(re.search(r"e\.?i?\.?r\.?p", _text(cell), re.IGNORECASE))


def _gain_dbi(cell: Value) -> float:
    with place(cell.label):
        return units.parse_gain_dbi(cell.text)


def _count(cell: Value) -> int:
    """Read a number of carriers or ports. Of "4T4R" or "4x4" it is the first."""
    if named := _MIMO.search(cell.cell.strip()):
        return int(named[1] or named[2] or named[3])
    with place(cell.label):
        mimo = re.fullmatch(r"([0-9]+) ?(?:tx?[ /]?(?:[0-9]+ ?rx?)?|[x×] ?[0-9]+)(?: mimo)?", cell.text, re.IGNORECASE)
        return units.parse_count(mimo[1] if mimo else cell.text)


def _highest(powers: Sequence[_Power], frequency: str) -> _Power:
    """Choose the power that gives the highest EIRP. Those that agree with it count as used too."""
    if len(powers) == 1:
        return powers[0]
    # Without a gain, a conducted power is compared as if that were 0 dBi.
    keys = (power.keys if _is_radiated(power.used[0]) else {"gain": "0 dBi", **power.keys} for power in powers)
    eirps_w = [read_transmitter({"frequency": frequency, **each}).eirp_w for each in keys]
    best = powers[eirps_w.index(max(eirps_w))]
    agreeing = (power for power, eirp_w in zip(powers, eirps_w, strict=True) if eirp_w * _SAME_POWER > max(eirps_w))
    return best._replace(used=[*best.used, *(cell for power in agreeing for cell in power.used)])


def _is_in_doubt(ports: Value, power: _Power) -> bool:
    """Tell whether a number of ports or antennas could multiply the power, and does not yet."""
    return ports not in power.used and not power.used[0].label.has("total", "composite") and _count(ports) > 1


def _ports_doubt(cell: Value) -> Doubt:
    label = cell.label
    return Doubt(
        code="count-unsaid",
        reading=f"If the power is that of each one in {label}",
        settle=f"give {label.option('carriers')} if it is, or else {label.option('ignore')}",
        changes={"power_factor": _count(cell)},
        option=label.option("ignore"),
    )
