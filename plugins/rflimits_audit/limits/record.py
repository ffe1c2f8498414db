"""The lines that a lab completes and keeps, to record a comparison."""

import datetime as dt
import json
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from rflimits.catalog.confirmations import fingerprints
from rflimits.catalog.edition import Edition
from rflimits.catalog.threshold_grid import GRID_KEYS
from rflimits.text import listed
from rflimits_audit.findings import Answer

_WIDTH = 78


def record_text(edition: Edition, tables: Sequence[Answer], file_name: str) -> str:
    """Write a confirmation record that lacks only its author. Parts that were not seen to agree are commented out."""
    present = fingerprints(edition)
    agreeing = [table["part"] for table in tables if table["outcome"] == "agrees"]
    lines = [
        "[[confirmation]]",
        f'edition = "{edition.key}"',
        'by = ""  # your name and laboratory',
        f"date = {dt.date.today()}",
        f"document = {_quoted(file_name)}  # better: its title and date",
        "",
        "[confirmation.figures]",
    ]
    for name in agreeing:
        if others := list(_other_values(edition, name)):
            lines += _comment(f"The next line also covers these, so compare them by eye: {listed(others, most=None)}.")
        lines.append(f'{_quoted(name)} = "{present[name]}"')
    if by_eye := [name for name in present if name not in agreeing]:
        lines += _comment(
            f"Not compared. Check a part by eye against `rflimits show {edition.key}` before you remove its #:"
        )
        lines += [f'# {_quoted(name)} = "{present[name]}"' for name in by_eye]
    return "\n".join(lines) + "\n"


def _other_values(edition: Edition, name: str) -> Iterator[str]:
    """Yield what the exemption of this name holds besides its table of thresholds."""
    for exemption in edition.exemptions:
        if exemption.name == name:
            compared = ("bands",) if "bands" in exemption.values else GRID_KEYS
            yield from (f"{key}={_quoted(value)}" for key, value in exemption.values.items() if key not in compared)


def _quoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, default=str)


def _comment(text: str) -> Iterable[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent="# ", subsequent_indent="# ", break_on_hyphens=False)
