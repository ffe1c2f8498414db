"""The warnings that go with a site."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rflimits.catalog.choice import Choice
from rflimits.catalog.content import TIERS
from rflimits.devices.device import Device
from rflimits.errors import Notice, quote
from rflimits.exposure.common_notices import near_field_text, other_tier_notices
from rflimits.exposure.notices import evaluation_notices
from rflimits.exposure.points.tiers import marked_tier_notices
from rflimits.exposure.results import Evaluation, Options
from rflimits.exposure.rows import Rows
from rflimits.exposure.verdict import in_near_field
from rflimits.quantities.rounding import distance_text, span_text
from rflimits.text import listed
from rflimits_sites.geometry import vertical_gap_m
from rflimits_sites.site import MAX_PATTERN_LOSS_DB, Antenna, Point, Site

_TOUCHING_M = 0.2  # our precaution: an antenna is given as a line, but has a width
_ACCEPT_OR_MEASURE = "Measure the field there, or accept the estimate with --accept-near-field."
# A device's warnings with these codes are left out, because a site has its own in their place.
_REPLACED_CODES = ("near-field", "wire-antenna", "other-tier", "fixed-near-body")


class TooNear(NamedTuple):
    """The antennas to which a point is too near for the estimate to decide."""

    in_near_field: list[Antenna]
    touching: list[Antenna]


def too_near(site: Site, point: Point, evaluation: Evaluation) -> TooNear:
    """Find the antennas that are too near `point`, at which they were judged as the transmitters of `evaluation`.

    A searched point stands for every place at its height, so the nearest of those counts.
    """
    found = TooNear([], [])
    for antenna, result in zip(site.antennas, evaluation.transmitters, strict=True):
        distance_m = result.transmitter.distance_m or 0
        if point.searched:
            distance_m = min(distance_m, vertical_gap_m(antenna, point.position_m[2]))
        if result.governing and in_near_field(antenna.transmitter.frequency_mhz, distance_m):
            found.in_near_field.append(antenna)
        if distance_m < _TOUCHING_M:
            found.touching.append(antenna)
    return found


def site_notices(site: Site, choice: Choice, tier: str) -> Iterator[Notice]:
    """Yield the warnings about the site's description, which need no figures."""
    if not site.points:
        next_step = "For a verdict, give --at-height 2m, or add a [[point]]."
        yield Notice("no-points", "The site has no point to judge.", headline=True, next_step=next_step)
    for antenna in site.antennas:
        if antenna.pattern and antenna.pattern.frequency_mhz and not antenna.pattern_matches_band:
            made_for, used_at = span_text(*antenna.pattern.frequency_mhz), span_text(*antenna.transmitter.range_mhz)
            message = f"{antenna.name}: {antenna.pattern.source} is for {made_for}, not {used_at}."
            yield Notice("pattern-band", message, headline=True)
    uncapped = [each.name for each in site.antennas if each.pattern and each.max_pattern_loss_db > MAX_PATTERN_LOSS_DB]
    if uncapped:
        message = (
            f"{listed(uncapped)}: more than {MAX_PATTERN_LOSS_DB:g} dB of pattern loss is allowed. Beyond that, two "
            "cuts can promise nulls that the antenna lacks."
        )
        yield Notice("pattern-cap", message, headline=True)
    # The sensitive tier, which is among TIERS, has warnings of its own.
    if choice.edition and not set(choice.edition.tiers) <= set(TIERS):
        yield from other_tier_notices(choice.edition, tier)
    yield from marked_tier_notices(site.points, choice, tier)


def limit_notices(evaluation: Evaluation, options: Options) -> Iterator[Notice]:
    """Yield those of a device's warnings that also concern a site's antennas, such as a frequency with no limit."""
    rows = Rows(Device(transmitters=tuple(result.transmitter for result in evaluation.transmitters)))
    return (notice for notice in evaluation_notices(evaluation, rows, options) if notice.code not in _REPLACED_CODES)


def point_notices(site: Site, evaluations: Sequence[Evaluation], options: Options) -> Iterator[Notice]:
    """Yield the warnings that explain the points' results. `evaluations` has one item for each point of `site`."""
    near, touching = [], []  # pairs of a point and an antenna
    for point, evaluation in zip(site.points, evaluations, strict=True):
        antennas = too_near(site, point, evaluation)
        near += [(point, antenna) for antenna in antennas.in_near_field]
        touching += [(point, antenna) for antenna in antennas.touching]
        yield from limit_notices(evaluation, options)
    next_step = None if options.accept_near_field else _ACCEPT_OR_MEASURE
    advice = f" {next_step}" if next_step else ""
    if near:
        near_field_m = max(antenna.transmitter.near_field_m for _, antenna in near)
        where = _describe_nearness(near, near_field_text(near_field_m, site.length_unit))
        message = f"{where}, where the formula is only an estimate, and none for a small loop.{advice}"
        yield Notice("near-field", message, headline=True, next_step=next_step)
    if touching:
        where = _describe_nearness(touching, f"within {distance_text(_TOUCHING_M)}")
        message = (
            f"{where}, where an antenna's size and the body itself make any estimate doubtful. "
            f"This is a precaution of rflimits.{advice}"
        )
        yield Notice("at-antenna", message, headline=True, next_step=next_step)


def _describe_nearness(pairs: Sequence[tuple[Point, Antenna]], nearness: str) -> str:
    """Word pairs of a point and an antenna, as in "P and Q: within 20 cm of A"."""
    names = (f"Places at the height of {quote(point.name)}" if point.searched else point.name for point, _ in pairs)
    return f"{listed(names)}: {nearness} of {listed(antenna.name for _, antenna in pairs)}"
