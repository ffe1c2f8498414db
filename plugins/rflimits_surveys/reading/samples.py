"""A sample, which is a measured level or a log of them with its point and source, and the parsers of its values."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rflimits.errors import InputError
from rflimits.inputs.terms.bands import read_frequency
from rflimits.quantities.units import normalise, parse_frequency_mhz
from rflimits_surveys.levels import NEEDS_REFERENCE, SHARE, VOLTAGE, LevelCell, LevelUnit, ReceivingAntenna
from rflimits_surveys.logs import Floats
from rflimits_surveys.reading.reference import ReferenceLimit
from rflimits_surveys.survey import PERCENT, QUANTITIES, FieldQuantity

RangeMhz = tuple[float, float]
Positions = NDArray[np.complex128]  # metres east as the real part, and north as the imaginary one; NaN if unknown
RANGE_OF_PARTS = (0.0, 0.0)  # marks a total with no frequency of its own: it spans the readings that it sums


class SurveyDefaults(NamedTuple):
    """What the options give, for the rows and cells that lack their own."""

    range_mhz: RangeMhz | None = None
    unit: LevelUnit | None = None
    antenna: ReceivingAntenna = ReceivingAntenna()
    reference: ReferenceLimit | None = None


class LogRows(NamedTuple):
    """When and where some rows of a log were measured. All their columns of levels share it."""

    times_s: Floats
    positions_m: Positions | None


class LevelSample(NamedTuple):
    """A `LevelCell` as a field or a share of a limit, with what its row and column say about it."""

    point: str
    source: str
    range_mhz: RangeMhz
    quantity: str = ""  # e, h, b or s
    level: float | None = None  # None where the cell is empty
    over_range: bool = False
    under_range: bool = False
    levels: Floats | None = None
    rows: LogRows | None = None  # of a log, one for each of `levels`
    reference: ReferenceLimit | None = None  # the limit of which the level is a percentage, if it is one
    antenna: ReceivingAntenna | None = None  # by which the level became a field, if it was a receiver's
    mean_over_min: float | None = None  # the instrument's own averaging time
    rbw_mhz: float | None = None
    column: int = 0
    spot: str = ""  # a height, a distance or coordinates, which may be the probe's or the source's
    total: str = ""  # the name of a total, which includes other samples and must not be added to them
    tier: str | None = None

    @property
    def signal(self) -> tuple[str, RangeMhz]:
        """The source and frequency range, which identify the same signal at other points and times."""
        return self.source, self.range_mhz

    @property
    def scale(self) -> FieldQuantity:
        return PERCENT if self.reference else QUANTITIES[self.quantity]

    def with_level(self, cell: LevelCell | None, shaped_quantity: str = "s") -> "LevelSample":
        """Return this sample with the level of `cell`, and with its antenna or reference only if that level needs it.

        A receiver's voltage becomes the field at the antenna. `shaped_quantity` is what a probe senses if it shows %.
        """
        if cell is None:
            return self._replace(antenna=None, reference=None)
        quantity, factor = cell.quantity, 1.0
        if quantity == VOLTAGE:
            if self.range_mhz == RANGE_OF_PARTS:
                raise InputError("a total of a receiver's levels is no field; remove it")
            # A gain gives the highest field at the top of a range.
            quantity, factor = "e", (self.antenna or ReceivingAntenna()).field_per_volt(self.range_mhz[1])
        elif quantity == SHARE:
            if not self.reference:
                raise InputError(NEEDS_REFERENCE)
            quantity = shaped_quantity
        return self._replace(
            quantity=quantity,
            level=cell.level * factor,
            over_range=self.over_range or cell.over_range,
            under_range=cell.under_range,
            levels=None if cell.levels is None else cell.levels * factor,
            reference=self.reference if cell.quantity == SHARE else None,
            antenna=self.antenna if cell.quantity == VOLTAGE else None,
        )


def parse_range_mhz(text: object) -> RangeMhz:
    """Parse a frequency, a range or the name of a band into its lowest and highest frequency."""
    frequency = read_frequency(text, fixed=True)
    return frequency.low_mhz, frequency.high_mhz


def parse_bandwidth_mhz(text: object) -> float:
    low_mhz, high_mhz = parse_frequency_mhz(text)
    if low_mhz != high_mhz or not normalise(str(text)).lower().endswith("hz"):
        raise InputError("give one bandwidth with its unit, such as 100 kHz")
    return low_mhz
