"""What every answer opens and closes with: the verdict, its reason and the next step; and the note on sources."""

from collections.abc import Collection, Iterable, Sequence

from rflimits.errors import Notice
from rflimits.exposure.doubts import DoubtResult
from rflimits.exposure.results import BaseEvaluation
from rflimits.output import cells, wording
from rflimits.output.blocks import VERDICTS, Banner, Block, Paragraph, last_line
from rflimits.output.grouping import group_by
from rflimits.output.names import RuleNames
from rflimits.output.wording import AnyAssessment
from rflimits.text import sentence_case

LINE_WIDTH = 80  # a reason that is no longer leaves the third line of a terminal to the next step
UNDECIDED = ("inconclusive", "not-exempt")
_ACCEPT_NEAR_FIELD = "--accept-near-field"


def opening_lines(verdict: str | None, title: str, reason: str | None, next_step: str | None) -> list[Block]:
    """Build the first three lines: the verdict with what was judged, the reason for it, and what to do."""
    return [Banner(VERDICTS[verdict], title), *(Paragraph(line) for line in (reason, next_step) if line)]


def first_that_fits(*sentences: str) -> str:
    """Return the first of `sentences` that fits on one line, or else the last."""
    return next((sentence for sentence in sentences if len(sentence) <= LINE_WIDTH), sentences[-1])


def worst_doubts(assessment: AnyAssessment) -> list[tuple[DoubtResult, BaseEvaluation]]:
    """Return each doubt that changes the answer once, with the evaluation in which it matters most."""

    def identity(pair: tuple[DoubtResult, BaseEvaluation]) -> tuple[str, str]:
        doubt = pair[0]
        # The doubt about an unknown gain is worded with each rule's own figure.
        return doubt.code, doubt.reading if doubt.least_gain_dbi is None else ""

    pairs = [(doubt, each) for each in wording.applying(assessment.evaluations) for doubt in each.doubts]
    return [max(alike, key=lambda pair: _weight(pair[0])) for alike in group_by(pairs, identity).values()]


def _weight(doubt: DoubtResult) -> tuple[float, ...]:
    """Return a key that is highest under the rule which a doubt's other reading misses by most."""
    return *wording.strictness(doubt), doubt.least_gain_dbi or 0


def doubt_effect(doubt: DoubtResult) -> str:
    """Return what a doubt's other reading gives, without the full stop and the advice on settling it."""
    return doubt.message.partition(". To settle it, ")[0]


def doubt_suffix(doubt: DoubtResult, evaluation: BaseEvaluation, names: RuleNames) -> str:
    """Name the rule under which a doubt has its figures. The doubt about which rules apply at all has none."""
    return "" if doubt.code == "scope" else names.suffix(evaluation)


def doubt_reason(assessment: AnyAssessment, names: RuleNames) -> str | None:
    """Write the second line of an answer that a doubt keeps from passing. Return None if there is no doubt."""
    doubts = worst_doubts(assessment)
    if not doubts:
        return None
    doubt, evaluation = max(doubts, key=lambda pair: pair[0].ratio or 0)
    suffix = doubt_suffix(doubt, evaluation, names)
    if len(doubts) == 1:
        whole = f"{doubt_effect(doubt)}{suffix}."
        if len(whole) <= LINE_WIDTH:
            return whole
    if doubt.verdict in ("fail", "pass") and doubt.ratio and evaluation.ratio:
        given, other = cells.percent(evaluation.ratio), cells.percent(doubt.ratio)
        figures = f"On another reading, it is at {other} % of the limit"
        if f"{given} %" in doubt.message:  # otherwise the doubt is about a row other than the worst
            figures = f"{given} % of the limit as given, but {other} % on another reading"
        return first_that_fits(f"{figures}{suffix}.", f"{figures}.")
    return "The answer depends on something that the input leaves open."


def obstacles(assessment: AnyAssessment) -> list[Notice]:
    """Return the warnings, other than doubts, that stand in the way of a pass and say what to do about it."""
    notices = []
    for evaluation in wording.applying(assessment.evaluations):
        if evaluation.verdict in UNDECIDED:
            doubt_messages = {doubt.message for doubt in evaluation.doubts}
            notices += [each for each in evaluation.warnings if each.next_step and each.message not in doubt_messages]
    return list(dict.fromkeys(notices))


def settling_steps(assessment: AnyAssessment, other_than: Collection[str] = ()) -> list[str]:
    """Say how to settle the doubts and remove the obstacles, `other_than` those with these codes.

    Several options are joined into one command.
    """
    doubts = [doubt for doubt, _ in worst_doubts(assessment)]
    if about_scope := [doubt for doubt in doubts if doubt.code == "scope"]:  # it decides which of the others stand
        return [f"{sentence_case(about_scope[0].settle)}."]
    settling = list(dict.fromkeys(f"{sentence_case(doubt.settle)}." for doubt in doubts))
    notices = [notice for notice in obstacles(assessment) if notice.code not in other_than]
    steps = list(dict.fromkeys(each.next_step for each in notices if each.next_step and each.next_step not in settling))
    steps.sort(key=lambda step: "--" not in step)  # what can be typed comes first
    options = joined_options(doubt.option for doubt in doubts)
    near_field_steps = [step for step in steps if _ACCEPT_NEAR_FIELD in step]
    if len(settling) + len(near_field_steps) < 2 or not options:
        return [*settling, *steps]
    if near_field_steps:
        options += f" {_ACCEPT_NEAR_FIELD}"
    without_option = dict.fromkeys(doubt.settle for doubt in doubts if not doubt.option)
    return [
        f"To confirm what was assumed, add: {options}",
        *(f"Also {settle}." for settle in without_option),
        *(step for step in steps if step not in near_field_steps),
    ]


def joined_options(options: Iterable[str | None]) -> str:
    """Join command-line options, each once. A text may hold several, as that of a combination of doubts does."""
    singles = [f"--{part}" for text in options if text for part in f" {text}".split(" --")[1:]]
    return " ".join(dict.fromkeys(singles))


def sources_lines(evaluations: Sequence[BaseEvaluation], any_marked: bool = False) -> list[Block]:
    """Build the last lines: what a lab has confirmed, what the mark means if it is used, and where the rest is.

    `any_marked` says that the mark was used for something other than what the evaluations warn of.
    """
    counted = wording.applying(evaluations)
    confirmations = [notice.message for e in counted for notice in e.warnings if notice.code == "confirmed"]
    any_marked = any_marked or any(map(wording.is_unverified, counted))
    return [*map(Paragraph, dict.fromkeys(confirmations)), last_line(any_marked)]
