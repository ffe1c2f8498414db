"""A device's assessment as a report presents it: which rules get a section, which rows are shown, and the units."""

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
from rflimits.output import cells
from rflimits.output.grouping import group_by
from rflimits.output.names import RuleNames
from rflimits.output.views.device import inputs
from rflimits.output.wording import applying

# With more results than this (rows times rules), the sections show the worst rows and an appendix lists them all.
_MOST_RESULTS = 400
_WORST_ROWS = 30
_MOST_APPENDIX_ROWS = 5_000
_ROWS_TO_TELL_A_STATION = 200


def estimated_results(evaluation: Evaluation) -> list[TransmitterResult]:
    """Return the results whose verdict rests on a predicted power density, and not on an exemption."""
    return [result for result in evaluation.transmitters if result.governing and result.decides]


@dataclass(frozen=True)
class AssessedDevice:
    """A product or a station with its results. Every section of its report is built from this."""

    assessment: Assessment
    names: RuleNames
    is_station: bool  # an installation, as opposed to a product
    s_unit: str | None  # the unit of power density that the user asked for; None for each rule's own
    row_count: int  # of the input; the assessment of a very long table keeps only the worst rows

    @cached_property
    def applicable(self) -> list[Evaluation]:
        """The evaluations that count towards the verdict. The others are given only for information."""
        return applying(self.assessment.evaluations)

    @cached_property
    def sections(self) -> list[list[Evaluation]]:
        """The evaluations that set the verdict, grouped by rule and tier: markets with one rule share a section.

        A rule that sets no limit for any of the transmitters gets no section.
        """
        with_limits = [e for e in self.applicable if any(r.governing or r.near_body for r in e.transmitters)]
        return list(group_by(with_limits, lambda each: (each.regime, each.edition, each.tier)).values())

    @property
    def noun(self) -> str:
        return "station" if self.is_station else "device"

    @property
    def transmitters(self) -> Sequence[Transmitter]:
        return self.assessment.device.transmitters

    @property
    def has_all_rows(self) -> bool:
        """Whether the assessment still holds every row of the input."""
        return self.row_count == len(self.transmitters)

    @cached_property
    def shown_indexes(self) -> set[int]:
        """The indexes of the transmitters that the sections show: all of them, or the worst of a long table."""
        count = len(self.transmitters)
        if count * len(self.sections) <= _MOST_RESULTS or count <= _WORST_ROWS:
            return set(range(count))
        worst_ids = {id(transmitter) for transmitter in abridged(self.assessment, _WORST_ROWS).device.transmitters}
        return {index for index, transmitter in enumerate(self.transmitters) if id(transmitter) in worst_ids}

    def shown_results(self, evaluation: Evaluation) -> list[TransmitterResult]:
        return [result for index, result in enumerate(evaluation.transmitters) if index in self.shown_indexes]

    def min_distance_in_near_field(self, result: TransmitterResult) -> bool:
        """Tell whether people could keep the minimum distance and yet be inside λ/2π, where its formula fails.

        People are told to keep 20 cm from a product that is not fixed, so that distance counts as a floor.
        """
        if not result.decides or self.assessment.options.accept_near_field:
            return False
        kept_m = result.min_distance_m or math.inf
        if not self.is_station and result.transmitter.use != "fixed":
            kept_m = max(kept_m, NearBody().distance_m)
        return kept_m < result.transmitter.near_field_m

    @cached_property
    def length_unit(self) -> str | None:
        return inputs.length_unit(self.assessment.device)

    def distance_text(self, distance_m: float | None) -> str:
        """Write a distance in the kind of unit that the user typed."""
        return cells.distance(distance_m, self.length_unit)

    def min_distance_text(self, distance_m: float | None) -> str:
        """Write a minimum distance, rounded up, in the kind of unit that the user typed."""
        if distance_m == 0:
            return "0"
        return cells.min_distance(distance_m, self.length_unit)


def prepare(assessment: Assessment, catalog: Catalog, s_unit: str | None) -> AssessedDevice:
    """Prepare an assessment for its report. Of a table too long even for an appendix, keep only the worst rows."""
    is_station = _is_station(assessment)
    device = assessment.device
    row_count = len(device.transmitters)
    if row_count > _MOST_APPENDIX_ROWS:
        assessment = abridged(assessment, _WORST_ROWS)
    elif device.is_long:
        # A long table works out a row's result each time it is read, and a report reads each many times.
        assessment = assess(replace(device, transmitters=tuple(device.transmitters)), assessment.request)
    return AssessedDevice(assessment, RuleNames(assessment.evaluations, catalog), is_station, s_unit, row_count)


def _is_station(assessment: Assessment) -> bool:
    """Tell whether the transmitters are an installation, which gets a station's record, and not a product.

    Each must be fixed. One whose use is not stated counts as fixed if the scope is sites or workers, or if its
    frequency was given as the name of an amateur band.
    """
    if assessment.device.is_long:
        assessment = abridged(assessment, _ROWS_TO_TELL_A_STATION)
    scope = assessment.options.scope or assessment.device.scope
    if scope == "devices" or any(result.near_body for result in assessment.evaluations[0].transmitters):
        return False
    for transmitter in assessment.device.transmitters:
        taken_as_fixed = transmitter.use is None and (scope or transmitter.amateur_band)
        if transmitter.use != "fixed" and not taken_as_fixed:
            return False
    return True
