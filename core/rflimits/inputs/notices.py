"""Warnings about input that was not used, or was read in a way that could surprise. They stand under the verdict."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from rflimits.devices.transmitter import FAR_FIELD, Transmitter
from rflimits.errors import Notice
from rflimits.inputs.second_readings import second_readings
from rflimits.inputs.transmitter import ANTENNA_KEYS
from rflimits.quantities.rounding import distance_text
from rflimits.quantities.units import ANY_WIDTH_MHZ, parse_power

# The bundled model that takes each key. A plugin's model may take any.
_MODEL_OF_KEY = {"height": "cylindrical", "beamwidth": "cylindrical", "diameter": "aperture", "efficiency": "aperture"}


def option_flag(key: str) -> str:
    """Return the command-line flag for a device-file key: `tune_up` gives `--tune-up`."""
    return f"--{key.replace('_', '-')}"


def not_used(what: str, why: str) -> Notice:
    """Make the warning that `what`, such as "--gain", was not used, for the reason `why`."""
    return Notice("not-used", f"{what} was not used: {why}.", headline=True)


def how_to_override(key: str, value: object) -> str:
    """Explain that an option gave way to the file, and spell out the `--set KEY=VALUE` that would override it."""
    if isinstance(value, list):
        text = ",".join(map(str, value))
    elif isinstance(value, bool):
        text = str(value).lower()
    else:
        text = str(value)
    if not text.replace(".", "").replace("%", "").isalnum():
        text = f'"{text}"'  # for the shell
    return f"options supply only what the file lacks. To override the file, write --set {key}={text}"


def unused_options(defaults: Mapping[str, Any], used: Collection[str], radiated: bool = False) -> list[Notice]:
    """Warn of each option in `defaults` whose key is not among those `used` by some transmitter, and say why.

    `radiated` says that every transmitter's power is an EIRP or ERP.
    """
    notices = []
    for key, value in defaults.items():
        if key in used:
            continue
        if radiated and key in ANTENNA_KEYS:
            why = "an EIRP or ERP already includes the antenna and its feed"
            if key == "gain":
                why += ". To say what gain that is, write --included-gain"
        elif key == "included_gain" and not radiated:
            why = "it goes with an EIRP, ERP or field strength that lacks one"
        else:
            why = how_to_override(key, value)
        notices.append(not_used(option_flag(key), why))
    return notices


def transmitter_notices(
    keys: Mapping[str, Any], transmitter: Transmitter, options: Collection[str] = ()
) -> Iterator[Notice]:
    """Yield the warnings about the `keys` that `transmitter` was read from.

    They cover keys without effect, values with a second reading, and a field strength measured too near.
    `options` are the keys that came from the command line, which the messages name by their flags.
    """

    def as_given(key: str) -> str:
        return option_flag(key) if key in options else f"The key {key}"

    if transmitter.model in (FAR_FIELD, *_MODEL_OF_KEY.values()):
        for key, model in _MODEL_OF_KEY.items():
            if key in keys and model != transmitter.model:
                fix = f"--model {model}" if key in options else f'model = "{model}"'
                yield not_used(
                    as_given(key), f"the {transmitter.model} model does not take it. If it should, write {fix}"
                )
    for key in ("correlated", "streams"):
        if key in keys and "gain" not in keys:
            yield not_used(as_given(key), "it needs conducted power and one gain for each antenna")
    for reading in second_readings(keys):
        if reading.notice:
            yield Notice(reading.code, reading.notice, headline=True)
    power = keys.get("power")
    measured_at_m = parse_power(power, ANY_WIDTH_MHZ).measured_at_m if isinstance(power, str) else None
    if measured_at_m and measured_at_m < transmitter.near_field_m:
        message = (
            f"The level was measured at {distance_text(measured_at_m)}, inside λ/2π = "
            f"{distance_text(transmitter.near_field_m, count=3)}, where it does not give an EIRP exactly. "
            "Measure farther away, or judge the field itself with `rflimits survey`."
        )
        yield Notice("measured-in-near-field", message, headline=True)


def distinct(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """Drop repeated notices, and keep the order."""
    return tuple(dict.fromkeys(notices))
