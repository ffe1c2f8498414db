"""Each printed figure of a table of results, handed to the check for its kind."""

import re
from collections.abc import Iterator, Sequence

from rflimits.errors import InputError, quote
from rflimits.files.problems import Problems
from rflimits.quantities.units import parse_gain_dbi
from rflimits_audit.checks import Check, Outcome, Skipped, false_claim
from rflimits_audit.cited_rules import Basis, Rule
from rflimits_audit.consistency import check_inputs
from rflimits_audit.exemptions import (
    check_exclusion,
    check_exclusion_limit,
    check_share,
    check_threshold,
    exclusion_share,
    is_exclusion_limit,
)
from rflimits_audit.levels import FIELD_UNITS, LEVELS, UNITS, check_level, result_of
from rflimits_audit.printed import is_number
from rflimits_audit.regions import check_region, is_region
from rflimits_tables.blocks import Value
from rflimits_tables.labels import Label
from rflimits_tables.transmitters import TransmitterRow

_FIGURES = (*UNITS, "exclusion", "threshold", "near_field", "far_field")
_TELLING = ("limit", "threshold", "exclusion")  # these show which rule was used
_OF_TOTAL = ("sum", "total", "simultaneous", "combined", "colocated", "colocation", "scenario")
_ROWS_TRIED = 20
_PASSES = r"\s*(pass|compl(?:y|ies|ied|iant|iance)|ok|yes|exempt|exclu)(?!.*\b(no|not|fail\w*)\s*$)"


def is_total(label: Label) -> bool:
    return label.field in ("ratio", "density") and label.has(*_OF_TOTAL)


def rules_for(rows: Sequence[TransmitterRow], basis: Basis, document: bool) -> dict[Label, Rule]:
    """For each heading, the rule that its printed limits fit best. Other results follow the limit before them."""
    labels = list(dict.fromkeys(v.label for row in rows for v in row.of(*_FIGURES, "verdict")))
    chosen: dict[Label, Rule] = {}
    for label in (label for label in labels if label.field in _TELLING):
        # A plain table of densities is held to the default rule; its limit may be the very mistake.
        is_open = basis.assumed and (document or label.field != "limit" or label.unit in FIELD_UNITS)
        likely = [*basis.rules, *(basis.usual if is_open else ())]
        # A dish is fenced, so its exhibit may give the limit for workers without saying so.
        if rows[0].transmitter.diameter_m and not basis.brief.named_tier:
            likely += [rule._replace(tier="occupational") for rule in likely]
        options = basis.for_label(label, likely)
        chosen[label] = max(options, key=lambda rule: _fit(rows, label, rule, basis)) if options[1:] else options[0]
    telling = list(chosen)
    for label in (label for label in labels if label not in telling):
        before = [other for other in telling if other.index < label.index]
        lead = [chosen[other] for other in before[-1:] or telling[:1]]
        # But not a limit whose heading names a rule of its own beside the table's.
        if len(telling) > 1 and not document:
            lead = []
        chosen[label] = basis.for_label(label, lead or basis.rules)[0]
    return chosen


def _fit(rows: Sequence[TransmitterRow], label: Label, rule: Rule, basis: Basis) -> tuple[int, int, float]:
    """How many figures agree, how many could be checked, and how closely: 61 V/m is nearer 61 than 61.4."""
    values = [(row, value) for row in rows[:_ROWS_TRIED] for value in row.values if value.label == label]
    try:
        checks = [c for row, value in values for c in _check(row, value, rule, basis) if isinstance(c, Check)]
    except InputError:
        return 0, 0, 0
    agreeing = [check for check in checks if check.outcome != "wrong"]
    apart = sum(abs(check.printed.figure.value / check.right - 1) for check in agreeing)
    return len(agreeing), len(checks), -round(apart, 3)


