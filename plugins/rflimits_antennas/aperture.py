"""The aperture model of OET Bulletin 65, for a dish on its beam axis.

The density rises by 2.8 % where the far field starts.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from rflimits import Doubt, FieldModel, InputError, Region, Transmitter

_LIGHT_SPEED_M_MHZ = 299.792458
_FOOT_M = 0.3048
_LOWEST_EFFICIENCY, _USUAL_EFFICIENCY = 0.3, 0.65  # our own bounds on what a real dish has
_OFF_AXIS_FACTOR = 0.01  # 20 dB down, one diameter or more from the axis
_ENVELOPE_AT_1_DEG = 10**3.2  # 32 − 25·log θ dBi


class _DishZones(NamedTuple):
    """The densities at a dish's surface and in its near field, and the distances that bound its transition zone."""

    surface_w_m2: float
    near_w_m2: float
    near_end_m: float
    far_start_m: float


def _numeric_gain(transmitter: Transmitter) -> float:
    assert transmitter.antenna_w
    return transmitter.eirp_w / transmitter.antenna_w


def _implied_efficiency(transmitter: Transmitter, frequency_mhz: float) -> float:
    """Compute the aperture efficiency that the gain and diameter imply: η = Gλ² / (πD)², equation 14."""
    assert transmitter.diameter_m
    return _numeric_gain(transmitter) * (_LIGHT_SPEED_M_MHZ / frequency_mhz / (math.pi * transmitter.diameter_m)) ** 2


def _dish_zones(transmitter: Transmitter, frequency_mhz: float) -> _DishZones:
    """Compute a dish's zones at one frequency. Refuse a gain that no dish of this diameter can have."""
    power_w = transmitter.antenna_w
    diameter_m = transmitter.diameter_m
    assert power_w and diameter_m
    wavelength_m = _LIGHT_SPEED_M_MHZ / frequency_mhz
    implied_efficiency = _implied_efficiency(transmitter, frequency_mhz)
    if implied_efficiency > 1:
        gain_dbi = 10 * math.log10(_numeric_gain(transmitter))
        raise InputError(
            f"transmitter '{transmitter.name}': a {diameter_m:g} m dish cannot have {gain_dbi:.4g} dBi "
            f"at {frequency_mhz:g} MHz (efficiency {implied_efficiency:.0%}); check the diameter, gain and frequency"
        )
    surface_w_m2 = 16 * power_w / (math.pi * diameter_m**2)  # equation 11
    return _DishZones(
        surface_w_m2=surface_w_m2,
        near_w_m2=(transmitter.efficiency or implied_efficiency) * surface_w_m2,  # equation 13
        near_end_m=diameter_m**2 / (4 * wavelength_m),  # equation 12
        far_start_m=0.6 * diameter_m**2 / wavelength_m,  # equation 16
    )


def density_w_m2(transmitter: Transmitter, frequency_mhz: float, distance_m: float) -> float:
    """Compute the density on the beam axis: level in the near field, then as 1/d, and as 1/d² in the far field."""
    dish = _dish_zones(transmitter, frequency_mhz)
    if distance_m >= dish.far_start_m:
        return transmitter.eirp_w / (4 * math.pi * distance_m**2)  # equation 18
    return dish.near_w_m2 * min(1.0, dish.near_end_m / distance_m)  # equation 17


def regions(transmitter: Transmitter, frequency_mhz: float) -> list[Region]:
    """List a dish's regions on and off the beam axis, each with its highest power density."""
    dish = _dish_zones(transmitter, frequency_mhz)
    far_w_m2 = density_w_m2(transmitter, frequency_mhz, dish.far_start_m)
    sidelobe_factor = min(1.0, _ENVELOPE_AT_1_DEG / _numeric_gain(transmitter))
    return [
        Region("surface", 0.0, 0.0, dish.surface_w_m2),
        Region("near field", 0.0, dish.near_end_m, dish.near_w_m2),
        Region("transition", dish.near_end_m, dish.far_start_m, dish.near_w_m2),
        Region("far field", dish.far_start_m, None, far_w_m2),
        Region("one diameter off axis (unverified)", 0.0, dish.far_start_m, dish.near_w_m2 * _OFF_AXIS_FACTOR),
        Region("far field, 1° off axis (unverified)", dish.far_start_m, None, far_w_m2 * sidelobe_factor),
    ]


def doubts(transmitter: Transmitter) -> Iterator[Doubt]:
    """Yield a second reading if the diameter is too large for the gain, or the stated efficiency too low for it.

    Either mistake would lower the computed near-field density.
    """
    assert transmitter.diameter_m
    implied = _implied_efficiency(transmitter, transmitter.frequency_mhz)
    stated = transmitter.efficiency
    is_confirmed = bool(stated and stated < 2 * implied)
    if implied < _LOWEST_EFFICIENCY and not is_confirmed:
        if _LOWEST_EFFICIENCY < implied / _FOOT_M**2 < 1:
            scale = _FOOT_M
            reading = "With the diameter in feet"
        else:
            scale = math.sqrt(implied / _USUAL_EFFICIENCY)
            reading = "With the smaller dish that has this gain"
        yield Doubt(
            code="dish-size",
            reading=f"The gain and diameter imply an efficiency of {implied:.0%}. {reading}",
            settle="correct --diameter or --gain, or confirm them with --efficiency",
            changes={"diameter_m": transmitter.diameter_m * scale, "efficiency": None},
            option=None if stated else f"--efficiency {implied * 100:.2g}%",
        )
    elif stated and stated < 0.8 * implied:
        yield Doubt(
            code="dish-efficiency",
            reading="With the higher efficiency that the gain implies",
            settle="correct --efficiency, or leave it out",
            changes={"efficiency": None},
        )


MODEL = FieldModel(
    name="aperture",
    citation="OET Bulletin 65, equations 11 to 18",
    evidence="secondary",
    needs=("antenna_w", "diameter_m"),
    density_w_m2=density_w_m2,
    regions=regions,
    doubts=doubts,
    formulas=(
        r"S_\mathrm{surface} = \dfrac{16P}{\pi D^{2}} \qquad S_\mathrm{nf} = \dfrac{16\,\eta P}{\pi D^{2}}"
        r" \qquad S_\mathrm{t} = S_\mathrm{nf}\,\dfrac{d_\mathrm{nf}}{d}",
        r"d_\mathrm{nf} = \dfrac{D^{2}}{4\lambda} \qquad d_\mathrm{ff} = \dfrac{0.6\,D^{2}}{\lambda}"
        r" \qquad \eta = \dfrac{G\lambda^{2}}{\pi^{2}D^{2}}",
    ),
)
