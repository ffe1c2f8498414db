"""The answer of `rflimits survey`: each reading's share of the limit at each point."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields
from functools import partial
from typing import Any

from rflimits.exposure.points.results import FieldAssessment, PointResult, ReadingResult
from rflimits.output import cells, wording
from rflimits.output.blocks import Block, Bullets, Grid, Heading, Paragraph, View, attributes, figures_grid, rows_of
from rflimits.output.views import points
from rflimits.quantities.rounding import figures
from rflimits.text import listed
from rflimits_surveys.survey import MeasuredReading, Survey

CSV_COLUMNS = (
    *points.LEADING_CSV_COLUMNS,
    *("quantity", "frequency_mhz", "level", "limit", "unit", "averaging_min", "e_v_m", "ratio", "verdict"),
)
_READING_KEYS = [field.name for field in fields(ReadingResult)]
_MOST_LISTED_READINGS = 12
_WORST_READINGS = 10  # how many are listed of more than _MOST_LISTED_READINGS
_MOST_LISTED_INPUTS = 200


def survey_of(answer: FieldAssessment) -> Survey:
    assert isinstance(answer.subject, Survey)
    return answer.subject


def view(answer: FieldAssessment, detail: bool = False) -> View:
    title = survey_of(answer).name or "Survey"
    assumed: list[Block] = [Heading("Assumptions"), Bullets(assumptions(answer))]
    return View(
        json=lambda: document(answer),
        csv_columns=CSV_COLUMNS,
        csv_rows=lambda: rows(document(answer)),
        blocks=lambda: points.blocks(answer, title, partial(readings_at, detail=detail), assumed, detail),
        warnings=wording.all_warnings(answer),
    )


def document(answer: FieldAssessment) -> dict[str, Any]:
    """Build a survey's JSON document, in which each point has the result for each reading."""

    def survey_keys(point: PointResult) -> dict[str, Any]:
        readings = [attributes(reading, *_READING_KEYS) for reading in point.readings]
        return {"highest_e_v_m": point.highest_e_v_m, "readings": readings}

    return points.document(answer, survey_keys) | {"uncertainty_db": survey_of(answer).uncertainty_db}


def rows(document: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Flatten a survey's JSON document, which may be a saved one, into CSV rows."""
    return points.csv_rows(document, "reading")


def readings_at(point: PointResult, detail: bool) -> Iterator[Block]:
    """Tabulate the readings at a point, with their total field. Without `detail`, a long list shows its highest."""
    readings = list(point.readings)
    if len(readings) > _MOST_LISTED_READINGS and not detail:
        readings = sorted(readings, key=lambda reading: -(reading.ratio or 0))[:_WORST_READINGS]
    columns: dict[str, Callable[[ReadingResult], str]] = {
        "Source": lambda r: r.name,
        "Judged at\n(MHz)": lambda r: cells.frequency(r.frequency_mhz),
        "Level": lambda r: f"{figures(r.level)} {r.unit}",
        "Limit": lambda r: cells.number(r.limit),
    }
    is_log = point.highest_e_v_m is not None
    if is_log:
        columns["Mean over\n(min)"] = lambda r: cells.number(r.averaging_min, 3)
    columns["Share\n(%)"] = lambda r: cells.percent(r.ratio)
    if not is_log:
        columns["In field\n(%)"] = lambda r: points.field_percent(r.ratio)
    yield figures_grid(list(columns), rows_of(readings, columns))
    if len(readings) < len(point.readings):
        yield Paragraph(f"These are the {len(readings)} highest of {len(point.readings)}; --detail lists all.")
    if point.e_v_m is not None and point.highest_e_v_m is not None:
        means = f"{figures(point.e_v_m)} V/m in the worst window, and {figures(point.highest_e_v_m)} V/m"
        yield Paragraph(f"All sources together: {means} in the highest sample.")
    elif point.e_v_m is not None and len({reading.name for reading in point.readings}) > 1:
        yield Paragraph(f"All sources together: {figures(point.e_v_m)} V/m.")


def assumptions(answer: FieldAssessment) -> list[str]:
    """List how the readings were interpreted, and whether their uncertainty was allowed for."""
    survey = survey_of(answer)
    readings = [reading for point in survey.points for reading in point.readings]
    tiers = wording.tiers_text(answer)
    lines = [f"{tiers}; rules as of {answer.on}; levels are rms, and not extrapolated to full power."]
    if any(len(reading.levels) == 1 for reading in readings):
        lines.append("A single reading is taken as steady.")
    if any(len(reading.levels) > 1 for reading in readings):
        lines.append("A log is averaged as squares over the worst window of each table's averaging time.")
    if any(low < high for low, high in (reading.range_mhz for reading in readings)):
        lines.append("A range is judged at its strictest frequency.")
    if weights := sorted({reading.weight for reading in readings} - {1}):
        span = cells.span(figures(weights[0], 3), figures(weights[-1], 3), " to ")
        lines.append(f"The power of each bin is multiplied by its step over the resolution bandwidth: {span}.")
    if any(reading.mean_over_min and reading.times_s for reading in readings):
        lines.append("The instrument's own means are not averaged again where they overlap.")
    if survey.antennas:
        lines.append(f"A receiver's levels, into 50 Ω, became fields by {listed(survey.antennas, most=3)}.")
    if survey.percent_of:
        edition_key, _, tier = survey.percent_of.rpartition(":")
        lines.append(f"Levels in % are shares, in power, of the {tier} limit of {edition_key}.")
    if survey.far_field:
        lines.append("The field is a plane wave, so E and H follow from each other.")
    if survey.uncertainty_db is None:
        lines.append("No uncertainty is allowed for; --uncertainty gives one.")
    else:
        uncertainty_db = figures(survey.uncertainty_db, 3)
        lines.append(f"The figures leave out the uncertainty of {uncertainty_db} dB; a pass allows for it.")
    return lines


def _level_text(reading: MeasuredReading) -> str:
    """Write a reading's level with its unit; for a log, the lowest and highest of its samples."""
    levels = cells.span(figures(min(reading.levels)), figures(max(reading.levels)), " to ")
    return f"{levels} {reading.scale.unit}"


def inputs_grid(survey: Survey) -> Grid:
    """Tabulate the readings as given, leaving out the stand-ins for empty cells."""
    readings = []
    for point in survey.points:
        readings += [(point.name, reading) for reading in point.readings if not reading.guessed]
    lines = [
        [point_name, reading.name, _level_text(reading), str(len(reading.levels))]
        for point_name, reading in readings[:_MOST_LISTED_INPUTS]
    ]
    if len(readings) > len(lines):
        lines.append([f"and {len(readings) - len(lines)} more", "", "", ""])
    return Grid(["Point", "Source", "Level", "Samples"], lines, "wwrr")
