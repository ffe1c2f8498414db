"""From an Edition back to the keys of a limit file: for export, storage and the revision hash."""

import datetime as dt
import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from typing import Any

from rflimits.catalog.bands import BAND_OPTIONS, Band
from rflimits.catalog.content import FORMAT, PLAIN_KEYS, Content, NearBody, Start
from rflimits.catalog.table import Table


def _present(values: Mapping[str, Any]) -> dict[str, Any]:
    # Absent keys are left out, so a key added in a later release changes no existing hash.
    return {
        key: list(value) if isinstance(value, tuple) else value
        for key, value in values.items()
        if value not in (None, False, (), [], {})
    }


def _cell(text: str) -> str | float:
    number = re.fullmatch(r"[0-9]+(\.[0-9]+)?", text) and float(text)
    if not number or str(number).removesuffix(".0") != text:
        return text
    return number if "." in text else int(text)


def _band(band: Band) -> dict[str, Any]:
    cells = {column: _cell(cell.text) for column, cell in band.cells.items()}
    options = {key: getattr(band, key) for key in BAND_OPTIONS}
    return _present({"mhz": [int(end) if end.is_integer() else end for end in band.mhz], **cells, **options})


def _table(table: Table) -> dict[str, Any]:
    keys = {key: getattr(table, key) for key in Table.__dataclass_fields__ if key != "bands"}
    return _present({**keys, "bands": [_band(band) for band in table.bands]})


def _date(date: Start) -> dt.date | str:
    return date.earliest if date.earliest == date.latest else date.text


def to_document(edition: Content, adopted: bool = True) -> dict[str, Any]:
    """Without `adopted`, this is a limit file again: what was adopted appears only as [[adopt]]."""

    def section(items: Iterable[Any]) -> list[dict[str, Any]]:
        return [_present(item._asdict()) for item in items if adopted or not getattr(item, "adopted_from", None)]

    return _present(
        {
            "format": FORMAT,
            "regime": edition.regime,
            "edition": edition.edition,
            "title": edition.title,
            "effective": _date(edition.effective),
            "checked": edition.checked,
            "as_of": edition.as_of and _date(edition.as_of),
            **{key: getattr(edition, key) for key in PLAIN_KEYS},
            "near_body": edition.near_body._asdict() if edition.near_body != NearBody() else None,
            "exhibit": _present({"rule": edition.exhibit.rule, "manual": section(edition.exhibit.manual)}),
            "shared_responsibility": edition.shared_responsibility and edition.shared_responsibility._asdict(),
            "method": edition.method and _present(edition.method._asdict()),
            "referral": section(edition.referrals),
            "adopt": section(edition.adoptions),
            "table": [_table(table) for table in edition.tables if adopted or not table.adopted_from],
            "sar": section(edition.sar),
            "power_density": section(edition.power_density),
            "caution": section(edition.cautions),
            "doubt": section(edition.doubts),
            "exemption": section(edition.exemptions),
            "selector": section(edition.selectors),
        }
    )


def revision_hash(edition: Content) -> str:
    canonical = json.dumps(to_document(edition), sort_keys=True, separators=(",", ":"), default=str)
    return hashlib.sha256(canonical.encode()).hexdigest()
