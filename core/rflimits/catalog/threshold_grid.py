"""An exemption's grid of power thresholds by frequency and distance, for showing it and comparing it with a rule."""

from rflimits.catalog.content import RuleData

GRID_KEYS = ("mhz", "mm", "mw")  # the values that make up a grid: its rows, its columns and its cells


def threshold_grid(exemption: RuleData) -> dict[tuple[float, float], float]:
    """Return the thresholds in mW by (MHz, mm), or nothing if the exemption's values hold no such grid."""
    try:
        frequencies_mhz, distances_mm, rows = (exemption.values[key] for key in GRID_KEYS)
        return {
            (float(frequency_mhz), float(distance_mm)): float(threshold_mw)
            for frequency_mhz, row in zip(frequencies_mhz, rows, strict=True)
            for distance_mm, threshold_mw in zip(distances_mm, row, strict=True)
        }
    except (KeyError, TypeError, ValueError):  # a plugin's exemption may use these keys for something else
        return {}
