"""Find the corrections that a file states outside its table, such as `Cable loss: 2 dB` or `Probe factor: 1.2`.

Any figure in decibels counts as one, unless it is known to be something else.
A receiver's antenna and cable are used. Any other correction may or may not be in the levels already. Unless the file
says that it is, it is named under the verdict, and tried as a doubt if it has a figure that would raise them.
"""

import math
import re
from collections import ChainMap
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from rflimits.devices.doubt import Doubt
from rflimits.errors import InputError, Notice, quote
from rflimits.inputs.notices import not_used
from rflimits.quantities.physics import from_db
from rflimits.quantities.units import normalise
from rflimits.text import listed
from rflimits_surveys.levels import DECIMAL, ReceivingAntenna, parse_antenna_value
from rflimits_surveys.reading.columns import FREQUENCY, SURVEYS
from rflimits_tables.blocks import SheetLine

_KINDS = (
    r"correction|korrektur|\bcorr\b|fa[ck]tor(?![yi])|facteur|offset|multiplier|\b(?:af|cf|cl)\b|\bloss(?:es)?\b|attenuat"
    r"|dämpfung|extrapolation|\bgain\b|read(?:s|ing)(?=[^a-z]*%|.*\blow\b)|\bcal(?:ibration)?\b(?=[^a-z]*db\b|.*applied)"
)
_APPLIED = r"\b(?:applied|included?s?|incl|corrected|compensated)\b"
_DENIED = re.compile(r"\b(?:not?|non|nicht|nein|never|false|off|be|if|when|once|yet|need\w*|but|except)\b|n't|\?")
_MARK = rf"(?:\W*(?:(?:is|are|was|were|has|have|been|already) )*{_APPLIED})?"
# A name, and any figures and mark after it: "Probe correction factor: 1.35", "Offset (dB) = 3 (applied)".
_CORRECTION = re.compile(
    rf"(?P<name>[^0-9:;,=]*(?:{_KINDS})(?:(?![-+]?[0-9])[^:;,=])*)[ :;,=x×*]*"
    rf"(?P<figures>(?:(?:db\S* )?[-+]?{DECIMAL}(?:;? ?(?:db[a-z/]*|%))?[ /:;,]*)*)" + _MARK
)
# A frequency, a date, a time of day or a length, which is no figure of a correction.
_OTHER_FIGURE = re.compile(
    rf"(?:at |@ ?)?{FREQUENCY.pattern}|[0-9]+([-/.:])[0-9]+\1[0-9]+|{DECIMAL} ?(?:[cm]?m|ft)\b(?!\^?-1)"
)
# An analyser allows for its own input attenuator.
_NOT_OF_LEVELS = re.compile(
    r"\b(?:time|timezone|utc|gmt|clock|date|dated|gps|altitude|height|position|temperature|crest|coverage|shape|path"
    r"|return|noise|k.factor|(?:zero|freq\w*) offset|correction freq\w*|(?:rf|input) attenuat\w*)\b"
)
# A figure in plain decibels, with the words before it. One after ± is a tolerance.
_DECIBELS = re.compile(
    rf"(?P<name>[^0-9;,]*?)[ :;,=(]*(?<![-+±0-9.])(?<!± )(?P<figures>[-+]?{DECIMAL};? ?db)(?![a-zμ/]){_MARK}"
)
_OTHER_DECIBELS = re.compile(
    r"uncertain|unsicher|incert|accura|toleran|isotrop|linear|flat|dynamic|range|scale|\bdiv|snr|margin|limit|"
    r"threshold|resolution|bandwidth|\b[rv]bw|\batt|preamp"
)
_IN_DECIBELS = re.compile(r"db|offset|loss|attenuat|dämpfung|antenna factor|\baf\b|gain")
_LARGEST_FIGURE = 1000  # keeps the factor finite


