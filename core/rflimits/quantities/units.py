"""Quantities as people type them. Options, device files and table cells all come through here."""

import math
import re
import unicodedata
from collections.abc import Mapping
from numbers import Real
from typing import NamedTuple

from rflimits.errors import InputError, place, quote
from rflimits.files import ceilings
from rflimits.quantities.physics import DIPOLE_DBI, from_db, to_db

MHZ_PER_UNIT = {"Hz": 1e-6, "kHz": 1e-3, "MHz": 1.0, "GHz": 1e3, "THz": 1e6}
W_PER_UNIT = {"nW": 1e-9, "uW": 1e-6, "mW": 1e-3, "W": 1.0, "kW": 1e3}
DBW_OFFSET = {"dBm": -30.0, "dBW": 0.0, "dBk": 30.0}
M_PER_UNIT = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "km": 1e3, "in": 0.0254, "ft": 0.3048}
S_PER_UNIT = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0}
GAIN_UNITS = ("dBi", "dBd", "x")
REFLECTIONS = {"none": 1.0, "ground": 2.56, "full": 4.0}  # OET Bulletin 65, equations 6 and 7
_TOUCHING_M = 0.005
ANY_WIDTH_MHZ = 1.0  # lets a power be checked, or its kind be read, before the frequency is known

_SPELLINGS = {
    "W": "watt watts",
    "mW": "milliwatt milliwatts",
    "kW": "kilowatt kilowatts",
    "dBm": "dBmW",
    "dBk": "dBkW",
    "dBi": "dBic",  # gain over a circularly polarised isotropic source: the same power density
    "Hz": "pps",
    "us": "usec",
    "ms": "msec",
    "m": "meter meters metre metres",
    "in": 'inch inches "',
    "ft": "foot feet '",
    "s": "sec secs second seconds",
    "min": "mins minute minutes",
    "h": "hr hour hours",
    "x": "× numeric linear",
    "deg": "° degree degrees",
    "%": "percent",
    "dB": "",
}
_CANONICAL = {
    spelling.lower(): unit
    for unit in (*MHZ_PER_UNIT, *W_PER_UNIT, *DBW_OFFSET, *M_PER_UNIT, *S_PER_UNIT, *GAIN_UNITS, *_SPELLINGS)
    for spelling in (unit, *_SPELLINGS.get(unit, "").split())
}
_LOOKALIKES = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣", "-")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
    | {"μ": "u", "〜": "~"}
    | dict.fromkeys("′’", "'")
    | {"”": '"'}
)

# The one pattern for a number in text: digits with whatever separators they were typed with, and any exponent.
# parse_number decides what the separators mean.
DIGITS = r"(?:[0-9]+(?:[.,][0-9]+|[ '][0-9]{3}(?![0-9]))*\.?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?"
_SIGNED_NUMBER = rf"[-+]? ?{DIGITS}"
_UNIT = r"[a-zA-Z]+|[%°×\"']"
_QUANTITY = rf"({_SIGNED_NUMBER}) ?({_UNIT})?"
_FREQUENCY_RANGE = rf"({_SIGNED_NUMBER}) ?([a-z]*hz)? ?(?:-|~|to|\.\.) ?({DIGITS}) ?([a-z]*hz)?"
# Groups: the number, its unit, a tolerance after ±, the upper tolerance of +1/-2, and the tolerance's unit.
_POWER = rf"{_QUANTITY}(?: ?(?:± ?({DIGITS})|\+({DIGITS}) ?/ ?-{DIGITS}) ?({_UNIT})?)?"
_AT_DISTANCE = r"(?:(?:[(,]? ?(?:@|at)|\() ?(.+?)\)?)?"
_FIELD_STRENGTH = rf"({_SIGNED_NUMBER}) ?(db ?\(?uv ?/ ?m\)?|[mu]?v ?/ ?m) ?{_AT_DISTANCE}"
# Groups: the number, its unit of power, the length whose square it is per, and the distance.
_POWER_DENSITY = rf"({_SIGNED_NUMBER}) ?([pnum]?w) ?/ ?(c?m)\^?2 ?{_AT_DISTANCE}"
# The reference bandwidth of a spectral density, as in dBm/MHz or dBm/3 kHz. Groups: its number, if any, and its unit.
_PER_BANDWIDTH = rf" ?/ ?({DIGITS})? ?([kmg]?hz)\b"
_V_M_PER_UNIT = {"v": 1.0, "m": 1e-3, "u": 1e-6}  # by first letter
_KIND = r"\(?(?:(?P<radiated>e\.?(?P<isotropic>i\.?)?r\.?p\.?)|(?P<conducted>conducted)|p\.?e\.?p\.?)\)?"
_KIND_AT_EITHER_END = (rf"^{_KIND} ?[:=]? ?", rf",? ?{_KIND}$")
_MULTIPLIER_AT_EITHER_END = (r"^([0-9]+) ?[x×*] ?", r" ?[x×*] ?([0-9]+)$")
_FEET_AND_INCHES = rf"([0-9]+) ?(?:ft\.?|feet|foot|')[ ,-]*({DIGITS}) ?(?:in\.?|inch|inches|\"|'')"


