"""Writing an Edition to the database's rows, and reading it back as the keys of a limit file.

A key goes to the column of the same name. A key with no column goes into JSON, so a new key needs no migration.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from sqlmodel import Session, col, insert, select

from rflimits.catalog.bands import Band, owned_spans
from rflimits.catalog.document import to_document
from rflimits.catalog.edition import Edition
from rflimits.catalog.table import Table
from rflimits.quantities.physics import W_M2_PER_UNIT
from rflimits.store.schema import (
    AnyRow,
    BandRow,
    DetailRow,
    EditionRow,
    RegimeRow,
    RevisionRow,
    TableRow,
    insert_row,
    select_rows,
)

LimitDocument = dict[str, Any]  # the keys of a limit file, or of one section of it
# The keys that have columns of their own.
_REVISION_KEYS = ("title", "checked", "ends", "transition_until", "name", "authority", "note")
_TABLE_KEYS = (
    *("tier", "kind", "citation", "evidence", "s_unit", "edges", "governs", "sum", "sum_governs", "sum_evidence"),
    *("sum_only", "selector", "note", "adopted_from"),
)
_CELL_KEYS = ("e", "h", "b", "s", "minutes")
_BAND_KEYS = (*_CELL_KEYS, "excludes", "amplitude", "brief", "note")
_DATE_TAG = "$date"


class RevisionName(NamedTuple):
    regime: str
    edition: str
    hash: str


def store_revision(session: Session, edition: Edition) -> tuple[int, bool]:
    """Store the edition's content unless the database has it. Return the revision's id, and whether it is new."""
    if existing_id := session.exec(select(RevisionRow.id).filter_by(hash=edition.revision)).first():
        return existing_id, False
    document = to_document(edition)
    regime_row = _find_or_insert(session, RegimeRow, name=edition.regime)
    edition_row = _find_or_insert(session, EditionRow, regime_id=regime_row.id, name=edition.edition)
    revision = RevisionRow(
        edition_id=edition_row.id,
        hash=edition.revision,
        effective=edition.effective.text,
        starts=edition.effective.earliest,
        lapses=edition.ends + dt.timedelta(days=1) if edition.ends and edition.ends < dt.date.max else None,
        **_pick(document, _REVISION_KEYS),
    )
    insert_row(session, revision)
    details = _other_keys_as_json(document, *_REVISION_KEYS, "regime", "edition", "effective", "table")
    for key, content in details.items():
        session.add(DetailRow(revision_id=revision.id, key=key, content=content))
    for table, table_keys in zip(edition.tables, document.get("table", ()), strict=True):
        _store_table(session, revision.id, table, table_keys)
    return revision.id, True


def _find_or_insert(session: Session, model: type[AnyRow], **values: Any) -> AnyRow:
    """Return the row of `model` that has these column values, inserting it if there is none."""
    return session.exec(select(model).filter_by(**values)).first() or insert_row(session, model(**values))


def _store_table(session: Session, revision_id: int, table: Table, table_keys: LimitDocument) -> None:
    """Insert one table of a revision, and all its bands in one statement. `table_keys` is the table's document."""
    row = TableRow(
        revision_id=revision_id,
        case_name=table_keys.get("case"),
        extra=_other_keys_as_json(table_keys, *_TABLE_KEYS, "case", "bands") or None,
        **_pick(table_keys, _TABLE_KEYS),
    )
    insert_row(session, row)
    band_rows = []
    for (from_mhz, to_mhz, band), band_keys in zip(owned_spans(table), table_keys["bands"], strict=True):
        columns = _band_columns(band, band_keys, table.s_unit)
        band_rows.append(columns | {"table_id": row.id, "from_mhz": from_mhz, "to_mhz": to_mhz})
    session.connection().execute(insert(BandRow), band_rows)


