"""Checking a row of results: each printed figure by its role, under the rule that its column was worked to."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rflimits.errors import InputError, quote
from rflimits.files.problems import Problems
from rflimits_audit.checks import Check, Outcome, Skipped, agreeing, checks_in, false_claim
from rflimits_audit.cited_rules import Basis, Rule
from rflimits_audit.exemptions import check_exclusion, check_share, check_threshold, exclusion_of, is_exclusion_limit
from rflimits_audit.judged import JudgedRow
from rflimits_audit.levels import check_allowed_gain, check_level
from rflimits_audit.powers import check_compared_power, check_inputs
from rflimits_audit.printed import FIELD_UNITS, LEVELS, UNITS, is_number
from rflimits_audit.regions import check_region, is_region
from rflimits_tables.blocks import Value
from rflimits_tables.labels import Label
from rflimits_tables.transmitters import TransmitterRow

_TELLING = ("limit", "threshold", "exclusion")  # these roles show which rule was used
_WORDS_OF_TOTAL = ("sum", "total", "simultaneous", "combined", "colocated", "colocation", "scenario")
ROWS_TRIED = 20  # of a column, to tell its rule or role
_PASSES = r"(?i)\s*(pass|compl(?:y|ies|ied|iant|iance)|ok|yes|exempt|exclu)(?!.*\b(no|not|fail\w*)\s*$)"
_NEEDS_NO_TEST = r"(?i)\s*(no\b|not re|pass|exempt|exclu)"


class AuditedRow(NamedTuple):
    number: int  # among the file's data rows, from 1
    radio: str | None
    values: Sequence[Value]
    outcomes: list[Outcome]

    @property
    def checks(self) -> list[Check]:
        return checks_in(self.outcomes)

    @property
    def is_whole(self) -> bool:
        """Whether every result of the row could be checked."""
        return not any(isinstance(outcome, Skipped) and outcome.counts for outcome in self.outcomes)


def is_total(label: Label) -> bool:
    return label.field in ("ratio", "density") and label.has(*_WORDS_OF_TOTAL)


def rules_for(rows: Sequence[TransmitterRow], basis: Basis, document: bool) -> dict[Label, Rule]:
    """Choose for each column of limits the rule that fits it best. Other results follow the limit before them."""
    labels = list(dict.fromkeys(value.label for row in rows for value in row.of(*UNITS, "verdict")))
    telling = [label for label in labels if label.field in _TELLING]
    chosen: dict[Label, Rule] = {}
    for label in telling:
        likely = list(basis.rules)
        # A plain table of densities is held to the default rule, as its limit may be the very mistake.
        if basis.assumed and (document or label.field != "limit" or label.unit in FIELD_UNITS):
            likely += basis.usual
        # A dish is fenced, so its exhibit may give the limit for workers without saying so.
        if rows[0].transmitter.diameter_m and not basis.brief.named_tier:
            likely += [rule._replace(tier="occupational") for rule in likely]
        options = basis.for_label(label, likely)
        chosen[label] = max(options, key=lambda rule: _fit(rows, label, rule, basis)) if options[1:] else options[0]
    for label in (label for label in labels if label not in telling):
        leads = [other for other in telling if other.index < label.index][-1:] or telling[:1]
        # In a plain table with several limits, those name rules of their own beside the table's.
        rules = [chosen[lead] for lead in leads] if document or len(telling) == 1 else []
        chosen[label] = basis.for_label(label, rules or basis.rules)[0]
    return chosen


def _fit(rows: Sequence[TransmitterRow], label: Label, rule: Rule, basis: Basis) -> tuple[int, int, float]:
    """Count a column's figures that agree and that could be checked, and rate how closely: 61 is not quite 61.4."""
    cells = [(row, value) for row in rows[:ROWS_TRIED] for value in row.values if value.label == label]
    try:
        checks = checks_in(each for row, value in cells for each in check_value(JudgedRow(row, rule, basis), value))
    except InputError:
        return 0, 0, 0
    apart = sum(abs(check.printed.figure.value / check.right - 1) for check in checks if not check.is_wrong)
    return agreeing(checks), len(checks), -round(apart, 3)