class Correction(NamedTuple):
    """One correction in a `line`. Its `name` and `figures` are in lower case, and it may have no figures."""

    line: SheetLine
    name: str
    figures: str
    is_applied: bool  # the file says that the levels include it

    def antenna_value(self) -> dict[str, float]:
        """Return the field of `ReceivingAntenna` that this sets, with its value, or nothing."""
        key = "antenna_gain" if self.name == "antenna gain" else SURVEYS.understand(self.name).field
        # A receiver's level is no field without its antenna, whatever the file says.
        if key in ReceivingAntenna._fields and not (self.is_applied and key == "loss"):
            with suppress(InputError):  # such as a list of figures, which is then in doubt
                return {key: parse_antenna_value(key, self.figures.replace(";", "").strip(" ,:/"))}
        return {}

    def power_factor(self, exponent: int) -> float | None:
        """Return the most by which this could multiply the power: 1 if it is neutral, or None if it has no figure.

        A plain factor multiplies the level, of which the power is the `exponent`th power. Files differ in the sign
        that they give to decibels.
        """
        numbers = [float(number.replace(",", ".")) for number in re.findall(DECIMAL, self.figures)]
        if not numbers:
            return None
        highest = min(max(numbers), _LARGEST_FIGURE)
        if "%" in self.name + self.figures:
            reads_low = "read" in self.name and highest < 100  # 25 % low takes a third to put right
            return (100 / (100 - highest) if reads_low else 1 + highest / 100) ** exponent
        return from_db(highest) if _IN_DECIBELS.search(self.name + self.figures) else (highest or 1) ** exponent


def names_correction(text: str) -> bool:
    return bool(re.search(_KINDS, text.lower()))


def says_applied(text: str) -> bool:
    """Tell whether `text` says that a correction is in the levels already, and does not deny or qualify that."""
    return bool(re.search(_APPLIED, text.lower())) and not _DENIED.search(text.lower())


def find_corrections(lines: Iterable[SheetLine]) -> list[Correction]:
    """Find the corrections in `lines`. A line such as `Correction applied: yes` speaks for those that it names."""
    corrections = [correction for line in lines for correction in _corrections_in(line)]
    assurances = [each.name for each in corrections if each.is_applied and not each.figures]
    for index, correction in enumerate(corrections):
        words = set(re.findall("[a-z]+", correction.name)) - {"factor", "db", "m"}
        if words and any(all(word in text for word in words) for text in assurances):
            corrections[index] = correction._replace(is_applied=True)
    return corrections


def _corrections_in(line: SheetLine) -> Iterator[Correction]:
    text = normalise("; ".join(line.filled)[:500]).lower().replace("_", " ")
    text = _OTHER_FIGURE.sub(" ", text)
    matches = list(_CORRECTION.finditer(text))
    rest = _CORRECTION.sub("; ", text)
    if all(match["figures"] for match in matches) and not _OTHER_DECIBELS.search(rest):
        matches += _DECIBELS.finditer(rest)
    matches = [match for match in matches if not _NOT_OF_LEVELS.search(match["name"])]
    all_applied = re.match(rf"\W*(?:corrections {_APPLIED}|{_APPLIED} corrections) ?[:;]", text)
    for match in matches:
        figures = match["figures"]
        if not figures and len(matches) == 1:  # as in "Add 3 dB for the cable loss"
            figures = " ".join(re.findall(rf"{DECIMAL} ?db\b", text))
        is_applied = bool(all_applied or re.search(_APPLIED, match[0])) and not _DENIED.search(text)
        yield Correction(line, match["name"].strip(" #*"), figures, is_applied)


def stated_antenna(lines: Iterable[SheetLine]) -> ReceivingAntenna:
    """Return what `lines` say of a receiver's antenna and cable. Of two values for one thing, the first counts."""
    return ReceivingAntenna(**ChainMap(*(correction.antenna_value() for correction in find_corrections(lines))))


def unused_corrections(
    corrections: Iterable[Correction], used: set[tuple[str, float]], exponent: int
) -> tuple[list[Notice], list[Doubt]]:
    """Name the `corrections` that the levels may lack, and doubt that they have those that would raise them.

    `used` has each field and value of the antennas by which a receiver's levels became fields. `exponent` is that of
    `Correction.power_factor`.
    """
    notices = []
    raising = []
    for correction in corrections:
        factor = correction.power_factor(exponent)
        if correction.antenna_value().items() & used or correction.is_applied or factor == 1:
            continue
        what = f"The correction in {correction.line.place} ({quote(correction.line.text)})"
        notices.append(not_used(what, "the levels are judged as they stand"))
        if factor and factor > 1 and not re.search("gain|duty", correction.name):  # those two would lower the levels
            raising.append((correction, factor))
    if not raising:
        return notices, []
    doubt = Doubt(
        code="correction-unapplied",
        reading=f"If the levels still lack the correction in {listed(str(each.line.place) for each, _ in raising)}",
        settle='write "applied" after the correction, or apply it and delete its line',
        changes={"correction": min(math.prod(factor for _, factor in raising), 1e100)},
    )
    return notices, [doubt]
