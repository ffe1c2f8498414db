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
    Tiers,
)
from rflimits.cli.reporting import LabOption, ReportOption, report_writer
from rflimits.errors import InputError, Notice, place
from rflimits.files.writing import write_whole
from rflimits.inputs.typed_values import overrides_from


def run(
    file: Annotated[Path, Argument(metavar="FILE", help="A site file (.toml).")],
    *,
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
    length_unit: LengthUnitOption = None,
    report: ReportOption = None,
    lab: LabOption = None,
    save: saving.Save = False,
    detail: Detail = False,
    format: FormatOption = Format.table,
    repeated: tuple[Notice, ...] = (),
) -> int:
    """Judge points around antennas, and map the limits.

    By default: regimes fcc, ised and eu, tier public.

    \b
    Examples:
      rflimits site examples/sites/roof.toml
      rflimits site examples/sites/roof.toml -r eu --map roof.png
    """
    from rflimits_sites.assess import assess_site
    from rflimits_sites.reading import values
    from rflimits_sites.reading.antennas import SHARED_KEYS
    from rflimits_sites.reading.sitefile import load_site
    from rflimits_sites.report import report_content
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
    site = load_site(file, overrides=overrides_from(overrides or (), SHARED_KEYS), on_note=note)
    with place(file):
        if not site.points and not (map or report):
            raise InputError(
                "has no [[point]] to judge; add one with its position, or draw the limits with --map OUT.png"
            )
        unit = length_unit.value if length_unit else site.length_unit
        answer = assess_site(replace(site, length_unit=unit, notices=(*repeated, *site.notices)), request)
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
