"""Turning an Edition back into a document, the keys of a limit file, for export, storage and the revision hash."""

import datetime as dt
import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from typing import Any

from rflimits.catalog.bands import BAND_OPTIONS, Band
from rflimits.catalog.content import FORMAT, PLAIN_KEYS, EditionContent, NearBody, Start
from rflimits.catalog.table import Table


def to_document(edition: EditionContent, adopted: bool = True) -> dict[str, Any]:
    """Return the keys of a limit file for `edition`.

    With `adopted=False`, tables and sections that came from another edition are left out and only their [[adopt]]
    remains, so that the result can be written as a limit file.
    """

    def sections(items: Iterable[Any]) -> list[dict[str, Any]]:
        kept = [item for item in items if adopted or not getattr(item, "adopted_from", None)]
        return [_without_unset(item._asdict()) for item in kept]

    document = {
        "format": FORMAT,
        "regime": edition.regime,
        "edition": edition.edition,
        "title": edition.title,
        "effective": _date_value(edition.effective),
        "checked": edition.checked,
        "as_of": _date_value(edition.as_of) if edition.as_of else None,
        **{key: getattr(edition, key) for key in PLAIN_KEYS},
        "near_body": edition.near_body._asdict() if edition.near_body != NearBody() else None,
        "exhibit": _without_unset({"rule": edition.exhibit.rule, "manual": sections(edition.exhibit.manual)}),
        "shared_responsibility": edition.shared_responsibility._asdict() if edition.shared_responsibility else None,
        "method": _without_unset(edition.method._asdict()) if edition.method else None,
        "amateur": _without_unset(edition.amateur._asdict()) if edition.amateur else None,
        "referral": sections(edition.referrals),
        "adopt": sections(edition.adoptions),
        "table": [_table_keys(table) for table in edition.tables if adopted or not table.adopted_from],
        "sar": sections(edition.sar),
        "power_density": sections(edition.power_density),
        "caution": sections(edition.cautions),
        "doubt": sections(edition.doubts),
        "exemption": sections(edition.exemptions),
        "selector": sections(edition.selectors),
    }
    return _without_unset(document)


def revision_hash(edition: EditionContent) -> str:
    """Return the SHA-256 of the edition's document, written as JSON with sorted keys."""
    canonical = json.dumps(to_document(edition), sort_keys=True, separators=(",", ":"), default=str)
    return hashlib.sha256(canonical.encode()).hexdigest()


def _without_unset(values: Mapping[str, Any]) -> dict[str, Any]:
    """Drop the keys that are None, false or empty, and turn tuples into lists.

    Because unset keys are dropped, a key that a later release adds changes no existing revision hash.
    """
    return {
        key: list(value) if isinstance(value, tuple) else value
        for key, value in values.items()
        if value not in (None, False, (), [], {})
    }


def _table_keys(table: Table) -> dict[str, Any]:
    keys = {key: getattr(table, key) for key in Table.__dataclass_fields__ if key != "bands"}
    keys["bands"] = [_band_keys(band) for band in table.bands]
    return _without_unset(keys)


def _band_keys(band: Band) -> dict[str, Any]:
    mhz = [int(end) if end.is_integer() else end for end in band.mhz]
    cells = {column: _cell_value(cell.text) for column, cell in band.cells.items()}
    options = {key: getattr(band, key) for key in BAND_OPTIONS}
    return _without_unset({"mhz": mhz, **cells, **options})


def _cell_value(text: str) -> str | float:
    """Return a cell as a number if that number prints as the same text, and otherwise as text: 27.5, but "0.20"."""
    if not re.fullmatch(r"[0-9]+(\.[0-9]+)?", text):
        return text
    number = float(text)
    if number == 0 or str(number).removesuffix(".0") != text:
        return text
    return number if "." in text else int(text)


def _date_value(date: Start) -> dt.date | str:
    """Return a date if the day is known, and otherwise text such as "2024-12"."""
    return date.earliest if date.earliest == date.latest else date.text
