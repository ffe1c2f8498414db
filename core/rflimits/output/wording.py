"""Wording that devices, sites and surveys share, in the terminal, in reports and on the web page."""

from collections.abc import Iterable
from typing import TypeVar

from rflimits.catalog.confirmations import evidence_text
from rflimits.catalog.edition import Edition
from rflimits.catalog.table import Table
from rflimits.errors import Notice
from rflimits.exposure.doubts import DoubtResult
from rflimits.exposure.results import BaseAssessment, BaseEvaluation, Evaluation, GroupResult, TransmitterResult
from rflimits.output.blocks import ABSENT, UNVERIFIED_MARK, VERDICTS, Block, Grid, Paragraph, bullet_list

AnyAssessment = BaseAssessment[BaseEvaluation]  # of a device, a site or a survey
SomeEvaluation = TypeVar("SomeEvaluation", bound=BaseEvaluation)

SIDE_BY_SIDE = 4  # the most rules that get a column each, in 80 characters
MOST_SEPARATE_RULES = 8  # the most that get a line each in a short answer
NO_RULE = "NO RULE"
NO_LIMIT_SENTENCE = "No rule asked for sets a limit here."
NEAR_FIELD_MARK = " n"
_VERDICT_MARKS = {"fail": " !", "inconclusive": " ?", "exempt": " e"}
_MARK_MEANINGS = {
    " !": "fails",
    " ?": "inconclusive",
    " e": "exempt",
    NEAR_FIELD_MARK: "is λ/2π, as the formula gives less",
}
_SAMPLED_ROWS = 100


def applying(evaluations: Iterable[SomeEvaluation]) -> list[SomeEvaluation]:
    """Return the evaluations that count towards the verdict, leaving out rules written for something else."""
    return [evaluation for evaluation in evaluations if evaluation.applies]


def strictness(result: BaseEvaluation | DoubtResult | TransmitterResult | GroupResult) -> tuple[float, float]:
    """Return a sort key: the share of the limit, then the minimum distance, which a site or a survey lacks."""
    return result.ratio or 0, getattr(result, "min_distance_m", None) or 0


def has_warning(evaluation: BaseEvaluation, *codes: str) -> bool:
    """Tell whether an evaluation has a warning with one of these codes."""
    return any(notice.code in codes for notice in evaluation.warnings)


def has_several_tiers(evaluations: Iterable[BaseEvaluation]) -> bool:
    return len({evaluation.tier for evaluation in evaluations}) > 1


def rule_labels(assessment: AnyAssessment, separator: str = " ") -> list[str]:
    """Label each evaluation by key, as "de (eu@2013)". If their tiers differ, the tier follows after `separator`."""
    show_tier = has_several_tiers(assessment.evaluations)
    labels = []
    for evaluation in assessment.evaluations:
        label = evaluation.rule.key if evaluation.rule else evaluation.regime
        if evaluation.market:
            label = f"{evaluation.market} ({label})"
        if show_tier:
            label += separator + evaluation.tier
        labels.append(label)
    return labels


def tiers_text(assessment: AnyAssessment) -> str:
    """Name the tiers that were evaluated: "Public and occupational tier"."""
    tiers = " and ".join(dict.fromkeys(evaluation.tier for evaluation in assessment.evaluations))
    return f"{tiers.capitalize()} tier"


def has_no_rule(result: BaseEvaluation | TransmitterResult) -> bool:
    """Tell whether a result is inconclusive because its rule sets no limit on what was evaluated."""
    if result.verdict != "inconclusive":
        return False
    if isinstance(result, TransmitterResult):
        return not (result.governing or result.near_body)
    if not isinstance(result, Evaluation):  # a site or a survey
        return result.ratio is None
    if result.min_distance_m is not None or any(doubt.verdict == "fail" for doubt in result.doubts):
        return False
    # Without a minimum distance no row has figures, so the first rows of a long table tell as much as all.
    return not any(row.governing or row.near_body for row in result.transmitters[:_SAMPLED_ROWS])


def verdict_word(result: BaseEvaluation | TransmitterResult) -> str:
    """Return the verdict in capitals, or NO RULE where the rule sets no limit, or in brackets if it does not apply."""
    if has_no_rule(result):
        return NO_RULE
    if isinstance(result, BaseEvaluation) and not result.applies:
        return set_aside(VERDICTS[result.verdict])
    return VERDICTS[result.verdict]


def verdict_cell(result: BaseEvaluation | TransmitterResult) -> str:
    """Return the verdict for a table that shows a dash where there is none."""
    return verdict_word(result) if result.verdict else ABSENT


def set_aside(word: str) -> str:
    """Write the verdict of a rule that does not apply, so that it is not taken for the answer: "(fail)"."""
    return f"({word.lower()})"


def set_aside_note(evaluations: Iterable[BaseEvaluation]) -> list[Block]:
    """Explain the verdicts in brackets, if a table of `evaluations` has any."""
    if all(evaluation.applies or has_no_rule(evaluation) for evaluation in evaluations):
        return []
    return [Paragraph("A verdict in brackets is that of a rule for something else, and does not count.")]


def verdict_mark(verdict: str | None) -> str:
    """Return the mark that follows a figure in a table, such as " !" for a failure. A pass has none."""
    return _VERDICT_MARKS.get(verdict or "", "")


def legend(grids: Iterable[Grid]) -> list[Paragraph]:
    """Explain the marks that follow any of the figures in `grids`."""
    figure_cells = []
    for grid in grids:
        figure_cells += [row[column] for row in grid.rows for column, align in enumerate(grid.align) if align == "r"]
    used = [mark for mark in _MARK_MEANINGS if any(cell.endswith(mark) for cell in figure_cells)]
    if not used:
        return []
    return [Paragraph("; ".join(f"{mark.strip()} {_MARK_MEANINGS[mark]}" for mark in used))]


def is_unverified(evaluation: BaseEvaluation) -> bool:
    """Tell whether an evaluation rests on figures that were not checked against their source."""
    return has_warning(evaluation, "unverified")


def marked(name: str, *evaluations: BaseEvaluation) -> str:
    """Return the name of a rule or market, with the mark if any of `evaluations` rests on an unverified source."""
    return name + UNVERIFIED_MARK if any(map(is_unverified, evaluations)) else name


def all_warnings(assessment: AnyAssessment) -> list[Notice]:
    """Return the warnings of every evaluation, each once."""
    return list(dict.fromkeys(notice for evaluation in assessment.evaluations for notice in evaluation.warnings))


def limits_used(tables: Iterable[tuple[Edition | None, Table]]) -> list[Block]:
    """Build the section that cites each edition's table once, with its evidence tag or a lab's statement."""
    distinct = dict.fromkeys(tables)
    cited = (f"{table.citation} ({evidence_text(edition, table, table.evidence)})" for edition, table in distinct)
    return bullet_list(cited, "Limits used")
