"""Values that can fairly be read in two ways, such as `1.500 W`.

The documented reading is the one used. The second is named in a warning, and tried as a doubt.
"""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from rflimits.devices.transmitter import TERMINAL_EIRP_W, Transmitter
from rflimits.errors import quote
from rflimits.inputs.terms.bands import amateur_bands, is_amateur, read_frequency
from rflimits.inputs.terms.modes import names_mode, read_duty
from rflimits.quantities import units

_TERMINAL_W = 5.0  # above what any cellular terminal feeds its antenna: the transmitter is then a base station
_ALIKE_DB = 3  # the chains of one radio differ in power by no more than this
_BURST_S = 60  # a longer transmission is a habit of use, not part of the signal
_DISH_DBI = 20  # no antenna for a few MHz has this gain
_AMATEURS_ALONE_MHZ = 148  # above this, amateurs share their bands with other users
_MICROWAVE_MHZ = 7000
_WIFI_GHZ = ((2.4, 2.5), (5.5, 5.925))


class SecondReading(NamedTuple):
    """Another way to read a transmitter's keys. All but `notice` and `keys` become attributes of a Doubt."""

    code: str
    notice: str | None  # a warning that is shown whatever the verdict
    reading: str
    settle: str
    keys: Mapping[str, Any]  # the keys that differ in this reading; empty if it is too unlikely to try
    option: str | None = None
    lifts_fail: bool = False


def second_readings(keys: Mapping[str, Any]) -> Iterator[SecondReading]:
    """Yield every second reading of a transmitter's `keys`, which must be valid but need not be complete."""
    texts = {key: units.normalise(str(value)) for key, value in keys.items() if not isinstance(value, list)}
    for key in ("power", "gain"):
        if "," in texts.get(key, ""):
            yield from _comma_as_list(key, texts[key], isinstance(keys.get("power"), list))
    yield from _point_as_thousands(texts)
    if "reflection" in texts:
        yield from _reflection_on_field(texts["reflection"])
    if texts.keys() >= {"duty", "on_time", "off_time"}:
        yield from _duty_counted_twice(texts)
    if "frequency" in texts:
        yield from _frequency_readings(texts)
        if texts.get("duty", "").upper() == "CW" and not _is_morse(texts):
            notice = "CW was read as conversational Morse, 40 %. For a continuous wave, write a duty of 100%."
            settle = "write the duty as 100% or Morse"
            yield SecondReading("cw", notice, "With CW as a continuous wave", settle, {"duty": 1}, "--set duty=Morse")
    if keys.get("correlated") is True and "power" in texts and "gain" not in keys:
        yield from _antennas_in_phase(texts)


def _is_morse(texts: Mapping[str, str]) -> bool:
    """Tell whether a duty of "CW" surely means Morse: the band is an amateur one by name, or plainly so by its use.

    Above VHF amateurs share their bands with radar and unlicensed devices, whose CW is a continuous wave.
    """
    frequency = read_frequency(texts["frequency"])
    if frequency.name in (band.title for band in amateur_bands()):
        return True
    amateur_use = frequency.high_mhz <= _AMATEURS_ALONE_MHZ or "pep" in texts.get("power", "").lower()
    return amateur_use and is_amateur(frequency.low_mhz) and is_amateur(frequency.high_mhz)


def _antennas_in_phase(texts: Mapping[str, str]) -> Iterator[SecondReading]:
    """Read a radiated power such as `4x10 W EIRP` as antennas in phase, whose EIRP is N² times that of one."""
    if (parts := units.parse_power(texts["power"], units.ANY_WIDTH_MHZ).parts) > 1:
        carriers = parts * units.parse_count(texts.get("carriers", 1))
        settle = "give the whole EIRP, or conducted power and gain"
        yield SecondReading("in-phase", None, "With the radiated powers in phase", settle, {"carriers": carriers})


