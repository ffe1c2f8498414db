"""A lab's confirmation records in a database."""

from collections.abc import Iterable

from sqlmodel import Session

from rflimits.catalog.confirmation_records import Confirmation
from rflimits.store.connection import transaction
from rflimits.store.location import Location
from rflimits.store.schema import ConfirmationRow, select_rows

_FIRST_FORMAT = 3  # older databases have no table for them


def stored_confirmations(location: Location) -> list[Confirmation]:
    """List the records that stand in a database, in the order of their import."""
    with transaction(location) as session:
        return [record for record in _latest_records(session).values() if record.figures]


def store_confirmations(session: Session, records: Iterable[Confirmation]) -> list[tuple[Confirmation, str]]:
    """Store each record that the database lacks. Return each with its outcome: added, replaced or unchanged."""
    latest = _latest_records(session)
    outcomes = []
    for identity, record in {_identity(record): record for record in records}.items():
        previous = latest.get(identity)
        if previous and dict(previous.figures) == dict(record.figures):
            outcomes.append((record, "unchanged"))
            continue
        session.add(
            ConfirmationRow(
                edition=record.edition,
                confirmed_by=record.by,
                confirmed_on=record.date,
                document=record.document,
                figures=dict(record.figures),
            )
        )
        outcomes.append((record, "replaced" if previous else "added"))
    return outcomes


def _identity(record: Confirmation) -> Confirmation:
    """Return a record without its figures. A later import of the same comparison replaces the earlier one."""
    return record._replace(figures=())


def _latest_records(session: Session) -> dict[Confirmation, Confirmation]:
    """Return the last import of each comparison, by its identity."""
    if session.info["format"] < _FIRST_FORMAT:
        return {}
    latest = {}
    for row in select_rows(session, ConfirmationRow):
        figures = tuple(row["figures"].items())
        record = Confirmation(row["edition"], row["confirmed_by"], row["confirmed_on"], row["document"], figures)
        latest[_identity(record)] = record
    return latest
