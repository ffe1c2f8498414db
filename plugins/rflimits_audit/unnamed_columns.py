"""Columns of a results table that the reader could not name, tried as results and as factors of the results."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from rflimits.errors import InputError, Notice, quote
from rflimits.quantities.physics import MICROTESLA_PER_A_M, from_db
from rflimits.quantities.units import M_PER_UNIT, REFLECTIONS, normalise, plain_digits
from rflimits_audit.checks import RESULTS, Check, Outcome, Skipped, agreeing, outcome_of
from rflimits_audit.cited_rules import Basis, Rule
from rflimits_audit.known_mistakes import spread
from rflimits_audit.levels import UNITS, check_as, result_of
from rflimits_audit.printed import POWER_UNITS, PrintedResult, number
from rflimits_tables.blocks import Value
from rflimits_tables.labels import TRANSMITTERS, Label
from rflimits_tables.transmitters import TransmitterRow

Column = list[tuple[int, TransmitterRow, Value]]  # each cell with its row, and the row's number
_OF_RESULT = ("safe", "safety", "compliance", "controlled", "uncontrolled", "occupational", "public")
_OF_FACTOR = ("factor", "duty", "relative", "pattern", "number", "count", "time", "cycle", "reduction")
_OF_SIZE = ("height", "length", "diameter", "wavelength", "area", "pi")
_MOST_FACTORS = 3
_DBI_STEP = 0.1  # an allowed gain is rounded down


def unknown_columns(rows: Sequence[TransmitterRow], first: int) -> dict[Label, Column]:
    """Those that hold numbers. `first` is the number of the first row."""
    columns: dict[Label, Column] = {}
    for number_, row in enumerate(rows, first):
        for value in row.values:
            if value.label.field in (None, "ignore") and value.label.heading and _leading(value) is not None:
                columns.setdefault(value.label, []).append((number_, row, value))
    return columns


def _leading(value: Value) -> str | None:
    """The number in a cell that holds nothing else but a unit."""
    found = re.fullmatch(r"([-+]?[0-9]+(?:[.,][0-9]+)?) ?\(?(?:%|[a-zA-Z]{1,6})?\)?", normalise(value.cell))
    with suppress(InputError):
        return found and plain_digits(found[1], value.label.mark if value.label.mark in (".", ",") else ".")
    return None


def check_column(label: Label, column: Column, rule: Rule, basis: Basis) -> list[Check]:
    """As the result that its heading names, or that gives most of its cells."""
    rule = basis.for_label(label, [rule])[0]
    for kind in (_distance, _limit, _gain, _flux, _power):
        with suppress(InputError):
            found = ((number_, row, kind(row, value, rule, basis)) for number_, row, value in column)
            checks = [check._replace(row=n, name=row.transmitter.name) for n, row, check in found if check]
            if checks and (agreeing(checks) * 2 > len(column) or _is_named(label, checks[0].code)):
                return checks
    return []


def _is_named(label: Label, code: str) -> bool:
    if code == "distance":
        return label.has("distance") and label.has(*_OF_RESULT)
    return code == "max-gain" or (code == "power" and label.has("higher", "greater"))


def _unit(value: Value) -> str:
    return TRANSMITTERS.understand(re.sub(r"^[^a-zA-Z%]*(.*)", r"(\1)", value.cell)).unit or value.label.unit or ""


def _printed(value: Value, size: float) -> PrintedResult:
    return number(f"{_leading(value)} {_unit(value)}", _unit(value), size)


def _distance(row: TransmitterRow, value: Value, rule: Rule, basis: Basis) -> Check | None:
    is_length = _unit(value) in M_PER_UNIT and not value.label.has(*_OF_SIZE)
    return check_as("min_distance", row, value, rule, basis) if is_length else None


def _limit(row: TransmitterRow, value: Value, rule: Rule, basis: Basis) -> Check | None:
    return check_as("limit", row, value, rule, basis) if _unit(value) in UNITS["limit"] else None


def _gain(row: TransmitterRow, value: Value, rule: Rule, basis: Basis) -> Check | None:
    """The highest gain that keeps within the limit. The radio rules may allow less, so a lower one is no fault."""
    if _unit(value) != "dBi" or not value.label.has("allowable", "allowed", "permitted", "permissible", "meet"):
        return None
    conducted = row.transmitter.power_kind == "conducted"
    transmitter = replace(row.transmitter, gain_dbi=0.0) if conducted else row.transmitter
    ratio = result_of(transmitter, rule, basis).ratio
    if not conducted or not ratio or value.label.has("erp", "eirp"):
        return None
    gain_dbi, most_dbi = float(_leading(value) or 0), -10 * math.log10(ratio)
    if abs(gain_dbi) > 100:
        return None
    printed = number(f"{from_db(gain_dbi):.9f}")
    printed = printed._replace(figure=printed.figure._replace(text=f"{gain_dbi:g} dBi"))
    half_db = 0.5 * 10.0 ** -len((_leading(value) or "").partition(".")[2])
    outcome = "wrong" if gain_dbi > most_dbi + max(half_db, _DBI_STEP / 2) else "right"
    text = f"at most {most_dbi:.2f} dBi"
    return Check("max-gain", "allowed gain", value.place, printed, 1 / ratio, outcome, (), -1, None, text)


def _flux(row: TransmitterRow, value: Value, rule: Rule, basis: Basis) -> Check | None:
    if _unit(value) != "uT" or value.label.has("limit", "limits", "level"):
        return None
    if not (h_a_m := result_of(row.transmitter, rule, basis).h_a_m):
        return None
    printed, right = _printed(value, 1.0), h_a_m * MICROTESLA_PER_A_M
    outcome = outcome_of(printed, [right], spread(row, 0.5))
    return Check("field", "flux density", value.place, printed, right, outcome, (), 2)


def _power(row: TransmitterRow, value: Value, rule: Rule, basis: Basis) -> Check | None:
    """The time-averaged power, or the higher of that and the radiated power, which exemptions compare."""
    transmitter, label = row.transmitter, value.label
    if (
        _unit(value) not in POWER_UNITS
        or not transmitter.conducted_w
        or (label.field and not _is_named(label, "power"))
    ):
        return None
    printed = _printed(value, POWER_UNITS[_unit(value)])
    # "The greater of the two" means the radiated power that the row prints.
    kind = label.radiated or (_is_named(label, "power") and max(other.label.radiated or "" for other in row.values))
    radiated_w = {"EIRP": transmitter.eirp_w, "ERP": transmitter.erp_w}.get(kind or "", 0)
    right = max(transmitter.conducted_w, radiated_w) if label.has("higher", "greater") else radiated_w
    right = right or transmitter.conducted_w
    outcome = outcome_of(printed, [right * transmitter.duty, right], spread(row))
    return Check("power", "power", value.place, printed, right * transmitter.duty, outcome)


def unexplained(label: Label, column: Column, checks: Sequence[Check]) -> Skipped | None:
    """A column that may be a result: one after the inputs, or any where no other result was checked."""
    _, row, value = column[0]
    inputs = [other.label.index for other in row.of("power", "gain") if not other.label.source]
    has_result = any(check.code in RESULTS for check in checks)
    is_figure = not _unit(value) and "." in (_leading(value) or "") and label.row is None  # a form lists constants too
    is_measure = is_figure or _unit(value) in (*M_PER_UNIT, "%", "uT")
    is_late = label.index > max(inputs, default=0) and not label.has(*_OF_SIZE)
    varies = len({value.cell for _, _, value in column}) > 1
    is_likely = not label.field and is_measure and is_late and (varies or not has_result)
    if _may_be_factor(label, column) or not (is_likely or _unit(value) in UNITS["limit"]):
        return None
    return Skipped(f"the figures under {quote(label.heading)}, which may be results; name them with --column")


def with_factors(outcomes: Sequence[Outcome], columns: dict[Label, Column], text: str) -> list[Outcome]:
    """Results that do not follow from what was understood are no findings while a column may explain them."""
    results = [c for c in outcomes if isinstance(c, Check) and c.code in RESULTS and c.sense > 0]
    labels = [label for label, column in columns.items() if _may_be_factor(label, column)][:_MOST_FACTORS]
    wrong = [check for check in results if check.outcome == "wrong"]
    reflections = list(REFLECTIONS.values()) if re.search("(?i)reflection", text) else [1.0]
    if not wrong or not (labels or reflections[1:]):
        return list(outcomes)
    for reflection, *ways in product(reflections, *(_WAYS for _ in labels)):
        factors = dict.fromkeys((check.row for check in results), reflection)
        for label, way in zip(labels, ways, strict=True):
            for number_, _, value in columns[label]:
                factors[number_] = factors.get(number_, 1) * _factor(value, way)
        if all(_scaled(check, factors[check.row]).outcome != "wrong" for check in results):
            used = [quote(label.heading) for label, way in zip(labels, ways, strict=True) if way]
            used += [f"a reflection factor of {reflection:g}"] * (reflection != 1)
            notice = Notice("inferred", f"The results follow with {' and '.join(used)}, so they were checked so.")
            scaled = (_scaled(o, factors.get(o.row, 1)) if isinstance(o, Check) else o for o in outcomes)
            return [notice, *(o for o in scaled if not (isinstance(o, Check) and _is_void(o)))]
    if not labels or len(wrong) < len(results) or any(not slip.loose for check in wrong for slip in check.slips):
        return list(outcomes)
    headings = ", ".join(quote(label.heading) for label in labels)
    skipped = Skipped(f"the results, which do not follow without {headings}; say what that is with --column")
    void = {*wrong, *(o for o in outcomes if isinstance(o, Check) and o.code == "verdict")}
    return [skipped, *(o for o in outcomes if o not in void)]


_WAYS = (0, 1, -1, 2)  # the power to which a column's value enters


def _may_be_factor(label: Label, column: Column) -> bool:
    unit = _unit(column[0][2])
    is_neutral = all(_factor(value, 1) == 1 for _, _, value in column)
    return not (label.field or is_neutral) and (unit in ("dB", "%") or (unit in ("", "x") and label.has(*_OF_FACTOR)))


def _factor(value: Value, way: float) -> float:
    amount, unit = float(_leading(value) or 1), _unit(value)
    factor = from_db(max(min(amount, 100), -100)) if unit == "dB" else amount / 100 if unit == "%" else amount
    return float(factor**way) if 1e-12 < factor < 1e12 else 1.0


def _scaled(check: Check, factor: float) -> Check:
    """As it would be with so much more exposure. A radiated power may stand before or after the factor."""
    ratio = check.ratio and check.ratio * factor
    if check.sense <= 0 or check.code not in (*RESULTS, "eirp") or factor == 1:
        return check._replace(ratio=ratio)
    right = check.right * factor ** (1 / check.sense)
    outcome = outcome_of(check.printed, [right], (0.99, 1.01))
    if check.code == "distance" and check.printed.is_near(right) and right <= check.printed.figure.value:
        outcome = "right"  # rounded up
    if outcome == "wrong" and check.code == "eirp":
        return check
    return check._replace(right=right, outcome=outcome, ratio=ratio, slips=(), right_text=None)


def _is_void(check: Check) -> bool:
    return check.code == "verdict" and (check.ratio or 0) <= 1
