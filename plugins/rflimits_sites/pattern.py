"""An antenna's radiation pattern, as a horizontal and a vertical cut, and an envelope made from beamwidths."""

import math
from dataclasses import dataclass, field
from functools import lru_cache

Cut = tuple[tuple[float, float], ...]  # (degrees, dB below the cut's peak), by rising angle
FLAT: Cut = ((0.0, 0.0),)

# ITU-R F.1336, sector antennas with peak side lobes.
_K_H, _K_V = 0.8, 0.7
_REAR_DB = 25.0  # our floor, under a good panel's front-to-back ratio
_WIDTHS = [step / 50 for step in range(201)]  # where the envelope is sampled, in beamwidths off the beam


@dataclass(frozen=True, kw_only=True)
class Pattern:
    """The loss relative to the main beam, in the horizontal plane and in the vertical plane."""

    source: str  # the file's name, or the beamwidths
    # The cuts are long, so they are left out of the hash.
    horizontal: Cut = field(default=FLAT, hash=False)  # from 0 to 360, clockwise from the boresight as seen from above
    vertical: Cut = field(default=FLAT, hash=False)  # from -90 to 90, downwards from the horizon
    from_file: bool = False
    frequency_mhz: tuple[float, float] | None = None  # the range that the file was made for

    @property
    def tilt_deg(self) -> float:
        """The angle of the beam below the horizon. If several angles have no loss, it is the middle one."""
        best = [angle for angle, loss_db in self.vertical if loss_db == 0]
        return min(best, key=lambda angle: abs(angle - (best[0] + best[-1]) / 2))

    @property
    def boresight_db(self) -> float:
        """The horizontal loss straight ahead."""
        return self.horizontal[0][1]

    @property
    def vertical_width_deg(self) -> float:
        """The vertical half-power beamwidth. Each edge lies halfway between the samples on either side of 3 dB."""
        outside = [angle for angle, loss_db in self.vertical if loss_db > 3]
        if not outside:
            return 180.0
        tilt_deg = self.tilt_deg
        upper = max((angle for angle in outside if angle < tilt_deg), default=-90)
        lower = min((angle for angle in outside if angle > tilt_deg), default=90)
        beam = [angle for angle, loss_db in self.vertical if loss_db <= 3 and upper <= angle <= lower]
        return (lower + beam[-1] - upper - beam[0]) / 2


@lru_cache(maxsize=256)  # equal patterns are then one object, which is quick to compare
def from_beamwidths(
    horizontal_deg: float | None, vertical_deg: float | None, tilts_deg: tuple[float, float] = (0.0, 0.0)
) -> Pattern:
    """Build a pattern with one main lobe from half-power beamwidths. A cut with no beamwidth has no loss.

    The lobe may be tilted anywhere in the range `tilts_deg`, so the vertical cut has no loss across that range.
    """
    horizontal = vertical = FLAT
    widths = []
    if horizontal_deg:
        widths.append(f"{horizontal_deg:g}° wide")
        if horizontal_deg < 360:
            horizontal = _horizontal_cut(horizontal_deg)
    if vertical_deg:
        widths.append(f"{vertical_deg:g}° high")
        vertical = _vertical_cut(vertical_deg, tilts_deg)
    source = f"a beam {' and '.join(widths)}"
    if vertical_deg and any(tilts_deg):
        tilts = " to ".join(dict.fromkeys(f"{tilt:g}°" for tilt in tilts_deg))
        source += f", tilted {tilts} down"
    return Pattern(source=source, horizontal=horizontal, vertical=vertical)


def _horizontal_cut(beamwidth_deg: float) -> Cut:
    """Sample the horizontal envelope at every degree, and more finely within four beamwidths of the beam."""
    samples = set()
    for angle in {*range(181), *(widths * beamwidth_deg for widths in _WIDTHS)}:
        if angle <= 180:
            loss_db = _horizontal_db(angle / beamwidth_deg)
            samples.add((float(angle), loss_db))
            samples.add((float(-angle % 360), loss_db))
    return tuple(sorted(samples))


def _vertical_cut(beamwidth_deg: float, tilts_deg: tuple[float, float]) -> Cut:
    """Sample the vertical envelope up to four beamwidths above the least tilt and below the greatest.

    Beyond that the last loss is held, although ITU-R F.1336 falls further.
    """
    samples = set()
    for widths in _WIDTHS:
        for angle in (tilts_deg[0] - widths * beamwidth_deg, tilts_deg[1] + widths * beamwidth_deg):
            if abs(angle) <= 90:
                samples.add((angle, _vertical_db(widths)))
    return tuple(sorted(samples))


def _horizontal_db(widths: float) -> float:
    """Return the loss of the ITU-R F.1336 sector envelope at an azimuth of `widths` beamwidths off the beam."""
    if widths <= 0.5:
        return 12 * widths**2
    return min(12 * math.pow(widths, 2 - _K_H) + 3 * (1 - math.pow(0.5, -_K_H)), _REAR_DB)


def _vertical_db(widths: float) -> float:
    """Return the loss of the ITU-R F.1336 sector envelope at an elevation of `widths` beamwidths off the beam."""
    if widths <= math.sqrt(1 - 0.36 * _K_V):
        return 12 * widths**2
    return 12 - 10 * math.log10(widths**-1.5 + _K_V)
