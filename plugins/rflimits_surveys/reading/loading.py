"""Load a survey from a table, an instrument's export, or levels given directly. docs/survey.md is the specification."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import cycle
from pathlib import Path
from typing import Any

from rflimits.api.catalogs import default_catalog
from rflimits.catalog.index import Catalog
from rflimits.errors import InputError, Notice, place
from rflimits.files import ceilings
from rflimits.files.reading import read_bytes
from rflimits.inputs.loading import input_name, is_device_file
from rflimits.inputs.notices import not_used, option_flag
from rflimits.inputs.table_options import TableOptions
from rflimits.quantities.units import normalise
from rflimits.text import listed
from rflimits_surveys.levels import (
    SHARE,
    ReceivingAntenna,
    parse_antenna_value,
    parse_level,
    parse_level_unit,
    parse_uncertainty_db,
)
from rflimits_surveys.reading.account import account, table_notices
from rflimits_surveys.reading.block_reader import SurveyBlockReader
from rflimits_surveys.reading.corrections import Correction, find_corrections, unused_corrections
from rflimits_surveys.reading.gathering import gather_points
from rflimits_surveys.reading.head import limit_texts
from rflimits_surveys.reading.places import place_titles
from rflimits_surveys.reading.reference import ReferenceLimit, parse_reference, reference_named_in
from rflimits_surveys.reading.samples import (
    LevelSample,
    RangeMhz,
    SurveyDefaults,
    parse_bandwidth_mhz,
    parse_range_mhz,
)
from rflimits_surveys.reading.tables import outside_lines, survey_blocks, with_stated_antenna
from rflimits_surveys.reading.time_columns import read_times
from rflimits_surveys.reading.unclear import check_columns, holds_shares
from rflimits_surveys.survey import Survey
from rflimits_tables.blocks import Block, Value
from rflimits_tables.documents import Document
from rflimits_tables.notation import is_blank

OneOrMany = str | float | Sequence[str | float] | None
_NO_TABLE = (
    "has no column of measured levels; name it with --level-column, and give its unit in its heading or with --unit. "
    "For transmitters' powers, use `rflimits evaluate`"
)
_NO_READING = "give a table of readings, or one reading: --frequency 900 --level '3 V/m'; see --help"


def load_survey(
    path: str | os.PathLike[str] | None = None,
    *,
    frequency: OneOrMany = None,
    level: OneOrMany = None,
    unit: str | None = None,
    rbw: str | None = None,
    uncertainty: str | None = None,
    far_field: bool = False,
    level_column: str | Sequence[str] | None = None,
    antenna_factor: str | float | None = None,
    antenna_gain: str | None = None,
    loss: str | float | None = None,
    percent_of: str | None = None,
    service: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    catalog: Catalog | None = None,
    on_note: Callable[[str], object] = lambda note: None,
) -> Survey:
    """Read a table of measured levels; or, with no path, take one or more `level`s at their `frequency`.

    The keywords are the options of `rflimits survey`, and supply what a file lacks. `catalog` has the limit that
    percentages refer to. `on_note` is told how a file was read, first in one line and then in full.
    """
    spans = [_parse_option("frequency", each, parse_range_mhz) for each in _as_list(frequency)]
    defaults = SurveyDefaults(
        range_mhz=spans[0] if spans else None,
        unit=_parse_option("unit", unit, parse_level_unit),
        antenna=_parse_antenna(antenna_factor=antenna_factor, antenna_gain=antenna_gain, loss=loss),
        reference=_parse_option(
            "percent_of", percent_of, lambda text: parse_reference(text, catalog or default_catalog())
        ),
    )
    rbw_mhz = _parse_option("rbw", rbw, parse_bandwidth_mhz)
    uncertainty_db = _parse_option("uncertainty", uncertainty, parse_uncertainty_db)
    options = TableOptions(sheet, columns or {}, encoding, decimal)
    level_columns = [str(name).strip() for name in _as_list(level_column)]
    if path is None:
        samples = _samples_from_options(_as_list(level), spans, defaults)
        notices = []
        if options != TableOptions() or level_columns:
            notices.append(not_used("An option for reading a file", "no file was given"))
        survey = _survey_of(samples, rbw_mhz, defaults, notices)
    elif level is not None or len(spans) > 1:
        raise InputError("with a file, put every level and frequency in it; drop --level, or a second --frequency")
    else:
        path = Path(path)
        with place(input_name(path)):
            if is_device_file(path):
                raise InputError(
                    "is no table; use `rflimits site` for a site file, or `rflimits evaluate` for a device"
                )
            document = survey_blocks(read_bytes(path, ceilings.TABLE_BYTES), options, defaults, level_columns)
            survey = _survey_from_file(document, defaults, rbw_mhz, catalog)
            for note in account(document, survey):
                on_note(note)
            stated_db = (each_db for block in document.tables for each_db in _uncertainties_db(block))
            if (highest_db := max(stated_db, default=0)) > (uncertainty_db or 0):
                uncertainty_db = highest_db
        survey = replace(survey, name=None if str(path) == "-" else path.name)
    service = str(service).strip().lower() if service else None
    return replace(survey, uncertainty_db=uncertainty_db, far_field=bool(far_field), service=service)


def _as_list(given: OneOrMany) -> list[object]:
    if given is None:
        return []
    return list(given) if isinstance(given, list | tuple) else [given]


def _parse_option(key: str, given: object, parse: Callable[[Any], Any]) -> Any:
    """Parse the option called `key`, naming it in any error. An option that was not given stays None."""
    with place(key):
        return None if given is None else parse(given)


def _parse_antenna(**given: object) -> ReceivingAntenna:
    antenna = ReceivingAntenna(
        **{key: _parse_option(key, value, partial(parse_antenna_value, key)) for key, value in given.items()}
    )
    if antenna.antenna_factor is not None and antenna.antenna_gain is not None:
        raise InputError("--antenna-factor and --antenna-gain both describe the antenna; give one of them")
    return antenna


def _samples_from_options(
    levels: Sequence[object], spans: Sequence[RangeMhz], defaults: SurveyDefaults
) -> list[LevelSample]:
    """Return a sample for each level given as an option. `spans` has one frequency range for all, or one for each."""
    with place("level"):
        cells = [parse_level(normalise(str(text)), defaults.unit) for text in levels]
    if not spans and defaults.reference and all(cell.quantity == SHARE for cell in cells):
        spans = [defaults.reference.range_mhz]
    if not levels or not spans:
        raise InputError(_NO_READING)
    if len(spans) not in (1, len(levels)):
        raise InputError(f"{len(spans)} frequencies do not match {len(levels)} levels; give one, or one for each")
    with place("level"):
        return [
            LevelSample("", "", span, antenna=defaults.antenna, reference=defaults.reference).with_level(cell)
            for cell, span in zip(cells, cycle(spans))
        ]


def _with_stated_reference(
    tables: Sequence[Block], defaults: SurveyDefaults, catalog: Catalog | None
) -> tuple[SurveyDefaults, list[Notice]]:
    """Complete `defaults` for a file of percentages with the limit that it names. Warn if --percent-of differs."""
    stated: dict[str, ReferenceLimit] = {}
    for block in tables:
        for text in limit_texts(block) if holds_shares(block, defaults) else ():
            if reference := reference_named_in(text, catalog or default_catalog()):
                stated[reference.name] = reference
    if not defaults.reference:
        return defaults._replace(reference=next(iter(stated.values())) if len(stated) == 1 else None), []
    if others := [str(each) for name, each in stated.items() if name != defaults.reference.name]:
        return defaults, [not_used(f"The limit that the file names, {listed(others)},", "--percent-of gives another")]
    return defaults, []


def _survey_of(
    samples: Sequence[LevelSample],
    rbw_mhz: float | None,
    defaults: SurveyDefaults,
    notices: Sequence[Notice],
    corrections: Sequence[Correction] = (),
) -> Survey:
    """Gather `samples` into a survey that has `notices`, and its own about options and `corrections` not used."""
    points, own_notices = gather_points(samples, rbw_mhz)
    percent_of = next((sample.reference.name for sample in samples if sample.reference), None)
    if defaults.reference and not percent_of:
        own_notices.append(not_used("--percent-of", "no level is in %"))
    antennas = list(dict.fromkeys(sample.antenna for sample in samples if sample.antenna))
    used = {item for antenna in antennas for item in antenna._asdict().items()}
    for key, value in defaults.antenna._asdict().items():
        if value is not None and (key, value) not in used:
            why = "it serves only a receiver's levels, in dBm or dBµV, where the file lacks its own"
            own_notices.append(not_used(option_flag(key), why))
    exponent = max((reading.scale.power for point in points for reading in point.readings), default=2)
    correction_notices, doubts = unused_corrections(corrections, used, exponent)
    return Survey(
        points=points,
        percent_of=percent_of,
        antennas=tuple(map(str, antennas)),
        doubts=tuple(doubts),
        notices=(*notices, *correction_notices, *own_notices),
    )


def _survey_from_file(
    document: Document, given: SurveyDefaults, rbw_mhz: float | None, catalog: Catalog | None
) -> Survey:
    """Build a survey from a file's tables, with a warning for each thing that was stated or `given` and not used."""
    tables = document.tables
    if not tables:
        raise InputError(_NO_TABLE)
    given, reference_notices = _with_stated_reference(tables, given, catalog)
    notices = [*document.notices, *reference_notices]
    defaults = with_stated_antenna(given, document)
    check_columns(tables, defaults)
    for block in tables:
        block.problems().raise_any()
    times = read_times(tables)
    samples: list[LevelSample] = []
    used_options = set()
    for number, (block, titles) in enumerate(zip(tables, place_titles(tables), strict=True)):
        own_defaults = defaults
        if defaults.reference and not defaults.range_mhz and holds_shares(block, defaults):
            own_defaults = defaults._replace(range_mhz=defaults.reference.range_mhz)
        reader = SurveyBlockReader(block, own_defaults, titles, times.by_table.get(number))
        samples += reader.samples()
        used_options |= reader.used_options
        notices += table_notices(block, reader)
    if any(sample.rbw_mhz is None for sample in samples):
        used_options.add("rbw")
    for key, value in (("frequency", defaults.range_mhz), ("unit", defaults.unit), ("rbw", rbw_mhz)):
        if value and key not in used_options:
            notices.append(not_used(option_flag(key), "options supply only what the file lacks"))
    if times.unit_unsaid:
        notices.append(Notice("bare-times", "The times have no unit, and were read as seconds.", headline=True))
    survey = _survey_of(samples, rbw_mhz, given, notices, find_corrections(outside_lines(document)))
    if times.unit_unsaid:
        return replace(survey, time_unit_unsaid=True, time_unit_option=times.unit_unsaid.option("time:s"))
    return survey


def _uncertainties_db(block: Block) -> Iterator[float]:
    """Yield each measurement uncertainty that a table states, in a column or in a line above or below it."""
    values = [value for value in (*block.stated, *block.restated) if value.label.field == "uncertainty"]
    for label in block.of("uncertainty"):
        cells = {cell: record for record, cell in enumerate(block.cells[label.index]) if not is_blank(cell)}
        values += [Value(label, cell, block.place(record, label)) for cell, record in cells.items()]
    for value in values:
        with place(value.place), place("uncertainty"):
            yield parse_uncertainty_db(value.text)