def _band_columns(band: Band, band_keys: LimitDocument, s_unit: str) -> dict[str, Any]:
    """Return a band's column values: each cell as printed and, if it is a power law, its coefficient and exponent."""
    # Rows that are inserted together must all name the same columns.
    columns: dict[str, Any] = {name: None for name in BandRow.model_fields if name != "id"}
    columns["amplitude"] = False
    columns["low_mhz"], columns["high_mhz"] = band.mhz
    columns["extra"] = _other_keys_as_json(band_keys, *_BAND_KEYS, "mhz") or None
    columns |= _pick(band_keys, _BAND_KEYS)
    for name, cell in _pick(band.cells, _CELL_KEYS).items():
        columns[name] = cell.text
        if cell.law:
            unit_factor = W_M2_PER_UNIT[s_unit] if name == "s" else 1
            columns[f"{name}_coefficient"] = cell.law.coefficient * unit_factor
            columns[f"{name}_exponent"] = cell.law.exponent
    return columns


def load_documents(session: Session, revision_ids: Collection[int]) -> dict[int, LimitDocument]:
    """Rebuild the keys of a limit file, adopted tables included, for each of `revision_ids`."""
    names = revision_names(session)
    documents = {}
    for row in select_rows(session, RevisionRow, col(RevisionRow.id).in_(revision_ids)):
        day_is_known = row["effective"].count("-") == 2
        documents[row["id"]] = {
            "format": 1,  # unless a detail says otherwise
            "regime": names[row["id"]].regime,
            "edition": names[row["id"]].edition,
            "effective": row["starts"] if day_is_known else row["effective"],
            **_pick(row, _REVISION_KEYS),
        }
    for row in select_rows(session, DetailRow, col(DetailRow.revision_id).in_(revision_ids)):
        documents[row["revision_id"]][row["key"]] = _from_json(row["content"])
    for revision_id, tables in _load_tables(session, revision_ids).items():
        documents[revision_id]["table"] = tables
    return documents


def _load_tables(session: Session, revision_ids: Collection[int]) -> dict[int, list[LimitDocument]]:
    """Rebuild the [[table]] sections, with their bands, for each of `revision_ids` that has any."""
    in_revisions = col(TableRow.revision_id).in_(revision_ids)
    bands_by_table = defaultdict(list)
    for row in select_rows(session, BandRow, col(BandRow.table_id).in_(select(TableRow.id).where(in_revisions))):
        band = {"mhz": [row["low_mhz"], row["high_mhz"]], **_pick(row, _BAND_KEYS), **_from_json(row["extra"] or {})}
        bands_by_table[row["table_id"]].append(band)
    tables_by_revision = defaultdict(list)
    for row in select_rows(session, TableRow, in_revisions):
        table = _pick(row, _TABLE_KEYS)
        if row["case_name"]:
            table["case"] = row["case_name"]
        table |= _from_json(row["extra"] or {})
        table["bands"] = bands_by_table[row["id"]]
        tables_by_revision[row["revision_id"]].append(table)
    return tables_by_revision


def revision_names(session: Session) -> dict[int, RevisionName]:
    """Return the regime, edition and hash of every revision, keyed by its id."""
    columns = select(RevisionRow.id, RegimeRow.name, EditionRow.name, RevisionRow.hash)
    found = session.exec(columns.select_from(RevisionRow).join(EditionRow).join(RegimeRow))
    return {revision_id: RevisionName(regime, edition, digest) for revision_id, regime, edition, digest in found}


def _pick(values: Mapping[Any, Any], keys: Collection[str]) -> LimitDocument:
    """Return the items of `values` that are among `keys` and are not None."""
    return {key: values[key] for key in keys if values.get(key) is not None}


def _other_keys_as_json(document: LimitDocument, *column_keys: str) -> LimitDocument:
    """Return the items of `document` that are not among `column_keys`, in a form that JSON can hold."""
    return {key: _to_json(value) for key, value in document.items() if key not in column_keys}


def _to_json(value: Any) -> Any:
    """Replace each date within `value` by {"$date": "2024-12-15"}, so that it comes back as a date and not as text."""
    if isinstance(value, dt.date):
        return {_DATE_TAG: value.isoformat()}
    if isinstance(value, Mapping):
        return {key: _to_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_to_json(item) for item in value]
    return value


def _from_json(value: Any) -> Any:
    """Turn each {"$date": "2024-12-15"} within `value` back into a date."""
    if isinstance(value, dict):
        if value.keys() == {_DATE_TAG}:
            return dt.date.fromisoformat(value[_DATE_TAG])
        return {key: _from_json(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_from_json(item) for item in value]
    return value
