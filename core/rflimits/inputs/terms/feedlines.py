"""Losses: decibels, a length of a named cable, or a length at a stated rate; added with `+`."""

import math
import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from rflimits.errors import InputError, quote
from rflimits.files import ceilings
from rflimits.inputs.terms.vocabulary import did_you_mean, load_vocabulary, name_words, source_of
from rflimits.quantities import units
from rflimits.quantities.rounding import figures, span_text

_EXAMPLES = "1.5 dB, '50 ft LMR-400' or '20 m @ 4.5 dB/100m'"
_LENGTH = rf"{units.DIGITS} ?(?:'|\"|(?:[cm]?m|met(?:er|re)s?|ft|f[eo]+t|in|inch(?:es)?)(?![a-z])\.?)"
# Groups: the decibels, the number and the unit of length that they are per, and the frequency that they hold at.
_RATE = rf"({units.DIGITS}) ?db ?(?:/|per) ?({units.DIGITS})? ?([a-z']+)(?: ?(?:@|at) ?(.+))?"


class Loss(NamedTuple):
    loss_db: float
    terms: tuple[str, ...] = ()  # for each feed line, a sentence with its loss and the source


class Cable(NamedTuple):
    """A cable's attenuation over `length_m`, given either by coefficients or by points from its data sheet."""

    name: str
    length_m: float
    coefficients: Sequence[float]  # k₁ and k₂ of loss = k₁·√f + k₂·f, in dB with f in MHz
    points: Sequence[Sequence[float]]  # pairs of MHz and dB, by rising frequency
    source: str

    def loss_db_m(self, frequency_mhz: float) -> float:
        """Return the attenuation in dB per metre."""
        if self.coefficients:
            k1, k2 = self.coefficients
            return (k1 * math.sqrt(frequency_mhz) + k2 * frequency_mhz) / self.length_m
        return _interpolate_loss_db(self.points, frequency_mhz) / self.length_m


def _interpolate_loss_db(points: Sequence[Sequence[float]], frequency_mhz: float) -> float:
    """Interpolate a cable's loss in dB from `points`, which are (MHz, dB) pairs by rising frequency.

    Loss is k₁·√f + k₂·f, so y = loss/√f is a straight line in x = √f. Outside the points, return the least loss that
    this law allows, because less loss means more exposure.
    """
    x = math.sqrt(frequency_mhz)
    line = [(math.sqrt(mhz), loss_db / math.sqrt(mhz)) for mhz, loss_db in points]
    last_x, last_y = line[-1]
    if x >= last_x:
        return last_y * x  # above the points, loss rises at least as √f
    if len(line) == 1:
        return last_y * x * x / last_x  # below them, it falls at most as f
    upper = next(index for index in range(1, len(line)) if x < line[index][0])
    x0, y0 = line[upper - 1]
    x1, y1 = line[upper]
    y = y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    if x < x0:
        y = max(min(y, y0, y1), y0 * x / x0)
    return y * x


@cache
def _cables_by_name() -> dict[str, Cable]:
    """Return every cable on record, under each of its names in lower case without spaces or punctuation."""
    cables: dict[str, Cable] = {}
    for table in load_vocabulary("cables")["table"]:
        length_m = units.parse_distance_m(table["length"])
        for name, entry in table["cables"].items():
            cable = Cable(name, length_m, entry.get("k", ()), entry.get("points", ()), source_of(table))
            cables |= {"".join(name_words(spelling)): cable for spelling in (name, *entry.get("also", ()))}
    return cables


def cable_names() -> list[str]:
    return list(dict.fromkeys(cable.name for cable in _cables_by_name().values()))


def read_loss(value: object, frequency_mhz: float) -> Loss:
    """Read a loss such as `1.5 dB` or `10 m RG-213 + 0.5 dB`, with any cable's loss taken at `frequency_mhz`.

    Cables lose more as frequency rises, so for a range pass its lowest frequency.
    """
    if not isinstance(value, str) or len(value) > ceilings.QUANTITY_CHARACTERS:
        return Loss(units.parse_db(value))
    texts = re.split(r"(?<=[^eE ]) ?\+|(?<=[eE]) \+", units.normalise(value))  # not at the + of an exponent
    parts = [_read_one_loss(text.strip(), frequency_mhz) for text in texts]
    if len(parts) > 1 and any(part.loss_db < 0 for part in parts):
        raise InputError("give each loss as a positive number")
    return Loss(sum(part.loss_db for part in parts), tuple(term for part in parts for term in part.terms))


def _read_one_loss(text: str, frequency_mhz: float) -> Loss:
    """Read one loss of a sum: plain decibels, a length of a named cable, or a length at a stated dB per length."""
    if re.fullmatch(r"[^a-z]*(?:e[-+]?[0-9]+ ?)?(?:db)?", text, re.IGNORECASE) and not text.endswith(("'", '"')):
        return Loss(units.parse_db(text))
    if match := re.fullmatch(rf"((?:{_LENGTH} ?){{1,2}})(?:of |at |[@x×*,] ?)?(.+)", text, re.IGNORECASE):
        length, line = match[1].strip(), match[2]
    elif match := re.fullmatch(rf"(.+?)[ ,:]+(?:[x×*] ?)?\(?({_LENGTH})\)?", text, re.IGNORECASE):
        line, length = match.groups()
    else:
        raise InputError(f"cannot read {quote(text)}; write it like {_EXAMPLES}")
    length_m = units.parse_distance_m(length.removesuffix("."))
    frequency = span_text(frequency_mhz, frequency_mhz)
    if rate := re.fullmatch(_RATE, line, re.IGNORECASE):
        decibels, per_number, per_unit, rated_frequency = rate.groups()
        per_m = units.parse_distance_m(f"{per_number or 1} {per_unit}")
        if not per_m:
            raise InputError(f"cannot read {quote(text)}; write it like {_EXAMPLES}")
        rate_db = units.parse_number(decibels)
        if rated_frequency:
            rate_db = _interpolate_loss_db([(units.parse_frequency_mhz(rated_frequency)[1], rate_db)], frequency_mhz)
        loss_db = length_m * rate_db / per_m
        name = f"{length} at {line}"
        source = "as stated"
    elif cable := _cables_by_name().get("".join(name_words(line))):
        loss_db = length_m * cable.loss_db_m(frequency_mhz)
        name = f"{length} of {cable.name}"
        source = cable.source
    else:
        raise InputError(
            f"no cable on record is called {quote(line)}; give its loss from the data sheet, "
            f"like '{length} @ 4.5 dB/100m'{did_you_mean(line, cable_names())}"
        )
    return Loss(loss_db, (f"{name} loses {figures(loss_db, 3, math.floor)} dB at {frequency} ({source}).",))
