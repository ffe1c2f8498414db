"""What a row or a statement is about: its technology and band, by technologies.toml."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

from rflimits.inputs.terms.bands import Frequency, read_frequency
from rflimits.quantities.units import normalise

_DATA = tomllib.loads(files(__package__).joinpath("technologies.toml").read_text("utf-8"))
CUSTOMARY_DISTANCES: list[str] = _DATA["customary_distances"]
_COMMON = frozenset(["antenna", "gain", "frequency", "band", "mode", "the", "for", "and", "max", "maximum", "type"])


class Subject(NamedTuple):
    technologies: frozenset[str] = frozenset()
    bands: frozenset[str] = frozenset()
    parts: frozenset[str] = frozenset()
    words: frozenset[str] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.technologies or self.bands)

    def within(self, wider: "Subject") -> "Subject":
        """Fill in what a row does not say of itself from its section or title."""
        if self.technologies and wider.technologies and self.technologies.isdisjoint(wider.technologies):
            return self
        bands, parts = (self.bands, self.parts) if self.bands else (wider.bands, wider.parts)
        parts = parts or (wider.parts if wider.bands == bands else parts)
        return Subject(self.technologies or wider.technologies, bands, parts, self.words | wider.words)

    def likeness(self, other: "Subject") -> float:
        """Rate how alike two subjects are. The rating is negative where they cannot be the same thing."""
        pairs = [(a, b) for a, b in zip(self[:3], other[:3], strict=True) if a and b]
        if any(a.isdisjoint(b) for a, b in pairs):
            return -1
        return len(pairs) + min(len(self.words & other.words), 9) / 10


@lru_cache(maxsize=4096)
def subject_of(text: str) -> Subject:
    text = normalise(text[:300]).lower()
    technologies, bands, parts = (
        frozenset(name for name, pattern in _DATA[kind].items() if re.search(pattern, text))
        for kind in ("technology", "band", "part")
    )
    words = frozenset(re.findall(r"[a-z]{3,}|(?<![0-9.])(?:ht|n)?[248]0\b|\b[a-z]+ ?[0-9]{1,2}\b", text)) - _COMMON
    return Subject(technologies, frozenset() if technologies == {"cellular"} else bands, parts, words)


def at_frequency(subject: Subject, terms: Mapping[str, Sequence[float]]) -> Subject:
    """Give a subject the band that the frequency among `terms` lies in, or else a band of its own."""
    if "frequency" not in terms:
        return subject
    low_mhz, high_mhz = min(terms["frequency"]), max(terms["frequency"])
    bands, parts = (
        frozenset(name for name, band in _spans(kind).items() if low_mhz < band.high_mhz and band.low_mhz < high_mhz)
        for kind in ("band", "part")
    )
    return subject._replace(bands=bands or frozenset([f"{float(f'{low_mhz:.1g}'):g} MHz"]), parts=parts)


@cache
def _spans(kind: str) -> dict[str, Frequency]:
    return {name: read_frequency(name) for name in _DATA[kind]}
