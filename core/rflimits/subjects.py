"""The kinds of thing that can be judged: a device, and those that plugins add, such as a site or a survey.

The store, `history` and `report` handle every kind through its `SubjectKind`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rflimits.devices.device import Device
from rflimits.errors import InputError
from rflimits.exposure.assess import assess
from rflimits.exposure.points.results import FieldAssessment
from rflimits.exposure.results import Assessment, Request
from rflimits.output.views.device import evaluation, records
from rflimits.output.views.device.columns import CSV_COLUMNS
from rflimits.output.views.device.inputs import inputs_grid
from rflimits.plugins.bundled import bundled_names

if TYPE_CHECKING:
    from rflimits.catalog.index import Catalog
    from rflimits.catalog.providers import Providers
    from rflimits.inputs.table_options import TableOptions
    from rflimits.output.blocks import Grid, View
    from rflimits.output.report_content import ReportContent

Answer = Assessment | FieldAssessment


@dataclass(frozen=True, kw_only=True)
class SubjectKind:
    """How one kind of subject is judged, saved and shown."""

    subject_class: type  # a dataclass, whose `kind` is the name under which it is saved
    judge: Callable[[Any, Request], Answer]
    default_name: Callable[[Any], str]  # for a subject that has no name and came from no file
    view: Callable[[Any, bool], View]  # takes the answer, and whether --detail was given
    inputs_grid: Callable[[Any], Grid]
    csv_columns: Sequence[str]
    csv_rows: Callable[[Any], Iterable[Mapping[str, Any]]]  # takes the answer's JSON document


@dataclass(frozen=True, kw_only=True)
class PointSubjectKind(SubjectKind):
    """A kind of subject that is judged at points. Plugins offer these through the hook `rflimits_subjects`."""

    load_function: Callable[..., Any]  # published as rflimits.load_<kind>
    judge_function: Callable[..., FieldAssessment]  # published as rflimits.<kind>
    recognises: Callable[[Path, TableOptions], bool]  # whether a file holds a subject of this kind
    rules_out_device: Callable[[Path, TableOptions], bool]  # whether it does, even if it reads as transmitters too
    report_options: tuple[str, ...]  # the options of `report` that apply to this kind, by their parameters' names
    # For `report FILE`: both take the values that were given for those options, by name.
    open_file: Callable[[Path, TableOptions, Mapping[str, Any], Catalog], Any]
    report_content: Callable[[FieldAssessment, Mapping[str, Any]], ReportContent]


_DEVICE = SubjectKind(
    subject_class=Device,
    judge=assess,
    default_name=lambda device: device.transmitters[0].name,
    view=lambda answer, detail: evaluation.view(answer, None, detail),
    inputs_grid=inputs_grid,
    csv_columns=CSV_COLUMNS,
    csv_rows=records.assessment_rows,
)


def subject_kind(name: str, plugins: Providers) -> SubjectKind:
    """Return the kind of subject that was saved under `name`."""
    if name == Device.kind:
        return _DEVICE
    if name not in (*bundled_names("subject"), *plugins.names("subject")):
        raise InputError(f"its subject, a {name}, is of a kind unknown to this release; upgrade rflimits")
    kind: SubjectKind = plugins.load("subject", name)
    return kind


def subject_of(answer: Answer) -> Any:
    """Return the device, site or survey that was judged."""
    return answer.device if isinstance(answer, Assessment) else answer.subject
