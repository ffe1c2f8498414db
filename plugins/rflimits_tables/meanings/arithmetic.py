"""Whether a record's inputs give its printed results. It settles what a heading leaves open, and judges nothing."""

import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any

from rflimits.errors import InputError
from rflimits.inputs.terms.bands import read_frequency
from rflimits.inputs.transmitter import QUANTITIES
from rflimits.quantities.physics import DIPOLE_GAIN, W_M2_PER_UNIT, from_db
from rflimits.quantities.units import M_PER_UNIT, parse_db, parse_gain_dbi, parse_power
from rflimits_exemptions.sar_exclusion import bundled_exclusion, round_half_up
from rflimits_tables.blocks import Block
from rflimits_tables.labels import TRANSMITTERS, Label
from rflimits_tables.lexer import leading_number
from rflimits_tables.notation import cell_texts, is_blank

# What a record offers for each term, in SI units. A printed figure is (value, step of its last digit).
Terms = Mapping[str, Sequence[Any]]
EXPOSURE_RESULTS = ("density", "e_field", "h_field", "exclusion", "ratio", "min_distance")
_FACTORS = ("tune_up", "added_gain", "loss", "duty", "time_share", "carriers", "chains", "reflection")
_SIZES = {unit.lower(): size for unit, size in {**W_M2_PER_UNIT, **M_PER_UNIT, "%": 0.01}.items()}
_SLACK = 0.01  # the inputs are rounded too


@lru_cache(maxsize=20_000)
def terms_of(label: Label, cell: str) -> Terms:
    """Empty where the cell cannot have this meaning."""
    terms: dict[str, list[Any]] = {}
    if label.field and not is_blank(cell):
        with suppress(InputError, OverflowError, ValueError):
            for text in cell_texts(cell, label):
                for term, value in _terms(label, text):
                    terms.setdefault(term, []).append(value)
    return terms


def _terms(label: Label, text: str) -> Iterator[tuple[str, Any]]:
    field = label.field or ""
    if field == "power":
        power = parse_power(text)
        if not 1e-15 < power.power_w < 1e8:
            return
        size = power.power_w * (DIPOLE_GAIN if power.kind == "erp" else 1)
        term = "radiated" if power.kind != "conducted" else "port" if label.port else "conducted"
        yield from ((term, size * from_db(db)) for db in {0, power.tune_up_db or 0})
    elif field == "gain":
        yield from [("gain", from_db(dbi))] if -60 < (dbi := parse_gain_dbi(text)) < 80 else []
    elif field == "frequency":
        yield from (("frequency", end_mhz) for end_mhz in read_frequency(text)[:2])
    elif field in ("added_gain", "tune_up", "loss"):
        yield from ([(field, from_db(-db if field == "loss" else db))] if 0 <= (db := parse_db(text)) < 30 else [])
    elif field in ("chains", "carriers"):
        yield field, leading_number(text)[0]
    elif field in ("duty", "time_share"):
        yield from [(field, share)] if 0 < (share := QUANTITIES["duty"][1](text)) <= 1 else []
    elif field in ("distance", "reflection"):
        yield from [(field, value)] if 0 < (value := QUANTITIES[field][1](text)) <= 1e9 else []
    elif field in (*EXPOSURE_RESULTS, "limit"):
        number, half = leading_number(text)
        size = _SIZES.get(re.sub(r"^[-+ .0-9]*(e[-+]?[0-9]+)?|[ ^]", "", text.lower()), 1.0)
        yield from [(field, (number * size, 2 * half * size))] if number > 0 else []


def printed_in(label: Label, cell: str) -> tuple[float, float]:
    """A printed result and the step of its last digit, or zeros."""
    value, step = terms_of(label, cell).get(label.field or "", [(0, 0)])[0]
    return value, step


def merged(parts: Iterable[Terms]) -> Terms:
    terms: dict[str, list[Any]] = {}
    for part in parts:
        for term, values in part.items():
            terms[term] = [*terms.get(term, ()), *values][:12]
    return terms


def record_terms(block: Block, number: int) -> Terms:
    own = merged(terms_of(label, block.cells[label.index][number]) for label in block.labels if not label.doubtful)
    at = [given_terms("distance", label.distance) for label in block.of(*EXPOSURE_RESULTS) if label.distance]
    return {**merged([*(terms_of(value.label, value.cell) for value in block.stated), *at]), **own}


