"""A record's cells as terms for the relations: numbers in SI units, by the role that they play."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache

from rflimits.errors import InputError
from rflimits.inputs.terms.bands import read_frequency
from rflimits.inputs.transmitter import QUANTITIES
from rflimits.quantities.physics import DIPOLE_GAIN, W_M2_PER_UNIT, from_db
from rflimits.quantities.units import M_PER_UNIT, parse_db, parse_gain_dbi, parse_power
from rflimits_tables.blocks import Block
from rflimits_tables.figures import TOLERANCE
from rflimits_tables.labels import Label, plain_label
from rflimits_tables.lexer import leading_number
from rflimits_tables.notation import cell_texts, is_blank

# The roles are a label's fields, except that a power is "conducted", "port" or "radiated" (an EIRP). Powers are in
# watts and frequencies in MHz; gains, losses and tolerances are factors. A record may offer several values for one.
Terms = Mapping[str, Sequence[float]]
EXPOSURE_RESULTS = ("density", "e_field", "h_field", "exclusion", "ratio", "min_distance")
_UNIT_SIZES = {unit.lower(): size for unit, size in {**W_M2_PER_UNIT, **M_PER_UNIT, "%": 0.01}.items()}
_SEARCHED = 8  # records
_MOST_VALUES = 12  # of one role, which bounds the combinations that a relation tries


class Printed(float):
    """A printed result, which remembers the `step` of its last digit."""

    step: float

    def __new__(cls, value: float, step: float) -> "Printed":
        printed = super().__new__(cls, value)
        printed.step = step
        return printed

    def fits(self, value: float) -> bool:
        """Tell whether `value` is near enough to show where this came from. Its inputs were rounded too."""
        return abs(value - self) <= max(self.step, 2 * TOLERANCE * self)


@lru_cache(maxsize=20_000)
def terms_of(label: Label, cell: str) -> Terms:
    """Read one cell under a label. The result is empty where the cell cannot have that meaning."""
    terms: dict[str, list[float]] = {}
    if label.field and not is_blank(cell):
        with suppress(InputError, OverflowError, ValueError):
            for text in cell_texts(cell, label):
                for role, value in _read(label, text):
                    terms.setdefault(role, []).append(value)
    return terms


def _read(label: Label, text: str) -> Iterator[tuple[str, float]]:
    """Yield the role and value of a text with its unit, unless the value is beyond anything real."""
    field = label.field or ""
    if field == "power":
        power = parse_power(text)
        if 1e-15 < power.power_w < 1e8:
            power_w = power.power_w * (DIPOLE_GAIN if power.kind == "erp" else 1)
            role = "radiated" if power.kind != "conducted" else "port" if label.port else "conducted"
            for tolerance_db in sorted({0, power.tune_up_db or 0}):
                yield role, power_w * from_db(tolerance_db)
    elif field == "gain":
        if -60 < (gain_dbi := parse_gain_dbi(text)) < 80:
            yield field, from_db(gain_dbi)
    elif field == "frequency":
        for end_mhz in read_frequency(text)[:2]:
            yield field, end_mhz
    elif field in ("added_gain", "tune_up", "loss"):
        if 0 <= (decibels := parse_db(text)) < 30:
            yield field, from_db(-decibels if field == "loss" else decibels)
    elif field in ("chains", "carriers"):
        yield field, leading_number(text)[0]
    elif field in ("duty", "time_share"):
        if 0 < (share := QUANTITIES["duty"][1](text)) <= 1:
            yield field, share
    elif field in ("distance", "reflection", "on_time", "off_time"):
        if 0 < (value := QUANTITIES[field][1](text)) <= 1e9:
            yield field, value
    elif field in (*EXPOSURE_RESULTS, "limit"):
        number, half_digit = leading_number(text)
        size = _UNIT_SIZES.get(re.sub(r"^[-+ .0-9]*(e[-+]?[0-9]+)?|[ ^]", "", text.lower()), 1.0)
        if number > 0:
            yield field, Printed(number * size, 2 * half_digit * size)


def printed_in(label: Label, cell: str) -> tuple[float, float]:
    """Return the printed result in a cell and the step of its last digit, or two zeros if it holds none."""
    for value in terms_of(label, cell).get(label.field or "", ()):
        if isinstance(value, Printed):
            return value, value.step
    return 0, 0


def merged(parts: Iterable[Terms]) -> Terms:
    """Join several sets of terms, keeping the values that each has for a role."""
    terms: dict[str, list[float]] = {}
    for part in parts:
        for role, values in part.items():
            terms[role] = [*terms.get(role, ()), *values][:_MOST_VALUES]
    return terms


def without(terms: Terms, *roles: str) -> dict[str, Sequence[float]]:
    return {role: values for role, values in terms.items() if role not in roles}


def record_terms(block: Block, number: int) -> Terms:
    """Gather the terms of one record. What is stated above the table or in a heading serves the roles that it lacks."""
    own = merged(terms_of(label, block.column(label)[number]) for label in block.labels)
    terms = {**merged(terms_of(value.label, value.cell) for value in block.stated), **own}
    if "on_time" in terms and "off_time" in terms:
        terms["time_share"] = [terms["on_time"][0] / (terms["on_time"][0] + terms["off_time"][0])]
    return terms


def sampled_records(block: Block) -> range:
    """Choose the records that a reading is tried on. They are spread out, as later rows may be of another kind."""
    return range(len(block))[:: math.ceil(len(block) / _SEARCHED) or 1]


def sampled_terms(block: Block, context: Terms) -> list[Terms]:
    """Gather the terms of those records. `context` serves the roles that a record lacks."""
    return [{**context, **record_terms(block, number)} for number in sampled_records(block)]


def highest_value(block: Block, labels: Iterable[Label], number: int) -> float:
    """Return the highest value that a record has under any of `labels`, or NaN if it has none."""
    terms = merged(terms_of(label, block.column(label)[number]) for label in labels)
    return max(map(max, terms.values()), default=math.nan)


def given_terms(key: str, value: object) -> Terms:
    """Read the value of an option, or one that is stated elsewhere in the file."""
    return terms_of(plain_label(key), str(value))
