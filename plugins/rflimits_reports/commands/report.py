from pathlib import Path
from typing import Annotated, Any

from typer import Option

from rflimits.catalog.providers import Providers
from rflimits.cli import requests
from rflimits.cli.console import STATUS, note, warn
from rflimits.cli.options import File, Judging, Radio, Reading, Source, Units
from rflimits.cli.reporting import LabOption
from rflimits.devices.device import Device
from rflimits.errors import InputError, RflimitsError, place
from rflimits.exposure.abridging import abridged
from rflimits.exposure.assess import assess
from rflimits.exposure.points.results import FieldAssessment
from rflimits.exposure.results import Assessment
from rflimits.inputs.notices import option
from rflimits.output import wording
from rflimits.output.cells import parse_units
from rflimits.plugins.bundled import bundled_names
from rflimits.subjects import PointSubjectKind
from rflimits_reports.commands.writer import Writer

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
    request = requests.request_from(judging, source, catalog)
    subject = _subject(file, radio, reading, catalog.plugins)
    if isinstance(subject, Device):
        from rflimits_reports.assessed_device import job_for
        from rflimits_reports.layouts import exhibit
        from rflimits_reports.layouts import station_record as station

        assessment = assess(subject, request)
        job = job_for(assessment, catalog, _is_station(assessment), units)
        warn(wording.all_warnings(assessment))
        build = station.build if job.is_station and not detail else exhibit.build
        writer.write(build(job, writer.lab), assessment.verdict, [file])
        return STATUS.get(assessment.verdict or "", 0)

    kind: PointSubjectKind = catalog.plugins.load("subject", subject.kind)
    with place(file):
        answer = kind.judge(subject, request)
    assert isinstance(answer, FieldAssessment)
    warn(wording.all_warnings(answer))
    writer.write_points(answer, kind.report_content(answer), catalog, [file])
    return STATUS.get(answer.verdict or "", 0)


def _subject(file: Path | None, radio: Radio, reading: Reading, plugins: Providers) -> Any:
    """Read the device, site or survey in a file. Whatever can be read as transmitters is a device."""
    try:
        return requests.device_from(file, radio, reading)
    except InputError as error:
        if not (file and file.is_file()):
            raise
        message = str(error)
    for name in bundled_names("subject"):
        try:
            kind: PointSubjectKind = plugins.load("subject", name)
        except RflimitsError as missing:
            message += f"\nIf the file is a {name}: {missing}"
            continue
        if kind.recognises(file, requests.table_options(reading)):
            return _open_as(kind, name, file, radio, reading)
    raise InputError(message)


def _open_as(kind: PointSubjectKind, name: str, file: Path, radio: Radio, reading: Reading) -> Any:
    given = radio.given()
    refused = [key for key in given if key not in kind.report_options]
    if radio.overridden():
        refused.append("set")
    if radio.bands:
        refused.append("bands")
    if refused:
        raise InputError(f"{file} is a {name}, which takes no {option(refused[0])}; see `rflimits {name} --help`")
    if radio.length_unit:
        given = {**given, "length_unit": radio.length_unit.value}
    return kind.open_file(file, requests.table_options(reading), given, note)
