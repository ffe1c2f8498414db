"""One mode of one radio."""

import math
from dataclasses import dataclass
from numbers import Real

from rflimits.devices.doubt import Doubt
from rflimits.errors import InputError, quote, suggest
from rflimits.quantities.physics import DIPOLE_GAIN, NEAR_FIELD_M_MHZ, from_db


class _Unsaid(float):
    """A default that can be told from the same number given on purpose."""


def is_unsaid(value: object) -> bool:
    """Say whether `value` is a default that the user did not give, such as `UNSAID_REFLECTION`."""
    return isinstance(value, _Unsaid)


UNSAID_REFLECTION = _Unsaid(1.0)
FAR_FIELD = "far-field"
USES = ("fixed", "mobile", "portable")
PRODUCT_USES = {"mobile", "portable"}
BODIES = ("head-trunk", "limb", "implant")
# Attribute: (lowest, highest, the key that users type, what to tell them). The ends keep arithmetic finite.
RANGES: dict[str, tuple[float, float, str, str]] = {
    "frequency_mhz": (1e-9, 1e12, "frequency", "above zero, such as 2450 MHz"),
    "frequency_high_mhz": (1e-9, 1e12, "frequency", "above zero, such as 2412-2462 MHz"),
    "power_w": (1e-24, 1e15, "power", "from 1e-24 W to 1e15 W"),
    "gain_dbi": (-100, 100, "gain", "from -100 to 100 dBi"),
    "included_gain_dbi": (-100, 100, "included_gain", "from -100 to 100 dBi"),
    "correlation_gain_db": (-100, 100, "correlation_gain_db", "from -100 to 100 dB"),
    "carriers": (1, 10_000, "carriers", "a whole number from 1 up"),
    "tune_up_db": (0, 30, "tune_up", "from 0 to 30 dB"),
    "loss_db": (0, 100, "loss", "from 0 to 100 dB; give a loss as a positive number"),
    "duty": (1e-12, 1, "duty", "above 0 and at most 100 %; write 25% or 0.25"),
    "on_time_s": (1e-9, 1e9, "on_time", "above zero, such as 2 min"),
    "off_time_s": (0, 1e9, "off_time", "zero or more, such as 3 min"),
    "distance_m": (0, 1e9, "distance", "above zero, such as 20 cm; or zero against the body"),
    "reflection": (1, 4, "reflection", "none, ground, full or a factor from 1 to 4"),
    "height_m": (1e-6, 1e6, "height", "above zero, such as 1.3 m"),
    "beamwidth_deg": (1e-3, 360, "beamwidth", "above 0 and at most 360 deg"),
    "diameter_m": (1e-6, 1e6, "diameter", "above zero, such as 2.4 m"),
    "efficiency": (1e-6, 1, "efficiency", "above 0 and at most 100 %"),
    "evaluated_ratio": (0, 1e6, "evaluated_ratio", "zero or more, such as 0.4"),
}
_OPTIONAL = (
    *("frequency_high_mhz", "gain_dbi", "included_gain_dbi", "on_time_s", "off_time_s", "distance_m"),
    *("height_m", "beamwidth_deg", "diameter_m", "efficiency", "evaluated_ratio"),
)
NEAREST_M = 1e-6  # nearer than this, but for zero itself, the arithmetic would overflow
TERMINAL_EIRP_W = 50.0  # above what any consumer's radio radiates: the transmitter is then a station
# Our precaution: the lowest gain that a working antenna is taken to have, in dBi, from each frequency in MHz upwards.
# Below the first, and in an implant, antennas can be far smaller than the wavelength and no floor is safe.
GAIN_FLOORS_DBI = {300.0: -20.0, 1000.0: -10.0}
_CHOICES = {"power_kind": ("conducted", "eirp", "erp"), "use": (*USES, None), "body": BODIES}


