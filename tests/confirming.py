"""Confirmation records for the tests."""

import rflimits
from rflimits.catalog.confirmations import fingerprints

STATEMENT = "Example Lab states that on 2026-12-21 they compared these figures with The printed rule"


def record_file(folder, key, *parts, limits=(), by="Example Lab", date="2026-12-21", name="record.toml"):
    """Writes a record of these parts of an edition as they are now, or of all its parts."""
    present = fingerprints(rflimits.edition(key, catalog=rflimits.load_catalog(limits=limits)))
    lines = "".join(f'"{part}" = "{present[part]}"\n' for part in parts or present)
    path = folder / name
    path.write_text(
        f'[[confirmation]]\nedition = "{key}"\nby = "{by}"\ndate = {date}\ndocument = "The printed rule"\n'
        f"[confirmation.figures]\n{lines}",
        encoding="utf-8",
    )
    return path


def warnings_of(outcome):
    """The messages of an answer's JSON warnings, by code."""
    answer = outcome.json
    found = [warning for each in (answer, *answer.get("evaluations", ())) for warning in each.get("warnings", ())]
    return {warning["code"]: warning["message"] for warning in found}
