"""`rflimits report`."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from rflimits.catalog.providers import Providers
from rflimits.cli import requests
from rflimits.cli.console import emit, exit_status, note
from rflimits.cli.options import (
    CatalogOptions,
    EvaluationOptions,
    File,
    Format,
    TableReadingOptions,
    TransmitterOptions,
    Units,
)
from rflimits.cli.point_options import SiteOptions, SurveyOptions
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
    evaluation_options: EvaluationOptions,
    catalog_options: CatalogOptions,
    transmitter_options: TransmitterOptions,
    file_options: TableReadingOptions,
    survey_options: SurveyOptions,
    site_options: SiteOptions,
    units: Units = None,
    detail: Annotated[
        bool, Option("--detail", help="Give a station the full report, not the one-page record.")
    ] = False,
) -> int:
    """Write an exhibit for filing, or a station's record.

    FILE may also be a site or a survey, with the options of those commands. The exit status is that of evaluate;
    the report is written whatever the verdict.

    \b
    Examples:
      rflimits report examples/lte-module.toml -r fcc,ised,eu -o exhibit.pdf
      rflimits report modes.xlsx --lab examples/lab/lab.toml -o exhibit.docx
      rflimits report examples/amateur-station.toml -r fcc -o record.pdf
      rflimits report examples/sites/roof.toml -r eu -o site.pdf
    """
    report_file = ReportFile(output, lab)
    s_unit = parse_units(units)
    catalog = catalog_options.catalog()
    request = requests.request_from(evaluation_options, catalog_options, catalog)
    given = _given(transmitter_options, survey_options, site_options)
    subject = _read_subject(file, transmitter_options, file_options, given, catalog.plugins)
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
        return exit_status(assessment.verdict)

    assert file
    kind: PointSubjectKind = catalog.plugins.load("subject", subject)
    for name in given:
        if name not in kind.report_options:
            flag = "--set" if name == "overrides" else option_flag(name)
            raise InputError(f"{file} is a {subject}, which takes no {flag}; see `rflimits {subject} --help`")
    given |= {"length_unit": transmitter_options.length_unit, "units": units}
    opened = kind.open_file(file, requests.table_options(file_options), given, catalog)
    with place(file):
        at_points = kind.judge(replace(opened, notices=(*transmitter_options.repeated, *opened.notices)), request)
    assert isinstance(at_points, FieldAssessment)
    content = kind.report_content(at_points, given)
    _print_opening(kind.view(at_points, False), at_points)
    report_file.write_points(at_points, content, catalog, [file])
    return exit_status(at_points.verdict)


def _given(*groups: TransmitterOptions | SurveyOptions | SiteOptions) -> dict[str, Any]:
    """Collect the options that were given to describe the subject, as typed, by their parameters' names."""
    given = {}
    for group in groups:
        for name, value in group._asdict().items():
            if value not in (group._field_defaults[name], []) and name not in ("length_unit", "repeated"):
                given[name] = value
    return given


def _print_opening(view: View, answer: wording.AnyAssessment) -> None:
    """Print the lines that open the answer, and warn of what was not verified, which should not be filed unchecked."""
    emit(view._replace(blocks=lambda: leading_blocks(view.blocks())), Format.table)
    if unverified := [each for each in wording.applying(answer.evaluations) if wording.is_unverified(each)]:
        places = RuleNames.of(answer).places(unverified)
        note(f"Warning: the figures for {places} were not compared with the rule's text.")


def _read_subject(
    file: Path | None,
    transmitter_options: TransmitterOptions,
    file_options: TableReadingOptions,
    given: Mapping[str, Any],
    plugins: Providers,
) -> Device | str:
    """Read the device that is to be reported on, or else say what the file holds: "site" or "survey".

    Whatever can be read as transmitters is a device. An antenna schedule or a receiver's levels can be read so too,
    but they are a site or a survey unless one of the options `given`, such as --distance, describes a device.
    """
    table_options = requests.table_options(file_options)
    sets_distance = any(text.strip().startswith("distance") for text in given.get("overrides", ()))
    for name in bundled_names("subject"):
        if file and not sets_distance and name in plugins.names("subject"):
            kind: PointSubjectKind = plugins.load("subject", name)
            if given.keys() <= set(kind.report_options) and kind.rules_out_device(file, table_options):
                return name
    for name, group in (("survey", SurveyOptions), ("site", SiteOptions)):
        own_options = [option for option in given if option in group._fields]
        if own_options:
            flag = option_flag(own_options[0])
            if not file:
                raise InputError(f"{flag} is for the report of a {name}; give its FILE")
            note(f"Reading {file} as a {name}, because of {flag}.")
            return name
    try:
        return requests.device_from(file, transmitter_options, file_options, quiet=True)
    except InputError as error:
        if not (file and file.is_file()):
            raise
        message = str(error)
    for name in bundled_names("subject"):
        try:
            kind = plugins.load("subject", name)
        except RflimitsError as missing:
            message += f"\nIf the file is a {name}: {missing}"
            continue
        if kind.recognises(file, table_options):
            return name
    raise InputError(message)
