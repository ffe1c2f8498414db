"""The warnings that go with a site."""

from collections.abc import Iterator, Sequence

from rflimits.catalog.choice import Choice
from rflimits.catalog.content import TIERS
from rflimits.devices.device import Device
from rflimits.errors import Notice
from rflimits.exposure.notices import about_evaluation, about_tiers
from rflimits.exposure.points.tiers import about_marks
from rflimits.exposure.results import Evaluation, Options, TransmitterResult
from rflimits.exposure.rows import Rows, name_list
from rflimits.quantities.rounding import distance_text, span_text
from rflimits_sites.doubts import is_for_other_band
from rflimits_sites.site import MAX_PATTERN_LOSS_DB, Site

_TOUCHING_M = 0.2  # our precaution: an antenna is given as a line, but has a width
_SAID_OTHERWISE = ("near-field", "wire-antenna", "other-tier", "fixed-near-body")


def is_touching(result: TransmitterResult) -> bool:
    return (result.transmitter.distance_m or 0) < _TOUCHING_M


def about_site(site: Site, choice: Choice, tier: str) -> Iterator[Notice]:
    if not site.points:
        yield Notice("no-points", "The site has no [[point]], so there is no verdict.", headline=True)
    for antenna in filter(is_for_other_band, site.antennas):
        assert antenna.pattern and antenna.pattern.frequency_mhz
        made, used = span_text(*antenna.pattern.frequency_mhz), span_text(*antenna.transmitter.range_mhz)
        yield Notice("pattern-band", f"{antenna.name}: {antenna.pattern.source} is for {made}, not {used}.", True)
    if deep := [a.name for a in site.antennas if a.pattern and a.max_pattern_loss_db > MAX_PATTERN_LOSS_DB]:
        message = (
            f"{name_list(deep)}: more than {MAX_PATTERN_LOSS_DB:g} dB of pattern loss is allowed. Beyond that, two "
            "cuts can promise nulls that the antenna lacks."
        )
        yield Notice("pattern-cap", message, headline=True)
    if choice.edition and not set(choice.edition.tiers) <= set(TIERS):
        yield from about_tiers(choice.edition, tier)
    yield from about_marks(site.points, choice, tier)


def about_points(site: Site, evaluations: Sequence[Evaluation], options: Options) -> Iterator[Notice]:
    """`evaluations` are the points', in order."""
    near, touching = [], []
    for point, evaluation in zip(site.points, evaluations, strict=True):
        near += [(point.name, r) for r in evaluation.transmitters if "near-field" in r.reasons]
        touching += [(point.name, r) for r in evaluation.transmitters if is_touching(r)]
        rows = Rows(Device(transmitters=tuple(result.transmitter for result in evaluation.transmitters)))
        yield from (n for n in about_evaluation(evaluation, rows, options) if n.code not in _SAID_OTHERWISE)
    accept = "" if options.accept_near_field else " --accept-near-field accepts it."
    if near:
        reach = distance_text(
            max(result.transmitter.near_field_m for _, result in near), count=3, unit=site.length_unit
        )
        message = (
            f"{_pairs(near, f'inside the reactive near field (λ/2π = {reach}) of')}, where the formula is only an "
            f"estimate, and none for a small loop.{accept}"
        )
        yield Notice("near-field", message, headline=True)
    if touching:
        message = (
            f"{_pairs(touching, f'within {distance_text(_TOUCHING_M)} of')}, where an antenna's size and the body "
            f"itself make any estimate doubtful. This is a precaution of rflimits.{accept}"
        )
        yield Notice("at-antenna", message, headline=True)


def _pairs(pairs: Sequence[tuple[str, TransmitterResult]], relation: str) -> str:
    points, antennas = dict.fromkeys(name for name, _ in pairs), dict.fromkeys(result.name for _, result in pairs)
    return f"{name_list(list(points))}: {relation} {name_list(list(antennas))}"