class Power(NamedTuple):
    """A power as the user stated it, converted to watts."""

    power_w: float
    kind: str  # conducted, eirp or erp
    tune_up_db: float | None  # from a tolerance, as in `12±1 dBm`
    unit: str = "W"  # as typed
    parts: int = 1  # `4x40 W` is 160 W in four parts
    measured_at_m: float | None = None  # the measuring distance, if it was stated as a field strength or a density
    per_mhz: float | None = None  # the reference bandwidth, if it was stated as a spectral density


def normalise(text: str) -> str:
    """Replace typographic variants by plain ones: odd spaces, minus signs, full-width digits and `+/-`."""
    if not text.isascii():
        # NFKC would turn 10² into 102.
        text = re.sub(r"(?<=[0-9])(?=[²³¹⁰-⁹₀-₉①-⑳¼-¾])", "^", text)
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    return " ".join(text.split()).replace("+/-", "±").replace("+-", "±")


def canonical_unit(unit: str) -> str | None:
    """Return the standard symbol for any spelling of a unit ("watts" gives "W"), or None if it is unknown."""
    return _CANONICAL.get(unit.lower())


def is_ambiguous(digits: str, mark: str) -> bool:
    """Tell whether `mark` in `digits` could be either a decimal mark or a thousands separator, as in 1,500."""
    return re.fullmatch(rf"[1-9][0-9]{{0,2}}[{mark}][0-9]{{3}}", digits) is not None


def plain_digits(digits: str, decimal_mark: str | None = None) -> str:
    """Rewrite digits with a decimal point and no grouping. `decimal_mark` settles 1,500 and 1.500."""
    if is_ambiguous(digits, ","):
        if decimal_mark is None:
            whole, part = digits.split(",")
            raise InputError(f"{quote(digits)} could mean {whole}{part} or {whole}.{part}; write one of those")
        return digits.replace(",", "." if decimal_mark == "," else "")
    if decimal_mark == "," and is_ambiguous(digits, "."):
        return digits.replace(".", "")
    if re.fullmatch(r"[0-9]*[.,]?[0-9]*(?:[eE].*)?", digits):
        return digits.replace(",", ".")
    # Groups: the whole part, its thousands separator, and any decimals after a different mark.
    grouped = re.fullmatch(r"([1-9][0-9]{0,2}([., '])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?", digits)
    if not grouped:
        raise InputError(f"{quote(digits)} is not one number; write it like 1500.5")
    whole = grouped[1].replace(grouped[2], "")
    return f"{whole}.{grouped[3]}" if grouped[3] else whole


def parse_number(text: str) -> float:
    """Convert text that matches `DIGITS`, with or without a sign, to a finite float."""
    value = float(plain_digits(text.lstrip("+- ")))
    if not math.isfinite(value):
        raise InputError(f"{quote(text)} is too large")
    return -value if text.startswith("-") else value


def _as_text(value: object, example: str) -> str:
    """Return one typed value as normalised text. `example` goes into the error for a value of the wrong type."""
    if isinstance(value, bool) or not isinstance(value, str | Real):
        raise InputError(f"expected one value such as {example}")
    text = str(value)
    if len(text) > ceilings.QUANTITY_CHARACTERS:
        raise InputError(f"{quote(text)} is longer than {ceilings.QUANTITY_CHARACTERS} characters")
    return normalise(text)


