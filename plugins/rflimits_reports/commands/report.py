"""`rflimits report`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from rflimits.catalog.providers import Providers
from rflimits.cli import requests
from rflimits.cli.console import STATUS, emit, note
from rflimits.cli.options import (
    CatalogOptions,
    EvaluationOptions,
    File,
    Format,
    TableReadingOptions,
    TransmitterOptions,
    Units,
)
from rflimits.cli.reporting import LabOption
from rflimits.devices.device import Device
from rflimits.errors import InputError, RflimitsError, place
from rflimits.exposure.assess import assess
from rflimits.exposure.points.results import FieldAssessment
from rflimits.inputs.notices import option_flag
from rflimits.output import wording
from rflimits.output.blocks import View, leading_blocks
from rflimits.output.cells import parse_units
from rflimits.output.names import RuleNames
from rflimits.output.views.device import evaluation
from rflimits.plugins.bundled import bundled_names
from rflimits.subjects import PointSubjectKind
from rflimits_reports.commands.writer import ReportFile


def run(
    file: File = None,
    *,
    output: Annotated[Path, Option("-o", "--output", help="The report: .pdf, .docx or .html.")],
    lab: LabOption = None,
    judging: EvaluationOptions,
    source: CatalogOptions,
    radio: TransmitterOptions,
    reading: TableReadingOptions,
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
    report_file = ReportFile(output, lab)
    s_unit = parse_units(units)
    catalog = source.catalog()
    request = requests.request_from(judging, source, catalog)
    subject = _read_subject(file, radio, reading, catalog.plugins)
    if isinstance(subject, Device):
        # These import matplotlib, which --help should not wait for.
        from rflimits_reports.assessed_device import prepare
        from rflimits_reports.layouts import exhibit, station_record

        assessment = assess(subject, request)
        assessed = prepare(assessment, catalog, s_unit)
        _print_opening(evaluation.view(assessment, s_unit, False, catalog), assessment)
        if assessed.is_station and not detail:
            report = station_record.build(assessed, report_file.lab)
        else:
            report = exhibit.build(assessed, report_file.lab)
        report_file.write(report, assessment.verdict, [file])
        return STATUS.get(assessment.verdict or "", 0)

    kind: PointSubjectKind = catalog.plugins.load("subject", subject.kind)
    if s_unit and hasattr(subject, "density_unit"):
        subject = replace(subject, density_unit=s_unit)
    with place(file):
        at_points = kind.judge(subject, request)
    assert isinstance(at_points, FieldAssessment)
    _print_opening(kind.view(at_points, False), at_points)
    report_file.write_points(at_points, kind.report_content(at_points), catalog, [file])
    return STATUS.get(at_points.verdict or "", 0)


def _print_opening(view: View, answer: wording.AnyAssessment) -> None:
    """Print the lines that open the answer, and warn of what was not verified, which should not be filed unchecked."""
    emit(view._replace(blocks=lambda: leading_blocks(view.blocks())), Format.table)
    if unverified := [each for each in wording.applying(answer.evaluations) if wording.is_unverified(each)]:
        places = RuleNames.of(answer).places(unverified)
        note(f"Warning: the figures for {places} were not compared with the rule's text.")


def _read_subject(
    file: Path | None, radio: TransmitterOptions, reading: TableReadingOptions, plugins: Providers
) -> Any:
    """Read the device, site or survey in a file. Whatever can be read as transmitters is a device.

    An antenna schedule can be read so too. It is a site, unless an option such as --distance describes a device.
    """
    describes_device = radio.given() or radio.overridden() or radio.bands
    if file and not describes_device and "site" in plugins.names("subject"):
        sites: PointSubjectKind = plugins.load("subject", "site")
        if sites.recognises(file, requests.table_options(reading)):
            return _open_site_or_survey(sites, "site", file, radio, reading)
    try:
        return requests.device_from(file, radio, reading, quiet=True)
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
            return _open_site_or_survey(kind, name, file, radio, reading)
    raise InputError(message)


def _open_site_or_survey(
    kind: PointSubjectKind, name: str, file: Path, radio: TransmitterOptions, reading: TableReadingOptions
) -> Any:
    """Open `file` as the kind of subject called `name`. Refuse any transmitter option that this kind would not use."""
    given = radio.given()
    refused = [key for key in given if key not in kind.report_options]
    if radio.overridden():
        refused.append("set")
    if radio.bands:
        refused.append("bands")
    if refused:
        raise InputError(f"{file} is a {name}, which takes no {option_flag(refused[0])}; see `rflimits {name} --help`")
    if radio.length_unit:
        given = {**given, "length_unit": radio.length_unit.value}
    return kind.open_file(file, requests.table_options(reading), given, note)