def _comma_as_list(key: str, text: str, has_chains: bool) -> Iterator[SecondReading]:
    """Read the decimal comma in a power or gain as a list: `28,28dBm` is 28.28 dBm, but looks like two chains.

    `key` is "power" or "gain". `has_chains` says that the transmitter's power is already a list.
    """
    match = re.fullmatch(r"([1-9][0-9]*),([1-9][0-9]*) ?([a-zA-Z]+)", text)
    if not match or len(match[1]) != len(match[2]):
        return
    first, second, unit = match.groups()
    close_in_level = len(first) > 1 and abs(int(first) - int(second)) <= _ALIKE_DB
    likely_a_list = first == second or has_chains or close_in_level
    if not likely_a_list and unit.lower() not in ("dbm", "dbi"):  # the units that chains are listed in
        return
    what = "chains" if key == "power" else "antennas"
    listed = [first + unit, second + unit]
    yield SecondReading(
        "comma",
        f"The {key} {quote(text)} was read as {first}.{second} {unit}. For two {what}, write {','.join(listed)}.",
        f"With the comma in the {key} between two {what}",
        "write a decimal point, or a unit after each number",
        {key: listed} if likely_a_list else {},
    )


def _point_as_thousands(texts: Mapping[str, str]) -> Iterator[SecondReading]:
    """Read the point in a power as a thousands mark: `1.500 W` is 1500 W to whoever writes decimal commas."""
    match = re.match(rf"({units.DIGITS})( ?[mk]?W\b.*)", texts.get("power", ""))
    if not match or not units.is_ambiguous(match[1], "."):
        return
    power_in_thousands = match[0].replace(".", "", 1)
    values = (text for key, text in texts.items() if key not in ("name", "radio"))
    writes_decimal_commas = any(re.search("[0-9],[0-9]", text) for text in values)
    is_round_watts = match[1].endswith("00") and match[2].lstrip().startswith("W")
    if writes_decimal_commas or is_round_watts:
        yield SecondReading(
            "thousands",
            f"The point in the power {quote(match[0])} was read as a decimal point. "
            f"For thousands, write {power_in_thousands}.",
            "With the point in the power marking thousands",
            "write the power without a thousands mark, or with fewer decimals",
            {"power": power_in_thousands} if writes_decimal_commas else {},
        )


def _reflection_on_field(text: str) -> Iterator[SecondReading]:
    """Read a reflection factor of up to 2 as one on the field strength, whose square is the factor on power."""
    # OET Bulletin 65 gives 1.6 and 2 on the field, which are 2.56 and 4 on power density.
    if text[:1].isdigit() and 1 < (factor := units.parse_reflection(text)) <= 2:
        yield SecondReading(
            "reflection-factor",
            f"The reflection {factor:g} was read as a factor on power. The usual 1.6 and 2 are on the field: "
            "for those, write ground (2.56) or full (4).",
            "With the reflection factor on the field",
            f"write ground, full, or {factor:g}x for a factor on power",
            {} if text.endswith("x") else {"reflection": factor**2},
            f"--set reflection={factor:g}x",
        )


def _duty_counted_twice(texts: Mapping[str, str]) -> Iterator[SecondReading]:
    """Read a duty that equals on / (on + off) of a short cycle as the same fact given twice, and so apply it once."""
    on_s = units.parse_time_s(texts["on_time"])
    off_s = units.parse_time_s(texts["off_time"])
    duty = read_duty(texts["duty"])
    is_short_cycle = 0 < on_s <= _BURST_S and off_s > 0
    is_plain_number = duty.term is None  # neither a mode's name nor pulses
    if is_short_cycle and is_plain_number and math.isclose(duty.factor, on_s / (on_s + off_s), rel_tol=0.05):
        notice = (
            "The duty equals the share of time on air, and both were applied. If they say one thing, give only one."
        )
        settle = "give only the on and off times; or, if both apply, only their product as the duty"
        yield SecondReading("duty-twice", notice, "With the duty counted once", settle, {"duty": 1})


