"""From the form's entries to a device, by the readers that the command uses."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from rflimits.devices.device import Device
from rflimits.inputs.devicefile import read_device
from rflimits.inputs.loading import open_device
from rflimits.inputs.notices import distinct
from rflimits.inputs.table_options import TableOptions, parse_columns
from rflimits.inputs.transmitter import check_values
from rflimits.inputs.typed import keys_from, overrides_from, shown_in, transmitter_keys, typed_device
from rflimits_tables.converting import device_document
from rflimits_tables.reading import read_table
from rflimits_web.calculator.entries import FORM, Entries, key_of

Keys = Mapping[str, Any]
Saved = tuple[dict[str, Any], list[str]]  # a device file's document, and remarks for its reader


class Read(NamedTuple):
    device: Device
    notes: list[str]  # how a table was read
    saved: Callable[[], Saved] | None  # None for what is a device file already
    parts: Mapping[int, Device]  # what each transmitter's fields say, by its number


def read(entries: Entries) -> Read:
    """Raises every problem that the entries have met so far."""
    keys = {number: _keys(entries, number) for number in sorted(entries.transmitters)}
    length_unit = entries.choice("length-unit")
    found = (_pasted if "table" in entries.settings else _typed)(entries, keys)
    device = replace(found.device, name=entries.settings.get("title", found.device.name))
    if entries.flag("simultaneous") is False:  # the command has no such option, so it is the device that says it
        device = replace(device, independent=True, simultaneous=())
    return found._replace(device=shown_in(device, length_unit) if length_unit else device)


def _keys(entries: Entries, number: int) -> Keys:
    """Each value is checked alone, so that all the bad ones are told at once."""
    keys: dict[str, Any] = {}
    for option, text in entries.transmitters[number].items():
        with entries.checking(option, number):
            key = keys_from(
                {option.replace("-", "_"): entries.flag(option, number) if option == "correlated" else text}
            )
            check_values(key)
            keys |= key
    return keys


def _typed(entries: Entries, keys: Mapping[int, Keys]) -> Read:
    for option in entries.settings.keys() & FORM["reading"].keys():
        entries.refuse(option, "says how to read a table, and none was pasted")
    entries.raise_any()
    parts, rows = {}, []
    for number, given in keys.items():
        own = {key: value for key, value in given.items() if key != "bands"}
        with entries.checking("", number):
            parts[number] = typed_device(own, given.get("bands"))
            modes = transmitter_keys(own, given.get("bands"))
            # Each set of bands is a radio of its own; under one name they would never be added.
            radio = own.get("radio") or (f"transmitter {number}" if len(keys) > 1 else None)
            for mode in modes if "bands" in given else ():
                mode |= {"radio": radio} if radio else {}
                mode |= {"name": f"{own['name']}, {mode['frequency']}"} if "name" in own else {}
            rows += modes
    entries.raise_any()
    name = parts[min(parts)].name if len(parts) == 1 else None
    document = ({"name": name} if name else {}) | {"transmitter": rows}
    notices = distinct(notice for part in parts.values() for notice in part.notices)
    return Read(replace(read_device(document, {}, set()), notices=notices), [], lambda: (document, []), parts)


def _pasted(entries: Entries, keys: Mapping[int, Keys]) -> Read:
    for number, options in entries.transmitters.items():
        for option in options:
            if number != 1 or option in ("name", "radio", "bands"):
                entries.refuse(key_of(option, number), "does not go with a table; give it in a column")
    text, defaults = entries.settings["table"], keys.get(1, {})
    if not text.strip():
        entries.refuse("table", "is empty; paste the cells, with their headings")
    with entries.checking("set"):
        overrides = overrides_from(entries.lines("set"))
    with entries.checking("column"):
        columns = parse_columns(entries.lines("column"))
    decimal = entries.choice("decimal")
    entries.raise_any()

    data, reading, notes = text.encode(errors="replace"), TableOptions(columns=columns, decimal=decimal), list[str]()
    with entries.checking("table"):
        device = open_device(data, reading, defaults, overrides, notes.append)
    entries.raise_any()

    def saved() -> Saved:
        return device_document(read_table(data, reading, defaults, overrides))

    told = {notice.message for notice in device.notices}
    return Read(device, [note for note in notes if note not in told], saved if device.tabular else None, {})