def _checked_unit(typed: str | None, allowed: tuple[str, ...], text: str, example: str) -> str:
    """Return the standard symbol of the unit `typed`, which must be one of `allowed`.

    `text` is the whole quantity and `example` a valid one, both for the error message.
    """
    if not typed:
        raise InputError(f"{quote(text)} has no unit; write it like {example}")
    if typed in ("MW", "Mw"):
        raise InputError(f"{quote(text)} could mean milliwatts or megawatts; write mW or kW")
    unit = canonical_unit(typed)
    if unit is None or unit not in allowed:
        raise InputError(f"{quote(text)} needs one of the units {', '.join(allowed)}; write it like {example}")
    return unit


def split_quantity(value: object, units: tuple[str, ...], example: str, bare: str | None = None) -> tuple[float, str]:
    """Split a value such as "20 cm" into its number and the standard symbol of its unit, one of `units`.

    A number without a unit takes the unit `bare`, or is refused if there is none. `example` is for error messages.
    """
    text = _as_text(value, example)
    match = re.fullmatch(_QUANTITY, text)
    if not match:
        raise InputError(f"cannot read {quote(text)}; write it like {example}")
    return parse_number(match[1]), _checked_unit(match[2] or bare, units, text, example)


def _scaled(number: float, factor: float) -> float:
    """Multiply `number` by a unit's `factor`, and drop the floating-point noise."""
    # 200 mm must equal 20 cm and 1.34 MHz must equal 1340 kHz, because both sit on a rule's edge.
    return number if factor == 1 else float(f"{number * factor:.15g}")


def _parse_scaled(value: object, factors: Mapping[str, float], example: str, bare: str | None = None) -> float:
    """Parse a number with a unit, and convert it by that unit's entry in `factors`. `bare` is the default unit."""
    number, unit = split_quantity(value, tuple(factors), example, bare)
    return _scaled(number, factors[unit])


def parse_frequency_mhz(value: object) -> tuple[float, float]:
    """Parse a frequency or a range into its low and high ends. A number without a unit is in MHz."""
    example = "2450 MHz or 2412-2462 MHz"
    text = _as_text(value, example)
    if match := re.fullmatch(_FREQUENCY_RANGE, text, re.IGNORECASE):
        unit = match[4] or match[2] or "MHz"
        low = _parse_scaled(match[1] + (match[2] or unit), MHZ_PER_UNIT, example)
        high = _parse_scaled(match[3] + unit, MHZ_PER_UNIT, example)
    else:
        low = high = _parse_scaled(text, MHZ_PER_UNIT, example, bare="MHz")
    if not 0 < low < math.inf or high == math.inf:
        raise InputError(f"{quote(text)} must be above zero and finite; write it like {example}")
    if high < low:
        raise InputError(f"{quote(text)} runs backwards; put the lower frequency first")
    return low, high


def _from_field_strength(text: str, digits: str, unit: str, distance: str | None) -> Power:
    """Convert a field strength at a distance to an EIRP. `digits`, `unit` and `distance` are the parts of `text`."""
    if not distance:
        raise InputError(f"{quote(text)} needs the distance that it was measured at; write it like 86.9 dBuV/m @ 3 m")
    if unit.startswith("M"):
        raise InputError(f"{quote(text)} could mean millivolts or megavolts; write mV/m")
    number = parse_number(digits)
    distance_m = parse_distance_m(distance)
    unit = unit.lower()
    # From dBµV/m, E = 10^((level - 120) / 20) V/m.
    field_v_m = from_db(number / 2 - 60) if unit.startswith("db") else number * _V_M_PER_UNIT[unit[0]]
    eirp_w = field_v_m * distance_m * field_v_m * distance_m / 30  # in free space, E = √(30·EIRP) / d
    if not (field_v_m > 0 and distance_m > 0 and 0 < eirp_w < math.inf):
        raise InputError(f"{quote(text)} must be a finite field above zero, at a distance above zero")
    return Power(eirp_w, "eirp", None, "dBm", measured_at_m=distance_m)


def _from_power_density(text: str, digits: str, power_unit: str, length_unit: str, distance: str | None) -> Power:
    """Convert a power density at a distance to an EIRP. The other arguments are the parts of `text`."""
    if not distance:
        raise InputError(f"{quote(text)} needs the distance that it was measured at; write it like 0.27 uW/cm2 @ 3 m")
    if power_unit.startswith("M"):
        raise InputError(f"{quote(text)} could mean milliwatts or megawatts; write mW")
    watts = 1e-12 if power_unit.lower() == "pw" else W_PER_UNIT[_CANONICAL[power_unit.lower()]]
    s_w_m2 = parse_number(digits) * watts / M_PER_UNIT[length_unit.lower()] ** 2
    distance_m = parse_distance_m(distance)
    eirp_w = s_w_m2 * 4 * math.pi * distance_m * distance_m
    if not (distance_m > 0 and 0 < eirp_w < math.inf):
        raise InputError(f"{quote(text)} must be a finite density above zero, at a distance above zero")
    return Power(eirp_w, "eirp", None, "dBm", measured_at_m=distance_m)


