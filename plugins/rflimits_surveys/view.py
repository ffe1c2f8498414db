"""`rflimits survey`: each reading's share at each point."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields
from functools import partial
from typing import Any

from rflimits.exposure.points.results import FieldAssessment, PointResult, ReadingResult
from rflimits.output import cells, wording
from rflimits.output.blocks import Block, Bullets, Grid, Heading, Paragraph, View
from rflimits.output.views import points
from rflimits.quantities.rounding import figures
from rflimits_surveys.survey import QUANTITIES, Reading, Survey

CSV_COLUMNS = (
    *points.HEADING_COLUMNS,
    *("quantity", "frequency_mhz", "level", "limit", "unit", "averaging_min", "e_v_m", "ratio", "verdict"),
)
_READING_KEYS = [field.name for field in fields(ReadingResult)]
_LISTED_READINGS = 12
_LISTED_INPUTS = 200


def _survey(answer: FieldAssessment) -> Survey:
    assert isinstance(answer.subject, Survey)
    return answer.subject


def view(answer: FieldAssessment, detail: bool = False) -> View:
    return View(
        json=lambda: document(answer),
        csv_columns=CSV_COLUMNS,
        csv_rows=lambda: rows(document(answer)),
        blocks=lambda: blocks(answer, detail),
        warnings=wording.all_warnings(answer),
    )


def document(answer: FieldAssessment) -> dict[str, Any]:
    def own(point: PointResult) -> dict[str, Any]:
        readings = [{key: getattr(reading, key) for key in _READING_KEYS} for reading in point.readings]
        return {"highest_e_v_m": point.highest_e_v_m, "readings": readings}

    return points.document(answer, own) | {"uncertainty_db": _survey(answer).uncertainty_db}


def rows(document: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    return points.rows(document, "reading")


def blocks(answer: FieldAssessment, detail: bool = False) -> Iterator[Block]:
    closing: list[Block] = [Heading("Assumptions"), Bullets(assumptions(answer))]
    return points.blocks(answer, _survey(answer).name or "Survey", partial(readings_at, detail=detail), closing, detail)


def readings_at(point: PointResult, detail: bool) -> Iterator[Block]:
    readings = list(point.readings)
    if cut := len(readings) > _LISTED_READINGS and not detail:
        readings = sorted(readings, key=lambda reading: -(reading.ratio or 0))[: _LISTED_READINGS - 2]
    columns: dict[str, Callable[[ReadingResult], str]] = {
        "Source": lambda r: r.name,
        "Judged at\n(MHz)": lambda r: cells.frequency(r.frequency_mhz),
        "Level": lambda r: f"{figures(r.level)} {r.unit}",
        "Limit": lambda r: cells.number(r.limit),
        "Mean over\n(min)": lambda r: cells.number(r.averaging_min, 3),
        "Share\n(%)": lambda r: cells.percent(r.ratio),
        "In field\n(%)": lambda r: points.root_percent(r.ratio),
    }
    del columns["Mean over\n(min)" if point.highest_e_v_m is None else "In field\n(%)"]
    yield Grid(
        list(columns), [[read(r) for read in columns.values()] for r in readings], "w" + "r" * (len(columns) - 1)
    )
    if cut:
        yield Paragraph(f"These are the {len(readings)} highest of {len(point.readings)}; --detail lists all.")
    if point.e_v_m is not None and point.highest_e_v_m is not None:
        means = f"{figures(point.e_v_m)} V/m in the worst window, and {figures(point.highest_e_v_m)} V/m"
        yield Paragraph(f"All sources together: {means} in the highest sample.")
    elif point.e_v_m is not None and len({reading.name for reading in point.readings}) > 1:
        yield Paragraph(f"All sources together: {figures(point.e_v_m)} V/m.")


def assumptions(answer: FieldAssessment) -> list[str]:
    survey = _survey(answer)
    readings = [reading for point in survey.points for reading in point.readings]
    tiers = " and ".join(dict.fromkeys(evaluation.tier for evaluation in answer.evaluations))
    lines = [f"{tiers.capitalize()} tier; rules as of {answer.on}; levels are rms, and not extrapolated to full power."]
    if any(len(reading.levels) == 1 for reading in readings):
        lines.append("A single reading is taken as steady.")
    if any(len(reading.levels) > 1 for reading in readings):
        lines.append("A log is averaged as squares over the worst window of each table's averaging time.")
    if any(low < high for low, high in (reading.range_mhz for reading in readings)):
        lines.append("A range is judged at its strictest frequency.")
    if weights := sorted({reading.weight for reading in readings} - {1}):
        span = " to ".join(dict.fromkeys(figures(weight, 3) for weight in (weights[0], weights[-1])))
        lines.append(f"The power of each bin is multiplied by its step over the resolution bandwidth: {span}.")
    if survey.far_field:
        lines.append("The field is a plane wave, so E and H follow from each other.")
    if survey.uncertainty_db is None:
        return [*lines, "No uncertainty is allowed for; --uncertainty gives one."]
    return [
        *lines,
        f"The figures leave out the uncertainty of {figures(survey.uncertainty_db, 3)} dB; a pass allows for it.",
    ]


def _level(reading: Reading) -> str:
    ends = dict.fromkeys(figures(level) for level in (min(reading.levels), max(reading.levels)))
    return f"{' to '.join(ends)} {QUANTITIES[reading.quantity].unit}"


def inputs_grid(survey: Survey) -> Grid:
    readings = [(point, reading) for point in survey.points for reading in point.readings if not reading.guessed]
    lines = [[p.name, r.name, _level(r), str(len(r.levels))] for p, r in readings[:_LISTED_INPUTS]]
    if len(readings) > len(lines):
        lines.append([f"and {len(readings) - len(lines)} more", "", "", ""])
    return Grid(["Point", "Source", "Level", "Samples"], lines, "wwrr")


def method(answer: FieldAssessment) -> list[str]:
    """Paragraphs for a report."""
    return [
        "Each reading is held against every table of the tier, in the rule's own column for its quantity where one is "
        "printed, and otherwise as a plane wave. A share is in power: the square of a field over its limit, or a power "
        "density over its limit.",
        "The readings of one point are added as the rule prescribes, for each kind of table and for E and H apart. "
        "Heating adds the shares, and stimulation their roots. Nothing is extrapolated to full power, and nothing is "
        "averaged over the body.",
    ]