def check_row(
    row: TransmitterRow, number: int, rules: Mapping[Label, Rule], basis: Basis, problems: Problems
) -> AuditedRow:
    """Check every figure of a row. One that cannot be read is skipped, and added to `problems`."""
    judged = {rule: JudgedRow(row, rule, basis) for rule in (*rules.values(), basis.rules[0])}
    lead = next(iter(judged.values()))
    outcomes: list[Outcome] = []
    for check in check_inputs(lead):
        has_verdict = check.outcome != "right" and not lead.results[0].near_body
        outcomes.append(check._replace(ratio=lead.results[0].ratio) if has_verdict else check)
    for value in row.of(*UNITS):
        try:
            found = list(check_value(judged[rules[value.label]], value))
        except InputError as error:
            found = [Skipped(str(error))]
            problems.add(f"{row.place}: {value.label}", error)
        for outcome in found:
            if isinstance(outcome, Skipped):
                outcomes.append(outcome._replace(text=f"row {number}, {value.label}: {outcome.text}"))
            # A column of sums is checked with the other sums, unless it is only this row's.
            elif not (isinstance(outcome, Check) and outcome.is_wrong and is_total(value.label)):
                outcomes.append(outcome)
    for value in row.of("verdict"):
        outcomes += _check_claim(judged[rules[value.label]], value, checks_in(outcomes))
    named = [o._replace(row=number, name=row.transmitter.name) if isinstance(o, Check) else o for o in outcomes]
    return AuditedRow(number, row.transmitter.radio, row.values, named)


def check_value(judged: JudgedRow, value: Value) -> Iterator[Outcome]:
    """Hand a printed result to the check for its role. Raise InputError if it cannot be read."""
    row, role = judged.row, value.label.field
    if not is_number(value):
        yield Skipped(f"{quote(value.cell)} is no number", counts=role != "limit" or not value.cell.isalpha())
    elif is_region(row, value):
        yield check_region(judged, value)
    elif role == "exclusion" or (role == "limit" and row.of("exclusion") and is_exclusion_limit(row, value)):
        yield from check_exclusion(judged, value)
    elif role == "ratio" and row.of("threshold", "exclusion") and not row.of(*LEVELS):
        yield check_share(judged, value)
    elif role == "threshold":
        yield from check_threshold(judged, value)
    elif role == "max_gain":
        yield check_allowed_gain(judged, value)
    elif role == "compared_power":
        yield check_compared_power(judged, value)
    else:
        yield check_level(judged, value)


def _check_claim(judged: JudgedRow, value: Value, checks: Sequence[Check]) -> Iterator[Check]:
    """Yield a failed check if `value` claims a pass or an exemption that the row does not have."""
    row, label = judged.row, value.label
    asks_for_test = label.has("required", "require", "needed", "necessary")
    asks_for_test |= label.words in (("sar", "test"), ("sar", "testing"))
    if not re.match(_NEEDS_NO_TEST if asks_for_test else _PASSES, value.cell):
        return
    shares = [_threshold_share(row, check) for check in checks if check.what == "threshold" and check.ratio]
    is_exemption = bool(row.of("exclusion") or shares) and not row.of(*LEVELS)
    if not is_exemption:
        ratio = judged.results[0].ratio if judged.results[0].verdict == "fail" else None
    elif row.of("exclusion"):
        exclusion = exclusion_of(judged)
        ratio = min(exclusion[0]) / exclusion[1] if exclusion else None
    else:
        ratio = min(shares)
    if ratio and ratio > 1 + 1e-9:
        claim = false_claim(value.place, value.cell.strip(), ratio, is_exemption)
        is_answer = asks_for_test and re.match(r"(?i)\s*no\b", value.cell)
        yield claim._replace(what=f"answer to {quote(label.heading)}", right_text="yes") if is_answer else claim


def _threshold_share(row: TransmitterRow, threshold: Check) -> float:
    """Return a row's share of its threshold. Where the gain stands elsewhere, its power may already include that."""
    transmitter, share = row.transmitter, threshold.ratio or 0
    if transmitter.conducted_w and any(value.label.source for value in row.of("gain")):
        return min(share, transmitter.conducted_w * transmitter.duty / threshold.right)
    return share