def _from_spectral_density(text: str, bandwidth: re.Match[str], width_mhz: float | None) -> Power:
    """Convert a power per `bandwidth`, which is a part of `text`, to the power in a range that is `width_mhz` wide."""
    if not width_mhz:
        raise InputError(
            f"{quote(text)} is a power per bandwidth, so it needs the frequency as a range, such as 6240-6740 MHz"
        )
    reference_mhz, _ = parse_frequency_mhz(f"{bandwidth[1] or 1} {bandwidth[2]}")
    with place(quote(text)):
        power = parse_power(text[: bandwidth.start()] + text[bandwidth.end() :])
    # A signal narrower than the reference bandwidth may put all of the stated power into it.
    return power._replace(power_w=power.power_w * max(width_mhz / reference_mhz, 1), per_mhz=reference_mhz)


def _split_kind(text: str) -> tuple[str, str]:
    """Take words such as EIRP or PEP off a power. Return the rest, and the kind: conducted, eirp or erp."""
    rest = text
    kinds = set()
    for pattern in _KIND_AT_EITHER_END * 2:  # twice, for two words at one end: `100 W PEP ERP`
        if word := re.search(pattern, rest, re.IGNORECASE):
            rest = rest[: word.start()] + rest[word.end() :]
            if word["radiated"]:
                kinds.add("eirp" if word["isotropic"] else "erp")
            elif word["conducted"]:
                kinds.add("conducted")
    if len(kinds) > 1:
        raise InputError(f"{quote(text)} names two kinds of power; keep one")
    return rest, kinds.pop() if kinds else "conducted"


def _split_multiplier(text: str) -> tuple[str, int]:
    """Take a multiplier off a power: `4x40 W` gives "40 W" and 4. Without one, the multiplier is 1."""
    for pattern in _MULTIPLIER_AT_EITHER_END:
        if multiplier := re.search(pattern, text, re.IGNORECASE):
            return text[: multiplier.start()] + text[multiplier.end() :], int(multiplier[1])
    return text, 1


def parse_power(value: object, width_mhz: float | None = None) -> Power:
    """Parse a power: `23 dBm`, `100 W PEP`, `100 W ERP`, `EIRP 20 dBm`, `12±1 dBm` or `4x40 W`.

    A field or a density at a distance, `86.9 dBuV/m @ 3 m` or `0.27 uW/cm2 @ 3 m`, is an EIRP. A spectral density such
    as `-41.3 dBm/MHz EIRP` needs `width_mhz`, the width of the frequency range.
    """
    example = "23 dBm, 5 W or 100 W ERP"
    text = _as_text(value, example)
    if "/" in text:
        if field := re.fullmatch(_FIELD_STRENGTH, text, re.IGNORECASE):
            return _from_field_strength(text, *field.groups())
        if density := re.fullmatch(_POWER_DENSITY, text, re.IGNORECASE):
            return _from_power_density(text, *density.groups())
        if bandwidth := re.search(_PER_BANDWIDTH, text, re.IGNORECASE):
            return _from_spectral_density(text, bandwidth, width_mhz)
    kind = "conducted"
    parts = 1
    match = re.fullmatch(_POWER, text)
    if not match or text[-1] in "pPdD":  # `5WERP` would pass for a number and a unit
        rest, kind = _split_kind(text)
        rest, parts = _split_multiplier(rest)
        match = re.fullmatch(_POWER, rest)
    if not match or not 0 < parts <= ceilings.CHAINS:
        raise InputError(f"cannot read {quote(text)}; write it like {example}")
    digits, typed_unit, plus_or_minus, plus, last_unit = match.groups()
    number = parse_number(digits)
    unit = _checked_unit(typed_unit or last_unit, (*DBW_OFFSET, *W_PER_UNIT), text, example)
    power_w = from_db(number + DBW_OFFSET[unit]) if unit in DBW_OFFSET else _scaled(number, W_PER_UNIT[unit])
    if not 0 < power_w < math.inf:
        raise InputError(f"{quote(text)} must be a finite power above zero; write it like {example}")
    tune_up_db = None
    if plus_or_minus or plus:
        tolerance = parse_number(plus_or_minus or plus)
        tolerance_unit = _checked_unit(last_unit or unit, ("dB", "%", unit), text, "12±1 dBm")
        if tolerance_unit == "dB" or tolerance_unit in DBW_OFFSET:
            tune_up_db = tolerance
        elif tolerance_unit == "%":
            tune_up_db = to_db(1 + tolerance / 100)
        else:
            tune_up_db = to_db(1 + tolerance / number)
    return Power(power_w * parts, kind, tune_up_db, unit, parts)


