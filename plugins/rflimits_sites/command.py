"""The command `rflimits site`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rflimits.cli import requests, saving
from rflimits.cli.console import STATUS, emit, note, report_extra, warn_of_missing_glyphs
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
from rflimits.cli.reporting import LabOption, ReportOption, report_writer
from rflimits.errors import InputError, Notice, place
from rflimits.files.writing import write_whole
from rflimits.inputs.typed_values import overrides_from
from rflimits.output.cells import parse_units


def run(
    file: Annotated[
        Path, Argument(metavar="FILE", help="A site file (.toml), or an antenna schedule (CSV or a workbook).")
    ],
    *,
    at_height: Annotated[
        list[str] | None,
        Option("--at-height", metavar="D", help="Judge the place at this height with the highest share. Repeatable."),
    ] = None,
    boundary: Annotated[bool, Option("--boundary", help="Find how far and how low each limit reaches.")] = False,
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
    source: CatalogOptions,
    reading: TableReadingOptions,
    map: Annotated[
        Path | None, Option("--map", metavar="OUT", help="Draw a plan and a section: .png, .svg or .pdf.")
    ] = None,
    map_height: Annotated[
        str | None, Option("--map-height", "--height", metavar="D", help="Of the plan. Default: the worst point's.")
    ] = None,
    map_bearing: Annotated[
        str | None, Option("--map-bearing", metavar="DEG", help="Of the section. Default: towards the worst point.")
    ] = None,
    map_width: Annotated[
        str | None, Option("--map-width", metavar="D", help="Of both. Default: enough for the points and the limit.")
    ] = None,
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
    from rflimits_sites.reading import values
    from rflimits_sites.reading.antennas import SHARED_KEYS
    from rflimits_sites.reading.loading import load_site
    from rflimits_sites.report import report_content
    from rflimits_sites.searched_points import with_searches, with_usual_searches
    from rflimits_sites.slices import Framing
    from rflimits_sites.view import view

    map_options = {"--map-height": map_height, "--map-bearing": map_bearing, "--map-width": map_width}
    given = {option: text for option, text in map_options.items() if text is not None}
    if given and not (map or report):
        raise InputError(f"{next(iter(given))} frames a map; add --map OUT.png")
    framing = Framing(
        values.optional(given, "--map-height", values.coordinate_m),
        values.optional(given, "--map-bearing", values.azimuth_deg),
        values.optional(given, "--map-width", values.width_m),
    )
    ending = requests.checked_extension(map, ("png", "svg", "pdf")) if map else None
    judging = EvaluationOptions(regime=regime, tier=tier, accept_near_field=accept_near_field, scope=scope)
    catalog = source.catalog()
    writer = report_writer(report, lab, catalog)
    request = requests.request_from(judging, source, catalog)
    settings = overrides_from(overrides or (), SHARED_KEYS)
    site = load_site(file, overrides=settings, on_note=note, **vars(requests.table_options(reading)))
    with place("--at-height"):
        if site.points or map:
            site = with_searches(site, at_height or (), boundary)
        else:
            site = with_usual_searches(site, at_height or ())
    site = replace(
        site,
        length_unit=length_unit.value if length_unit else site.length_unit,
        density_unit=parse_units(units),
        notices=(*repeated, *site.notices),
    )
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
        saving.save(answer, site_view, file, source.db)
    emit(site_view, format)
    return STATUS.get(answer.verdict or "", 0)
