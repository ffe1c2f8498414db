"""Values written for table cells. A value of None is written as a dash."""

import math
from collections.abc import Sequence

from rflimits.catalog.edition import Edition
from rflimits.errors import InputError, quote
from rflimits.output.blocks import ABSENT
from rflimits.quantities.physics import W_M2_PER_UNIT
from rflimits.quantities.rounding import distance_text, figures, fixed, min_distance_text, ratio_text
from rflimits.quantities.units import normalise

SCOPE_LEGEND = "Scope: D devices, S fixed sites, W workers."


def parse_units(typed: str | None) -> str | None:
    """Read the value of --units as a unit of power density, whatever its case or spelling of µ and ²."""
    if typed is None:
        return None
    for unit in W_M2_PER_UNIT:
        if unit.lower() == normalise(typed).lower().replace("^", "").replace(" ", ""):
            return unit
    raise InputError(f"--units: {quote(typed)} is unknown; use one of {', '.join(W_M2_PER_UNIT)}")


def unit_text(unit: str) -> str:
    """Write a unit of power density for print: "uW/cm2" becomes "µW/cm²"."""
    return unit.replace("2", "²").replace("u", "µ")


def unit_of(edition: Edition | None, tier: str, override: str | None) -> str:
    """Return the unit in which to show power density: `override` if given, or else the one that the rule prints."""
    if override:
        return override
    tables = edition.tables if edition else ()
    return next((table.s_unit for table in tables if table.tier == tier), "W/m2")


def number(value: float | None, digits: int = 4) -> str:
    """Write a number to `digits` significant figures."""
    return ABSENT if value is None else figures(value, digits)


def density(s_w_m2: float | None, unit: str) -> str:
    """Write a power density as a number in `unit`."""
    return ABSENT if s_w_m2 is None else number(s_w_m2 / W_M2_PER_UNIT[unit])


def percent(share: float | None) -> str:
    """Write a share of the limit as a percentage, without the % sign."""
    return ABSENT if share is None else ratio_text(share, 100)


def ratio(value: float | None) -> str:
    """Write a share of the limit as a ratio, in which 1 is the limit."""
    return ABSENT if value is None else ratio_text(value)


def decibels_down(level_db: float | None) -> str:
    """Write decibels to two places, rounded down so that a margin or an allowed level is never overstated."""
    return ABSENT if level_db is None else fixed(level_db, 2, math.floor)


def distance(distance_m: float | None, unit: str | None) -> str:
    """Write a distance that was given. `unit` is the one in which the user typed lengths."""
    return ABSENT if distance_m is None else distance_text(distance_m, unit=unit)


def min_distance(distance_m: float | None, unit: str | None = None) -> str:
    """Write a minimum distance, rounded up. `unit` is the one in which the user typed lengths."""
    return ABSENT if distance_m is None else min_distance_text(distance_m, unit)


def span(low: str, high: str, separator: str = "–") -> str:
    """Join the two ends of a range, or give just one if they read the same."""
    return low if low == high else low + separator + high


def frequency(low_mhz: float, high_mhz: float | None = None) -> str:
    """Write a frequency, or a range of frequencies, as numbers in MHz."""
    return span(f"{low_mhz:.7g}", f"{high_mhz or low_mhz:.7g}")


def scope(scopes: Sequence[str]) -> str:
    """List what a rule is written for, such as "devices, workers"."""
    return ", ".join(scopes) or "not stated"


def scope_letters(scopes: Sequence[str]) -> str:
    """Abbreviate scopes to the letters that SCOPE_LEGEND explains."""
    return "".join(name[0].upper() for name in scopes)
