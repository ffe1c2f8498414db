"""Collinear and sector antennas: the power spreads over a cylinder, then over a sphere."""

import math
from collections.abc import Iterator

from rflimits import Doubt, FieldModel, Region, Transmitter

_CLOSEST_M = 0.2  # the model has no finite peak, so its region is quoted from here
_LIGHT_SPEED_M_MHZ = 299.792458
_DIPOLE_GAIN = 1.64
_SECTOR_DEG = 65.0  # the usual panel


def _cylinder_w_per_m(transmitter: Transmitter) -> float:
    """Compute the cylindrical model's power density times distance: equation 20, which at 360° is equation 19."""
    assert transmitter.antenna_w and transmitter.height_m
    return 180 / (transmitter.beamwidth_deg or 360) * transmitter.antenna_w / (math.pi * transmitter.height_m)


def density_w_m2(transmitter: Transmitter, frequency_mhz: float, distance_m: float) -> float:
    """Compute the lower of two densities: the cylinder's, which is lower close by, and the far field's."""
    return min(_cylinder_w_per_m(transmitter) / distance_m, transmitter.eirp_w / (4 * math.pi * distance_m**2))


def regions(transmitter: Transmitter, frequency_mhz: float) -> list[Region]:
    """List the cylindrical region, if there is one, and the far field, each with the density at its start."""
    crossover_m = transmitter.eirp_w / (4 * math.pi * _cylinder_w_per_m(transmitter))
    zones = [("cylinder", _CLOSEST_M, crossover_m), ("far field", crossover_m, None)]
    return [
        Region(name, start_m, end_m, density_w_m2(transmitter, frequency_mhz, start_m))
        for name, start_m, end_m in zones
        if end_m is None or start_m < end_m
    ]


def doubts(transmitter: Transmitter) -> Iterator[Doubt]:
    """Yield a second reading if the beam is too wide for the gain, or the antenna too tall for it.

    Either mistake would spread the power over too large a cylinder, and so lower the computed density.
    """
    assert transmitter.antenna_w and transmitter.height_m
    gain = transmitter.eirp_w / transmitter.antenna_w
    # An evenly fed line of length h has a directivity of 2h/λ all round, and more in a narrower sector.
    omni_directivity = max(2 * transmitter.height_m * transmitter.frequency_mhz / _LIGHT_SPEED_M_MHZ, _DIPOLE_GAIN)
    efficiency = gain / (omni_directivity * 360 / (transmitter.beamwidth_deg or 360))
    if transmitter.beamwidth_deg is None and efficiency > 1.25:
        beamwidth_deg = max(min(_SECTOR_DEG, round(360 / efficiency)), 1)
        yield Doubt(
            code="beamwidth-unsaid",
            reading=f"No omnidirectional antenna this tall has such a gain. As a {beamwidth_deg:g}° sector",
            settle="give --beamwidth (360 for all round)",
            changes={"beamwidth_deg": beamwidth_deg},
            option="--beamwidth 360",
        )
    elif efficiency < 0.2:
        yield Doubt(
            code="aperture-height",
            reading="An antenna this tall would have far more gain. In the far field, with no credit for its height",
            settle="give as --height the antenna's own length, not its height above ground",
            changes={"model": "far-field"},
        )


MODEL = FieldModel(
    name="cylindrical",
    citation="OET Bulletin 65, equations 19 and 20",
    evidence="unverified",
    needs=("antenna_w", "height_m"),
    density_w_m2=density_w_m2,
    regions=regions,
    doubts=doubts,
    formulas=(r"S = \min\left(\dfrac{180}{\theta}\,\dfrac{P}{\pi\,d\,h},\ \dfrac{P\,G}{4\pi d^{2}}\right)",),
)
