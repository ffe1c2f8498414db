"""An assessment as a report sees it: which rules get a section, and in what units."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from rflimits.catalog.content import NearBody
from rflimits.catalog.index import Catalog
from rflimits.devices.transmitter import Transmitter
from rflimits.exposure.abridging import abridged
from rflimits.exposure.assess import assess
from rflimits.exposure.results import Assessment, Evaluation, TransmitterResult
from rflimits.output.blocks import ABSENT
from rflimits.output.names import RuleNames
from rflimits.output.views import inputs
from rflimits.quantities.rounding import distance_text, min_distance_text

_RESULT_ROWS = 400  # under all rules together; of more, the sections show the worst and an appendix lists all
_WORST_ROWS = 30
_APPENDIX_ROWS = 5_000


def estimated(evaluation: Evaluation) -> list[TransmitterResult]:
    """The transmitters whose verdict rests on a predicted power density."""
    return [result for result in evaluation.transmitters if result.governing and result.decides]


@dataclass(frozen=True)
class Job:
    assessment: Assessment
    names: RuleNames
    is_station: bool  # an installation, as opposed to a product
    s_unit: str | None  # in place of each rule's own
    row_count: int  # more than the assessment holds, if that has only the worst rows of a long table

    @cached_property
    def binding(self) -> list[Evaluation]:
        """Those that set the verdict."""
        return [evaluation for evaluation in self.assessment.evaluations if evaluation.applies]

    @cached_property
    def sections(self) -> list[list[Evaluation]]:
        """Markets that share a rule share a section. One with nothing to show has none."""
        shared: dict[object, list[Evaluation]] = {}
        for evaluation in self.binding:
            if evaluation.rule and any(r.governing or r.near_body for r in evaluation.transmitters):
                shared.setdefault((evaluation.rule.key, evaluation.tier), []).append(evaluation)
        return list(shared.values())

    @property
    def noun(self) -> str:
        return "station" if self.is_station else "device"

    @cached_property
    def length_unit(self) -> str | None:
        return inputs.length_unit(self.assessment.device)

    @property
    def is_whole(self) -> bool:
        return self.row_count == len(self.assessment.device.transmitters)

    @cached_property
    def transmitters(self) -> Sequence[Transmitter]:
        """Those that the sections show: all, or the worst of many."""
        rows = self.assessment.device.transmitters
        if len(rows) * len(self.sections) <= _RESULT_ROWS or len(rows) <= _WORST_ROWS:
            return rows
        return abridged(self.assessment, _WORST_ROWS).device.transmitters

    @cached_property
    def _shown(self) -> set[int]:
        return set(map(id, self.transmitters))

    def shows(self, index: int) -> bool:
        return id(self.assessment.device.transmitters[index]) in self._shown

    def shown(self, evaluation: Evaluation) -> list[TransmitterResult]:
        return [result for index, result in enumerate(evaluation.transmitters) if self.shows(index)]

    def is_in_near_field(self, result: TransmitterResult) -> bool:
        """Whether the minimum distance lies where its formula does not hold, and no other floor keeps people out."""
        floor_m = 0 if self.is_station or result.transmitter.use == "fixed" else NearBody().distance_m
        inside = max(result.min_distance_m or math.inf, floor_m) < result.transmitter.near_field_m
        return inside and result.decides and not self.assessment.options.accept_near_field

    def distance(self, distance_m: float | None) -> str:
        return ABSENT if distance_m is None else distance_text(distance_m, unit=self.length_unit)

    def min_distance(self, distance_m: float | None) -> str:
        if not distance_m:
            return ABSENT if distance_m is None else "0"
        return min_distance_text(distance_m, self.length_unit)


def job_for(assessment: Assessment, catalog: Catalog, is_station: bool, s_unit: str | None) -> Job:
    rows = len(assessment.device.transmitters)
    if rows > _APPENDIX_ROWS:
        assessment = abridged(assessment, _WORST_ROWS)
    elif assessment.device.is_long:  # its results are made on demand, and a report reads each many times
        assessment = assess(
            replace(assessment.device, transmitters=tuple(assessment.device.transmitters)), assessment.request
        )
    return Job(assessment, RuleNames(assessment.evaluations, catalog), is_station, s_unit, rows)
