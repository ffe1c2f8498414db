"""The regions of a dish: where each starts and ends, and its density."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from rflimits.devices.transmitter import FAR_FIELD, Transmitter
from rflimits.errors import InputError
from rflimits.exposure.results import RegionResult
from rflimits.quantities.physics import W_M2_PER_UNIT
from rflimits.quantities.units import M_PER_UNIT
from rflimits_audit.checks import Check, Skipped, Slip, false_claim, outcome_of
from rflimits_audit.cited_rules import Basis, Rule, tier_named
from rflimits_audit.known_mistakes import POINT_SLIPS
from rflimits_audit.levels import printed_level, result_of
from rflimits_audit.passages import Stated
from rflimits_audit.printed import PrintedResult, read
from rflimits_tables.blocks import Place, Value
from rflimits_tables.labels import Label
from rflimits_tables.transmitters import TransmitterRow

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
_DISTINCT = [name for name in _REGIONS if name != "transition"]  # which has a range of densities
_SPREAD = (0.98, 1.02)  # labs round the wavelength and the efficiency to two digits
_SATISFIES = r"(?i)(?<!not )\b(satisf|complies|compliant|meets|pass|no hazard)"


def is_region(row: TransmitterRow, value: Value) -> bool:
    of_dish = bool(row.transmitter.diameter_m and _named(value.label.heading))
    return value.label.field in ("near_field", "far_field") or (value.label.field == "density" and of_dish)


def without_regions(row: TransmitterRow) -> TransmitterRow:
    """A study's form runs on through its formulas, whose results are better read from the text as it stands."""
    if not row.transmitter.diameter_m or not any(is_region(row, value) for value in row.values):
        return row
    return replace(row, values=[value for value in row.values if not _may_be_region(value.label)])


def _may_be_region(label: Label) -> bool:
    if label.field == "limit":
        return label.inferred
    return label.field in ("density", "near_field", "far_field") or not (label.field or label.has("diameter"))


def _named(text: str) -> str | None:
    return next((name for name, pattern in _REGIONS.items() if re.search(pattern, text, re.IGNORECASE)), None)


def check_region(row: TransmitterRow, value: Value, rule: Rule, basis: Basis) -> Check | Skipped:
    printed = printed_level(row, value) if value.label.field == "density" else read(value, M_PER_UNIT)
    return _check(row, _named(value.label.heading) or "", printed, value.place, rule, basis)


def check_stated_region(
    stated: Stated, printed: PrintedResult, dishes: Sequence[TransmitterRow], rule: Rule, basis: Basis
) -> list[Check]:
    """A study prints its regions in prose, or in a table of their own. Empty if the figure is no region's."""
    label, _, where = stated.value
    is_length = label.field in ("near_field", "far_field")
    if not (is_length or label.field == "density"):
        return []
    name = _named(label.heading if is_length else stated.lead) or _named(label.heading)
    name = name or (None if stated.line else _named(stated.title))
    # A dish is fenced, so a claim that names no tier may be for workers.
    rule = rule._replace(tier=tier_named(label.heading) or tier_named(stated.title) or "occupational")
    outcomes = (
        _check(row, each, printed, where, rule, basis) for row in dishes for each in ([name] if name else _DISTINCT)
    )
    checks = [each for each in outcomes if isinstance(each, Check)]
    is_sure = name and len(dishes) == 1
    if not (check := next((each for each in checks if each.outcome != "wrong" or is_sure), None)):
        return []
    claims = (i for i, cell in enumerate(stated.line.cells if stated.line else ()) if re.search(_SATISFIES, cell))
    column = next(claims, None)
    if stated.line and column == (where.column or 0) + 1 and (check.ratio or 0) > 1:
        return [check, false_claim(where._replace(column=column), stated.line.cell(column or 0), check.ratio)]
    return [check]


def _check(
    row: TransmitterRow, name: str, printed: PrintedResult, where: Place, rule: Rule, basis: Basis
) -> Check | Skipped:
    try:
        regions = {region.name: region for region in result_of(_as_dish(row.transmitter, basis), rule, basis).regions}
    except InputError as error:
        return Skipped(str(error))
    if not regions:
        return Skipped("no diameter of a dish is given", counts=False)
    if printed.unit in M_PER_UNIT:
        if name not in ("near field", "far field") or not (region := regions.get(name)):
            return Skipped("no model gives this region", counts=False)
        what, right = ("start", region.start_m) if region.start_m else ("end", region.end_m or 0)
        return Check("region", f"{what} of the {name}", where, printed, right, outcome_of(printed, [right], _SPREAD))
    rights = list(_densities(row, name, regions))
    outcome = outcome_of(printed, rights, _SPREAD)
    if name == "transition" and outcome == "wrong" and printed.agrees(regions["far field"].s_w_m2, rights[0]):
        return Skipped("it is below the highest of the transition region, and may be for some point within it")
    if not rights or (name == "aside" and outcome == "wrong"):
        return Skipped("no model gives this region")
    right = min(rights, key=lambda other: abs(other - printed.figure.value)) if outcome != "wrong" else rights[0]
    slips = tuple(s for s in _slips(printed.size) if outcome_of(printed, [right * s.density], _SPREAD) == "right")
    some = next(iter(regions.values()))
    ratio = right * some.ratio / some.s_w_m2
    return Check("density", f"density ({name})", where, printed, right, outcome, slips, 1, ratio)


def _as_dish(transmitter: Transmitter, basis: Basis) -> Transmitter:
    offers = basis.brief.request.plugins.offers("model")
    model = next((offer.name for offer in offers if "diameter_m" in offer.item.needs), FAR_FIELD)
    is_dish = transmitter.model == FAR_FIELD and transmitter.diameter_m and transmitter.antenna_w
    return replace(transmitter, model=model) if is_dish else transmitter


def _densities(row: TransmitterRow, name: str, regions: dict[str, RegionResult]) -> Iterator[float]:
    """The right one, and then others that are as fair."""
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
        if value.label.has("diameter") and _named(value.label.heading) == "feed":
            with suppress(InputError, ZeroDivisionError):
                shrunk = math.pow((row.transmitter.diameter_m or 0) / read(value, M_PER_UNIT).figure.value, 2)
                yield from (surface.s_w_m2 * shrunk, surface.s_w_m2 * shrunk / 2)


def _slips(size: float) -> Iterator[Slip]:
    yield from POINT_SLIPS
    for unit, other in W_M2_PER_UNIT.items():
        yield Slip("wrong-unit", f"the figure is in {unit}", size / other)
