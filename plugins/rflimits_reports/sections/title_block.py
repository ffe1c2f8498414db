"""The facts under a report's title, and the lines for signing it."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence

from rflimits.output.names import RuleAnswer, rule_name, tier_name
from rflimits.text import listed
from rflimits_reports.document import Note, ReportPart, Signatures
from rflimits_reports.lab import Lab

_MOST_RULES_NAMED = 4


def identity(
    details: Mapping[str, str], identifiers: Mapping[str, str], applicant_label: str
) -> Iterator[tuple[str, str | None]]:
    """Yield a label and a value for each detail that an input file gives under [report], such as the model."""
    yield "Model", details.get("model")
    yield from identifiers.items()
    yield applicant_label, details.get("applicant")
    yield "Laboratory", details.get("lab")
    yield "Report number", details.get("number")
    yield "Date of issue", details.get("date")


def rules_applied(evaluations: Sequence[RuleAnswer], on: dt.date) -> Iterator[tuple[str, str]]:
    """Yield the labels and values that name the rules and tiers applied, and the date for which they were chosen."""
    rules = list(dict.fromkeys(rule_name(evaluation.rule) for evaluation in evaluations if evaluation.rule))
    if len(rules) <= _MOST_RULES_NAMED:
        yield "Rules applied", "\n".join(rules)
    else:
        yield "Rules applied", f"{len(rules)} rules, listed below"
    tiers = [tier_name(evaluation.tier) for evaluation in evaluations]
    if tiers:
        yield "Limits", f"{listed(tiers).capitalize()}, as in force on {on}"


def signature_lines(lab: Lab) -> Iterator[ReportPart]:
    """Yield the laboratory's empty signature lines and its statement, if its file has them."""
    if lab.signatures:
        yield Signatures(lab.signatures)
    if lab.statement:
        yield Note(lab.statement)
