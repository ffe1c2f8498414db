"""Numbers as text. Rounding is for display only, and never in the device's favour."""

import math
from collections.abc import Callable

Direction = Callable[[float], int]  # round, math.floor or math.ceil


def fixed(value: float, decimals: int, direction: Direction = round) -> str:
    """Format `value` with a fixed number of decimals, rounded by the function `direction`."""
    # The inner round keeps 0.2 from going up to 0.201 on float noise.
    steps = direction(round(value * 10.0**decimals, 7))
    return f"{steps / 10.0**decimals:.{max(decimals, 0)}f}"


def figures(value: float, count: int = 4, direction: Direction = round) -> str:
    """Format `value` to `count` significant figures, without trailing zeros or, at everyday sizes, an exponent."""
    if value == 0 or not 1e-7 <= abs(value) < 1e10:
        return f"{value:.{count}g}"
    text = fixed(value, max(count - 1 - math.floor(math.log10(abs(value))), 0), direction)
    return text.rstrip("0").rstrip(".") if "." in text else text


def distance_text(distance_m: float, direction: Direction = round, count: int = 4, unit: str | None = None) -> str:
    """Format a distance to `count` significant figures, in a unit that suits its size.

    The unit is m, cm or mm, unless `unit` is "ft" (feet, or inches below one foot) or "in".
    """
    if unit == "ft" and distance_m >= 0.3048:
        factor = 1 / 0.3048
    elif unit in ("ft", "in"):
        unit, factor = "in", 1 / 0.0254
    elif distance_m >= 1:
        unit, factor = "m", 1
    elif distance_m >= 0.01:
        unit, factor = "cm", 100
    else:
        unit, factor = "mm", 1000
    return f"{figures(distance_m * factor, count, direction)} {unit}"


def min_distance_text(distance_m: float, unit: str | None = None) -> str:
    """Format a minimum safe distance, rounded up to three significant figures."""
    return distance_text(distance_m, math.ceil, 3, unit)


def power_text(power_w: float, direction: Direction = round, count: int = 4) -> str:
    """Format a power to `count` significant figures, in mW below one watt, in kW from ten kilowatts, or else in W."""
    if power_w >= 10_000:
        unit, factor = "kW", 0.001
    elif power_w >= 1:
        unit, factor = "W", 1
    else:
        unit, factor = "mW", 1000
    return f"{figures(power_w * factor, count, direction)} {unit}"


def ratio_text(ratio: float, scale: float = 1) -> str:
    """Format an exposure ratio times `scale` (100 for a percentage). A ratio just over 1 is never shown as 1."""
    text = figures(ratio * scale)
    if ratio > 1 and float(text) <= scale:
        return figures(1.001 * scale)
    return text


def span_text(low_mhz: float, high_mhz: float) -> str:
    """Format a frequency range, or a single frequency if both ends are the same."""
    low, high = f"{low_mhz:.10g}", f"{high_mhz:.10g}"
    return f"{low} MHz" if low == high else f"{low}–{high} MHz"
