"""Dishes, on the beam axis. The density rises by 2.8 % where the far field starts."""

import math
from typing import NamedTuple

from rflimits import FieldModel, InputError, Region, Transmitter

_LIGHT_M_MHZ = 299.792458
_OFF_AXIS_FACTOR = 0.01  # 20 dB down, one diameter or more from the axis
_ENVELOPE_AT_1_DEG = 10**3.2  # 32 − 25·log θ dBi


class _Dish(NamedTuple):
    surface_w_m2: float
    near_w_m2: float
    near_end_m: float
    far_start_m: float


def _dish(transmitter: Transmitter, frequency_mhz: float) -> _Dish:
    power_w, diameter_m = transmitter.antenna_w, transmitter.diameter_m
    assert power_w and diameter_m
    wavelength_m = _LIGHT_M_MHZ / frequency_mhz
    implied = transmitter.eirp_w / power_w * (wavelength_m / (math.pi * diameter_m)) ** 2  # equation 14
    if implied > 1:
        raise InputError(
            f"transmitter '{transmitter.name}': a {diameter_m:g} m dish cannot have {transmitter.gain_dbi:g} dBi "
            f"at {frequency_mhz:g} MHz (efficiency {implied:.0%}); check the diameter, gain and frequency"
        )
    surface_w_m2 = 16 * power_w / (math.pi * diameter_m**2)  # equation 11
    return _Dish(
        surface_w_m2=surface_w_m2,
        near_w_m2=(transmitter.efficiency or implied) * surface_w_m2,  # equation 13
        near_end_m=diameter_m**2 / (4 * wavelength_m),  # equation 12
        far_start_m=0.6 * diameter_m**2 / wavelength_m,  # equation 16
    )


def density_w_m2(transmitter: Transmitter, frequency_mhz: float, distance_m: float) -> float:
    dish = _dish(transmitter, frequency_mhz)
    if distance_m >= dish.far_start_m:
        return transmitter.eirp_w / (4 * math.pi * distance_m**2)  # equation 18
    return dish.near_w_m2 * min(1.0, dish.near_end_m / distance_m)  # equation 17


def regions(transmitter: Transmitter, frequency_mhz: float) -> list[Region]:
    dish = _dish(transmitter, frequency_mhz)
    far_w_m2 = density_w_m2(transmitter, frequency_mhz, dish.far_start_m)
    sidelobe = min(1.0, _ENVELOPE_AT_1_DEG / 10 ** ((transmitter.gain_dbi or 0) / 10))
    return [
        Region("surface", 0.0, 0.0, dish.surface_w_m2),
        Region("near field", 0.0, dish.near_end_m, dish.near_w_m2),
        Region("transition", dish.near_end_m, dish.far_start_m, dish.near_w_m2),
        Region("far field", dish.far_start_m, None, far_w_m2),
        Region("one diameter off axis (unverified)", 0.0, dish.far_start_m, dish.near_w_m2 * _OFF_AXIS_FACTOR),
        Region("far field, 1° off axis (unverified)", dish.far_start_m, None, far_w_m2 * sidelobe),
    ]


MODEL = FieldModel(
    name="aperture",
    citation="OET Bulletin 65, equations 11 to 18",
    evidence="secondary",
    needs=("antenna_w", "diameter_m"),
    density_w_m2=density_w_m2,
    regions=regions,
    formulas=(
        r"S_\mathrm{surface} = \dfrac{16P}{\pi D^{2}} \qquad S_\mathrm{nf} = \dfrac{16\,\eta P}{\pi D^{2}}"
        r" \qquad S_\mathrm{t} = S_\mathrm{nf}\,\dfrac{d_\mathrm{nf}}{d}",
        r"d_\mathrm{nf} = \dfrac{D^{2}}{4\lambda} \qquad d_\mathrm{ff} = \dfrac{0.6\,D^{2}}{\lambda}"
        r" \qquad \eta = \dfrac{G\lambda^{2}}{\pi^{2}D^{2}}",
    ),
)