def check_row(
    row: TransmitterRow, number: int, rules: dict[Label, Rule], basis: Basis, problems: Problems | None
) -> Iterator[Outcome]:
    """Without `problems`, a result that cannot be read is passed over: nobody can correct a filed document."""
    lead = next(iter(rules.values()), basis.rules[0])
    checks = list(check_inputs(row))
    if any(check.outcome != "right" for check in checks):
        result = result_of(row.transmitter, lead, basis)
        checks = [check._replace(ratio=None if result.near_body else result.ratio) for check in checks]
    for value in row.of(*_FIGURES):
        try:
            outcomes = list(_check(row, value, rules[value.label], basis))
        except InputError as error:
            outcomes = [Skipped(str(error))]
            if problems is not None:
                problems.add(f"{row.place}: {value.label}", error)
        for outcome in outcomes:
            if isinstance(outcome, Check):
                # A column of sums is checked with the other sums, unless it is only this row's.
                checks += [outcome] if outcome.outcome != "wrong" or not is_total(value.label) else []
            elif isinstance(outcome, Skipped):
                yield outcome._replace(text=f"row {number}, {value.label}: {outcome.text}")
            else:
                yield outcome
    checks += filter(None, (_claim(row, value, rules[value.label], basis, checks) for value in row.of("verdict")))
    yield from (check._replace(row=number, name=row.transmitter.name) for check in checks)


def lower_gains(rows: Sequence[TransmitterRow]) -> Iterator[Skipped]:
    """A row that takes one of the gains stated elsewhere, while a higher one that fits it is assessed in no row."""
    assessed = {round(row.transmitter.gain_dbi, 1) for row in rows if row.transmitter.gain_dbi is not None}
    for row in (row for row in rows if row.of(*_FIGURES)):
        for value in (v for v in row.values if v.label.field == "gain" and v.label.doubtful and v.label.source):
            own_dbi, other_dbi = row.transmitter.gain_dbi, parse_gain_dbi(value.text)
            if own_dbi is not None and other_dbi > own_dbi and round(other_dbi, 1) not in assessed:
                yield Skipped(f"the gain of {value.label}, which is above the {own_dbi:.3g} dBi that the results use")


def _check(row: TransmitterRow, value: Value, rule: Rule, basis: Basis) -> Iterator[Outcome]:
    field = value.label.field
    if not is_number(value):
        yield Skipped(f"{quote(value.cell)} is no number", counts=field != "limit" or not value.cell.isalpha())
    elif is_region(row, value):
        yield check_region(row, value, rule, basis)
    elif field == "exclusion":
        yield check_exclusion(row, value, rule, basis)
    elif field == "ratio" and row.of("threshold", "exclusion") and not row.of(*LEVELS):
        yield check_share(row, value, rule, basis)
    elif field == "threshold":
        yield from check_threshold(row, value, rule, basis)
    elif field == "limit" and row.of("exclusion") and is_exclusion_limit(row, value):
        yield from check_exclusion_limit(row, value, rule, basis)
    else:
        yield check_level(row, value, rule, basis)


def _share(row: TransmitterRow, threshold: Check) -> float:
    """Where the gain stands elsewhere, the row's power may already include it."""
    transmitter, share = row.transmitter, threshold.ratio or 0
    if transmitter.conducted_w and any(value.label.source for value in row.of("gain")):
        return min(share, transmitter.conducted_w * transmitter.duty / threshold.right)
    return share


def _claim(row: TransmitterRow, value: Value, rule: Rule, basis: Basis, checks: Sequence[Check]) -> Check | None:
    """A printed pass on a row that fails."""
    asks_for_more = value.label.has("required", "require", "needed", "necessary")
    asks_for_more |= value.label.words in (("sar", "test"), ("sar", "testing"))
    if not re.match(r"\s*(no\b|not re|pass|exempt|exclu)" if asks_for_more else _PASSES, value.cell, re.IGNORECASE):
        return None
    thresholds = [_share(row, check) for check in checks if check.what == "threshold" and check.ratio]
    exemption = bool(row.of("exclusion") or thresholds) and not row.of(*LEVELS)
    if exemption:
        ratio = exclusion_share(row, rule, basis) if row.of("exclusion") else min(thresholds)
    else:
        result = result_of(row.transmitter, rule, basis)
        ratio = result.ratio if result.verdict == "fail" else None
    if not ratio or ratio <= 1 + 1e-9:
        return None
    claim = false_claim(value.place, value.cell.strip(), ratio, exemption)
    if asks_for_more and re.match(r"(?i)\s*no\b", value.cell):
        return claim._replace(what=f"answer to {quote(value.label.heading)}", right_text="yes")
    return claim
