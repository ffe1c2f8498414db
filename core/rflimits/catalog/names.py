"""Matching the names of regimes and countries as people type them."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

_TYPO_SIMILARITY = 0.75  # by difflib's measure; the names of two countries are seldom so alike
_TYPO_LETTERS = 2  # the most letters that a typing mistake adds or drops
_CODE_LETTERS = 3  # the length of the longer ISO country code
_FILLER_WORDS = ("the", "of", "and")


class Country(NamedTuple):
    code: str  # ISO 3166-1 alpha-2, in lower case
    name: str


def normalise(name: str) -> str:
    """Put a name in lower case, without accents and with one hyphen between words: "São Tomé" gives "sao-tome"."""
    name = name.casefold()
    if not name.isascii():
        name = "".join(char for char in unicodedata.normalize("NFKD", name) if not unicodedata.combining(char))
    return re.sub(r"[\s_-]+", "-", name.strip())


def may_contain_name(toml_text: bytes | None, name: str) -> bool:
    """Tell, without parsing a limit file, whether one of its top-level strings could match `name`.

    False is certain. True is also the answer where the text is not at hand or is too intricate to search.
    """
    if toml_text is None:
        return True
    top_level = toml_text.partition(b"\n[")[0]
    if any(mark in top_level for mark in (b"\\", b'"""', b"'''")):  # an escape, or a string of several lines
        return True
    return _searchable(f'"{name}"') in _searchable(top_level.decode(errors="ignore"))


def _searchable(text: str) -> bytes:
    """Reduce text to lower-case ASCII with double quotes only, and without spaces, hyphens and underscores."""
    ascii_text = unicodedata.normalize("NFKD", text.casefold()).encode("ascii", "ignore")
    return ascii_text.translate(bytes.maketrans(b"'", b'"'), delete=b" \t\r\n_-")


def split_names(names: str | Iterable[str]) -> list[str]:
    """List the distinct names in a string or in several strings, each of which may hold names with commas between."""
    texts = [names] if isinstance(names, str) else names
    parts = [part.strip() for text in texts for part in _split_at_commas(text)]
    return list(dict.fromkeys(part for part in parts if part))


def _split_at_commas(text: str) -> list[str]:
    """Split text at its commas, unless it is one country's ISO name, such as "Korea, Republic of"."""
    parts = text.split(",")
    # The list of countries is slow to load, so it is not consulted for single words such as "fcc,ised".
    if len(parts) == 2 and any(" " in part.strip() for part in parts) and country_named(text):
        return [text]
    return parts


def _significant_words(name: str) -> tuple[str, ...]:
    """Return the words of a country's name in sorted order, without punctuation or words such as "the"."""
    words = re.findall(r"\w+", re.sub(r"[.'’]", "", normalise(name)))
    return tuple(sorted("saint" if word == "st" else word for word in words if word not in _FILLER_WORDS))


@cache
def _countries() -> dict[tuple[str, ...], Country]:
    """Index the countries of ISO 3166-1 by their codes and by the significant words of each of their names."""
    import pycountry

    by_full_name: dict[tuple[str, ...], Country] = {}
    by_short_name = {}  # what comes before a comma or a bracket, as in "Palestine, State of"
    for entry in pycountry.countries:
        country = Country(entry.alpha_2.lower(), getattr(entry, "common_name", entry.name))
        for name in (entry.name, country.name, getattr(entry, "official_name", entry.name)):
            by_full_name[_significant_words(name)] = country
        for code in (entry.alpha_2, entry.alpha_3):
            by_full_name[(code.lower(),)] = country
        by_short_name[_significant_words(re.split(r"[,(]", entry.name)[0])] = country
    return by_short_name | by_full_name


def country_named(name: str) -> Country | None:
    """Find the country that has this ISO 3166 name or code."""
    # Try the name whole first, or Andorra's code "and" would be dropped as a filler word.
    return _countries().get((normalise(name),)) or _countries().get(_significant_words(name))


def nearest_spelling(name: str, known: Iterable[str]) -> str | None:
    """Suggest what an unknown `name` was meant to be, or return None.

    That is the only country whose name has all its words, or else a `known` name or a country spelt almost like it.
    """
    import difflib

    typed = normalise(name)[:100]
    words = set(_significant_words(name))
    countries = set(_countries().values())
    with_all_words = [country for country in countries if words <= set(_significant_words(country.name))]
    if len(with_all_words) == 1 and len(typed) > _CODE_LETTERS:
        return with_all_words[0].name
    # Country codes are not suggested, as any short word is close to one of them.
    options = {option for option in known if len(option) > _CODE_LETTERS or not country_named(option)}
    options |= {normalise(country.name) for country in countries}
    of_like_length = sorted(option for option in options if abs(len(option) - len(typed)) <= _TYPO_LETTERS)
    matches = difflib.get_close_matches(typed, of_like_length, n=1, cutoff=_TYPO_SIMILARITY)
    return matches[0] if matches else None
