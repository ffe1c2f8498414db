"""Gains that follow from other inputs: of several antennas, after KDB 662911 D01 v02r01, and of a dish."""

import math
from collections.abc import Sequence

from rflimits.errors import InputError
from rflimits.quantities.physics import LIGHT_M_MHZ, from_db, to_db

# Our own bounds on a real dish. A slip that takes it below them would lower the exposure, with no gain to check it by.
_LOWEST_DISH_EFFICIENCY = 0.3
_FEWEST_DISH_WAVELENGTHS = 1.5


def dish_gain_dbi(diameter_m: float, efficiency: float, frequency_mhz: float) -> float:
    """Work out the gain of a dish: G = η(πD/λ)², from OET Bulletin 65, equation 14."""
    wavelengths = diameter_m * frequency_mhz / LIGHT_M_MHZ
    if not _LOWEST_DISH_EFFICIENCY <= efficiency <= 1:
        raise InputError("efficiency: a dish has from 30 % to 100 %; correct it, or give the gain too")
    if wavelengths < _FEWEST_DISH_WAVELENGTHS:
        raise InputError(f"diameter: {diameter_m:g} m is too small for a dish at {frequency_mhz:g} MHz; give the gain")
    return to_db(efficiency * (math.pi * wavelengths) ** 2)


def directional_gain(
    gains_dbi: Sequence[float], powers_w: Sequence[float], correlated: bool | None, streams: int | None
) -> tuple[float, str]:
    """Return the gain in dBi that multiplies the total power of all chains, and a sentence on how it was found.

    Signals count as correlated unless `correlated` is False or there are several `streams`.
    """
    count = len(gains_dbi)
    if streams and streams > count:
        raise InputError(f"streams: {streams} is more than the {count} antennas; give one gain per antenna")
    gains = [from_db(gain_dbi) for gain_dbi in gains_dbi]
    shares = [power_w / sum(powers_w) for power_w in powers_w] if len(powers_w) == count else [1 / count] * count
    # The KDB assumes equal powers. Where more power feeds the better antenna, the true gain is higher.
    if correlated is False and streams in (None, count):
        method = "uncorrelated"
        gain = max(sum(gains) / count, sum(share * each for share, each in zip(shares, gains, strict=True)))
    elif streams and streams > 1:
        method = f"{streams} streams"
        gain = max(gains) * count / streams
    else:
        method = "correlated" if correlated or streams else "taken as correlated"
        weighted = sum(math.sqrt(share * each) for share, each in zip(shares, gains, strict=True)) ** 2
        gain = max(sum(map(math.sqrt, gains)) ** 2 / count, weighted)
        if correlated is None and not streams:
            gain = max(gain, *gains)  # nothing says that they are not used one at a time
    return to_db(gain), f"{count} antennas, {method}: directional gain {to_db(gain):.2f} dBi"


def other_correlation_db(gains_dbi: Sequence[float], powers_w: Sequence[float]) -> float:
    """Return what the gain would change by in the other reading, where nothing says how the signals are correlated.

    One gain for several chains is first taken as the directional gain, but may be that of each correlated antenna.
    Several gains are first taken as correlated, but may not be.
    """
    if len(gains_dbi) == 1:
        return to_db(len(powers_w))
    return directional_gain(gains_dbi, powers_w, False, None)[0] - directional_gain(gains_dbi, powers_w, None, None)[0]
