"""A lab's record that it compared an edition with the rule's text, and the file that holds such records.

docs/confirming.md describes the file. confirmations.py decides what a record still covers.
"""

import datetime as dt
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from rflimits.catalog.content import FORMAT
from rflimits.errors import InputError, place, quote
from rflimits.files.fields import Fields

SECTION = "confirmation"  # a TOML file with this key holds records, and no limits
FINGERPRINT_DIGITS = 16
_KEYS = ("edition", "by", "date", "document", "figures")


class Confirmation(NamedTuple):
    """One [[confirmation]] section: who compared which parts of an edition with what document, and when."""

    edition: str  # regime@edition
    by: str
    date: dt.date
    document: str
    figures: tuple[tuple[str, str], ...]  # each part's name, and the fingerprint that its figures had

    @property
    def statement(self) -> str:
        return f"compared by {self.by} on {self.date} with {self.document}"

    def section(self) -> dict[str, Any]:
        """Return the keys of this record as its file has them."""
        return {**self._asdict(), "figures": dict(self.figures)}


def read_confirmations(document: Mapping[str, Any]) -> list[Confirmation]:
    """Check a parsed file of [[confirmation]] sections, and return its records."""
    if "regime" in document:
        raise InputError(f"[[{SECTION}]] cannot stand in a limit file; move it to a file of its own")
    fields = Fields(document, ("format", SECTION))
    if document.get("format", FORMAT) != FORMAT:
        raise InputError(f"format: this release reads format {FORMAT}, not {quote(document['format'])}")
    records = []
    for number, section in enumerate(fields.tables(SECTION), 1):
        with place(f"{SECTION} {number}"):
            records.append(_read_section(section))
    if not records:
        raise InputError(f"holds no record; add a [[{SECTION}]], or remove the file")
    return records


def _read_section(section: object) -> Confirmation:
    fields = Fields(section, _KEYS, required=_KEYS)
    edition, by, document = (" ".join(str(fields.text(key)).split()) for key in ("edition", "by", "document"))
    if "@" not in edition:
        raise InputError(f"edition: {quote(edition)} names no edition; write regime@edition, as `rflimits show` does")
    date = fields.date("date")
    assert date
    figures = fields.table("figures")
    for name, fingerprint in figures.items():
        if not (isinstance(fingerprint, str) and re.fullmatch(f"[0-9a-f]{{{FINGERPRINT_DIGITS}}}", fingerprint)):
            raise InputError(
                f"figures: {quote(name)}: {quote(fingerprint)} is no fingerprint; "
                f"copy its line from `rflimits audit DOCUMENT -r {edition}`"
            )
    return Confirmation(edition, by, date, document, tuple(figures.items()))
