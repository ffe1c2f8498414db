"""Checking the regions of a dish: where each starts or ends, and its density."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from rflimits.devices.transmitter import FAR_FIELD
from rflimits.errors import InputError
from rflimits.exposure.results import RegionResult
from rflimits_audit.checks import Check, Skipped, checks_in, false_claim
from rflimits_audit.cited_rules import tier_named
from rflimits_audit.judged import JudgedRow
from rflimits_audit.known_mistakes import POINT_SLIPS, unit_slips
from rflimits_audit.passages import Stated
from rflimits_audit.printed import read
from rflimits_tables.blocks import Value

# How exhibits name a region. The first that fits decides, as "between feed and reflector" is not the reflector.
_REGIONS = {
    "aside": r"off[- ]?(?:axis|beam)|radome|behind|edge|side ?lobe",
    "feed": r"feed|flange|sub[- ]?reflector",
    "ground": r"ground",
    "transition": r"transition",
    "surface": r"surface|reflector",
    "near field": r"near[- ]?(?:field|zone)|^[rs]nf\b",
    "far field": r"far[- ]?(?:field|zone)|^[rs]ff\b",
}
_BOUNDS = ("near_field", "far_field")
_SPREAD = (0.98, 1.02)  # labs round the wavelength and the efficiency to two digits
_SATISFIES = r"(?i)(?<!not )\b(satisf|complies|compliant|meets|pass|no hazard)"


def _region_named(text: str) -> str | None:
    return next((name for name, pattern in _REGIONS.items() if re.search(pattern, text, re.IGNORECASE)), None)


def is_region(row: JudgedRow, value: Value) -> bool:
    is_of_dish = bool(row.transmitter.diameter_m and _region_named(value.label.heading))
    return value.label.field in _BOUNDS or (value.label.field == "density" and is_of_dish)


def without_regions(row: JudgedRow) -> JudgedRow:
    """Leave the regions out of a study's form. It runs on through formulas, whose results the text gives better."""
    if not row.transmitter.diameter_m or not any(is_region(row, value) for value in row.values):
        return row
    guessed_limits = [value for value in row.of("limit") if value.label.inferred]
    kept = [value for value in row.values if value.label.field or value.label.has("diameter")]
    return replace(
        row, values=[value for value in kept if value not in (*row.of("density", *_BOUNDS), *guessed_limits)]
    )


def check_stated_region(stated: Stated, dishes: Sequence[JudgedRow]) -> list[Check]:
    """Check a figure in prose or in a table of regions, and a pass beside it. Any other figure gets no check."""
    label, _, place = stated.value
    if label.field not in ("density", *_BOUNDS):
        return []
    name = _region_named(label.heading if label.field in _BOUNDS else stated.lead) or _region_named(label.heading)
    if not name and not stated.line:
        name = _region_named(stated.title)
    # A dish is fenced, so a claim that names no tier may be for workers.
    tier = tier_named(label.heading) or tier_named(stated.title) or "occupational"
    dishes = [dish.under(dish.rule._replace(tier=tier)) for dish in dishes]
    names = [name] if name else [each for each in _REGIONS if each != "transition"]  # which has a range of densities
    checks = checks_in(check_region(dish, stated.value, each) for dish in dishes for each in names)
    checks = [check for check in checks if not check.is_wrong or (name and len(dishes) == 1)][:1]
    next_column = (place.column or 0) + 1
    claim = stated.line.cell(next_column) if stated.line else ""
    if checks and (checks[0].ratio or 0) > 1 and re.search(_SATISFIES, claim):
        checks.append(false_claim(place._replace(column=next_column), claim, checks[0].ratio))
    return checks


def check_region(row: JudgedRow, value: Value, name: str | None = None) -> Check | Skipped:
    """Check the bound or the density of the region `name`, which is by default the one in the heading."""
    printed, name = read(value), name or _region_named(value.label.heading) or ""
    try:
        regions = _regions_of(row)
    except InputError as error:
        return Skipped(str(error))
    if not regions:
        return Skipped("no diameter of a dish is given", counts=False)
    if value.label.field in _BOUNDS:
        if name not in ("near field", "far field") or not (region := regions.get(name)):
            return Skipped("no model gives this region", counts=False)
        what, right = ("start", region.start_m) if region.start_m else ("end", region.end_m or 0)
        return Check("region", f"{what} of the {name}", value.place, printed, [right], spread=_SPREAD)
    rights, slips = list(_densities(row, name, regions)), (*POINT_SLIPS, *unit_slips(printed))
    check = Check("density", f"density ({name})", value.place, printed, rights, slips, _SPREAD) if rights else None
    if not check or (check.is_wrong and name == "aside"):
        return Skipped("no model gives this region")
    if check.is_wrong and name == "transition" and printed.figure.agrees(regions["far field"].s_w_m2, check.right):
        return Skipped("it is below the highest of the transition region, and may be for some point within it")
    if not check.is_wrong:
        rights.sort(key=lambda right: abs(right - printed.value))
    some = next(iter(regions.values()))
    check.ratio = check.right * some.ratio / some.s_w_m2
    return check


def _regions_of(row: JudgedRow) -> dict[str, RegionResult]:
    """Evaluate a row with the field model that takes a diameter, unless it names a model of its own."""
    if row.transmitter.model == FAR_FIELD and row.transmitter.diameter_m and row.transmitter.antenna_w:
        offers = row.basis.brief.request.plugins.offers("model")
        row = row.changed(model=next((offer.name for offer in offers if "diameter_m" in offer.item.needs), FAR_FIELD))
    return {region.name: region for region in row.result.regions}


def _densities(row: JudgedRow, name: str, regions: dict[str, RegionResult]) -> Iterator[float]:
    """Yield the right density of a region, and then others that are as fair."""
    if name == "aside":
        yield from (region.s_w_m2 for region in regions.values() if "off axis" in region.name)
    elif name in regions:
        yield regions[name].s_w_m2
    if not (surface := regions.get("surface")):
        return
    # The surface has 4P/A (OET 65, equation 11), or 2P/A in older studies. They give the ground P/A.
    if name in ("surface", "ground"):
        yield surface.s_w_m2 / (2 if name == "surface" else 4)
    for value in row.values if name == "feed" else ():
        if value.label.has("diameter") and _region_named(value.label.heading) == "feed":
            with suppress(InputError, ZeroDivisionError, OverflowError):
                shrunk = ((row.transmitter.diameter_m or 0) / read(value, "min_distance").value) ** 2
                yield from (surface.s_w_m2 * shrunk, surface.s_w_m2 * shrunk / 2)
