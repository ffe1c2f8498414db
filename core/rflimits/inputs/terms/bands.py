"""Frequencies by the name of their band: `20m`, `LTE B13`, `n78`, `U-NII-1`."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from rflimits.errors import InputError, quote
from rflimits.files import ceilings
from rflimits.inputs.terms.vocabulary import load_vocabulary, name_words, source_of
from rflimits.quantities.rounding import span_text
from rflimits.quantities.units import normalise, parse_frequency_mhz

LINKS = ("uplink", "downlink")
# Text that names no band: it has no letters but those of a unit, of "to" and of an exponent.
_NUMERIC = re.compile(r"(?:[^a-z]|[kmgt]?hz|to|(?<=[0-9])e(?=[-+0-9]))*", re.IGNORECASE)
# A name followed by frequencies in brackets: `LTE B13 (777-787 MHz)`.
_NAME_WITH_RANGE = re.compile(r"(.+?) ?\(([^()]*[0-9] ?[kmg]hz|[0-9. ]+[-~][0-9. ]+)\)", re.IGNORECASE)


class NamedBand(NamedTuple):
    """A band on record, such as 20 m or LTE band 13."""

    title: str
    spans_mhz: dict[str, tuple[float, float]]  # by link, or under "mhz" where both directions share one range
    source: str
    amateur: bool


class Frequency(NamedTuple):
    """The frequency range that a typed value stands for. Both ends are equal for a single frequency."""

    low_mhz: float
    high_mhz: float
    name: str
    term: str | None = None  # for a named band, a sentence with its range and source
    assumed_link: str | None = None  # uplink or downlink, if the band has both and the text names neither
    amateur: bool = False  # an amateur band, given by its name


def _name_key(text: str) -> tuple[str, ...]:
    """Reduce a band's name to a key that its spellings share: the sorted words, then the sorted numbers."""
    found = name_words(text)
    if "802.11" not in found:  # where b is not short for "band"
        # "Band" says something only before a number: "20 m band" is "20 m".
        found = [
            word
            for word, following in pairwise([*found, ""])
            if word != "band" or re.fullmatch(r"[0-9]+|[ivx]+", following)
        ]
    found = [_synonyms().get(word, word) for word in found]
    # Every number counts, so that "5G NR" is not "5G NR 5".
    numbers = [word for word in found if word[:1].isdigit()]
    distinct_words = {word for word in found if word.isalpha()}
    return (*sorted(distinct_words), *sorted(numbers))


@cache
def _synonyms() -> dict[str, str]:
    """Return the standard word for each of its synonyms in a band's name."""
    return {word: meaning for meaning, others in load_vocabulary("bands")["words"].items() for word in others}


def _bands_with_names() -> Iterator[tuple[NamedBand, list[str]]]:
    """Yield each band in the vocabulary files, with all the names that it goes by."""
    for family in (*load_vocabulary("bands")["family"], *load_vocabulary("cellular")["family"]):
        for key, entry in family["bands"].items():
            spans_mhz = {link: (entry[link][0], entry[link][1]) for link in ("mhz", *LINKS) if link in entry}
            band = NamedBand(family["title"].format(key), spans_mhz, source_of(family), family.get("amateur", False))
            names = [name.format(short) for short in (key, *entry.get("also", ())) for name in family["names"]]
            yield band, names + entry.get("names", [])


@cache
def _bands_by_key() -> dict[tuple[str, ...], NamedBand]:
    """Return every band on record, under the key of each of its names."""
    return {_name_key(name): band for band, names in _bands_with_names() for name in names}


def band_names() -> list[str]:
    """List one name for each band, without spaces, for the shell to complete."""
    return [re.sub(r"(?<=[0-9]) (?=[a-zA-Z])", "", names[0]).replace(" ", "-") for _, names in _bands_with_names()]


@cache
def amateur_bands() -> list[NamedBand]:
    """List the amateur bands, from the lowest frequency up."""
    return sorted((band for band, _ in _bands_with_names() if band.amateur), key=lambda band: band.spans_mhz["mhz"])


def is_amateur(frequency_mhz: float) -> bool:
    """Tell whether a frequency lies in an amateur band."""
    return any(low <= frequency_mhz <= high for band in amateur_bands() for low, high in band.spans_mhz.values())


def _find_band(value: object) -> tuple[NamedBand, str | None] | None:
    """Look up the band that `value` names. Return it with the link, if one is named, or None if it is no band."""
    if not isinstance(value, str) or len(value) > ceilings.QUANTITY_CHARACTERS:
        return None
    text = normalise(value)
    if _NUMERIC.fullmatch(text) or re.match(r"[-.,<>]", text):  # a sign must not vanish with the punctuation
        return None
    key = _name_key(text)
    links = [word for word in key if word in LINKS]
    band = _bands_by_key().get(tuple(word for word in key if word not in LINKS))
    if band is None or len(links) > 1:
        return None
    return band, links[0] if links else None


