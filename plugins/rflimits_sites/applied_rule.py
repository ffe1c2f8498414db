"""One rule and tier as they are applied to a site, with the searches that have been run under any rule."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from rflimits.catalog.choice import Choice
from rflimits.exposure.results import Request
from rflimits_sites.grid import SiteField
from rflimits_sites.search import highest_at_height
from rflimits_sites.site import Antenna, Site

T = TypeVar("T")


class AppliedRule(NamedTuple):
    """The rule `choice` and its `tier`. The rules of one assessment share `found`, as many have the same limits."""

    choice: Choice
    tier: str
    request: Request
    found: dict[Hashable, Any]

    def field(self, antennas: Sequence[Antenna]) -> SiteField:
        """Return the field of `antennas` under this rule. It is built once for all markets that share the edition."""
        key = id(self.choice.edition), self.tier, tuple(antennas)
        if key not in self.found:
            self.found[key] = SiteField(Site(antennas=tuple(antennas)), [(self.choice, self.tier)], self.request)
        field: SiteField = self.found[key]
        return field

    def run(self, search: Callable[..., T], field: SiteField, *arguments: Hashable) -> T:
        """Return `search(field, *arguments)`, which is worked out only once for equal fields."""
        key = search, field.key, arguments
        if key not in self.found:
            self.found[key] = search(field, *arguments)
        result: T = self.found[key]
        return result

    def with_peaks(self, site: Site, antennas: Sequence[Antenna] | None = None) -> Site:
        """Move each searched point of `site` to where its antennas, or else `antennas`, give the highest share."""
        if not any(point.searched for point in site.points):
            return site
        field = self.field(antennas or site.antennas)
        by_hand = tuple(point.position_m for point in site.points if not point.searched)
        points = []
        for point in site.points:
            if point.searched:
                peak = self.run(highest_at_height, field, point.position_m[2], by_hand)
                point = replace(point, position_m=peak.position_m)
            points.append(point)
        return replace(site, points=tuple(points))
