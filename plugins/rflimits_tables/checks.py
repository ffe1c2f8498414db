"""What stops a whole block from being used."""

from collections.abc import Collection, Mapping
from typing import Any

from rflimits.errors import InputError, place, quote
from rflimits.files.problems import Problems
from rflimits.inputs.transmitter import check_values
from rflimits_tables.blocks import Block, Value
from rflimits_tables.books import Book
from rflimits_tables.labels import plain_label
from rflimits_tables.roles import misfit
from rflimits_tables.terms import given_terms
from rflimits_tables.unknown_columns import unknown_columns

# What only the report of a measurement speaks of.
_OF_MEASURED_SAR = ("phantom", "zoom scan", "area scan", "power drift", "permittivity", "dasy", "simulating liquid")
_FEWEST_SIGNS_OF_SAR = 4


def check_not_sar_report(book: Book) -> None:
    """Refuse the report of a SAR measurement, whose powers and distances are those of a test bench."""
    cells = (cell for sheet in book.sheets if book.document for row in sheet.grid for cell in row)
    text = " ".join(cells).lower()
    if "w/kg" in text and sum(sign in text for sign in _OF_MEASURED_SAR) >= _FEWEST_SIGNS_OF_SAR:
        raise InputError("is a SAR report, which rflimits does not judge; compare its measured SAR with the limit")


def stated_keys(block: Block) -> dict[str, str]:
    """Return the keys that stand above a table, for all its rows."""
    stated: dict[str, str] = {}
    for value in block.stated:
        with place(value.place):
            key, text = value.label.field or "", value.texts[-1]
            check_values({key: text})
            if key in stated and not _agrees(value, stated):
                raise InputError(f"gives {key} as {text}, but {stated[key]} is also stated; keep one")
        stated[key] = text
    return stated


def _agrees(value: Value, others: Mapping[str, Any]) -> bool:
    key = value.label.field or ""
    text, other = value.texts[-1], others.get(key)
    return other is not None and (given_terms(key, other) or other) == (given_terms(key, text) or text)


def check_restated(block: Block, in_effect: Mapping[str, Any], supplied: Collection[str], problems: Problems) -> None:
    """Refuse a setting among or below the rows that contradicts the one in effect, as it is not applied."""
    above = {value.label.field for value in block.stated}
    for value in block.restated if len(block) else ():
        key = value.label.field or ""
        matters = (
            key in (*above, "tune_up", "reflection", "carriers", "use", "body") or value.place.row < block.positions[-1]
        )
        own = [label for label in block.of(key) if key in ("frequency", "gain", "distance") or not label.source]
        try:
            if matters and (key in supplied or not own) and not _agrees(value, in_effect):
                raise InputError(f"gives {key} below the headings; put it in a column, or once above them")
        except InputError as error:
            problems.add(str(value.place), error)


def check_unread(block: Block, problems: Problems) -> None:
    for value in block.record(0).values if block.kind == "form" else ():
        if value.label.role == "unread":
            fix = f"write a number and its unit, or give {value.label.option('ignore')}"
            problems.add(str(value.label), InputError(f"cannot read {quote(value.cell)}; {fix}"))
    problems.raise_any()


def check_headed(block: Block, is_borne_out: bool, problems: Problems) -> None:
    """Refuse a column of numbers that lacks a heading, unless it comes first, as an index does.

    Where the reading `is_borne_out` by the printed results, such a column can only matter as the frequency.
    """
    if len(block) < 3 and any(label.inferred for label in block.labels):  # so few rows may fit a guess by chance
        is_borne_out = False
    for label in unknown_columns(block, document=False):
        may_matter = not is_borne_out or misfit(plain_label("frequency"), block.sample(label)) == 0
        if label.index and not label.heading and may_matter and block.headings_placed == "over columns":
            fix = f"write one, or give {label.option('FIELD[:UNIT]')} or {label.option('ignore')}"
            problems.add(f"{block.start}, {label}", InputError(f"has numbers but no heading; {fix}"))


def check_labels(block: Block, supplied: Collection[str], strict: bool, problems: Problems) -> None:
    """Refuse a block that lacks a power or frequency, or has a heading that may matter. `supplied` keys need none."""
    missing = [key for key in ("power", "frequency") if not block.of(key) and key not in supplied]
    unknown = [label for label in block.labels if label.role == "important"]
    if not strict:  # then only where it may be the power, or a gain that is needed
        needs_gain = not block.of("gain", "exclusion", "threshold") and "gain" not in supplied
        needs_gain = needs_gain and not any(label.radiated or label.distance for label in block.of("power"))
        unknown = [label for label in unknown if "power" in missing or (needs_gain and label.hint == "gain")]
    if "power" in missing and any(label.unit in ("V/m", "A/m", "dBuV/m") for label in block.labels) and not unknown:
        label = next(label for label in block.labels if label.unit in ("V/m", "A/m", "dBuV/m"))
        raise InputError(
            f"{block.start}: has field strengths and no power. Judge measured levels with `rflimits survey`; for a "
            f"transmitter's field at a test distance, give {label.option(f'power:{label.unit} @ 3 m')}"
        )
    for label in unknown:
        fix = f"{label.option('FIELD[:UNIT]')} (such as power:dBm, tune_up or gain:dBi) or {label.option('ignore')}"
        problems.add(f"{block.start}, {label}", InputError(f"may matter but is not understood; give {fix}"))
    if unknown:
        problems.raise_any()
    for key in missing:
        headings = ", ".join(quote(label.heading) for label in block.labels[:20] if label.heading and not label.source)
        fix = f"--column 'HEADING={key}:{'dBm' if key == 'power' else 'MHz'}' or --{key}"
        raise InputError(
            f"{block.start}: no {key} {'label' if block.kind == 'form' else 'column'} among {headings}; give {fix}"
        )
