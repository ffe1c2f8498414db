"""Load a survey from a table, an instrument's export, or levels given directly. docs/survey.md is the specification."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from rflimits.errors import InputError, Notice, place, quote
from rflimits.files import ceilings
from rflimits.files.reading import read_bytes
from rflimits.inputs.loading import input_name, is_device_file
from rflimits.inputs.notices import not_used, option_flag
from rflimits.inputs.table_options import TableOptions
from rflimits.quantities.units import normalise
from rflimits_surveys.levels import parse_level_unit, parse_uncertainty_db
from rflimits_surveys.reading.block_reader import SurveyBlockReader
from rflimits_surveys.reading.columns import LEVELS, SURVEYS
from rflimits_surveys.reading.frequency_headings import mark_frequency_headings, unmark_headings
from rflimits_surveys.reading.gathering import gather_points, listed
from rflimits_surveys.reading.guesses import guess_columns, holds_levels
from rflimits_surveys.reading.places import place_titles
from rflimits_surveys.reading.samples import (
    LevelSample,
    SurveyDefaults,
    parse_bandwidth_mhz,
    parse_level_cell,
    parse_range_mhz,
)
from rflimits_surveys.survey import Survey
from rflimits_tables.blocks import Block, Value
from rflimits_tables.books import open_book
from rflimits_tables.documents import Document, blocks_in
from rflimits_tables.headers import Headings
from rflimits_tables.labels import Label
from rflimits_tables.notation import is_blank, starts_with_number

OneOrMany = str | float | Sequence[str | float] | None
_NO_DEFAULTS = SurveyDefaults()
_NO_TABLE = (
    "has no column of measured levels; head one like 'E (V/m)' or 'S (W/m2)', or name it with "
    "--column 'HEADING=level:V/m'. For transmitters' powers, use `rflimits evaluate`"
)


def load_survey(
    path: str | os.PathLike[str] | None = None,
    *,
    frequency: OneOrMany = None,
    level: OneOrMany = None,
    unit: str | None = None,
    rbw: str | None = None,
    uncertainty: str | None = None,
    far_field: bool = False,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    on_note: Callable[[str], object] = lambda note: None,
) -> Survey:
    """Read a table of measured levels; or, with no path, take one or more `level`s at their `frequency`.

    With a file, `frequency`, `unit` and `rbw` supply what it lacks. `on_note` is told how it was read.
    """
    spans = [_parse_option("frequency", each, parse_range_mhz) for each in _as_list(frequency)]
    defaults = SurveyDefaults(spans[0] if spans else None, _parse_option("unit", unit, parse_level_unit))
    rbw_mhz = _parse_option("rbw", rbw, parse_bandwidth_mhz)
    uncertainty_db = _parse_option("uncertainty", uncertainty, parse_uncertainty_db)
    options = TableOptions(sheet, columns or {}, encoding, decimal)
    if path is None:
        points, notices = gather_points(list(_samples_from_options(_as_list(level), spans, defaults)), rbw_mhz)
        if options != TableOptions():
            notices.append(not_used("An option for reading a file", "no file was given"))
        survey = Survey(points=points, uncertainty_db=uncertainty_db, notices=tuple(notices))
    elif level is not None or len(spans) > 1:
        raise InputError("with a file, put every level and frequency in it; drop --level, or a second --frequency")
    else:
        path = Path(path)
        with place(input_name(path)):
            if is_device_file(path):
                raise InputError(
                    "is no table; use `rflimits site` for a site file, or `rflimits evaluate` for a device"
                )
            document = survey_blocks(read_bytes(path, ceilings.TABLE_BYTES), options, defaults)
            for note in document.notes:
                on_note(note)
            for block in document.tables:
                for line in _describe_columns(block, document):
                    on_note(line)
            survey = _survey_from_tables(document, defaults, rbw_mhz, uncertainty_db)
        survey = replace(survey, name=None if str(path) == "-" else path.name)
    return replace(survey, far_field=bool(far_field))


def survey_blocks(data: bytes, options: TableOptions, defaults: SurveyDefaults = _NO_DEFAULTS) -> Document:
    """Find the tables of measured levels in a file's contents, and identify their columns."""
    book = mark_frequency_headings(open_book(data, options.encoding), Headings(SURVEYS, options.columns))
    document = blocks_in(book, options, SURVEYS)
    blocks = (
        guess_columns(unmark_headings(block), bool(defaults.range_mhz), bool(defaults.unit))
        for block in document.blocks
    )
    tables = [block for block in blocks if block.kind in ("rows", "columns") and block.of(*LEVELS)]
    notices = list(document.notices)
    lone_levels = [block.start for block in document.tables if block.kind == "form"]
    if tables and lone_levels:  # beside a table, a lone level is an instrument's setting or a total
        notices.append(not_used(f"The level at {listed(lone_levels)}", "it is outside the table"))
    return document._replace(tables=tables or document.tables, notices=notices)


def _as_list(given: OneOrMany) -> list[object]:
    if given is None:
        return []
    return list(given) if isinstance(given, list | tuple) else [given]


def _parse_option(key: str, given: object, parse: Callable[[Any], Any]) -> Any:
    """Parse the option called `key`, naming it in any error. An option that was not given stays None."""
    with place(key):
        return None if given is None else parse(given)


