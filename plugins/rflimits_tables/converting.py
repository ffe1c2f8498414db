"""Converting a table to the content of a device file that gives the same verdicts."""

from collections.abc import Mapping
from typing import Any

from rflimits.inputs.transmitter import KEYS
from rflimits_tables.reading import LoadedTable
from rflimits_tables.transmitters import TransmitterRow

_GROUPS_UNSTATED = (
    "The table does not say which rows transmit together, so they are judged one by one. "
    "If some do, name each radio and delete `simultaneous = false`."
)
_HAS_DOUBTS = "A `doubt` is a second reading of its row. To settle it, put the right values in the row and delete it."


def device_document(table: LoadedTable) -> tuple[dict[str, Any], list[str]]:
    """Build a device file's TOML content from a table. Return it with the remarks that its user should read."""
    device = table.device
    transmitter_ids = set(map(id, device.transmitters))
    rows = [row for result in table.results for row in result.rows if id(row.transmitter) in transmitter_ids]
    names_radios = any("radio" in keys for row in rows for keys in (row.keys, *row.other_keys))
    groups_unstated = len(rows) > 1 and not (names_radios or device.simultaneous or device.independent)

    document: dict[str, Any] = {}
    if device.independent or groups_unstated:
        document["simultaneous"] = False
    document["transmitter"] = [_transmitter_entry(row) for row in rows]
    if device.simultaneous:
        document["simultaneous"] = [{"radios": list(radios)} for radios in device.simultaneous]

    remarks = [notice.message for notice in table.notices]
    if groups_unstated:
        remarks.append(_GROUPS_UNSTATED)
    if any(row.other_keys for row in rows):
        remarks.append(_HAS_DOUBTS)
    return document, list(dict.fromkeys(remarks))


def _transmitter_entry(row: TransmitterRow) -> dict[str, Any]:
    """Build a row's [[transmitter]] entry, with a doubt for each other way in which the row could be read."""
    entry = {key: row.keys[key] for key in KEYS if key in row.keys}
    if row.other_keys:
        # The doubts before these come from the keys themselves, and arise again when the file is read.
        doubts = row.transmitter.doubts[-len(row.other_keys) :]
        entry["doubt"] = [
            {"reading": doubt.reading, **_changed_keys(row.keys, other_keys)}
            for doubt, other_keys in zip(doubts, row.other_keys, strict=True)
        ]
    return entry


def _changed_keys(keys: Mapping[str, Any], other_keys: Mapping[str, Any]) -> dict[str, Any]:
    """Return the entries of `other_keys`, a second reading of a row, that differ from the row's own `keys`."""
    # A doubt inherits the keys that it leaves out, so a reading without the row's tune-up must say so.
    if "tune_up" in keys and "±" not in str(other_keys.get("power")):
        other_keys = {"tune_up": "0 dB", **other_keys}
    changed = (key for key in KEYS if key in other_keys and other_keys[key] != keys.get(key))
    return {key: other_keys[key] for key in changed if key != "name"}
