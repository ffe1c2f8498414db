"""The limit to which a probe is shaped, and of which it shows percentages."""

import datetime as dt
import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from itertools import pairwise

from rflimits.catalog.bands import covering_tables, level_at
from rflimits.catalog.content import TIER_ALIASES
from rflimits.catalog.edition import Edition
from rflimits.catalog.index import Catalog
from rflimits.errors import InputError, RflimitsError, quote, suggest
from rflimits.quantities.rounding import span_text
from rflimits_surveys.limits import table_for_quantity
from rflimits_surveys.survey import ReferenceSpan

_INSIDE = 1 + 1e-9  # a span stops just short of a band's edge, where the limit may jump
_TIER_WORDS = {"public": r"public|general|uncontrolled", "occupational": r"occupational|worker|\bcontrolled|\bocc\b"}


class ReferenceLimit:
    """One tier of an edition, as the limit at which a shaped probe reads 100 %."""

    def __init__(self, edition: Edition, tier: str) -> None:
        self.name = f"{edition.key}:{tier}"
        self._tables = covering_tables(table for table in edition.tables if table.tier == tier)
        if not self._tables:
            raise InputError(f"{edition.key} has no tier {quote(tier)}. {suggest(tier, edition.tiers)}")
        if any(table.selector for table in self._tables):
            raise InputError(f"the limit of {self.name} depends on the installation; give the levels as fields")
        self._edges_mhz = sorted({edge for table in self._tables for band in table.bands for edge in band.mhz})
        self.range_mhz = next(edge for edge in self._edges_mhz if edge), self._edges_mhz[-1]
        self.spans = cache(self._find_spans)

    def __str__(self) -> str:
        key, _, tier = self.name.rpartition(":")
        return f"the {tier} limit of {key}"

    def _find_spans(self, quantity: str, range_mhz: tuple[float, float]) -> tuple[ReferenceSpan, ...]:
        """Describe the limit on `quantity` (e, h or s) over a range of frequencies: the strictest of its tables."""
        tables = [table_for_quantity(table, quantity, plane_wave=True) for table in self._tables]

        def limit_w_m2(frequency_mhz: float) -> float:
            levels = (level_at(table, frequency_mhz) for table in tables)
            return min((level.limit_w_m2 for level in levels if level), default=0.0)

        low_mhz, high_mhz = range_mhz
        edges_mhz = [low_mhz, *(edge for edge in self._edges_mhz if low_mhz < edge < high_mhz), high_mhz]
        inside = _INSIDE if low_mhz < high_mhz else 1
        spans: list[ReferenceSpan] = []
        for start_mhz, end_mhz in pairwise(edges_mhz):
            if limit_w_m2(start_mhz * inside):
                spans += _power_laws(limit_w_m2, start_mhz * inside, end_mhz / inside)
        if not spans:
            raise InputError(f"{self.name} sets no limit at {span_text(*range_mhz)} for the levels to be a share of")
        return tuple(spans)


def _power_laws(limit_w_m2: Callable[[float], float], low_mhz: float, high_mhz: float) -> Iterator[ReferenceSpan]:
    """Halve a span until the limit is a power law in each part. It bends where another table becomes the strictest."""
    span = ReferenceSpan(low_mhz, high_mhz, limit_w_m2(low_mhz), limit_w_m2(high_mhz))
    middle_mhz = math.sqrt(low_mhz * high_mhz)
    if high_mhz < low_mhz * _INSIDE or math.isclose(
        span.density_w_m2(middle_mhz), limit_w_m2(middle_mhz), rel_tol=1e-5
    ):
        yield span
    else:
        yield from _power_laws(limit_w_m2, low_mhz, middle_mhz)
        yield from _power_laws(limit_w_m2, middle_mhz, high_mhz)


def parse_reference(text: object, catalog: Catalog) -> ReferenceLimit:
    """Parse a regime or edition and its tier, such as `fcc:occupational` or `icnirp@1998:public`."""
    name, _, tier = (part.strip() for part in str(text).lower().partition(":"))
    if not tier:
        raise InputError(f"{quote(text)} names no tier; write it like fcc:occupational or icnirp@1998:public")
    return ReferenceLimit(catalog.edition(name, dt.date.today()), TIER_ALIASES.get(tier, tier))


def reference_named_in(text: str, catalog: Catalog) -> ReferenceLimit | None:
    """Return the limit that an instrument's own words name, as `ICNIRP_1998_GENERALPUBLIC` does.

    They must name exactly one tier and one edition. Without a year, the edition is today's.
    """
    text = text.lower().replace("_", " ")
    tiers = [tier for tier, words in _TIER_WORDS.items() if re.search(words, text)]
    years = set(re.findall(r"(?<![0-9])(?:19|20)[0-9]{2}(?![0-9])", text))
    years.update(f"19{year}" for year in re.findall(r"(?<=[a-z]) ?(9[0-9])\b", text))
    if len(tiers) != 1 or len(years) > 1:
        return None
    day = dt.date(int(years.pop()), 12, 31) if years else dt.date.today()
    editions = {}
    for word in set(re.findall(r"[a-z]{3,}", text)):  # shorter words could be any country's code
        with suppress(RflimitsError):
            edition = catalog.edition(word, day)
            editions[edition.key] = edition
    if len(editions) != 1:
        return None
    [edition] = editions.values()
    return ReferenceLimit(edition, tiers[0])
