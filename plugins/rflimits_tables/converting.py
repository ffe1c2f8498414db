"""A table as the document of a device file, which gives the same verdicts."""

from collections.abc import Mapping
from typing import Any

from rflimits.inputs.transmitter import KEYS
from rflimits_tables.reading import Table
from rflimits_tables.transmitters import Row

_UNSAID = (
    "The table does not say which rows transmit together, so they are judged one by one. "
    "If some do, name each radio and delete `simultaneous = false`."
)
_DOUBTED = "A `doubt` is a second reading of its row. To settle it, put the right values in the row and delete it."


def device_document(table: Table) -> tuple[dict[str, Any], list[str]]:
    """The document, and what its reader should know."""
    device, remarks = table.device, [notice.message for notice in table.notices]
    kept = set(map(id, device.transmitters))
    rows = [row for result in table.results for row in result.rows if id(row.transmitter) in kept]
    radios = any("radio" in keys for row in rows for keys in (row.keys, *row.other_keys))
    unsaid = len(rows) > 1 and not (radios or device.simultaneous or device.independent)
    document: dict[str, Any] = {"simultaneous": False} if device.independent or unsaid else {}
    document["transmitter"] = list(map(_transmitter, rows))
    if device.simultaneous:
        document["simultaneous"] = [{"radios": list(radios)} for radios in device.simultaneous]
    remarks += [_UNSAID] * unsaid + [_DOUBTED] * any(row.other_keys for row in rows)
    return document, list(dict.fromkeys(remarks))


def _transmitter(row: Row) -> dict[str, Any]:
    # The doubts before these come from the keys themselves, and arise again when the file is read.
    own = row.transmitter.doubts[len(row.transmitter.doubts) - len(row.other_keys) :]
    doubts = [
        {"reading": one.reading, **_changed(row.keys, keys)} for one, keys in zip(own, row.other_keys, strict=True)
    ]
    return {key: row.keys[key] for key in KEYS if key in row.keys} | ({"doubt": doubts} if doubts else {})


def _changed(own: Mapping[str, Any], other: Mapping[str, Any]) -> dict[str, Any]:
    other = {"tune_up": "0 dB", **other} if "tune_up" in own and "±" not in str(other.get("power")) else other
    return {key: other[key] for key in KEYS if key in other and other[key] != own.get(key) and key != "name"}
