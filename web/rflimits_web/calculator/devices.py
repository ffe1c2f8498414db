"""Read a device from the form's entries, with the same readers that the command uses."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from rflimits.devices.device import Device
from rflimits.inputs.devicefile import read_device
from rflimits.inputs.loading import open_device
from rflimits.inputs.notices import distinct
from rflimits.inputs.table_options import TableOptions, parse_columns
from rflimits.inputs.transmitter import check_values
from rflimits.inputs.typed_values import keys_from, overrides_from, transmitter_keys, typed_device, with_length_unit
from rflimits_tables.converting import device_document
from rflimits_tables.reading import read_table
from rflimits_web.calculator.entries import FORM, Entries, key_of

TransmitterKeys = Mapping[str, Any]  # as a device file has them
DeviceFile = tuple[dict[str, Any], list[str]]  # the file's document, and comments to put above it


class FormDevice(NamedTuple):
    """The device that the form describes."""

    device: Device
    notes: list[str]  # how a pasted table was read
    to_file: Callable[[], DeviceFile] | None  # None if what was pasted is a device file already
    by_number: Mapping[int, Device]  # each typed transmitter as a device of its own; empty for a table


def read_form(entries: Entries) -> FormDevice:
    """Read the pasted table or the typed transmitters. Raise a FormError if any field has shown a problem so far."""
    keys_by_number = {number: _transmitter_keys(entries, number) for number in sorted(entries.transmitters)}
    length_unit = entries.choice("length-unit")
    if "table" in entries.settings:
        form_device = _read_pasted(entries, keys_by_number)
    else:
        form_device = _read_typed(entries, keys_by_number)
    device = form_device.device
    if "title" in entries.settings:
        device = replace(device, name=entries.settings["title"])
    if entries.flag("simultaneous") is False:  # the command has no option for "never", so the device must say it
        device = replace(device, independent=True, simultaneous=())
    if length_unit:
        device = with_length_unit(device, length_unit)
    return form_device._replace(device=device)


def _transmitter_keys(entries: Entries, number: int) -> TransmitterKeys:
    """Turn one transmitter's fields into a device file's keys. Each is checked alone, so every bad one is noted."""
    keys: dict[str, Any] = {}
    for option, text in entries.transmitters[number].items():
        with entries.checking(option, number):
            value = entries.flag(option, number) if option == "correlated" else text
            keys_of_field = keys_from({option.replace("-", "_"): value})
            check_values(keys_of_field)
            keys |= keys_of_field
    return keys


def _read_typed(entries: Entries, keys_by_number: Mapping[int, TransmitterKeys]) -> FormDevice:
    """Combine the transmitters that were typed into the form into one device."""
    for option in entries.settings.keys() & FORM["reading"].keys():
        entries.add_problem(option, "says how to read a table, and none was pasted")
    entries.raise_problems()

    by_number = {}
    rows = []
    for number, given in keys_by_number.items():
        keys = dict(given)
        bands = keys.pop("bands", None)
        with entries.checking("", number):
            by_number[number] = typed_device(keys, bands)
            modes = transmitter_keys(keys, bands)
            if bands is not None:
                _name_band_modes(modes, keys, f"transmitter {number}" if len(keys_by_number) > 1 else None)
            rows += modes
    entries.raise_problems()

    devices = list(by_number.values())
    document: dict[str, Any] = {}
    if len(devices) == 1 and devices[0].name:
        document["name"] = devices[0].name
    document["transmitter"] = rows
    notices = distinct(notice for device in devices for notice in device.notices)
    band_list = len(devices) == 1 and devices[0].band_list
    device = replace(read_device(document), notices=notices, band_list=band_list)
    return FormDevice(device, [], lambda: (document, []), by_number)


def _name_band_modes(modes: list[dict[str, Any]], keys: TransmitterKeys, default_radio: str | None) -> None:
    """Set the radio and name of each mode that came from one transmitter's list of bands. `keys` are its other fields.

    Each transmitter's bands need a radio of their own: the modes of one radio are never added together.
    """
    radio = keys.get("radio") or default_radio
    for mode in modes:
        if radio:
            mode["radio"] = radio
        if "name" in keys:
            mode["name"] = f"{keys['name']}, {mode['frequency']}"


def _read_pasted(entries: Entries, keys_by_number: Mapping[int, TransmitterKeys]) -> FormDevice:
    """Read the pasted table or device file. The first transmitter's fields supply the values that it lacks."""
    for number, options in entries.transmitters.items():
        for option in options:
            if number != 1 or option in ("name", "radio", "bands"):
                entries.add_problem(key_of(option, number), "does not go with a table; give it in a column")
    text = entries.settings["table"]
    if not text.strip():
        entries.add_problem("table", "is empty; paste the cells, with their headings")
    with entries.checking("set"):
        overrides = overrides_from(entries.lines("set"))
    with entries.checking("column"):
        columns = parse_columns(entries.lines("column"))
    decimal = entries.choice("decimal")
    entries.raise_problems()

    data = text.encode(errors="replace")
    table_options = TableOptions(columns=columns, decimal=decimal)
    defaults = keys_by_number.get(1, {})
    notes: list[str] = []
    with entries.checking("table"):
        device = open_device(data, table_options, defaults, overrides, notes.append)
    entries.raise_problems()

    def to_file() -> DeviceFile:
        return device_document(read_table(data, table_options, defaults, overrides))

    warnings = {notice.message for notice in device.notices}
    notes = [note for note in notes if note not in warnings]
    return FormDevice(device, notes, to_file if device.tabular else None, {})
