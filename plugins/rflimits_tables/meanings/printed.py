"""Rules that tell printed results from inputs, and from each other. Each gives a new label, or None."""

import math
import re
from dataclasses import replace
from itertools import permutations

from rflimits.quantities.physics import to_db, to_dbm
from rflimits_exemptions.sar_exclusion import bundled_exclusion
from rflimits_tables.blocks import Block
from rflimits_tables.declarations import BURST, MEAN, PLAIN, TIME_AVERAGED, TUNE_UP, rank
from rflimits_tables.labels import TRANSMITTERS, Label
from rflimits_tables.meanings.arithmetic import (
    EXPOSURE_RESULTS,
    Terms,
    gives_eirp,
    mostly,
    printed_in,
    record_terms,
    reproduces,
    terms_of,
)
from rflimits_tables.meanings.samples import SAMPLE, inferred, meant, sample
from rflimits_tables.notation import starts_with_number

_REGIONS = ("near", "far", "surface", "transition", "feed", "region", "reflector", "axis", "ground", "zone")
_LOWEST_LIMIT = {"density": 1, "e_field": 19}  # of any general rule, in W/m² and V/m
_THRESHOLD_DB = 13  # no tune-up or count of chains puts one power so far above all the others


def _is_exclusion_limit(cell: str) -> bool:
    """Tell whether a cell holds just a limit of the SAR test exclusion, such as `≤ 3.0`."""
    found = re.fullmatch(r"[<≤]? ?([0-9](?:\.[0-9]+)?)", cell)
    return found is not None and float(found[1]) in bundled_exclusion().limits


def _exclusion(label: Label, block: Block) -> Label | None:
    """Labs name a SAR exclusion figure, its limit and the yes or no alike."""
    if label.field not in ("verdict", "exclusion") or not (cells := sample(block, label)):
        return None
    if not all(map(starts_with_number, cells)):
        return None if any(map(starts_with_number, cells)) else meant(label, "verdict")
    computed = label.has("calc", "calculated", "calculation", "result", "results", "answer", "value")
    bounds = len(block.of("exclusion")) > 1 and all(_is_exclusion_limit(cell) for cell in cells)
    if bounds and label.has("threshold", "thresholds") and not label.has("calc", "calculated", "calculation"):
        return meant(label, "limit")
    if not computed and all(re.fullmatch(r"[<≤]? ?[0-9](\.[05]0*)?", cell) for cell in cells) and len(set(cells)) < 3:
        return meant(label, "limit")
    return meant(label, "exclusion")


def _before_its_limit(label: Label, block: Block) -> Label | None:
    """Whatever it is called, the bare figure just before a bare limit of 3 or 7.5 is a SAR exclusion figure."""
    if label.field not in (None, "ratio") or label.units or label.hint or block.of("exclusion", "density", "e_field"):
        return None
    limits = [sample(block, one) for one in block.of("limit") if one.index == label.index + 1 and not one.units]
    bounded = limits and limits[0] and all(_is_exclusion_limit(cell) for cell in limits[0])
    return meant(label, "exclusion") if bounded and all(map(starts_with_number, sample(block, label))) else None


def _second_density(label: Label, block: Block) -> Label | None:
    """Beside a clear density, a column that has only its unit may be anything."""
    clear = [one for one in block.of("density") if all(map(TRANSMITTERS.knows, one.words))]
    vague = label.field == "density" and label not in clear and not label.has("density", *_REGIONS)
    return meant(label, "ignore") if vague and clear and block.kind == "rows" else None


def _limit(label: Label, block: Block) -> Label | None:
    """A limit that has lost its name, or a result that bears a limit's."""
    if label.field == "limit" and label.has("requirement") and not any(map(starts_with_number, sample(block, label))):
        return meant(label, "ignore")  # it names the rule
    if label.field == "limit" and label.has("permissible") and not label.has("limit", "limits"):
        others = block.of(*EXPOSURE_RESULTS)
        limits = [other for other in block.of("limit") if other.has("limit", "limits")]
        return inferred(label, "density") if limits and not others and "W" in (label.unit or "") else None
    alike = [other for other in block.of(label.field or "") if not other.has(*_REGIONS)]
    if label.field not in _LOWEST_LIMIT or label not in alike or len(alike) < 2:
        return None
    computed = label.has("calculated", "estimated", "result", "predicted", "total", "sum") or label.distance
    if computed or block.of("limit", "diameter"):
        return None
    pair = (label, alike[alike[0] is label])
    own, beside = ([printed_in(one, cell)[0] for cell in block.cells[one.index][:SAMPLE]] for one in pair)
    # A result may exceed a limit that sounds like one. Any other is above it, and is not the same in another unit.
    sounding = [one for one in alike[1:] if one.has("level", "icnirp", "public", "population", "general", "permitted")]
    above = len(set(own)) <= 3 and all(a >= 1.1 * b for a, b in zip(own, beside, strict=True))
    likely = label in sounding if sounding else above
    return inferred(label, "limit") if likely and min(own, default=0) >= _LOWEST_LIMIT[label.field] else None


