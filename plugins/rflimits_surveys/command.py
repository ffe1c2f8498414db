"""The command `rflimits survey`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rflimits.cli import requests, saving
from rflimits.cli.console import emit, exit_status, note
from rflimits.cli.options import (
    CatalogOptions,
    Detail,
    EvaluationOptions,
    Format,
    FormatOption,
    Regimes,
    ScopeOption,
    TableReadingOptions,
    Tiers,
)
from rflimits.cli.point_options import SurveyOptions
from rflimits.cli.reporting import LabOption, ReportOption, report_writer
from rflimits.errors import Notice


def run(
    file: Annotated[
        Path | None, Argument(metavar="FILE", help="A table of readings or an instrument's export; - for a pasted one.")
    ] = None,
    *,
    frequency: Annotated[
        list[str] | None, Option("--frequency", metavar="F", help="900, or a probe's span: '100 kHz-6 GHz'.")
    ] = None,
    level: Annotated[
        list[str] | None,
        Option("--level", metavar="LEVEL", help="'3 V/m', '120 dBuV/m', '0.1 A/m', '2 uT' or '5 uW/cm2'. Repeat it."),
    ] = None,
    survey_options: SurveyOptions,
    loss: Annotated[str | None, Option("--loss", metavar="DB", help="Between that antenna and the receiver.")] = None,
    service: Annotated[
        str | None, Option("--service", metavar="NAME", help="Where a limit depends on it: mobile, broadcast...")
    ] = None,
    regime: Regimes = None,
    tier: Tiers = None,
    scope: ScopeOption = None,
    catalog_options: CatalogOptions,
    file_options: TableReadingOptions,
    report: ReportOption = None,
    lab: LabOption = None,
    save: saving.Save = False,
    detail: Detail = False,
    format: FormatOption = Format.table,
    repeated: tuple[Notice, ...] = (),
) -> int:
    """Judge measured fields.

    By default: regimes fcc, ised and eu, tier public. The readings of one point add.

    \b
    Examples:
      rflimits survey --frequency 900 --level '3 V/m'
      rflimits survey examples/surveys/street.csv -r eu --uncertainty 3dB
      rflimits survey --frequency 127kHz --level '12 V/m' --level '0.9 A/m' -r eu
      rflimits survey --frequency 950 --level '-20 dBm' --antenna-gain 2.15dBi
      rflimits survey --level 12% --percent-of fcc:occupational -r fcc
    """
    from rflimits_surveys.assess import assess_survey
    from rflimits_surveys.reading.loading import load_survey
    from rflimits_surveys.report import report_content
    from rflimits_surveys.view import view

    catalog = catalog_options.catalog()
    writer = report_writer(report, lab, catalog)
    request = requests.request_from(EvaluationOptions(regime=regime, tier=tier, scope=scope), catalog_options, catalog)
    notes: list[str] = []
    survey = load_survey(
        file,
        frequency=frequency or None,
        level=level or None,
        loss=loss,
        service=service,
        catalog=catalog,
        on_note=notes.append,
        **survey_options._asdict(),
        **vars(requests.table_options(file_options)),
    )
    for line in notes if detail else notes[:1]:
        note(line)
    answer = assess_survey(replace(survey, notices=(*repeated, *survey.notices)), request)
    if writer:
        writer.write_points(answer, report_content(answer), catalog, [file])
    survey_view = view(answer, detail)
    if save:
        saving.save(answer, survey_view, file, catalog_options.db)
    emit(survey_view, format)
    return exit_status(answer.verdict)
