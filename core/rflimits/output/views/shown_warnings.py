"""Which warnings an answer shows: all under --detail and in a report, and condensed in a short answer."""

from collections.abc import Collection, Iterable

from rflimits.errors import Notice
from rflimits.exposure.results import Assessment, BaseEvaluation, Evaluation
from rflimits.exposure.verdict import CLEAR
from rflimits.output import opening, wording
from rflimits.output.blocks import Block, bullet_list
from rflimits.output.names import RuleNames
from rflimits.output.views.digest import digest
from rflimits.output.wording import AnyAssessment

# Each rule and tier words these warnings with its own figures. The strictest rule's is enough.
_CODES_SHOWN_ONCE = ("rows-add", "near-field", "no-reflection", "boundary-doubt", "boundary-near-field")
# What these say is in a short answer's opening, its tables or its last lines.
_SAID_ELSEWHERE = {
    "unverified",
    "confirmed",
    "sar-exempt",
    "sar-required",
    "no-exemptions",
    "markets",
    "referred",
    "rows-independent",
}


def _doubt_warnings(assessment: AnyAssessment, names: RuleNames, opening_text: str = "") -> list[Notice]:
    """Word each doubt once, under the rule where it matters most, but for what `opening_text` says already."""
    notices = []
    for doubt, evaluation in opening.worst_doubts(assessment):
        effect = opening.doubt_effect(doubt)
        if effect not in opening_text:
            message = f"{effect}{opening.doubt_suffix(doubt, evaluation, names)}."
            if doubt.settle[1:] not in opening_text:  # there it opens a sentence
                message += f" To settle it, {doubt.settle}."
            notices.append(Notice(doubt.code, message, headline=True))
    return notices


def full_warnings(assessment: AnyAssessment, names: RuleNames) -> list[Notice]:
    """Return the doubts, then every other warning. Of a headline that each rule words anew, keep the strictest's."""
    doubt_notices = {doubt.notice for evaluation in assessment.evaluations for doubt in evaluation.doubts}
    strictest_by_code: dict[str, Notice] = {}
    for evaluation in sorted(wording.applying(assessment.evaluations), key=wording.strictness):
        strictest_by_code |= {notice.code: notice for notice in evaluation.warnings}
    notices = _doubt_warnings(assessment, names)
    for notice in wording.all_warnings(assessment):
        is_shown_once = notice.headline and notice.code in _CODES_SHOWN_ONCE
        is_repeat = is_shown_once and strictest_by_code.get(notice.code, notice) != notice
        if notice not in doubt_notices and not is_repeat:
            notices.append(notice)
    return notices


def brief_warnings(assessment: AnyAssessment, names: RuleNames, opening_text: str) -> list[Notice]:
    """Return the warnings for a short answer: the doubts, then what the rules that apply say, condensed.

    Sentences that stand in `opening_text`, the answer's reason and next step, are not repeated.
    """
    notices = _doubt_warnings(assessment, names, opening_text)
    most_rules = wording.MOST_SEPARATE_RULES if isinstance(assessment, Assessment) else wording.SIDE_BY_SIDE
    many_rules = len(assessment.evaluations) > most_rules
    as_given = []
    by_place = []
    cautioned_places = set()
    for evaluation, notice in _relevant_warnings(assessment):
        if not many_rules:
            as_given.append(notice)
        elif _is_standing_caution(notice, evaluation):
            cautioned_places.add(names.place(evaluation))
        elif notice.headline or not _is_in_summary(notice, evaluation):
            by_place.append((names.place(evaluation), notice))
    for notice in (*dict.fromkeys(as_given), *digest(by_place, cautioned_places)):
        message = names.spelt_out(notice.message)
        if notice.next_step and notice.next_step in opening_text:
            message = " ".join(message.replace(notice.next_step, "").split())
        if message and message not in opening_text:
            notices.append(Notice(notice.code, message, notice.headline))
    return notices


def _relevant_warnings(assessment: AnyAssessment) -> Iterable[tuple[BaseEvaluation, Notice]]:
    """Yield each warning with its evaluation, worst first, leaving out doubts and whatever is said elsewhere."""
    # Of a rule that does not apply, only what was said in choosing it matters: not what it makes of the input.
    said_in_choosing = {notice for choice, _ in assessment.request.asked for notice in choice.notices}
    any_applies = any(evaluation.applies for evaluation in assessment.evaluations)
    settling = {(doubt.code, doubt.option) for doubt, _ in opening.worst_doubts(assessment) if doubt.option}
    first_by_code: dict[str, BaseEvaluation] = {}
    for evaluation in sorted(assessment.evaluations, key=_severity, reverse=True):
        doubt_messages = {doubt.message for doubt in evaluation.doubts}
        for notice in evaluation.warnings:
            if notice.message in doubt_messages or (notice.code in _SAID_ELSEWHERE and not notice.headline):
                continue
            if any(code == notice.code and option in notice.message for code, option in settling):
                continue
            if any_applies and not evaluation.applies and not (notice.headline and notice in said_in_choosing):
                continue
            if notice.code not in _CODES_SHOWN_ONCE or first_by_code.setdefault(notice.code, evaluation) is evaluation:
                yield evaluation, notice


def _severity(evaluation: BaseEvaluation) -> tuple[bool, tuple[float, float]]:
    return evaluation.verdict not in CLEAR, wording.strictness(evaluation)


def _is_standing_caution(notice: Notice, evaluation: BaseEvaluation) -> bool:
    """Tell whether a warning is one that the rule's data attaches to every answer, whatever was evaluated."""
    cautions = evaluation.rule.cautions if evaluation.rule else ()
    return not notice.headline and any(caution.code == notice.code and not caution.when for caution in cautions)


def _is_in_summary(notice: Notice, evaluation: BaseEvaluation) -> bool:
    """Tell whether a summary of many rules already shows what a warning says."""
    # A device's summary has a line for the markets that lack a limit at only some of its frequencies.
    return notice.code == "not-covered" and (isinstance(evaluation, Evaluation) or wording.has_no_rule(evaluation))


def closing_warnings(notices: Collection[Notice]) -> list[Block]:
    """List the warnings that are no headlines, to stand under a short answer's tables."""
    return bullet_list(notice.message for notice in notices if not notice.headline)
