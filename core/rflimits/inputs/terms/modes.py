"""Duty factors: a share, the name of a mode, or a pulse width and its repetition rate."""

import re
from functools import cache
from typing import NamedTuple

from rflimits.errors import InputError, quote
from rflimits.inputs.terms.vocabulary import did_you_mean, load_vocabulary, name_words, source_of
from rflimits.quantities import units
from rflimits.quantities.rounding import figures

_SLOWEST_HZ = 10  # the shortest averaging windows, of about 10 s, then hold 100 pulses


class Duty(NamedTuple):
    """A duty factor from 0 to 1."""

    factor: float
    term: str | None = None  # a sentence that says how a mode's name or pulses gave the factor
    on_off_s: tuple[float, float] | None = None  # for pulses too slow to be averaged as a duty


@cache
def _modes() -> dict[str, Duty]:
    """Return the duty of each mode on record, by the mode's name."""
    modes = {}
    for mode in load_vocabulary("modes")["mode"]:
        remark = f": {mode['remark']}" if "remark" in mode else ""
        for name in mode["names"]:
            term = f"{name} has a duty factor of {mode['duty'] * 100:g} %{remark} ({source_of(mode)})."
            modes[name] = Duty(float(mode["duty"]), term)
    return modes


@cache
def _modes_by_words() -> dict[frozenset[str], Duty]:
    """Return the duty of each mode by the set of words in its name, so that case and order do not matter."""
    return {frozenset(name_words(name)): duty for name, duty in _modes().items()}


def mode_names() -> list[str]:
    return list(_modes())


def names_mode(text: str) -> bool:
    """Tell whether `text` is the name of a mode on record, such as SSB."""
    return frozenset(name_words(text[:200])) in _modes_by_words()


def read_duty(value: object) -> Duty:
    """Read a duty written as a share (`25%`, `1/8`), a mode (`SSB`) or pulses (`1 us @ 1 kHz`)."""
    if isinstance(value, str):
        text = units.normalise(value)[:200]
        if re.match(r"[^\W\d]", text):  # it starts with a letter
            if not names_mode(text):
                raise InputError(
                    f"cannot read {quote(text)}: it is no share and no mode on record; "
                    f"write it like 25%, 1/8, SSB, CW or FM{did_you_mean(text, _modes())}"
                )
            return _modes_by_words()[frozenset(name_words(text))]
        if pulses := re.fullmatch(r"(.+?s) ?(?:@|at|[x×*,]) ?(.+(?:hz|pps))", text, re.IGNORECASE):
            return pulse_duty(units.parse_time_s(pulses[1]), units.parse_rate_hz(pulses[2]))
    return Duty(units.parse_fraction(value))


def pulse_duty(width_s: float, rate_hz: float) -> Duty:
    """Return the duty of a pulse train: width times rate. Slow pulses also get their on and off times."""
    width = f"{figures(width_s)} s" if width_s >= 0.1 else f"{figures(width_s * 1e6)} µs"
    timing = f"{width} at {figures(rate_hz)} Hz"
    factor = float(f"{width_s * rate_hz:.12g}")
    if not (width_s > 0 and 0 < factor <= 1):
        raise InputError(f"pulses of {timing} do not fit into a second; check the units of both")
    if rate_hz < _SLOWEST_HZ:
        term = f"Pulses of {timing} are taken as on and off times; the power is taken as their peak."
        return Duty(factor, term, (width_s, max(1 / rate_hz - width_s, 0)))
    term = f"Pulses of {timing} are a duty factor of {figures(factor * 100)} %; the power is taken as their peak."
    return Duty(factor, term)
