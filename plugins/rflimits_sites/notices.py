"""The warnings that go with a site."""

from collections.abc import Iterator, Sequence

from rflimits.catalog.choice import Choice
from rflimits.catalog.content import TIERS
from rflimits.devices.device import Device
from rflimits.errors import Notice
from rflimits.exposure.common_notices import ACCEPT_NEAR_FIELD, near_field_text, other_tier_notices
from rflimits.exposure.notices import evaluation_notices
from rflimits.exposure.points.tiers import marked_tier_notices
from rflimits.exposure.results import Evaluation, Options, TransmitterResult
from rflimits.exposure.rows import Rows
from rflimits.quantities.rounding import distance_text, span_text
from rflimits.text import listed
from rflimits_sites.doubts import has_pattern_for_other_band
from rflimits_sites.site import MAX_PATTERN_LOSS_DB, Site

_TOUCHING_M = 0.2  # our precaution: an antenna is given as a line, but has a width
# A device's warnings with these codes are left out, because a site has its own in their place.
_REPLACED_CODES = ("near-field", "wire-antenna", "other-tier", "fixed-near-body")


def is_touching(result: TransmitterResult) -> bool:
    """Say whether the point is so close to the antenna of `result` that no estimate can be trusted."""
    return (result.transmitter.distance_m or 0) < _TOUCHING_M


def site_notices(site: Site, choice: Choice, tier: str) -> Iterator[Notice]:
    """Yield the warnings about the site's description, which need no figures."""
    if not site.points:
        yield Notice("no-points", "The site has no [[point]], so there is no verdict.", headline=True)
    for antenna in filter(has_pattern_for_other_band, site.antennas):
        assert antenna.pattern and antenna.pattern.frequency_mhz
        made_for = span_text(*antenna.pattern.frequency_mhz)
        used_at = span_text(*antenna.transmitter.range_mhz)
        yield Notice(
            "pattern-band", f"{antenna.name}: {antenna.pattern.source} is for {made_for}, not {used_at}.", True
        )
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


def point_notices(site: Site, evaluations: Sequence[Evaluation], options: Options) -> Iterator[Notice]:
    """Yield the warnings that explain the points' results. `evaluations` has one item for each point of `site`."""
    in_near_field, touching = [], []  # pairs of a point's name and an antenna's result there
    for point, evaluation in zip(site.points, evaluations, strict=True):
        results = evaluation.transmitters
        in_near_field += [(point.name, result) for result in results if "near-field" in result.reasons]
        touching += [(point.name, result) for result in results if is_touching(result)]
        rows = Rows(Device(transmitters=tuple(result.transmitter for result in results)))
        for notice in evaluation_notices(evaluation, rows, options):
            if notice.code not in _REPLACED_CODES:
                yield notice
    advice = "" if options.accept_near_field else ACCEPT_NEAR_FIELD
    if in_near_field:
        near_field_m = max(result.transmitter.near_field_m for _, result in in_near_field)
        where = _describe_nearness(in_near_field, near_field_text(near_field_m, site.length_unit))
        message = f"{where}, where the formula is only an estimate, and none for a small loop.{advice}"
        yield Notice("near-field", message, headline=True)
    if touching:
        where = _describe_nearness(touching, f"within {distance_text(_TOUCHING_M)}")
        message = (
            f"{where}, where an antenna's size and the body itself make any estimate doubtful. "
            f"This is a precaution of rflimits.{advice}"
        )
        yield Notice("at-antenna", message, headline=True)


def _describe_nearness(pairs: Sequence[tuple[str, TransmitterResult]], nearness: str) -> str:
    """Word pairs of a point's name and an antenna's result, as in "P, Q: within 20 cm of A"."""
    points = listed(point_name for point_name, _ in pairs)
    antennas = listed(result.name for _, result in pairs)
    return f"{points}: {nearness} of {antennas}"