def _of_each_tier(label: Label, block: Block) -> Label | None:
    """A "controlled distance" beside an "uncontrolled distance" is how far each tier must keep."""
    pair = [one for one in block.labels if one.words in (("controlled", "distance"), ("uncontrolled", "distance"))]
    return inferred(label, "min_distance") if label in pair and len(pair) > 1 and block.of("limit") else None


def _separation(label: Label, block: Block) -> Label | None:
    """A "minimum" or "measurement" distance is the separation where the printed results need one."""
    if label.field not in ("min_distance", "test_range") or block.of("distance"):
        return None
    if any(one.distance for one in block.of(*EXPOSURE_RESULTS)) or any(
        v.label.field == "distance" for v in block.stated
    ):
        return None
    if label.field == "test_range":
        likely = bool(block.of(*EXPOSURE_RESULTS, "threshold")) and label.unit in ("mm", "cm")
    else:
        near_body = block.of("exclusion") or (label.unit == "mm" and not block.of("density", "e_field"))
        likely = bool(near_body) and not label.has("safe", "safety", "compliance", "required", "calculated", "mpe")
    return meant(label, "distance") if likely or _reproduced_with(label, block) else None


def _reproduced_with(label: Label, block: Block) -> bool:
    tried = replace(block, labels=tuple(meant(label, "distance") if one is label else one for one in block.labels))
    terms = [record_terms(tried, number) for number in range(min(len(block), SAMPLE))]
    # At a computed minimum distance the density equals the limit, which proves nothing.
    telling = [one for one in terms if one.keys() & {"density", "e_field", "exclusion"} and not _at_limit(one)]
    return bool(mostly(map(reproduces, telling)))


def _at_limit(terms: Terms) -> bool:
    return any(math.isclose(a[0], b[0], rel_tol=0.02) for a in terms.get("density", ()) for b in terms.get("limit", ()))


def _powers_w(block: Block, label: Label) -> list[float]:
    """NaN where there is none."""
    terms = (terms_of(meant(label, "power"), cell) for cell in block.cells[label.index][:SAMPLE])
    return [max((power_w for powers_w in one.values() for power_w in powers_w), default=math.nan) for one in terms]


def _apart_db(block: Block, label: Label, other: Label) -> list[float]:
    pairs = zip(_powers_w(block, label), _powers_w(block, other), strict=True)
    return [to_db(own_w / other_w) for own_w, other_w in pairs if not math.isnan(own_w + other_w)]


def _threshold(label: Label, block: Block) -> Label | None:
    """A "power level" far above every other power is the threshold that they are compared with."""
    others = [other for other in block.of("power") if other is not label]
    if label.field == "threshold" and block.kind == "form":  # "Test exclusion = 9.2 dBm" repeats the power
        return (
            meant(label, "ignore")
            if any(abs(x) < 0.02 for one in others for x in _apart_db(block, label, one))
            else None
        )
    if label.field != "power" or not label.has("level") or label.radiated or rank(label) != PLAIN or not others:
        return None
    apart_db = [x for other in others for x in _apart_db(block, label, other)]
    far = apart_db and min(apart_db) > _THRESHOLD_DB and not any(other.has("input") for other in others)
    return inferred(label, "threshold") if far and label.unit in ("mW", "W") else None


def adds_up(block: Block) -> bool:
    terms = [record_terms(block, number) for number in range(min(len(block), SAMPLE))]
    return bool(mostly(map(gives_eirp, terms)) or mostly(map(reproduces, terms)))


