"""Checking a row of results: each printed figure by its role, and then the verdict that it claims."""

import re
from collections.abc import Iterator, Mapping, Sequence

from rflimits.errors import InputError, quote
from rflimits.files.problems import Problems
from rflimits_audit.checks import Check, Outcome, Skipped, false_claim
from rflimits_audit.cited_rules import Rule
from rflimits_audit.exemptions import check_exclusion, check_share, check_threshold, exclusion_limits, exclusion_of
from rflimits_audit.judged import JudgedRow
from rflimits_audit.levels import check_allowed_gain, check_level
from rflimits_audit.powers import check_compared_power, check_inputs
from rflimits_audit.printed import LEVELS, UNITS, is_number
from rflimits_audit.regions import check_region, is_region
from rflimits_tables.blocks import Value
from rflimits_tables.labels import TRANSMITTERS, Label

# The check for each role that is not a level, limit, ratio or distance.
_CHECKS = {
    "exclusion": check_exclusion,
    "threshold": check_threshold,
    "max_gain": check_allowed_gain,
    "compared_power": check_compared_power,
}
_WORDS_OF_TOTAL = ("sum", "total", "simultaneous", "combined", "colocated", "colocation", "scenario")
_PASSES = r"(?i)\s*(pass|compl(?:y|ies|ied|iant|iance)|ok|yes|exempt|exclu)(?!.*\b(no|not|fail\w*)\s*$)"
_NEEDS_NO_TEST = r"(?i)\s*(no\b|not re|pass|exempt|exclu)"


def is_total(label: Label) -> bool:
    return label.field in ("ratio", "density") and label.has(*_WORDS_OF_TOTAL)


def with_role(value: Value, role: str | None) -> Value:
    return value._replace(label=TRANSMITTERS.meaning(value.label, role))


def check_row(row: JudgedRow, rules: Mapping[Label, Rule], problems: Problems) -> Iterator[Outcome]:
    """Check every figure of a row under its column's rule. One that cannot be read is also added to `problems`."""
    under = {rule: row.under(rule) for rule in rules.values()}
    lead = next(iter(under.values()), row)
    checks = list(check_inputs(lead))
    for check in checks:
        if check.outcome != "right" and not lead.result.near_body:
            check.ratio = lead.result.ratio
    for value in row.of(*UNITS):
        outcome = check_value(under[rules[value.label]], value)
        if isinstance(outcome, Skipped):
            yield outcome._replace(text=f"row {row.number}, {value.label}: {outcome.text}")
            if outcome.unreadable:
                problems.add(f"{row.place}: {value.label}", InputError(outcome.text))
        # A column of sums is checked with the other sums, unless it is only this row's.
        elif not (outcome.is_wrong and is_total(value.label)):
            checks.append(outcome)
    for value in row.of("verdict"):
        checks += _check_claim(under[rules[value.label]], value, checks)
    yield from map(row.own, checks)


def check_value(row: JudgedRow, value: Value) -> Check | Skipped:
    """Hand a printed result to the check for its role."""
    role = value.label.field or ""
    if not is_number(value):
        return Skipped(f"{quote(value.cell)} is no number", counts=role != "limit" or not value.cell.isalpha())
    try:
        if is_region(row, value):
            return check_region(row, value)
        if role == "limit" and any(value.place == limit.place for limit in exclusion_limits(row)):
            return check_exclusion(row, value)
        if role == "ratio" and row.of("threshold", "exclusion") and not row.of(*LEVELS):
            return check_share(row, value)
        return _CHECKS.get(role, check_level)(row, value)
    except InputError as error:
        return Skipped(str(error), unreadable=True)


def _check_claim(row: JudgedRow, value: Value, checks: Sequence[Check]) -> list[Check]:
    """Return a failed check if `value` claims a pass or an exemption that the row does not have."""
    label, transmitter = value.label, row.transmitter
    asks_for_test = label.has("required", "require", "needed", "necessary")
    asks_for_test |= label.words in (("sar", "test"), ("sar", "testing"))
    if not re.match(_NEEDS_NO_TEST if asks_for_test else _PASSES, value.cell):
        return []
    thresholds = [check for check in checks if check.what == "threshold" and check.ratio]
    is_exemption = bool(row.of("exclusion") or thresholds) and not row.of(*LEVELS)
    if not is_exemption:
        ratio = row.result.ratio if row.result.verdict == "fail" else None
    elif row.of("exclusion"):
        exclusion = exclusion_of(row)
        ratio = min(exclusion[0]) / exclusion[1] if exclusion else None
    else:
        ratio = min(check.ratio or 0 for check in thresholds)
        # Where the gain stands elsewhere, the row's power may already include it.
        if transmitter.conducted_w and any(gain.label.source for gain in row.of("gain")):
            ratio = min(ratio, transmitter.conducted_w * transmitter.duty / max(check.right for check in thresholds))
    if not ratio or ratio <= 1 + 1e-9:
        return []
    claim = false_claim(value.place, value.cell.strip(), ratio, is_exemption)
    if asks_for_test and re.match(r"(?i)\s*no\b", value.cell):
        claim.what, claim.right_text = f"answer to {quote(label.heading)}", "yes"
    return [claim]
