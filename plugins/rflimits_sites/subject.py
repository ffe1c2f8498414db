"""A site as a kind of subject: how the store, `history` and `report` handle it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from rflimits.inputs.table_options import TableOptions
from rflimits.subjects import PointSubjectKind
from rflimits_sites import api, view
from rflimits_sites.assess import assess_site
from rflimits_sites.reading.loading import holds_site, load_site
from rflimits_sites.report import report_content
from rflimits_sites.searched_points import with_usual_searches
from rflimits_sites.site import Site


def _open_file(path: Path, options: TableOptions, given: Mapping[str, Any], on_note: Callable[[str], object]) -> Site:
    """Load a site for `rflimits report`. `given` holds the command-line options, by name."""
    site = load_site(path, on_note=on_note, **vars(options))
    if not site.points:
        site = with_usual_searches(site)
    return replace(site, length_unit=given.get("length_unit", site.length_unit))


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
    open_file=_open_file,
    report_options=(),
    report_content=report_content,
)