@dataclass(frozen=True, kw_only=True, slots=True)
class Transmitter:
    """One mode of one radio. `power_w` is the total of all chains, before tune-up and averaging."""

    frequency_mhz: float
    power_w: float
    name: str = "transmitter"
    radio: str | None = None
    frequency_high_mhz: float | None = None
    power_kind: str = "conducted"
    tune_up_db: float = 0.0
    gain_dbi: float | None = None
    loss_db: float = 0.0
    duty: float = 1.0
    on_time_s: float | None = None
    off_time_s: float | None = None
    distance_m: float | None = None
    reflection: float = UNSAID_REFLECTION
    use: str | None = None
    body: str = "head-trunk"
    service: str | None = None
    model: str = FAR_FIELD
    height_m: float | None = None
    beamwidth_deg: float | None = None
    diameter_m: float | None = None
    efficiency: float | None = None
    evaluated_ratio: float | None = None
    assumption: str | None = None  # how the gain of several antennas was combined
    included_gain_dbi: float | None = None  # the gain already in an EIRP or ERP, so that conducted power is known
    carriers: int = 1  # `power_w` is that of one
    power_given: bool = True  # if not, `power_w` is a placeholder, and only the highest power is worked out
    doubts: tuple[Doubt, ...] = ()
    terms: tuple[str, ...] = ()  # each named band, mode or cable, with its value and source
    amateur_band: bool = False  # an amateur band was named; a frequency alone could be a product's
    loss_of_feed_line: bool = False  # the loss is that of a named cable, which `terms` describes
    typed_power_unit: str | None = None  # so that answers can be in the user's own units
    typed_length_unit: str | None = None
    correlation_gain_db: float = 0.0  # what `gain_dbi` changes by if its antennas are correlated the other way

    def __post_init__(self) -> None:
        """Raise an InputError for a value that is out of range, or that contradicts another."""
        for attribute, (lowest, highest, key, wanted) in RANGES.items():
            value = getattr(self, attribute)
            if value is None and attribute in _OPTIONAL:
                continue
            # True is a number to Python, but `reflection=True` does not mean a factor of 1.
            if isinstance(value, bool) or not (isinstance(value, float | Real) and lowest <= float(value) <= highest):
                raise InputError(f"{key}: must be {wanted}")
        if self.distance_m and self.distance_m < NEAREST_M:
            raise InputError("distance: is too small to mean anything; write 0 mm for touching")
        if self.carriers % 1:
            raise InputError(f"carriers: must be {RANGES['carriers'][3]}")
        for attribute, options in _CHOICES.items():
            if (value := getattr(self, attribute)) not in options:
                hint = suggest(str(value), filter(None, options))
                raise InputError(f"{attribute}: {quote(value)} is unknown. {hint}")
        if self.range_mhz[1] < self.frequency_mhz:
            raise InputError("frequency: the range runs backwards; put the lower frequency first")
        if (self.on_time_s is None) != (self.off_time_s is None):
            raise InputError("on_time and off_time go together; give both (--on-time, --off-time) or neither")
        if self.power_kind == "conducted":
            if self.included_gain_dbi is not None:
                raise InputError("included_gain: conducted power includes no gain; give it as the gain instead")
        elif self.gain_dbi is not None or self.loss_db:
            key = "loss" if self.gain_dbi is None else "gain"
            raise InputError(
                f"{key}: {self.power_kind.upper()} already includes the {key}; "
                f"remove the {key}, or give conducted power"
            )

    @property
    def range_mhz(self) -> tuple[float, float]:
        return self.frequency_mhz, self.frequency_high_mhz or self.frequency_mhz

    @property
    def eirp_known(self) -> bool:
        """Whether the EIRP follows from what was given: a radiated power, or a conducted power and a gain."""
        return self.power_given and (self.power_kind != "conducted" or self.gain_dbi is not None)

    @property
    def on_body(self) -> bool:
        """Whether it is declared to be near the body, whatever its distance."""
        return self.use == "portable" or self.body == "implant"

    @property
    def conducted_w(self) -> float | None:
        """The conducted power with tune-up, before cable loss. None if only the radiated power is known."""
        if self.power_kind == "conducted":
            return self.power_w * self.carriers * from_db(self.tune_up_db)
        return None if self.included_gain_dbi is None else self.eirp_w / from_db(self.included_gain_dbi)

    @property
    def gain_floor_dbi(self) -> float:
        """The lowest gain that an unknown antenna is taken to have at this frequency; -inf if none is safe."""
        floors_dbi = [gain_dbi for from_mhz, gain_dbi in GAIN_FLOORS_DBI.items() if self.frequency_mhz >= from_mhz]
        return floors_dbi[-1] if floors_dbi and self.body != "implant" else -math.inf

    @property
    def highest_conducted_w(self) -> float:
        """The conducted power if it is known, or else the most that the EIRP could take, at `gain_floor_dbi`."""
        return self.conducted_w or self.eirp_w * from_db(-self.gain_floor_dbi)

    @property
    def antenna_w(self) -> float | None:
        """The power into the antenna, with tune-up and after cable loss. None if only the radiated power is known."""
        conducted_w = self.conducted_w
        return None if conducted_w is None else conducted_w / from_db(self.loss_db)

    @property
    def eirp_w(self) -> float:
        """The EIRP of all carriers with tune-up, before time averaging."""
        radiated_w = self.power_w * self.carriers * from_db(self.tune_up_db + (self.gain_dbi or 0) - self.loss_db)
        return radiated_w * DIPOLE_GAIN if self.power_kind == "erp" else radiated_w

    @property
    def erp_w(self) -> float:
        return self.eirp_w / DIPOLE_GAIN

    @property
    def near_field_m(self) -> float:
        """The extent of the reactive near field: λ/2π at the lowest frequency."""
        return NEAR_FIELD_M_MHZ / self.frequency_mhz

    def time_factor(self, window_min: float | None) -> float:
        """Return the duty factor times the share of the worst averaging window spent on air; 1 without a window."""
        if window_min is None:
            return 1.0
        if not self.on_time_s or not self.off_time_s:
            return self.duty
        # OET 65 Supplement B: the worst window opens as a transmission starts.
        cycles, rest_s = divmod(window_min * 60, self.on_time_s + self.off_time_s)
        return self.duty * (cycles * self.on_time_s + min(rest_s, self.on_time_s)) / (window_min * 60)
