"""The command `rflimits survey`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rflimits.cli import requests, saving
from rflimits.cli.console import STATUS, emit, note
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
    unit: Annotated[str | None, Option("--unit", metavar="UNIT", help="For levels that have none: V/m.")] = None,
    rbw: Annotated[str | None, Option("--rbw", metavar="F", help="A spectrum's resolution bandwidth: 1MHz.")] = None,
    uncertainty: Annotated[
        str | None, Option("--uncertainty", metavar="DB", help="3dB, or 40% of the field. A pass must allow for it.")
    ] = None,
    far_field: Annotated[bool, Option("--far-field", help="Let E stand for H, and H for E, up to 30 MHz too.")] = False,
    level_column: Annotated[
        list[str] | None,
        Option("--level-column", metavar="HEADING", help="Only this column holds levels; or its letter. Repeat it."),
    ] = None,
    antenna_factor: Annotated[
        str | None, Option("--antenna-factor", metavar="AF", help="For a receiver's dBm or dBuV: '30.9 dB/m'.")
    ] = None,
    antenna_gain: Annotated[
        str | None, Option("--antenna-gain", metavar="GAIN", help="Or the receiving antenna's gain: 2.15dBi.")
    ] = None,
    loss: Annotated[str | None, Option("--loss", metavar="DB", help="Between that antenna and the receiver.")] = None,
    percent_of: Annotated[
        str | None,
        Option("--percent-of", metavar="REGIME:TIER", help="The limit of a probe that shows %: fcc:occupational."),
    ] = None,
    service: Annotated[
        str | None, Option("--service", metavar="NAME", help="Where a limit depends on it: mobile, broadcast...")
    ] = None,
    regime: Regimes = None,
    tier: Tiers = None,
    scope: ScopeOption = None,
    source: CatalogOptions,
    reading: TableReadingOptions,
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

    catalog = source.catalog()
    writer = report_writer(report, lab, catalog)
    request = requests.request_from(EvaluationOptions(regime=regime, tier=tier, scope=scope), source, catalog)
    notes: list[str] = []
    survey = load_survey(
        file,
        frequency=frequency or None,
        level=level or None,
        unit=unit,
        rbw=rbw,
        uncertainty=uncertainty,
        far_field=far_field,
        level_column=level_column or None,
        antenna_factor=antenna_factor,
        antenna_gain=antenna_gain,
        loss=loss,
        percent_of=percent_of,
        service=service,
        catalog=catalog,
        on_note=notes.append,
        **vars(requests.table_options(reading)),
    )
    for line in notes if detail else notes[:1]:
        note(line)
    answer = assess_survey(replace(survey, notices=(*repeated, *survey.notices)), request)
    if writer:
        writer.write_points(answer, report_content(answer), catalog, [file])
    survey_view = view(answer, detail)
    if save:
        saving.save(answer, survey_view, file, source.db)
    emit(survey_view, format)
    return STATUS.get(answer.verdict or "", 0)
