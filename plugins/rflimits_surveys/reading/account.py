"""Tell the user how a file was read, and what in it was not used."""

from collections.abc import Iterator, Sequence

from rflimits.errors import Notice, quote
from rflimits.inputs.notices import not_used
from rflimits.quantities.rounding import span_text
from rflimits.text import listed
from rflimits_surveys.reading.block_reader import SurveyBlockReader
from rflimits_surveys.reading.columns import LEVELS
from rflimits_surveys.reading.positions import travel_columns
from rflimits_surveys.survey import Survey
from rflimits_tables.blocks import Block, SheetLine
from rflimits_tables.documents import Document
from rflimits_tables.labels import Label
from rflimits_tables.notation import is_blank, starts_with_number


def _columns(labels: Sequence[Label]) -> str:
    return listed(map(str, labels), most=6)


def table_notices(block: Block, reader: SurveyBlockReader) -> Iterator[Notice]:
    """Yield a warning for each row, column or value of a table that holds figures and was not read, or was added."""
    if added := reader.added_columns():
        message = (
            f"The levels in {_columns(added)} are taken for sources, and added to the others. If they are places, "
            "start each heading with 'Point'."
        )
        yield Notice("columns-added", message, headline=True)
    if summaries := reader.skipped_summaries():
        yield not_used(f"The total in {listed(summaries)}", "sums and means are worked out anew")
    if reader.snapshots:
        yield not_used(f"What stands in {_columns(reader.snapshots)}", "the instrument's own means cover that time")
    unknown = [label for label in block.labels if label.field is None and label.heading and not label.has("no", "id")]
    if unknown := [label for label in unknown if label not in travel_columns(block)]:
        yield not_used(f"What stands in {_columns(unknown)}", f"if it names points, give {unknown[0].option('point')}")
    for label in block.labels:
        if label.field == "ignore" and label.has("uncertainty") and not label.assigned:
            yield not_used(f"The uncertainty in {label}", "give it in dB or in percent")
    level_indexes = [label.index for label in block.of(*LEVELS)]
    rows, empty_rows = [], []
    for line in block.lines if block.kind == "rows" and len(block) else ():
        if line.place.row <= block.start.row or line.place.row in reader.total_rows:
            continue
        if any(starts_with_number(line.cell(index)) for index in level_indexes):
            rows.append(str(line.place.row))
        elif line.place.row <= block.positions[-1] + 1 and _is_point_without_level(block, line):
            empty_rows.append(str(line.place.row))
    if empty_rows:
        yield not_used(f"Row {listed(empty_rows)}", "it has no level")
    if rows:
        yield not_used(f"Row {listed(rows)}", "it looks like a mean, a limit or a note")
    for value in block.restated:
        if value.label.field != "uncertainty":
            yield not_used(f"The {value.label.field} in {value.place}", "put it above the headings, or in a column")


def _is_point_without_level(block: Block, line: SheetLine) -> bool:
    names_point = len(line.filled) > 1 and any(line.cell(label.index) for label in block.of("point"))
    return names_point and all(is_blank(line.cell(label.index)) for label in block.of(*LEVELS))


def account(document: Document, survey: Survey) -> Iterator[str]:
    """Yield the lines that tell the user how `document` was read as `survey`. The first can stand alone."""
    levels = [label for block in document.tables for label in block.of(*LEVELS)]
    parts = [str(levels[0]) if len(levels) == 1 else f"{len(levels)} columns of levels"]
    if survey.percent_of:
        parts.append(f"in % of {survey.percent_of}")
    elif units := listed(label.unit for label in levels if label.unit and label.unit not in parts[0]):
        parts.append(f"in {units}")
    ranges_mhz = {reading.range_mhz for point in survey.points for reading in point.readings}
    if len(ranges_mhz) == 1:
        parts.append(f"at {span_text(*ranges_mhz.pop())}")
    yield f"Read {', '.join(parts)}."
    yield from document.notes
    for block in document.tables:
        yield from _describe(block, document)


def _describe(block: Block, document: Document) -> Iterator[str]:
    """Yield lines that tell the user which column was taken for what. Columns with one meaning share a line."""
    source = f"sheet {quote(block.sheet)}" if block.sheet else document.source
    yield f"Read {source}, with headings in row {block.start.row}:"
    meanings: dict[str, list[Label]] = {}
    travel = travel_columns(block)
    for label in block.labels:
        if label in travel:
            meanings.setdefault("movement", []).append(label)
        if label.field in (None, "ignore"):
            continue
        field = "level" if label.field in LEVELS else label.field
        meanings.setdefault(f"{field}, in {label.unit}" if label.unit else f"{field}", []).append(label)
    for meaning, labels in meanings.items():
        span = f"{len(labels)} columns from {labels[0].letter} to {labels[-1].letter}"
        yield f"  {span if len(labels) > 4 else _columns(labels)}: {meaning}"
    unused = (label for label in block.labels if label.field in (None, "ignore") and label not in travel)
    if ignored := [label for label in unused if label.heading]:
        yield f"Ignored {_columns(ignored)}."
    for value in block.stated:
        yield f"Row {value.place.row} gives {value.label.field} = {value.text}, for rows without their own."
