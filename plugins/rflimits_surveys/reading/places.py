"""Which samples add. Whatever is judged apart must still hold every source that reaches it."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import accumulate

from rflimits.errors import InputError, quote
from rflimits.quantities.units import normalise
from rflimits_surveys.reading.samples import OF_ITS_PARTS, Sample, Span
from rflimits_surveys.survey import QUANTITIES
from rflimits_tables.blocks import Block

_PLACE = re.compile(r"^\W*(?:(?:test|measur\w+) )?(?:point|location|position|mess(?:punkt|ort))\b", re.IGNORECASE)
_ROUNDING = 1.1  # in power: how far a printed total may lie above its printed parts


def titles_of(blocks: Sequence[Block]) -> list[list[str]]:
    """For each block's records, the last title that names a place. Any other may name sources, which must add."""
    above, titles = "", []
    for block in blocks:
        named = map(_place, block.section_titles())
        above, *own = accumulate(named, lambda last, title: title or last, initial=_place(block.title) or above)
        titles.append(own)
        above = own[-1] if own else above
    lone = len(blocks) == 1 and len(set(titles[0])) == 1
    return [[""] * len(blocks[0])] if lone else titles


@lru_cache(maxsize=256)
def _place(title: str) -> str:
    return title.strip(" :") if _PLACE.search(title) else ""


def by_point(samples: Sequence[Sample]) -> dict[str, list[Sample]]:
    fold = cache(lambda name: "".join(normalise(name).casefold().strip(".,;:").split()))  # or a slip would part a sum
    places: dict[str, dict[str, list[Sample]]] = {}
    for sample in samples:
        places.setdefault(fold(sample.point), {}).setdefault(fold(sample.spot), []).append(sample)
    points: dict[str, list[Sample]] = {}
    for spots in places.values():
        for spot, own in _spots(list(spots.values())):
            for total, judged in _totals(own):
                points.setdefault(", ".join(filter(None, (own[0].point, spot, total))), []).extend(judged)
    return points


def _spots(spots: Sequence[list[Sample]]) -> Iterator[tuple[str, list[Sample]]]:
    """Heights and distances part a point only if a source was read at several of them. Otherwise they are its own."""
    if len(spots) == 1:
        yield spots[0][0].spot, spots[0]
        return
    read = [{sample.signal: sample for sample in spot} for spot in spots]
    everywhere = {signal: sample for signals in read for signal, sample in signals.items()}
    if sum(map(len, read)) == len(everywhere):
        yield "", [sample for spot in spots for sample in spot]
        return
    for spot, signals in zip(spots, read, strict=True):
        has_parts = not all(sample.total for sample in spot)
        unread = (sample for signal, sample in everywhere.items() if signal not in signals and not sample.total)
        yield spot[0].spot, [*spot, *(sample._replace(level=None) for sample in unread if has_parts)]


def _totals(samples: Sequence[Sample]) -> Iterator[tuple[str, list[Sample]]]:
    """The parts; then each total, with the parts that lie outside its span."""
    parts = [sample for sample in samples if not sample.total]
    if parts:
        yield "", parts
    for name in dict.fromkeys(sample.total for sample in samples if sample.total):
        own = [sample for sample in samples if sample.total == name and sample.level is not None]
        bare = [sample for sample in own if sample.range_mhz == OF_ITS_PARTS]
        own = [sample for sample in own if sample.range_mhz != OF_ITS_PARTS]
        if bare and not parts:
            raise InputError(f"{quote(name)} has no frequency, and no parts that have one; give its span")
        if bare and _exceeds(bare, parts):  # it holds sources that the parts lack, at frequencies that nobody gave
            span = min(part.range_mhz[0] for part in parts), max(part.range_mhz[1] for part in parts)
            own += [sample._replace(range_mhz=span) for sample in bare]
        if spans := {sample.range_mhz for sample in own}:
            yield name, [*own, *(part for part in parts if not any(_within(part.range_mhz, span) for span in spans))]


def _within(inner: Span, outer: Span) -> bool:
    return outer[0] <= inner[0] and inner[1] <= outer[1]


def _exceeds(totals: Sequence[Sample], parts: Sequence[Sample]) -> bool:
    def density_w_m2(sample: Sample) -> float:
        return QUANTITIES[sample.quantity].density_w_m2(sample.level) if sample.level else 0.0

    together: dict[object, list[float]] = {}
    for part in parts:
        together.setdefault(part.stamp, []).append(density_w_m2(part))
    return any(density_w_m2(total) > _ROUNDING * math.fsum(together.get(total.stamp, ())) for total in totals)
