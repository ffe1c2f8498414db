"""Basic restrictions, such as SAR limits, as `limits` and `show` print them."""

from collections.abc import Iterator, Sequence

from rflimits.catalog.restrictions import Restriction
from rflimits.output import cells
from rflimits.output.blocks import ABSENT, Block, Bullets, Grid, Heading

_TITLES = {
    ("sar", "whole-body"): "SAR, whole body",
    ("sar", "head-trunk"): "SAR, head and trunk",
    ("sar", "limbs"): "SAR, limbs",
    ("absorbed-power-density", "surface"): "Absorbed power density",
    ("power-density", "surface"): "Power density",
}


def restriction_text(restriction: Restriction) -> str:
    """Name a restriction with its limit: "SAR, head and trunk, 2 W/kg over 10 g"."""
    return f"{_TITLES[restriction.quantity, restriction.part]}, {restriction.limit_text}"


def restrictions_table(restrictions: Sequence[Restriction], heading_level: int = 3) -> Iterator[Block]:
    """Show one edition's basic restrictions in full, with their citations."""
    if not restrictions:
        return
    rows = [
        [
            restriction.tier,
            _TITLES[restriction.quantity, restriction.part],
            cells.frequency(restriction.low_mhz, restriction.high_mhz) if restriction.low_mhz else ABSENT,
            restriction.limit_text,
            cells.number(restriction.averaging_min),
        ]
        for restriction in restrictions
    ]
    yield Heading("Basic restrictions", heading_level)
    yield Grid(["Tier", "Quantity", "f (MHz)", "Limit", "Time\n(min)"], rows, "lwlwr")
    sources = (f"{r.citation} ({r.confirmed or r.evidence}). {r.note or ''}".strip() for r in restrictions)
    yield Bullets(list(dict.fromkeys(sources)))


def restrictions_summary(restrictions: Sequence[Restriction]) -> Iterator[Block]:
    """List the regimes by the restriction that usually decides: at the head and trunk, or on the skin.

    Only the tier of the first restriction is shown.
    """
    deciding = [r for r in restrictions if r.part in ("head-trunk", "surface") and r.tier == restrictions[0].tier]
    if not deciding:
        return
    regimes_by_limit: dict[str, list[str]] = {}
    for restriction in sorted(deciding, key=lambda r: (r.part, r.limit_w_kg or r.limit_w_m2)):
        limit = restriction_text(restriction)
        mark = "*" if restriction.evidence == "unverified" and not restriction.confirmed else ""
        regimes_by_limit.setdefault(limit, []).append(restriction.regime + mark)
    yield Heading(f"Basic restrictions, {deciding[0].tier}")
    yield Bullets([f"{limit}: {', '.join(dict.fromkeys(regimes))}" for limit, regimes in regimes_by_limit.items()])
