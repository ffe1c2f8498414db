from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

from rflimits.cli import requests as questions
from rflimits.cli.console import STATUS, note, warn
from rflimits.cli.options import File, Judging, Radio, Reading, Source, Units
from rflimits.devices.device import Device
from rflimits.errors import InputError, place
from rflimits.exposure.abridging import abridged
from rflimits.exposure.assess import assess
from rflimits.exposure.results import Assessment
from rflimits.inputs.notices import option
from rflimits.output.cells import parse_units
from rflimits.output.views import phrases
from rflimits_reports.writer import LabOption, Writer
from rflimits_sites.site import Site
from rflimits_surveys.survey import Survey

_TELLING_ROWS = 200


def _is_station(assessment: Assessment) -> bool:
    """The scope says so, or every transmitter is fixed, or on an amateur band that was given by its name."""
    if assessment.device.is_long:
        assessment = abridged(assessment, _TELLING_ROWS)
    rows, scope = assessment.device.transmitters, assessment.options.scope or assessment.device.scope
    if scope == "devices" or any(result.near_body for result in assessment.evaluations[0].transmitters):
        return False
    return all(t.use == "fixed" or (t.use is None and (scope or t.amateur_band)) for t in rows)


def run(
    file: File = None,
    *,
    output: Annotated[Path, Option("-o", "--output", help="The report: .pdf, .docx or .html.")],
    lab: LabOption = None,
    judging: Judging,
    source: Source,
    radio: Radio,
    reading: Reading,
    units: Units = None,
    detail: Annotated[
        bool, Option("--detail", help="Give a station the full report, not the one-page record.")
    ] = False,
) -> int:
    """Write an exhibit for filing, or a station's record.

    FILE may also be a site or a survey. The exit status is that of evaluate; the report is written whatever the
    verdict.

    \b
    Examples:
      rflimits report examples/lte-module.toml -r fcc,ised,eu -o exhibit.pdf
      rflimits report modes.xlsx --lab examples/lab/lab.toml -o exhibit.docx
      rflimits report examples/amateur-station.toml -r fcc -o record.pdf
      rflimits report examples/sites/roof.toml -r eu -o site.pdf
    """
    writer, units, catalog = Writer(output, lab), parse_units(units), source.catalog()
    question = questions.question_from(judging, source, catalog)
    subject = _subject(file, radio, reading)
    if isinstance(subject, Device):
        from rflimits_reports import exhibit, station
        from rflimits_reports.job import job_for

        assessment = assess(subject, question)
        job = job_for(assessment, catalog, _is_station(assessment), units)
        warn(phrases.warnings(assessment))
        build = station.build if job.is_station and not detail else exhibit.build
        writer.write(build(job, writer.lab), assessment.verdict, [file])
        return STATUS.get(assessment.verdict or "", 0)

    from rflimits.output.views import points
    from rflimits_sites.assess import assess_site
    from rflimits_surveys.assess import assess_survey

    with place(file):
        answer = assess_site(subject, question) if isinstance(subject, Site) else assess_survey(subject, question)
    warn(points.warnings(answer))
    writer.write_points(answer, catalog, [file])
    return STATUS.get(answer.verdict or "", 0)


def _subject(file: Path | None, radio: Radio, reading: Reading) -> Device | Site | Survey:
    """What the file holds. Whatever can be read as transmitters is, so nothing changes its meaning."""
    try:
        return questions.device_from(file, radio, reading)
    except InputError:
        from rflimits.inputs.kinds import kind_of

        if not (file and file.is_file() and (kind := kind_of(file, questions.table_options(reading)))):
            raise
    return _site_or_survey(file, kind, radio, reading)


def _site_or_survey(file: Path, kind: str, radio: Radio, reading: Reading) -> Site | Survey:
    from rflimits_sites.reading.sitefile import load_site
    from rflimits_surveys.reading.loading import load_survey

    given = radio.given()
    frequency = given.pop("frequency", None) if kind == "survey" else None
    if idle := [*given, *["set"] * bool(radio.overridden()), *["bands"] * bool(radio.bands)]:
        raise InputError(f"{file} is a {kind}, which takes no {option(idle[0])}; see `rflimits {kind} --help`")
    if kind == "survey":
        return load_survey(file, frequency=frequency, on_note=note, **vars(questions.table_options(reading)))
    site = load_site(file, on_note=note)
    return replace(site, length_unit=radio.length_unit.value) if radio.length_unit else site