def parse_gain_dbi(value: object) -> float:
    """Parse an antenna gain in dBi, in dBd or as a numeric factor (`1.58x`), and return it in dBi."""
    number, unit = split_quantity(value, GAIN_UNITS, "2 dBi, 0 dBd or 1.58x")
    if unit != "x":
        return number + (DIPOLE_DBI if unit == "dBd" else 0)
    if number <= 0:
        raise InputError(f"the numeric gain {quote(value)} must be above zero; if it is in decibels, write dBi")
    return to_db(number)


def parse_length(value: object) -> tuple[float, str]:
    """Parse a length such as `20 cm` or `5 ft 6 in`. Return it in metres, with the unit that was typed."""
    if feet_and_inches := re.fullmatch(_FEET_AND_INCHES, _as_text(value, "20 cm"), re.IGNORECASE):
        return _scaled(int(feet_and_inches[1]) * 12 + parse_number(feet_and_inches[2]), M_PER_UNIT["in"]), "ft"
    number, unit = split_quantity(value, tuple(M_PER_UNIT), "20 cm")
    return _scaled(number, M_PER_UNIT[unit]), unit


def parse_separation(value: object) -> tuple[float, str]:
    """Parse the distance from people as `parse_length` does. A bound of up to 5 mm, such as `<5mm`, is touching."""
    if bound := re.fullmatch(r"(?:<=?|≤) ?(.+)", _as_text(value, "20 cm")):
        bound_m, unit = parse_length(bound[1])
        if not 0 < bound_m <= _TOUCHING_M:
            raise InputError(f"{quote(value)} gives no least distance; write the nearest, such as 10 mm or 0 mm")
        return 0.0, unit
    return parse_length(value)


def parse_distance_m(value: object) -> float:
    return parse_length(value)[0]


def parse_rate_hz(value: object) -> float:
    return _parse_scaled(value, {"Hz": 1, "kHz": 1e3, "MHz": 1e6}, "1 kHz")


def parse_time_s(value: object) -> float:
    return _parse_scaled(value, S_PER_UNIT, "2 min")


def parse_db(value: object) -> float:
    """Parse a loss or a tolerance in decibels. The unit and a leading ± are optional."""
    return _parse_scaled(_as_text(value, "1.5 dB").removeprefix("±").strip(), {"dB": 1}, "1.5 dB", bare="dB")


def parse_angle_deg(value: object) -> float:
    return _parse_scaled(value, {"deg": 1}, "65 deg", bare="deg")


def parse_fraction(value: object) -> float:
    """Parse a fraction written as `25%`, `0.25`, `1/4` or `1:4`."""
    example = "25% or 0.25"
    if quotient := re.fullmatch(rf"({DIGITS}) ?[/:⁄] ?({DIGITS})", _as_text(value, example)):
        if not (divisor := parse_number(quotient[2])):
            raise InputError(f"{quote(value)} divides by zero; write it like 1/8")
        return parse_number(quotient[1]) / divisor
    return _parse_scaled(value, {"%": 0.01, "x": 1}, example, bare="x")


def parse_count(value: object) -> int:
    """Parse a whole number from 1 up. `4.0`, as a spreadsheet may write it, is accepted."""
    text = _as_text(value, "4")
    if not re.fullmatch(r"0*[1-9][0-9]*(\.0{1,2})?", text):
        raise InputError(f"expected a whole number from 1 up, not {quote(text)}")
    return int(text.partition(".")[0])


def parse_reflection(value: object) -> float:
    """Parse a reflection factor on power density, given as a number or as none, ground or full."""
    example = "none, ground, full or a factor from 1 to 4"
    return REFLECTIONS.get(_as_text(value, example).lower()) or _parse_scaled(value, {"x": 1}, example, bare="x")