def given_terms(key: str, value: object) -> Terms:
    """Of an option, or of something stated elsewhere."""
    return terms_of(_plain_label(key), str(value))


@cache
def _plain_label(key: str) -> Label:
    return TRANSMITTERS.meaning(Label(0, key), key)


def reproduces(terms: Terms, slips: Sequence[float] = (1,)) -> bool | None:
    """Whether any fair choice among the inputs gives a printed result. None if nothing can be told.

    `slips` are factors by which a printed density may be off. With no exposure result, a printed EIRP is the result.
    """
    if not any(field in terms for field in EXPOSURE_RESULTS):
        return gives_eirp(terms)
    told = None
    for field, values in _results(terms):
        for printed, step in terms.get(field, ()):
            if any(abs(v * slip - printed) <= max(step, _SLACK * printed) for v in values for slip in slips):
                if printed >= 9.5 * step:  # one digit could be chance
                    return True
            elif values:
                told = False
    return told


def printed_higher(terms: Terms) -> bool:
    """Whether a printed density or field is above all that the inputs could give."""
    computed = {field: max(values) for field, values in _results(terms) if values and field in ("density", "e_field")}
    return any(printed - step > top * 1.25 for field, top in computed.items() for printed, step in terms.get(field, ()))


def gives_eirp(terms: Terms) -> bool | None:
    radiated, computed = terms.get("radiated", ()), _eirps({**terms, "radiated": ()})
    if not radiated or not computed:
        return None
    return any(math.isclose(a, b, rel_tol=_SLACK / 2) for a in radiated for b in computed)


def effect(terms: Terms) -> tuple[str, str]:
    """The highest EIRP and the nearest distance, roughly."""
    highest_w = max(_eirps(terms) or _conducted(terms) or [0])
    return f"{math.log10(highest_w or 1) * 10:.0f}", f"{min(terms.get('distance', [0])):.2g}"


def mostly(answers: Iterable[bool | None]) -> bool | None:
    """An exhibit may be wrong in some rows, but a meaning must hold in most."""
    told = [answer for answer in answers if answer is not None]
    return told.count(True) * 2 > len(told) if told else None


def _conducted(terms: Terms) -> list[float]:
    ports = terms.get("port", ())
    return [*terms.get("conducted", ()), *ports, *([sum(ports)] if len(ports) > 1 else ())]


def _scaled(powers_w: Iterable[float], terms: Terms) -> list[float]:
    factors = [{1.0, *terms[term][:2]} for term in _FACTORS if term in terms]
    return [power_w * math.prod(choice) for power_w in set(powers_w) for choice in itertools.product(*factors)]


def _eirps(terms: Terms) -> list[float]:
    through_gain = (power_w * gain for power_w in _conducted(terms) for gain in terms.get("gain", ()))
    return _scaled([*through_gain, *terms.get("radiated", ())], terms)


def _results(terms: Terms) -> Iterator[tuple[str, list[float]]]:
    eirps_w, distances_m = _eirps(terms), set(terms.get("distance", ()))
    densities = [eirp_w / (4 * math.pi * m * m) for eirp_w in eirps_w for m in distances_m]
    limits = [limit for limit, _ in terms.get("limit", ())]
    yield "density", densities
    if "e_field" in terms or "h_field" in terms:
        yield "e_field", [math.sqrt(density * 377) for density in densities]
        yield "h_field", [math.sqrt(density / 377) for density in densities]
    if "density" not in terms:
        yield "ratio", [density / limit for density in densities for limit in limits]
        yield "min_distance", [math.sqrt(w / (4 * math.pi * limit)) for w in eirps_w for limit in limits]
    if "exclusion" in terms:  # with the power as it stands, or rounded first
        powers_mw = [power_w * 1000 for power_w in _scaled([*_conducted(terms), *terms.get("radiated", ())], terms)]
        powers_mw += [*(eirp_w * 1000 for eirp_w in eirps_w), *map(round_half_up, powers_mw)]
        inputs = itertools.product(powers_mw, [m * 1000 for m in distances_m], set(terms.get("frequency", ())))
        yield "exclusion", list(itertools.starmap(bundled_exclusion().figure, inputs))