def _rounded_eirp(label: Label, block: Block) -> Label | None:
    """A "tune-up power" after the EIRP is one if it is that rounded up, or has no gain; so is the same again in mW."""
    if label.field != "power" or label.radiated or label.has("conducted") or label.unit == "dBuV/m":
        return None
    for eirp in (other for other in block.of("power") if other.radiated == "EIRP" and other.index < label.index):
        apart_db = _apart_db(block, label, eirp)
        if eirp.inferred and apart_db and all(abs(x) < 0.05 for x in apart_db):
            return replace(inferred(label, "eirp"), hint=None, words=eirp.words)
        if not block.of("gain"):
            if rank(label) >= TUNE_UP and max(apart_db, default=0) > 0 and block.kind == "rows":
                return inferred(label, "eirp")
            continue
        gains = [terms_of(gain, cell).get("gain", [1])[0] for gain in block.of("gain") for cell in sample(block, gain)]
        whole = all(abs(2 * to_dbm(w) - round(2 * to_dbm(w))) < 1e-6 for w in _powers_w(block, label) if w > 0)
        close = apart_db and all(0 <= x + 1e-9 < 1 for x in apart_db) and min(gains, default=0) > 1.2
        if rank(label) >= TUNE_UP and whole and close and not block.of(*EXPOSURE_RESULTS):
            return inferred(label, "eirp")
    return None


def _greater(label: Label, block: Block) -> Label | None:
    """An exemption compares the greater of the conducted and the radiated power, which is printed after both."""
    if (label.field or label.hint) != "power" or label.radiated or not (block.of("gain") and block.of("threshold")):
        return None
    before = [one for one in block.of("power") if one.index < label.index]
    if len({bool(one.radiated) for one in before}) < 2 or rank(label) != PLAIN:
        return None
    own, *others = (_powers_w(block, one) for one in (label, *before))
    greater = all(abs(to_db(w / max(row))) < 0.05 for w, *row in zip(own, *others, strict=True))
    again = any(all(abs(x) < 0.05 for x in _apart_db(block, label, one)) for one in before if not one.radiated)
    return meant(label, "ignore") if greater and not again else None


def _averaged(label: Label, block: Block) -> Label | None:
    """An "average" beside a burst power, or an average EIRP beside the highest, has the duty factor in it."""
    if label.field != "power" or not label.has(*MEAN) or label.has(*BURST, *TIME_AVERAGED):
        return None
    twins = [one for one in block.of("power") if one.has(*BURST) or (label.radiated and one.radiated and one != label)]
    if not block.of(*EXPOSURE_RESULTS) or not any(x < -0.5 for one in twins for x in _apart_db(block, label, one)):
        return None
    # Unless the printed results are those of the burst.
    means = [one for one in block.of("power") if one.has(*MEAN) and not one.has(*BURST) and one.radiated]
    without = replace(block, labels=tuple(one for one in block.labels if one not in (label, *means, *block.of("duty"))))
    if all(reproduces(record_terms(without, number)) for number in range(min(len(block), SAMPLE))):
        return None
    return replace(label, words=(*label.words, TIME_AVERAGED[0]))


def _with_duty(label: Label, block: Block) -> Label | None:
    """A power that is another times the duty factor is its time average, whatever the two are called."""
    duties = [one for one in block.labels if (one.field or one.hint) == "duty"]
    powers = [one for one in block.labels if (one.field or one.hint) == "power" and one.units and not one.port]
    if len(duties) != 1 or label not in (*powers, *duties):
        return None
    cells = block.cells[duties[0].index][:SAMPLE]
    duties_db = [to_db(terms_of(meant(duties[0], "duty"), cell).get("duty", [1])[0]) for cell in cells]
    for mean, burst in permutations(powers[:8], 2) if min(duties_db, default=0) < -0.1 else ():
        apart_db = _apart_db(block, mean, burst)
        comparable = burst.field and burst.radiated == mean.radiated and len(apart_db) == len(duties_db)
        if comparable and all(abs(a - b) < 0.03 for a, b in zip(apart_db, duties_db, strict=True)):
            if label is mean and not label.has(*TIME_AVERAGED):
                return replace(meant(label, "power"), words=(*label.words, TIME_AVERAGED[0]), hint=None)
            if label in duties and not label.field:
                return replace(inferred(label, "duty"), hint=None)
    return None


RESULT_RULES = (
    *(_exclusion, _before_its_limit, _second_density, _limit, _threshold, _of_each_tier, _separation),
    *(_greater, _rounded_eirp, _with_duty, _averaged),
)