def _frequency_readings(texts: Mapping[str, str]) -> Iterator[SecondReading]:
    """Yield the second reading of a frequency written like `20M`, `2412,2462` or `B2`, or without a unit."""
    text = texts["frequency"]
    if (match := re.fullmatch(rf"({units.DIGITS}) ?M", text)) and not _uses_amateur_terms(texts):
        notice = f"The frequency {quote(text)} was read as the {match[1]} m band. For megahertz, write {match[1]} MHz."
        settle = "write the band with a small m, or the frequency with MHz"
        yield SecondReading("band-or-mhz", notice, "With M as megahertz", settle, {"frequency": match[1]})
    elif match := re.fullmatch(r"([1-9][0-9]{2,}),([1-9][0-9]{2,})( ?MHz)?", text, re.IGNORECASE):
        low, high = sorted(map(int, match.group(1, 2)))
        notice = (
            f"The frequency {quote(text)} was read as {match[1]}.{match[2]} MHz. "
            f"For two frequencies, write {low}-{high} or --bands {low}MHz,{high}MHz."
        )
        reading = "With the comma in the frequency between two frequencies"
        yield SecondReading(
            "comma", notice, reading, "write a decimal point, or a range", {"frequency": f"{low}-{high}"}
        )
    elif re.fullmatch(r"(?:b|band)[ -]?[1-4]", text, re.IGNORECASE):  # how labs also number the 5 GHz bands
        settle = "write LTE before the band, or U-NII"
        yield SecondReading(
            "band-family", None, "With the band as one of Wi-Fi's", settle, {"frequency": "Wi-Fi 5 GHz"}
        )
    elif re.fullmatch(rf"{units.DIGITS}(?:-{units.DIGITS})?", text) and (unit := _likelier_unit(texts)):
        notice = f"The frequency {text} was read as MHz. For {unit}, write {text} {unit}."
        keys = {"frequency": f"{text} {unit}"}
        yield SecondReading(
            "frequency-unit", notice, f"With the frequency in {unit}", "write its unit", keys, lifts_fail=True
        )


def _likelier_unit(texts: Mapping[str, str]) -> str | None:
    """Return "GHz" or "kHz" if a frequency without a unit is more plausible in that unit than in MHz, else None."""
    number = units.parse_frequency_mhz(texts["frequency"])[0]
    if any(low <= number <= high for low, high in _WIFI_GHZ):
        return "GHz"
    amateur_station = _uses_amateur_terms(texts)
    if "gain" in texts:
        has_dish = units.parse_gain_dbi(texts["gain"]) >= _DISH_DBI
        if number < 30 and has_dish:
            return "GHz"
        # Microwave transmitters of many watts feed dishes and arrays, so this is more likely HF into a wire.
        if number >= _MICROWAVE_MHZ and not has_dish and "power" in texts:
            power_w = units.parse_power(texts["power"], units.ANY_WIDTH_MHZ).power_w
            amateur_station = amateur_station or power_w >= _TERMINAL_W
    if amateur_station and is_amateur(number / 1000) and not is_amateur(number):
        return "kHz"
    return None


def _uses_amateur_terms(texts: Mapping[str, str]) -> bool:
    """Tell whether a transmitter is described in an amateur's terms: a mode as its duty, or a power in PEP."""
    duty = texts.get("duty", "")
    return (duty[:1].isalpha() and names_mode(duty)) or "pep" in texts.get("power", "").lower()


def other_link(keys: Mapping[str, Any], transmitter: Transmitter) -> Iterator[SecondReading]:
    """Read a cellular band as its other link, if the transmitter's power fits that link better than the assumed one.

    A fixed terminal sends on the uplink, and a base station on the downlink whether or not it is called fixed.
    """
    if not transmitter.terms:  # so no band was named
        return
    assumed_link = read_frequency(keys["frequency"], transmitter.use == "fixed").assumed_link
    if not assumed_link:
        return
    conducted_w = transmitter.conducted_w
    is_terminal = conducted_w <= _TERMINAL_W if conducted_w else transmitter.eirp_w <= TERMINAL_EIRP_W
    likely_link = "uplink" if is_terminal else "downlink"
    if likely_link != assumed_link:
        band = str(keys["frequency"]).partition("(")[0]
        settle = "write uplink or downlink after the band"
        yield SecondReading(
            "link",
            None,
            f"On the band's {likely_link}",
            settle,
            {"frequency": f"{band} {likely_link}"},
            lifts_fail=True,
        )
