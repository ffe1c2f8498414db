"""A survey from a table, an instrument's export, or levels given directly. docs/survey.md is the specification."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from rflimits.errors import InputError, Notice, place, quote
from rflimits.files import ceilings
from rflimits.files.reading import read_bytes
from rflimits.inputs.loading import is_device_file, shown
from rflimits.inputs.notices import not_used, option
from rflimits.inputs.table_options import TableOptions
from rflimits.quantities.units import normalise
from rflimits_surveys.levels import parse_level_unit, parse_uncertainty_db
from rflimits_surveys.reading.columns import LEVELS, SURVEYS, unmarked, with_frequencies_as_headings
from rflimits_surveys.reading.gathering import gather, listed
from rflimits_surveys.reading.guesses import guessed, holds_levels
from rflimits_surveys.reading.places import titles_of
from rflimits_surveys.reading.samples import Sample, Sampler, Supplied, parse_bandwidth_mhz, parse_span, read_cell
from rflimits_surveys.survey import Survey
from rflimits_tables.blocks import Block, Value
from rflimits_tables.books import open_book
from rflimits_tables.documents import Document, blocks_in
from rflimits_tables.headers import Headings
from rflimits_tables.labels import Label
from rflimits_tables.notation import is_blank, starts_with_number

Given = str | float | Sequence[str | float] | None
_NOTHING = Supplied()
_NO_TABLE = (
    "has no column of measured levels; head one like 'E (V/m)' or 'S (W/m2)', or name it with "
    "--column 'HEADING=level:V/m'. For transmitters' powers, use `rflimits evaluate`"
)


def load_survey(
    path: str | os.PathLike[str] | None = None,
    *,
    frequency: Given = None,
    level: Given = None,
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
    spans = [_parsed("frequency", each, parse_span) for each in _listed(frequency)]
    supplied = Supplied(spans[0] if spans else None, _parsed("unit", unit, parse_level_unit))
    rbw_mhz = _parsed("rbw", rbw, parse_bandwidth_mhz)
    uncertainty_db = _parsed("uncertainty", uncertainty, parse_uncertainty_db)
    options = TableOptions(sheet, columns or {}, encoding, decimal)
    if path is None:
        points, notices = gather(list(_given(_listed(level), spans, supplied)), rbw_mhz)
        if options != TableOptions():
            notices.append(not_used("An option for reading a file", "no file was given"))
        survey = Survey(points=points, uncertainty_db=uncertainty_db, notices=tuple(notices))
    elif level is not None or len(spans) > 1:
        raise InputError("with a file, put every level and frequency in it; drop --level, or a second --frequency")
    else:
        with place(shown(path := Path(path))):
            if is_device_file(path):
                raise InputError(
                    "is no table; use `rflimits site` for a site file, or `rflimits evaluate` for a device"
                )
            document = survey_blocks(read_bytes(path, ceilings.TABLE_BYTES), options, supplied)
            for note in (*document.notes, *(line for block in document.tables for line in _account(block, document))):
                on_note(note)
            survey = _from_blocks(document, supplied, rbw_mhz, uncertainty_db)
        survey = replace(survey, name=None if str(path) == "-" else path.name)
    return replace(survey, far_field=bool(far_field))


def survey_blocks(data: bytes, options: TableOptions, supplied: Supplied = _NOTHING) -> Document:
    book = with_frequencies_as_headings(open_book(data, options.encoding), Headings(SURVEYS, options.columns))
    document = blocks_in(book, options, SURVEYS)
    blocks = (guessed(unmarked(block), bool(supplied.range_mhz), bool(supplied.unit)) for block in document.blocks)
    tables = [block for block in blocks if block.kind in ("rows", "columns") and block.of(*LEVELS)]
    # Beside a table, a lone level is an instrument's setting or a total.
    forms = [block.start for block in document.tables if block.kind == "form" and tables]
    left = [not_used(f"The level at {listed(forms)}", "it is outside the table")] if forms else []
    return document._replace(tables=tables or document.tables, notices=[*document.notices, *left])


def _listed(given: Given) -> list[str | float]:
    return [] if given is None else list(given) if isinstance(given, list | tuple) else [given]  # type: ignore[list-item]


def _parsed(key: str, given: object, parse: Callable[[Any], Any]) -> Any:
    with place(key):
        return None if given is None else parse(given)


def _given(levels: Sequence[object], spans: Sequence[tuple[float, float]], supplied: Supplied) -> Iterator[Sample]:
    if not levels or not spans:
        raise InputError("give a table of readings, or one reading: --frequency 900 --level '3 V/m'; see --help")
    if len(spans) not in (1, len(levels)):
        raise InputError(f"{len(spans)} frequencies do not match {len(levels)} levels; give one, or one for each")
    for number, text in enumerate(levels):
        with place("level"):
            yield Sample("", "", spans[number % len(spans)], *read_cell(normalise(str(text)), supplied.unit))


def _from_blocks(document: Document, supplied: Supplied, rbw_mhz: float | None, uncertainty_db: float | None) -> Survey:
    if not document.tables:
        raise InputError(_NO_TABLE)
    samples: list[Sample] = []
    notices, used = list(document.notices), set()
    for block, titles in zip(document.tables, titles_of(document.tables), strict=True):
        for label in (label for label in block.labels if _may_matter(block, label)):
            raise InputError(
                f"{label} may matter but is not understood; apply it to the levels, or give "
                f"{label.option('level:V/m')} or {label.option('ignore')}"
            )
        sampler = Sampler(block, supplied, titles)
        samples += sampler.samples()
        used |= sampler.used
        notices += _left_out(block, sampler)
        if added := sampler.added_columns():
            message = (
                f"The levels in {listed(added)} are taken for sources, and added to the others. If they are places, "
                "start each heading with 'Point'."
            )
            notices.append(Notice("columns-added", message, headline=True))
        uncertainty_db = max(filter(None, (uncertainty_db, *_uncertainties_db(block))), default=uncertainty_db)
    used |= {"rbw"} if any(sample.rbw_mhz is None for sample in samples) else set()
    for key, value in (("frequency", supplied.range_mhz), ("unit", supplied.unit), ("rbw", rbw_mhz)):
        if value and key not in used:
            notices.append(not_used(option(key), "options supply only what the file lacks"))
    points, gathered = gather(samples, rbw_mhz)
    bare_times = any(sample.stamp and sample.stamp.kind == "bare" for sample in samples)
    if bare_times:
        notices.append(Notice("bare-times", "The times have no unit, and were read as seconds.", headline=True))
    return Survey(
        points=points, uncertainty_db=uncertainty_db, time_unit_unsaid=bare_times, notices=(*notices, *gathered)
    )


def _may_matter(block: Block, label: Label) -> bool:
    return label.role == "important" or (not label.field and holds_levels(block, label))


def _uncertainties_db(block: Block) -> Iterator[float]:
    values = [value for value in (*block.stated, *block.restated) if value.label.field == "uncertainty"]
    for label in block.of("uncertainty"):
        cells = {cell: record for record, cell in enumerate(block.cells[label.index]) if not is_blank(cell)}
        values += [Value(label, cell, block.place(record, label)) for cell, record in cells.items()]
    for value in values:
        with place(value.place), place("uncertainty"):
            yield parse_uncertainty_db(value.text)


def _left_out(block: Block, sampler: Sampler) -> Iterator[Notice]:
    """Whatever holds figures and was not read."""
    if sampler.skipped:
        yield not_used(f"The total in {listed(sampler.skipped)}", "sums and means are worked out anew")
    unknown = [label for label in block.labels if label.field is None and label.heading and not label.has("no", "id")]
    if unknown:
        yield not_used(f"What stands in {listed(unknown)}", f"if it names points, give {unknown[0].option('point')}")
    for label in (label for label in block.labels if label.field == "ignore" and label.has("uncertainty")):
        if not label.assigned:
            yield not_used(f"The uncertainty in {label}", "give it in dB or in percent")
    levels = [label.index for label in block.of(*LEVELS)]
    below = (line for line in block.lines if block.kind == "rows" and line.place.row > block.start.row)
    below = (line for line in below if line.place.row not in sampler.totalled)
    if rows := [line.place.row for line in below if any(starts_with_number(line.cell(index)) for index in levels)]:
        yield not_used(f"Row {listed(rows)}", "it looks like a mean, a limit or a note")
    for value in (value for value in block.restated if value.label.field != "uncertainty"):
        yield not_used(f"The {value.label.field} in {value.place}", "put it above the headings, or in a column")


def _account(block: Block, document: Document) -> Iterator[str]:
    """Which column was taken for what. A spectrum has hundreds, so those of one meaning are listed together."""
    source = f"sheet {quote(block.sheet)}" if block.sheet else document.source
    yield f"Read {source}, with headings in row {block.start.row}:"
    meanings: dict[str, list[Label]] = {}
    for label in (label for label in block.labels if label.field not in (None, "ignore")):
        field = "level" if label.field in LEVELS else label.field
        meanings.setdefault(f"{field}, in {label.unit}" if label.unit else f"{field}", []).append(label)
    for meaning, labels in meanings.items():
        span = f"{len(labels)} columns from {labels[0].letter} to {labels[-1].letter}"
        yield f"  {span if len(labels) > 4 else listed(labels)}: {meaning}"
    if ignored := [label for label in block.labels if label.field in (None, "ignore") and label.heading]:
        yield f"Ignored {listed(ignored)}."
    for value in block.stated:
        yield f"Row {value.place.row} gives {value.label.field} = {value.text}, for rows without their own."
