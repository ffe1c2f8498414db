"""Basic restrictions, such as SAR limits, as `limits`, `show` and reports print them."""

from collections.abc import Iterator, Sequence

from rflimits.catalog.restrictions import Restriction
from rflimits.output import cells
from rflimits.output.blocks import ABSENT, Block, Grid, Heading, bullet_list

_TITLES = {
    ("sar", "whole-body"): "SAR, whole body",
    ("sar", "head-trunk"): "SAR, head and trunk",
    ("sar", "limbs"): "SAR, limbs",
    ("absorbed-power-density", "surface"): "Absorbed power density",
    ("power-density", "surface"): "Incident power density",
}


def restriction_title(restriction: Restriction) -> str:
    """Name what a restriction limits: "SAR, head and trunk"."""
    return _TITLES[restriction.quantity, restriction.part]


def restrictions_table(restrictions: Sequence[Restriction], heading_level: int = 3) -> Iterator[Block]:
    """Show one edition's basic restrictions in full, with their citations."""
    if not restrictions:
        return
    rows = [
        [
            restriction.tier,
            restriction_title(restriction),
            cells.frequency(restriction.low_mhz, restriction.high_mhz) if restriction.low_mhz else ABSENT,
            restriction.limit_text,
            cells.number(restriction.averaging_min),
        ]
        for restriction in restrictions
    ]
    yield Heading("Basic restrictions", heading_level)
    yield Grid(["Tier", "Quantity", "f (MHz)", "Limit", "Time\n(min)"], rows, "lwlwr")
    sources = (f"{r.citation} ({r.confirmed or r.evidence}). {r.note or ''}".strip() for r in restrictions)
    yield from bullet_list(sources)
