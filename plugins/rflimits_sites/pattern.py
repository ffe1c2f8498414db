"""An antenna's pattern as two cuts."""

import math
from dataclasses import dataclass

Cut = tuple[tuple[float, float], ...]  # (degrees, dB below the cut's best), by rising angle
FLAT: Cut = ((0.0, 0.0),)

# ITU-R F.1336, sector antennas with peak side lobes.
_K_H, _K_V = 0.8, 0.7
_REAR_DB = 25.0  # our floor, under a good panel's front-to-back ratio
_WIDTHS = [step / 50 for step in range(-200, 201)]


@dataclass(frozen=True, kw_only=True)
class Pattern:
    source: str  # the file's name, or the beamwidths
    horizontal: Cut = FLAT  # from 0 to 360, clockwise from the boresight as seen from above
    vertical: Cut = FLAT  # from -90 to 90, downwards from the horizon
    from_file: bool = False
    frequency_mhz: tuple[float, float] | None = None

    @property
    def tilt_deg(self) -> float:
        """Where the beam points, below the horizon."""
        best = [angle for angle, loss_db in self.vertical if loss_db == 0]
        return min(best, key=lambda angle: abs(angle - (best[0] + best[-1]) / 2))

    @property
    def boresight_db(self) -> float:
        """The horizontal loss straight ahead."""
        return self.horizontal[0][1]

    @property
    def vertical_width_deg(self) -> float:
        """Between the half-power points on either side of the beam."""
        tilt_deg, outside = self.tilt_deg, [angle for angle, loss_db in self.vertical if loss_db > 3]
        inside = [angle for angle, loss_db in self.vertical if loss_db <= 3]
        upper = max((angle for angle in outside if angle < tilt_deg), default=-90)
        lower = min((angle for angle in outside if angle > tilt_deg), default=90)
        beam = [angle for angle in inside if upper <= angle <= lower]
        return (lower + beam[-1] - upper - beam[0]) / 2 if outside else 180.0


def from_beamwidths(
    horizontal_deg: float | None, vertical_deg: float | None, tilts_deg: tuple[float, float] = (0.0, 0.0)
) -> Pattern:
    """An envelope with one main lobe, which may be tilted anywhere within `tilts_deg`. A cut with no width is flat."""
    horizontal = vertical = FLAT
    if horizontal_deg and horizontal_deg < 360:
        angles = {*range(181), *(abs(x) * horizontal_deg for x in _WIDTHS)}
        side = {angle: _horizontal_db(angle / horizontal_deg) for angle in angles if angle <= 180}
        horizontal = tuple(sorted({(float(at % 360), db) for angle, db in side.items() for at in (angle, -angle)}))
    if vertical_deg:
        offsets = {(tilts_deg[side > 0] + side * abs(x) * vertical_deg, abs(x)) for x in _WIDTHS for side in (-1, 1)}
        vertical = tuple(sorted((angle, _vertical_db(x)) for angle, x in offsets if abs(angle) <= 90))
    widths = (f"{width:g}° {name}" for name, width in (("wide", horizontal_deg), ("high", vertical_deg)) if width)
    tilts = " to ".join(dict.fromkeys(f"{tilt:g}°" for tilt in tilts_deg))
    tilted = f", tilted {tilts} down" * bool(vertical_deg and any(tilts_deg))
    return Pattern(source=f"a beam {' and '.join(widths)}{tilted}", horizontal=horizontal, vertical=vertical)


def _horizontal_db(widths: float) -> float:
    if widths <= 0.5:
        return 12 * widths**2
    return min(12 * math.pow(widths, 2 - _K_H) + 3 * (1 - math.pow(0.5, -_K_H)), _REAR_DB)


def _vertical_db(widths: float) -> float:
    """The value at four beamwidths is held beyond them, where the Recommendation falls further."""
    if widths <= math.sqrt(1 - 0.36 * _K_V):
        return 12 * widths**2
    return 12 - 10 * math.log10(widths**-1.5 + _K_V)