def _samples_from_options(
    levels: Sequence[object], spans: Sequence[tuple[float, float]], defaults: SurveyDefaults
) -> Iterator[LevelSample]:
    """Yield a sample for each level given as an option. `spans` has one frequency range for all, or one for each."""
    if not levels or not spans:
        raise InputError("give a table of readings, or one reading: --frequency 900 --level '3 V/m'; see --help")
    if len(spans) not in (1, len(levels)):
        raise InputError(f"{len(spans)} frequencies do not match {len(levels)} levels; give one, or one for each")
    for number, text in enumerate(levels):
        with place("level"):
            yield LevelSample(
                "", "", spans[number % len(spans)], *parse_level_cell(normalise(str(text)), defaults.unit)
            )


def _survey_from_tables(
    document: Document, defaults: SurveyDefaults, rbw_mhz: float | None, uncertainty_db: float | None
) -> Survey:
    """Build a survey from the tables of `document`, with a warning for each thing that was given and not used.

    The survey's uncertainty is the highest of `uncertainty_db` and any that the tables state.
    """
    if not document.tables:
        raise InputError(_NO_TABLE)
    samples: list[LevelSample] = []
    notices = list(document.notices)
    used_options = set()
    for block, titles in zip(document.tables, place_titles(document.tables), strict=True):
        for label in block.labels:
            if _may_matter(block, label):
                raise InputError(
                    f"{label} may matter but is not understood; apply it to the levels, or give "
                    f"{label.option('level:V/m')} or {label.option('ignore')}"
                )
        reader = SurveyBlockReader(block, defaults, titles)
        samples += reader.samples()
        used_options |= reader.used_options
        notices += _unused_figures(block, reader)
        if added := reader.added_columns():
            message = (
                f"The levels in {listed(added)} are taken for sources, and added to the others. If they are places, "
                "start each heading with 'Point'."
            )
            notices.append(Notice("columns-added", message, headline=True))
        for stated_db in _uncertainties_db(block):
            if stated_db > (uncertainty_db or 0):
                uncertainty_db = stated_db
    if any(sample.rbw_mhz is None for sample in samples):
        used_options.add("rbw")
    for key, value in (("frequency", defaults.range_mhz), ("unit", defaults.unit), ("rbw", rbw_mhz)):
        if value and key not in used_options:
            notices.append(not_used(option_flag(key), "options supply only what the file lacks"))
    points, point_notices = gather_points(samples, rbw_mhz)
    bare_times = any(sample.stamp and sample.stamp.kind == "bare" for sample in samples)
    if bare_times:
        notices.append(Notice("bare-times", "The times have no unit, and were read as seconds.", headline=True))
    return Survey(
        points=points, uncertainty_db=uncertainty_db, time_unit_unsaid=bare_times, notices=(*notices, *point_notices)
    )


def _may_matter(block: Block, label: Label) -> bool:
    """Tell whether a column that was not understood could raise the exposure: a correction factor, or more levels."""
    return label.role == "important" or (not label.field and holds_levels(block, label))


def _uncertainties_db(block: Block) -> Iterator[float]:
    """Yield each measurement uncertainty that a table states, in a column or in a line above or below it."""
    values = [value for value in (*block.stated, *block.restated) if value.label.field == "uncertainty"]
    for label in block.of("uncertainty"):
        cells = {cell: record for record, cell in enumerate(block.cells[label.index]) if not is_blank(cell)}
        values += [Value(label, cell, block.place(record, label)) for cell, record in cells.items()]
    for value in values:
        with place(value.place), place("uncertainty"):
            yield parse_uncertainty_db(value.text)


def _unused_figures(block: Block, reader: SurveyBlockReader) -> Iterator[Notice]:
    """Yield a warning for each row, column or value of a table that holds figures and was not read."""
    if reader.skipped_summaries:
        yield not_used(f"The total in {listed(reader.skipped_summaries)}", "sums and means are worked out anew")
    unknown = [label for label in block.labels if label.field is None and label.heading and not label.has("no", "id")]
    if unknown:
        yield not_used(f"What stands in {listed(unknown)}", f"if it names points, give {unknown[0].option('point')}")
    for label in block.labels:
        if label.field == "ignore" and label.has("uncertainty") and not label.assigned:
            yield not_used(f"The uncertainty in {label}", "give it in dB or in percent")
    level_indexes = [label.index for label in block.of(*LEVELS)]
    rows = []
    for line in block.lines:
        if block.kind != "rows" or line.place.row <= block.start.row or line.place.row in reader.total_rows:
            continue
        if any(starts_with_number(line.cell(index)) for index in level_indexes):
            rows.append(line.place.row)
    if rows:
        yield not_used(f"Row {listed(rows)}", "it looks like a mean, a limit or a note")
    for value in block.restated:
        if value.label.field != "uncertainty":
            yield not_used(f"The {value.label.field} in {value.place}", "put it above the headings, or in a column")


def _describe_columns(block: Block, document: Document) -> Iterator[str]:
    """Yield lines that tell the user which column was taken for what. Columns with one meaning share a line."""
    source = f"sheet {quote(block.sheet)}" if block.sheet else document.source
    yield f"Read {source}, with headings in row {block.start.row}:"
    meanings: dict[str, list[Label]] = {}
    for label in block.labels:
        if label.field in (None, "ignore"):
            continue
        field = "level" if label.field in LEVELS else label.field
        meanings.setdefault(f"{field}, in {label.unit}" if label.unit else f"{field}", []).append(label)
    for meaning, labels in meanings.items():
        span = f"{len(labels)} columns from {labels[0].letter} to {labels[-1].letter}"
        yield f"  {span if len(labels) > 4 else listed(labels)}: {meaning}"
    if ignored := [label for label in block.labels if label.field in (None, "ignore") and label.heading]:
        yield f"Ignored {listed(ignored)}."
    for value in block.stated:
        yield f"Row {value.place.row} gives {value.label.field} = {value.text}, for rows without their own."
