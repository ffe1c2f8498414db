"""What the lines above, among and below a table's rows state for all of them, such as `Gain: 2 dBi`."""

import re
from collections.abc import Sequence

from rflimits.errors import quote
from rflimits.quantities.units import DIGITS, normalise
from rflimits_tables.blocks import SheetLine, Value
from rflimits_tables.headers import Headings
from rflimits_tables.labels import Label
from rflimits_tables.layouts.pairs import pairs_in
from rflimits_tables.notation import starts_with_number

# The settings that may be stated without a colon. Each pattern's group is the value.
_IN_WORDS = {
    "use": r"^(?:use|(?:device )?(?:category|class|type))\W+(fixed|mobile|portable)$",
    "body": r"^body(?: part)?\W+(limb|implant)$",
    "distance": r"(?:distance|separation|(?:evaluat|calculat)(?:ed|ion) at|\b[rd] ?=)[^0-9<≤]{0,20}"
    rf"({DIGITS} ?(?:mm|cm|m|in|ft))\b",
}
_TEST_RANGE = r"measur\w+ distance|test distance.*[0-9] ?m\b"


def settings_in(line: SheetLine, headings: Headings) -> list[Value]:
    """Find what a line states for a whole table."""
    text = normalise(line.text[:500]).lower()
    is_title = len(line.filled) == 1 and re.fullmatch(r"[^0-9:=]*[0-9.]*", text)  # a long table has many
    if is_title or re.search(_TEST_RANGE, text):
        return []
    stated = headings.vocabulary.stated
    found = {(value.label, value.cell): value for value in pairs_in(line, headings) if value.label.field in stated}
    fields = {label.field for label, _ in found}
    values = list(found.values())
    for field, pattern in _IN_WORDS.items():
        if field in stated and field not in fields and (match := re.search(pattern, text)):
            values.append(line.value(headings.vocabulary.understand(field), match[1], None))
    return values


def stated_above(lines: Sequence[SheetLine], headings: Headings) -> list[Value]:
    """Find what the lines above a table state for all its rows. Lines with a result are a form of their own."""
    if any(value.label.field in ("density", "exclusion") for line in lines for value in pairs_in(line, headings)):
        return []
    return [value for line in lines for value in settings_in(line, headings)]


def fault_above(line: SheetLine, labels: Sequence[Label], headings: Headings) -> str | None:
    """Say why a line above a table with these `labels` can neither be used nor be passed over."""
    settings = settings_in(line, headings)
    if len({value.label for value in settings}) < len(settings):
        return f"gives several values for {quote(settings[-1].label.heading)}; make it a column"
    for label, _, _ in pairs_in(line, headings):
        if label.role == "important" and label.has("gain", "tolerance"):
            fix = f"delete it, or give {label.option('FIELD')}"
            return f"{quote(label.heading)} may matter but is not understood; {fix}"
    cells = [line.cell(label.index) for label in labels if label.field in (*headings.vocabulary.needs, "frequency")]
    if not settings and len(cells) > 1 and all(map(starts_with_number, cells)):
        return "looks like data, but is above the headings; move it below them, or delete it"
    return None
