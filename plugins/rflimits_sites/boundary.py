"""How far and how low each tier's limit reaches around a site's antennas, and what could make it reach farther."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rflimits.devices.doubt import Doubt
from rflimits.errors import Notice
from rflimits.exposure.common_notices import near_field_text
from rflimits.exposure.doubts.search import search_doubts
from rflimits.exposure.points.results import Boundary
from rflimits.quantities.rounding import min_distance_text
from rflimits.text import listed
from rflimits_sites.applied_rule import AppliedRule
from rflimits_sites.doubts import DoubtedSite, under_all_readings
from rflimits_sites.lengths import height_text, reaches_ground
from rflimits_sites.search import TOLERANCE, farthest_over_limit, lowest_over_limit
from rflimits_sites.site import Antenna, Point, Position, Site

_OUTWARDS = 0.001  # of the distance: the search ends just inside the boundary, and its figures are moved outside
_HEIGHT_TOLERANCE = 0.005  # of the distance
# Another reading is told only if it moves the boundary by more than both of these.
_NOTICEABLE_M = 0.2
_NOTICEABLE_SHARE = 0.02  # of the distance


def boundaries(site: Site, rule: AppliedRule) -> list[Boundary]:
    """Find the boundary of each tier of the rule that sets a limit for the site, as the input was first read."""
    tiers = rule.choice.edition.tiers if rule.choice.edition else ()
    found = (_boundary(site.antennas, rule._replace(tier=tier)) for tier in tiers)
    return [boundary for boundary in found if boundary]


def _boundary(antennas: Sequence[Antenna], rule: AppliedRule) -> Boundary | None:
    """Find the boundary under one tier. Return None if that sets no limit for any of `antennas`."""
    field = rule.field(antennas)
    if not field.has_limit:
        return None
    farthest = rule.run(farthest_over_limit, field)
    lowest = farthest and rule.run(lowest_over_limit, field, farthest.score * _HEIGHT_TOLERANCE)
    if not farthest or not lowest:
        return Boundary(tier=rule.tier)
    return Boundary(
        tier=rule.tier,
        distance_m=farthest.score * (1 + _OUTWARDS),
        lowest_m=lowest.score - farthest.score * _OUTWARDS,
        farthest_position_m=farthest.position_m,
        lowest_position_m=lowest.position_m,
    )


def boundary_notices(site: Site, rule: AppliedRule) -> Iterator[Notice]:
    """Warn where the boundary of the rule's own tier lies in the near field, or reaches farther on another reading."""
    first = _boundary(site.antennas, rule)
    if not first:
        return
    near = [antenna for antenna in site.antennas if antenna.transmitter.near_field_m > first.distance_m > 0]
    if near:
        where = near_field_text(max(antenna.transmitter.near_field_m for antenna in near), site.length_unit)
        message = f"The boundary lies {where} of {listed(each.name for each in near)}, so it is only an estimate."
        yield Notice("boundary-near-field", message, headline=True)
    effects: dict[Doubt, list[str]] = {}
    for position_m, effect in _beyond(first, site, rule):
        effects.setdefault(_doubt_behind(position_m, site, rule), []).append(effect)
    for doubt, texts in effects.items():
        message = (
            f"{doubt.reading}, the {rule.tier} limit reaches {'; and '.join(texts)}. To settle it, {doubt.settle}."
        )
        yield Notice("boundary-doubt", message, headline=True)


def _beyond(first: Boundary, site: Site, rule: AppliedRule) -> Iterator[tuple[Position, str]]:
    """Yield the place and the words for each way in which another reading reaches noticeably beyond `first`."""
    worst_case = under_all_readings(site, rule)
    if worst_case == site.antennas:
        return
    field = rule.field(worst_case)
    noticeable_m = max(_NOTICEABLE_M, _NOTICEABLE_SHARE * first.distance_m)
    if farthest := rule.run(farthest_over_limit, field, first.distance_m + noticeable_m):
        before = min_distance_text(first.distance_m, site.length_unit)
        after = min_distance_text(farthest.score, site.length_unit)
        yield farthest.position_m, f"{after} out, not {before}"
    if first.lowest_m is None or reaches_ground(site, first.lowest_m):
        return
    if lowest := rule.run(lowest_over_limit, field, noticeable_m / 2, first.lowest_m - noticeable_m):
        before, after = height_text(site, first.lowest_m), height_text(site, lowest.score)
        yield lowest.position_m, f"down to {after}, not {before}"


def _doubt_behind(position_m: Position, site: Site, rule: AppliedRule) -> Doubt:
    """Return the doubt, or the smallest combination of doubts, that gives the highest share at `position_m`."""
    trials = search_doubts(DoubtedSite(replace(site, points=(Point(name="", position_m=position_m),)), rule))
    ratios = [trial.result.totals[0] or 0 for trial in trials]
    enough = max(ratios) * (1 - TOLERANCE)
    return next(trial.doubt for trial, ratio in zip(trials, ratios, strict=True) if ratio >= enough)
