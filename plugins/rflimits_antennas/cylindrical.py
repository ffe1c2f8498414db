"""Collinear and sector antennas: the power spreads over a cylinder, then over a sphere."""

import math

from rflimits import FieldModel, Region, Transmitter

_CLOSEST_M = 0.2  # the model has no finite peak, so its region is quoted from here


def _cylinder_w_per_m(transmitter: Transmitter) -> float:
    """Equation 20 times distance. At 360° it is equation 19."""
    assert transmitter.antenna_w and transmitter.height_m
    return 180 / (transmitter.beamwidth_deg or 360) * transmitter.antenna_w / (math.pi * transmitter.height_m)


def density_w_m2(transmitter: Transmitter, frequency_mhz: float, distance_m: float) -> float:
    # The two cross once: the cylinder is the lower inside that distance, and the far field beyond it.
    return min(_cylinder_w_per_m(transmitter) / distance_m, transmitter.eirp_w / (4 * math.pi * distance_m**2))


def regions(transmitter: Transmitter, frequency_mhz: float) -> list[Region]:
    crossover_m = transmitter.eirp_w / (4 * math.pi * _cylinder_w_per_m(transmitter))
    zones = [("cylinder", _CLOSEST_M, crossover_m), ("far field", crossover_m, None)]
    return [
        Region(name, start_m, end_m, density_w_m2(transmitter, frequency_mhz, start_m))
        for name, start_m, end_m in zones
        if end_m is None or start_m < end_m
    ]


MODEL = FieldModel(
    name="cylindrical",
    citation="OET Bulletin 65, equations 19 and 20",
    evidence="unverified",
    needs=("antenna_w", "height_m"),
    density_w_m2=density_w_m2,
    regions=regions,
    formulas=(r"S = \min\left(\dfrac{180}{\theta}\,\dfrac{P}{\pi\,d\,h},\ \dfrac{P\,G}{4\pi d^{2}}\right)",),
)
