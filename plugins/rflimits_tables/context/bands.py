"""The frequency that a record's own name or title gives."""

import re
from collections.abc import Sequence
from dataclasses import replace

from rflimits.inputs.terms.bands import names_band
from rflimits.quantities.units import normalise
from rflimits_tables.blocks import Block
from rflimits_tables.context.facts import StatedFact, with_facts, worst
from rflimits_tables.labels import read_as
from rflimits_tables.technologies import Subject, subject_of

# Not a channel's width, nor a band as "2.4 GHz" is.
_FREQUENCY = (
    r"(?i)(?<![0-9.])(?:(?:[0-9.]+ ?[-~] ?)?(?:[3-9][0-9]{2}|[0-9]{4,5}|[0-9]{2,}\.[0-9]+) ?MHz"
    r"|(?:[0-9.]+ ?[-~] ?)?[0-9]+\.[0-9]{3} ?GHz)(?<!320 MHz)(?<!320MHz)"
)
_BAND_MARGIN = 1.25  # a frequency this near to the band of a name may be that band in another region, or its downlink


def with_band_column(block: Block) -> Block:
    """Read as the frequency a column that names each row's band, if there is one."""
    for label in block.of("name"):
        cells = block.sample(label)
        is_headed = label.has("band", "bands")
        # "20M" under "Mode" is a bandwidth, and a document may give the exact range of a wireless band.
        is_unsure = any(re.match(r"(?i)[0-9.]+ ?c?m", cell) or subject_of(cell).bands for cell in cells)
        if cells and all(map(names_band, cells)) and (is_headed or not is_unsure):
            return replace(block, labels=(*block.labels, replace(read_as(label, "frequency"), inferred=not is_headed)))
    return block


def frequency_in_name(name: str, is_stated: bool) -> list[StatedFact]:
    """List the frequency in "Low (2402 MHz)", or the band with which "GSM 850 (4 slots)" starts, or nothing.

    A round figure may only stand for its band, so it yields to a frequency that `is_stated` elsewhere.
    """
    words = name.partition("(")[0].split()[:4] if "cellular" in subject_of(name).technologies else []
    starts = (" ".join(words[:count]) for count in range(len(words), 0, -1))
    texts = list(filter(names_band, starts))
    figures = re.findall(_FREQUENCY, normalise(name[:200]))
    if len(figures) == 1 and not ((texts or is_stated) and re.fullmatch(r"[0-9]+[05]0 ?\D+", figures[0])):
        texts = figures
    return [StatedFact("frequency", text) for text in texts[:1]]


def usual_bands(subject: Subject) -> list[StatedFact]:
    """List the bands that a subject implies."""
    named = [name for name in subject.technologies if name != "Wi-Fi" and names_band(name)]
    of_wifi = ["Wi-Fi 2.4 GHz", "Wi-Fi 5 GHz"] if subject.technologies == {"Wi-Fi"} else []
    return [StatedFact("frequency", band) for band in subject.parts or named or subject.bands or of_wifi]


def with_other_bands(block: Block, given_mhz: Sequence[float]) -> Block:
    """Give its own band to each row whose name shows that --frequency is not meant for it."""
    bands: list[StatedFact | None] = []
    for name in block.names():
        facts = frequency_in_name(name, is_stated=True) or usual_bands(subject_of(name))
        spans_mhz = (fact.terms.get("frequency", given_mhz) for fact in facts)
        is_near = any(
            low <= given_mhz[-1] * _BAND_MARGIN and given_mhz[0] <= high * _BAND_MARGIN for low, high in spans_mhz
        )
        bands.append(worst(facts) if facts and not is_near else None)
    return with_facts(block, bands)
