"""A site as a kind of subject: how the store, `history` and `report` handle it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from rflimits.errors import InputError
from rflimits.files.reading import read_toml
from rflimits.inputs.loading import is_device_file
from rflimits.inputs.table_options import TableOptions
from rflimits.subjects import PointSubjectKind
from rflimits_sites import api, view
from rflimits_sites.assess import assess_site
from rflimits_sites.reading.sitefile import is_site, load_site
from rflimits_sites.report import report_content
from rflimits_sites.site import Site


def _holds_site(path: Path, options: TableOptions) -> bool:
    """Tell whether `path` is a TOML file with antennas."""
    with suppress(InputError):
        return is_device_file(path) and is_site(read_toml(path)[0])
    return False


def _open_file(path: Path, options: TableOptions, given: Mapping[str, Any], on_note: Callable[[str], object]) -> Site:
    """Load a site for `rflimits report`. `given` holds the command-line options, by name."""
    site = load_site(path, on_note=on_note)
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
    recognises=_holds_site,
    open_file=_open_file,
    report_options=(),
    report_content=report_content,
)
