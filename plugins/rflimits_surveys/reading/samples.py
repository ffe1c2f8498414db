"""A sample, which is one measured level with its point, source and time, and the parsers of its values."""

from typing import NamedTuple

from rflimits.errors import InputError
from rflimits.inputs.terms.bands import read_frequency
from rflimits.quantities.units import normalise, parse_frequency_mhz
from rflimits_surveys.levels import LevelUnit, parse_level
from rflimits_surveys.reading.times import Stamp

RangeMhz = tuple[float, float]
RANGE_OF_PARTS = (0.0, 0.0)  # marks a total with no frequency of its own: it spans the readings that it sums


class SurveyDefaults(NamedTuple):
    """What --frequency and --unit give, for the rows and cells that lack their own."""

    range_mhz: RangeMhz | None = None
    unit: LevelUnit | None = None


class LevelSample(NamedTuple):
    """One level cell of a survey table, with what its row and column say about it."""

    point: str
    source: str
    range_mhz: RangeMhz
    quantity: str
    level: float | None  # None where the cell is empty
    over_range: bool = False
    stamp: Stamp | None = None
    rbw_mhz: float | None = None
    column: int = 0
    spot: str = ""  # a height or a distance, which may be the probe's or the source's
    total: str = ""  # the name of a total, which includes other samples and must not be added to them
    tier: str | None = None

    @property
    def signal(self) -> tuple[str, RangeMhz]:
        """The source and frequency range, which identify the same signal at other points and times."""
        return self.source, self.range_mhz


class LevelCell(NamedTuple):
    quantity: str  # e, h, b or s
    level: float  # in V/m, A/m, µT or W/m²
    over_range: bool


def parse_range_mhz(text: object) -> RangeMhz:
    """Parse a frequency, a range or the name of a band into its lowest and highest frequency."""
    frequency = read_frequency(text, fixed=True)
    return frequency.low_mhz, frequency.high_mhz


def parse_level_cell(text: str, default_unit: LevelUnit | None) -> LevelCell:
    """Parse a level that may be a bound. `<0.05` counts as 0.05. `>20` counts as 20 and over range, so cannot pass."""
    quantity, level = parse_level(text.lstrip("<≤>≥= "), default_unit)
    return LevelCell(quantity, level, over_range=text.startswith((">", "≥")))


def parse_bandwidth_mhz(text: object) -> float:
    low_mhz, high_mhz = parse_frequency_mhz(text)
    if low_mhz != high_mhz or not normalise(str(text)).lower().endswith("hz"):
        raise InputError("give one bandwidth with its unit, such as 100 kHz")
    return low_mhz
