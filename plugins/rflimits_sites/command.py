"""The command `rflimits site`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rflimits.cli import requests, saving
from rflimits.cli.console import emit, exit_status, note, report_extra, warn_of_missing_glyphs
from rflimits.cli.options import (
    CatalogOptions,
    Detail,
    EvaluationOptions,
    Format,
    FormatOption,
    LengthUnitOption,
    Regimes,
    ScopeOption,
    TableReadingOptions,
    Tiers,
    Units,
)
from rflimits.cli.point_options import SiteOptions
from rflimits.cli.reporting import LabOption, ReportOption, report_writer
from rflimits.errors import InputError, Notice, place
from rflimits.files.writing import write_whole
from rflimits.inputs.notices import option_flag


def run(
    file: Annotated[
        Path, Argument(metavar="FILE", help="A site file (.toml), or an antenna schedule (CSV or a workbook).")
    ],
    *,
    site_options: SiteOptions,
    regime: Regimes = None,
    tier: Tiers = None,
    scope: ScopeOption = None,
    overrides: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="Override a key for every antenna: power=50W, downtilt=6deg."),
    ] = None,
    accept_near_field: Annotated[
        bool, Option("--accept-near-field", help="Accept the estimate inside λ/2π, and within 20 cm.")
    ] = False,
    catalog_options: CatalogOptions,
    file_options: TableReadingOptions,
    map: Annotated[
        Path | None, Option("--map", metavar="OUT", help="Draw a plan and a section: .png, .svg or .pdf.")
    ] = None,
    height: Annotated[str | None, Option("--height", metavar="D", help="The same as --map-height.")] = None,
    units: Units = None,
    length_unit: LengthUnitOption = None,
    report: ReportOption = None,
    lab: LabOption = None,
    save: saving.Save = False,
    detail: Detail = False,
    format: FormatOption = Format.table,
    repeated: tuple[Notice, ...] = (),
) -> int:
    """Judge points around antennas, and map the limits.

    By default: regimes fcc, ised and eu, tier public. With no points and no map: --at-height 2m --boundary.

    \b
    Examples:
      rflimits site examples/sites/schedule.csv
      rflimits site examples/sites/roof.toml
      rflimits site examples/sites/roof.toml --at-height 20m --boundary
      rflimits site examples/sites/roof.toml -r eu --map roof.png
    """
    from rflimits_sites.assess import assess_site
    from rflimits_sites.report import report_content
    from rflimits_sites.subject import framing_of, open_site
    from rflimits_sites.view import view

    given = site_options._asdict() | {"overrides": overrides, "length_unit": length_unit, "units": units}
    if height is not None:
        given["map_height"] = height
    for name in ("map_height", "map_bearing", "map_width"):
        if given[name] is not None and not (map or report):
            raise InputError(f"{option_flag(name)} frames a map; add --map OUT.png")
    framing = framing_of(given)
    ending = requests.checked_extension(map, ("png", "svg", "pdf")) if map else None
    evaluation_options = EvaluationOptions(regime=regime, tier=tier, accept_near_field=accept_near_field, scope=scope)
    catalog = catalog_options.catalog()
    writer = report_writer(report, lab, catalog)
    request = requests.request_from(evaluation_options, catalog_options, catalog)
    site = open_site(file, requests.table_options(file_options), given, only_map=bool(map))
    site = replace(site, notices=(*repeated, *site.notices))
    with place(file):
        answer = assess_site(site, request)
    if map and ending:
        with report_extra():
            from rflimits_sites import maps
        write_whole(map, maps.map_file(ending, answer, framing), [file])
        warn_of_missing_glyphs(maps.text_of(answer))
        note(f"Wrote {map}.")
    if writer:
        writer.write_points(answer, report_content(answer, framing), catalog, [file])
    site_view = view(answer, detail)
    if save:
        saving.save(answer, site_view, file, catalog_options.db)
    emit(site_view, format)
    return exit_status(answer.verdict)
