"""`rflimits check` for a lab's records: whether each names an edition, its parts, and their present figures."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence

from rflimits.catalog.check import Fault
from rflimits.catalog.confirmation_records import Confirmation
from rflimits.catalog.confirmations import fingerprints
from rflimits.catalog.index import Catalog, edition_confirmed_by
from rflimits.errors import RflimitsError, quote, suggest


def check_confirmations(records_by_origin: Mapping[str, Sequence[Confirmation]], catalog: Catalog) -> list[Fault]:
    """Find the faults in records, which are listed by the file or database that holds them."""
    return [
        Fault(severity, code, origin, f"confirmation of {record.edition} by {record.by}: {message}")
        for origin, records in records_by_origin.items()
        for record in records
        for severity, code, message in _record_faults(record, catalog)
    ]


def _record_faults(record: Confirmation, catalog: Catalog) -> Iterator[tuple[str, str, str]]:
    """Yield the severity, code and message of each fault in one record.

    A part that has changed or gone is only a warning: the record was true when it was made, and answers say so too.
    """
    try:
        present = fingerprints(edition_confirmed_by(record, catalog))
    except RflimitsError as error:
        yield "error", "unusable", str(error)
        return
    if record.date > dt.date.today() + dt.timedelta(days=1):  # it may be tomorrow where the lab is
        yield "warning", "dates", f"date: {record.date} has not come yet; correct it"
    for name, fingerprint in record.figures:
        if name not in present:
            yield "warning", "confirmation-lapsed", f"the edition has no part {quote(name)}. {suggest(name, present)}"
        elif fingerprint != present[name]:
            message = (
                f"{quote(name)} has lapsed, as its figures have changed. Compare them with the rule again; "
                f'their fingerprint is now "{present[name]}"'
            )
            yield "warning", "confirmation-lapsed", message
