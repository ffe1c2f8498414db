"""What a report needs to know of a site or a survey. The subject's plugin supplies it, and the report lays it out."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from rflimits.exposure.points.results import PointResult
from rflimits.output.blocks import Block, Picture


@dataclass(frozen=True, kw_only=True)
class ReportContent:
    """The words, tables and pictures in which the report of a site differs from that of a survey."""

    title: str
    name_label: str  # stands beside the subject's name, such as "Site"
    conclusions: Mapping[str, str]  # the opening sentence for "pass" and for "inconclusive"
    basis: str  # completes "These results are ..."
    inputs: Sequence[Block]
    assumptions: Sequence[str]
    method: Sequence[str]  # paragraphs
    spans_mhz: set[tuple[float, float]]  # the limit tables are shown for these frequencies
    point_columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by heading, then by point
    workers_only: Sequence[str] = ()  # the points that the public cannot reach
    detail_note: str = ""  # explains the tables that `point_detail` gives
    point_detail: Callable[[PointResult], Iterable[Block]]  # shows the antennas or readings at one point
    # Completes "at ...", where a point's name does not say where it is.
    place_of: Callable[[PointResult], str | None] = lambda point: None
    findings: Sequence[Block] = ()  # they stand in the conclusion
    extent: str = "at the points listed"  # completes "These results ... hold only ..."
    maps: Callable[[], Sequence[Picture]] = tuple  # draws the maps; by default there are none
