"""A site as a kind of subject: how the store, `history` and `report` handle it."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from rflimits.cli.console import note
from rflimits.cli.point_options import SiteOptions
from rflimits.errors import place
from rflimits.inputs.notices import option_flag
from rflimits.inputs.table_options import TableOptions
from rflimits.inputs.typed_values import overrides_from
from rflimits.output.cells import parse_units
from rflimits.subjects import PointSubjectKind
from rflimits_sites import api, view
from rflimits_sites.assess import assess_site
from rflimits_sites.reading import values
from rflimits_sites.reading.antennas import SHARED_KEYS
from rflimits_sites.reading.loading import holds_site, load_site
from rflimits_sites.report import report_content
from rflimits_sites.site import HEAD_HEIGHT_M, Site
from rflimits_sites.slices import Framing


def open_site(path: Path, options: TableOptions, given: Mapping[str, Any], only_map: bool = False) -> Site:
    """Load a site as the command-line options `given`, by name, ask for it.

    A site without points gets the two figures with which a site report opens: the boundary, and the highest share at
    head height. `only_map` says that a map may be all that is wanted.
    """
    overrides = overrides_from(given.get("overrides") or (), SHARED_KEYS)
    site = load_site(path, overrides=overrides, on_note=note, **vars(options))
    heights = given.get("at_height") or ()
    is_bare = not site.points and not only_map
    if is_bare and not heights:
        heights = [f"{HEAD_HEIGHT_M} m"]
    with place("--at-height"):
        site = api.with_searches(site, heights, is_bare or given.get("boundary", False))
    length_unit = str(given.get("length_unit") or site.length_unit)
    return replace(site, length_unit=length_unit, density_unit=parse_units(given.get("units")))


def framing_of(given: Mapping[str, Any]) -> Framing:
    """Read the options that frame the maps, from the command-line options `given`, by name."""
    typed = {option_flag(name): text for name, text in given.items() if text is not None}
    return Framing(
        values.optional(typed, "--map-height", values.coordinate_m),
        values.optional(typed, "--map-bearing", values.azimuth_deg),
        values.optional(typed, "--map-width", values.width_m),
    )


SITE = PointSubjectKind(
    subject_class=Site,
    judge=assess_site,
    default_name=lambda site: site.antennas[0].name,
    view=view.view,
    inputs_grid=view.inputs_grid,
    csv_columns=view.CSV_COLUMNS,
    csv_rows=view.rows,
    load_function=load_site,
    judge_function=api.site,
    recognises=holds_site,
    rules_out_device=holds_site,
    open_file=lambda path, options, given, catalog: open_site(path, options, given),
    report_options=("overrides", *SiteOptions._fields),
    report_content=lambda answer, given: report_content(answer, framing_of(given)),
)