def names_band(text: str) -> bool:
    """Tell whether `text` is the name of a band, with or without frequencies in brackets after it."""
    if _find_band(text):
        return True
    with_range = _NAME_WITH_RANGE.fullmatch(normalise(text)[:200])
    return with_range is not None and _find_band(with_range[1]) is not None


def read_frequency(value: object, fixed: bool = False) -> Frequency:
    """Read a frequency, a range, the name of a band, or a name followed by a range in brackets.

    A band with two links stands for its uplink, or for its downlink if the station is `fixed`.
    """
    if found := _find_band(value):
        return _band_frequency(*found, fixed)
    if isinstance(value, str) and "(" in value:
        with_range = _NAME_WITH_RANGE.fullmatch(normalise(value)[:200])
        if with_range and (found := _find_band(with_range[1])):
            return _range_within_band(with_range[2], *found, fixed)
    return _numeric_frequency(value)


def _range_within_band(bracketed: str, band: NamedBand, link: str | None, fixed: bool) -> Frequency:
    """Read the frequencies in brackets after a band's name. A range is used as given, and must overlap `band`."""
    low_mhz, high_mhz = parse_frequency_mhz(bracketed)
    if low_mhz == high_mhz:  # `B13 (10 MHz)` gives a bandwidth, and `B4 (2100 MHz)` a nickname
        return _band_frequency(band, link, fixed)
    if not any(low_mhz < high and low < high_mhz for low, high in band.spans_mhz.values()):
        raise InputError(f"{span_text(low_mhz, high_mhz)} is not in {band.title}; correct one")
    return Frequency(low_mhz, high_mhz, band.title)


def _band_frequency(band: NamedBand, link: str | None, fixed: bool) -> Frequency:
    """Return the range of `band` on `link`. Without a link, assume the downlink if `fixed`, and else the uplink."""
    assumed = None
    if link is None and len(band.spans_mhz) == 2:
        assumed = "downlink" if fixed else "uplink"
    if link is None or "mhz" in band.spans_mhz:
        link = assumed or next(iter(band.spans_mhz))
    if link not in band.spans_mhz:
        raise InputError(f"{band.title} has no {link}; give the frequencies in MHz")
    low_mhz, high_mhz = map(float, band.spans_mhz[link])
    if band.amateur:
        title = f"The {band.title} band"
    elif link == "mhz":
        title = band.title
    else:
        title = f"{band.title}, {link},"
    term = f"{title} is {span_text(low_mhz, high_mhz)} ({band.source})."
    return Frequency(low_mhz, high_mhz, band.title, term, assumed, band.amateur)


def _numeric_frequency(value: object) -> Frequency:
    """Read a frequency or range written in numbers. If `value` looks like names of bands, say so in the error."""
    try:
        low_mhz, high_mhz = parse_frequency_mhz(value)
    except InputError:
        members = value if isinstance(value, list) else re.split("[,;/&+]", str(value)[:200])
        if len(members) > 1 and all(names_band(str(member)) for member in members):
            raise InputError(
                f"{quote(value)} names several bands; give one to each transmitter, or use --bands"
            ) from None
        if not isinstance(value, str) or _NUMERIC.fullmatch(normalise(value)[:200]):
            raise
        raise InputError(
            f"cannot read {quote(value)}: it is no frequency and no band on record; "
            "write it like 2450 MHz, 2412-2462 MHz, 20m, B13, n78 or 'Wi-Fi 5 GHz'"
        ) from None
    return Frequency(low_mhz, high_mhz, span_text(low_mhz, high_mhz))


def split_bands(text: str) -> list[str]:
    """Split a list such as `80m,40m,2m` into its checked members. `80m-10m` is every amateur band between the two."""
    members: list[str] = []
    for item in filter(None, map(str.strip, re.split("[,;]", normalise(text)))):
        ends = [_amateur_band_named(end) for end in re.split(r"-| to ", item)]
        if len(ends) == 2 and ends[0] and ends[1]:
            first, last = sorted(map(amateur_bands().index, (ends[0], ends[1])))
            members += [band.title for band in amateur_bands()[first : last + 1]]
        elif band := _amateur_band_named(item):
            members.append(band.title)
        elif re.fullmatch(r"[0-9.]+", item):  # narrower than DIGITS: `1e3` and `2 450` can only be MHz
            raise InputError(f"{quote(item)} could be metres, MHz or a band's number; write 20m, 146MHz or B13")
        else:
            read_frequency(item)
            members.append(item)
    if not members:
        raise InputError("is empty; write it like 80m,40m,20m")
    return list(dict.fromkeys(members))


def _amateur_band_named(text: str) -> NamedBand | None:
    """Return the amateur band that `text` names, if it names one."""
    if found := _find_band(text):
        band, _ = found
        if band.amateur:
            return band
    return None
