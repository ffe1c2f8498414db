"""Weight the bins of a swept spectrum, so that their sum is the total power whatever the resolution bandwidth."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from rflimits.errors import Notice
from rflimits.inputs.notices import not_used
from rflimits_surveys.reading.samples import LevelSample
from rflimits_surveys.survey import MeasuredReading, SurveyPoint

_WIDEST_STEP = 10  # in resolution bandwidths; lines farther apart are a list of signals, not a spectrum
_STEP_TOLERANCE = 0.02
_FEWEST_SWEPT_LINES = 10  # this many evenly spaced lines look like a spectrum


class SpectrumLine(NamedTuple):
    """A reading that may be a bin of a spectrum."""

    reading: MeasuredReading
    source: str
    rbw_mhz: float | None


def weight_bins(lines: Sequence[SpectrumLine]) -> list[MeasuredReading]:
    """Return a point's readings with the weight of each bin set.

    A bin holds the power in one resolution bandwidth but stands for one frequency step, so its weight is their ratio.
    """
    candidates = [line for line in lines if line.rbw_mhz and _is_line(line.reading)]
    lines_mhz = sorted({line.reading.range_mhz[0] for line in candidates})
    steps_mhz = [math.inf, *(after - before for before, after in pairwise(lines_mhz)), math.inf]
    indexes = {frequency_mhz: index for index, frequency_mhz in enumerate(lines_mhz)}
    signals = _named_signals(candidates)
    readings = []
    for reading, source, rbw_mhz in lines:
        weight = 1.0
        if rbw_mhz and _is_line(reading):
            weight = _bin_weight(steps_mhz, indexes[reading.range_mhz[0]], rbw_mhz)
        # Lines that are closer than the bandwidth overlap, whatever their names.
        is_bin = weight < 1 or (weight > 1 and source not in signals)
        readings.append(replace(reading, weight=weight) if is_bin else reading)
    return readings


def _named_signals(lines: Sequence[SpectrumLine]) -> set[str]:
    """Return the sources that name one frequency each, as broadcasters on a channel raster do.

    Ten or more names that differ only in a number are not sources, but a sweep's numbered bins.
    """
    counts = Counter(source for source, _ in {(line.source, line.reading.range_mhz) for line in lines} if source)
    stems = {source: re.sub("[0-9.,]+", "", source) for source, count in counts.items() if count == 1}
    stem_counts = Counter(stems.values())
    return {source for source, stem in stems.items() if stem_counts[stem] < _FEWEST_SWEPT_LINES}


def _is_line(reading: MeasuredReading) -> bool:
    """Tell whether `reading` is at a single frequency, and not over a range."""
    return reading.range_mhz[0] == reading.range_mhz[1]


def _bin_weight(steps_mhz: Sequence[float], index: int, rbw_mhz: float) -> float:
    """Return step / resolution bandwidth for a line in an evenly spaced run of lines, and 1 for any other line.

    `steps_mhz[index]` is the step from the line below, and `steps_mhz[index + 1]` the step to the line above.
    """
    nearby_mhz = steps_mhz[max(index - 1, 0) : index + 3]
    even_mhz = []
    for step_mhz in steps_mhz[index : index + 2]:
        equal_steps = sum(math.isclose(step_mhz, other, rel_tol=_STEP_TOLERANCE) for other in nearby_mhz)
        if equal_steps > 1 and step_mhz <= _WIDEST_STEP * rbw_mhz:
            even_mhz.append(step_mhz)
    return round(max(even_mhz) / rbw_mhz, 9) if even_mhz else 1.0


def bandwidth_notices(
    samples: Sequence[LevelSample], rbw_mhz: float | None, points: Sequence[SurveyPoint]
) -> Iterator[Notice]:
    """Warn of a spectrum that has no resolution bandwidth, or of a resolution bandwidth that had no effect."""
    if rbw_mhz or any(sample.rbw_mhz for sample in samples):
        if not _has_bins(samples, rbw_mhz, points):
            yield not_used("The resolution bandwidth", "the readings are separate signals, not a spectrum's bins")
    elif points and _looks_swept(points[0]):
        message = (
            "This looks like a spectrum, and each bin counts once. That is too little if the resolution bandwidth "
            "is less than the step, and too much if it is more: give --rbw."
        )
        yield Notice("bandwidth-unsaid", message, headline=True)


def _looks_swept(point: SurveyPoint) -> bool:
    """Tell whether the readings at `point` are at ten or more evenly spaced frequencies."""
    lines_mhz = sorted({reading.range_mhz[0] for reading in point.readings if _is_line(reading)})
    steps_mhz = [after - before for before, after in pairwise(lines_mhz)]
    evenly_spaced = all(math.isclose(step, steps_mhz[0], rel_tol=_STEP_TOLERANCE) for step in steps_mhz)
    return evenly_spaced and len(lines_mhz) >= _FEWEST_SWEPT_LINES


def _has_bins(samples: Sequence[LevelSample], rbw_mhz: float | None, points: Sequence[SurveyPoint]) -> bool:
    """Tell whether any readings are bins of a spectrum: they were weighted, or lie exactly one bandwidth apart."""
    if any(reading.weight != 1 for point in points for reading in point.readings):
        return True
    frequencies_mhz = {round(sample.range_mhz[0], 9) for sample in samples}
    for sample in samples:
        bandwidth_mhz = sample.rbw_mhz or rbw_mhz
        if bandwidth_mhz and round(sample.range_mhz[0] + bandwidth_mhz, 9) in frequencies_mhz:
            return True
    return False
