"""The arithmetic of the SAR test exclusion in KDB 447498 D01 v06, section 4.3.1, on plain numbers.

kdb.py applies it to a transmitter. The table reader and the audit import this module, because they must recognise and
recompute an exhibit's figures before any transmitter or edition is known.
"""

import math
import tomllib
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from rflimits_data import limits_folder

RULE_NAME = "fcc-kdb-v06"


def round_half_up(value: float, decimals: int = 0) -> float:
    """Round as the KDB does. Python's round() takes halves to the even side, which can favour the device."""
    scale = math.pow(10, decimals)
    return math.floor(value * scale + 0.5 + 1e-9) / scale


def exclusion_figure(power_mw: float, distance_mm: float, frequency_mhz: float) -> float:
    """Compute P/d · √f of step a, with f in GHz. Nothing is rounded, and no minimum distance is applied."""
    return power_mw / distance_mm * math.sqrt(frequency_mhz / 1000)


def round_figure(figure: float) -> float:
    """Round an exclusion figure to the one decimal at which it is compared with its limit."""
    return round_half_up(figure, 1)


class ExclusionFigures(NamedTuple):
    """The exclusion figure at each degree of rounding that labs print. All apply the minimum distance."""

    prescribed: float  # whole mW and mm, and the result to one decimal
    from_rounded_inputs: float  # whole mW and mm
    unrounded: float


class SarExclusion:
    """The formulas of steps a to c, with the constants in `values`, which is a limit file's [exemption.values]."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = values
        self.nearest_mm: float = values["mm"][0]  # a smaller separation counts as this one
        self.step_a_up_to_mm: float = values["step_a_mm"]
        self.step_a_from_mhz: float = values["step_a_from_mhz"]

    def limit(self, body: str) -> float:
        """Return the highest figure that is excluded from testing, for a "limb" or for any other part of the body."""
        return float(self._values["limb" if body == "limb" else "head_trunk"])

    @property
    def limits(self) -> tuple[float, float]:
        """The limit for the head and trunk, and the limit for limbs."""
        return self.limit("head-trunk"), self.limit("limb")

    def rounded_distance_mm(self, distance_mm: float) -> float:
        """Round a separation to whole millimetres, and raise it to the minimum distance."""
        return max(round_half_up(distance_mm), self.nearest_mm)

    def figures(self, power_mw: float, distance_mm: float, frequency_mhz: float) -> ExclusionFigures:
        """Compute the figure of step a, with and without the rounding that the KDB prescribes."""
        rounded = exclusion_figure(round_half_up(power_mw), self.rounded_distance_mm(distance_mm), frequency_mhz)
        return ExclusionFigures(round_figure(rounded), rounded, self.figure(power_mw, distance_mm, frequency_mhz))

    def figure(self, power_mw: float, distance_mm: float, frequency_mhz: float) -> float:
        """Compute the figure of step a without rounding, at no less than the minimum distance."""
        return exclusion_figure(power_mw, max(distance_mm, self.nearest_mm), frequency_mhz)

    def threshold_mw(self, frequency_mhz: float, distance_mm: float, limit: float) -> float:
        """Compute the highest excluded power: step a solved for P, step b farther away, step c at low frequencies."""
        if frequency_mhz < self.step_a_from_mhz:
            return self._step_c_mw(frequency_mhz, distance_mm, limit)
        step_a_mw = limit * min(distance_mm, self.step_a_up_to_mm) / math.sqrt(frequency_mhz / 1000)
        step_b_mw_per_mm = min(frequency_mhz, self._values["step_b_break_mhz"]) / self._values["step_b_divisor"]
        return float(step_a_mw + max(distance_mm - self.step_a_up_to_mm, 0) * step_b_mw_per_mm)

    def _step_c_mw(self, frequency_mhz: float, distance_mm: float, limit: float) -> float:
        """Scale the threshold at step a's lowest frequency to a frequency below it."""
        at_edge_mw = self.threshold_mw(self.step_a_from_mhz, max(distance_mm, self.step_a_up_to_mm), limit)
        step_c1_mw = at_edge_mw * (1 + math.log10(self.step_a_from_mhz / frequency_mhz))
        if distance_mm > self.step_a_up_to_mm:
            return step_c1_mw
        if self._values.get("step_c2_keeps_factor"):
            return step_c1_mw / 2
        return at_edge_mw / 2

    def lowest_threshold_mw(self, low_mhz: float, high_mhz: float, distance_mm: float, limit: float) -> float:
        """Find the lowest threshold at any frequency from `low_mhz` to `high_mhz`."""
        # Step b1 is the sum of a falling and a rising term, so its lowest point may lie inside the range.
        beyond_mm = max(distance_mm - self.step_a_up_to_mm, 1e-9)
        divisor = self._values["step_b_divisor"]
        dip_mhz = (limit * self.step_a_up_to_mm * math.sqrt(1000) * divisor / (2 * beyond_mm)) ** (2 / 3)
        edges_mhz = math.nextafter(self.step_a_from_mhz, 0), self.step_a_from_mhz, self._values["step_b_break_mhz"]
        inside_mhz = [mhz for mhz in (dip_mhz, *edges_mhz) if low_mhz < mhz < high_mhz]
        return min(self.threshold_mw(mhz, distance_mm, limit) for mhz in (low_mhz, high_mhz, *inside_mhz))


@cache
def bundled_exclusion() -> SarExclusion:
    """Load the exclusion from the bundled limit file, so that an exhibit reads alike under any regime or database."""
    edition = tomllib.loads((limits_folder() / "fcc" / "2020.toml").read_text(encoding="utf-8"))
    return SarExclusion(next(rule["values"] for rule in edition["exemption"] if rule["name"] == RULE_NAME))
