"""Which warnings a report prints, and how they are reworded for a reader who never saw the command line."""

import re
from collections.abc import Iterable, Sequence

from rflimits.errors import Notice
from rflimits.output.blocks import Block, bullet_list
from rflimits.output.names import RuleNames
from rflimits.output.views.shown_warnings import full_warnings
from rflimits.output.wording import AnyAssessment, applying
from rflimits_reports.assessed_device import AssessedDevice
from rflimits_reports.sections.predictions import APPENDIX_TITLE
from rflimits_reports.sections.sources import EVIDENCE_WORDS

# The codes of warnings that only repeat what the report's own tables show.
_SHOWN_IN_TABLES = {"sar-exempt", "rows-independent", "markets"}
# The codes of warnings that say why a rule's verdict is inconclusive.
_INCONCLUSIVE_REASONS = {"sar-required", "near-field", "not-covered", "brief-exposure"}
_MOST_REASONS_UNDER_VERDICT = 6


def report_warnings(assessment: AnyAssessment, names: RuleNames) -> list[Notice]:
    """Collect the warnings to print. A rule that is given only for information contributes only its headlines."""
    counted = {notice for evaluation in applying(assessment.evaluations) for notice in evaluation.warnings}
    return [
        notice
        for notice in full_warnings(assessment, names)
        if notice.headline or (notice in counted and notice.code not in _SHOWN_IN_TABLES)
    ]


def device_warnings(assessed: AssessedDevice) -> list[Notice]:
    """Collect the warnings for a device's report. Those marked `headline` are printed directly under the verdict.

    The reasons for an inconclusive verdict become headlines too, unless there are many.
    """
    reasons: set[Notice] = set()
    for evaluation in assessed.applicable:
        if evaluation.verdict == "inconclusive":
            reasons.update(notice for notice in evaluation.warnings if notice.code in _INCONCLUSIVE_REASONS)
    if len({notice.message for notice in reasons}) > _MOST_REASONS_UNDER_VERDICT:
        reasons.clear()

    notices = [
        Notice(notice.code, notice.message, headline=notice.headline or notice in reasons)
        for notice in report_warnings(assessed.assessment, assessed.names)
    ]
    if len(assessed.shown_indexes) < assessed.row_count:
        notices.append(_abridged_notice(assessed))
    if assessed.is_station:
        # Advice on judging the transmitters as a product has no place in a station's record.
        notices = [notice for notice in notices if "--scope devices" not in notice.message]
    return notices


def _abridged_notice(assessed: AssessedDevice) -> Notice:
    """Say that the tables show only the worst rows of a long input, and where to find the others."""
    full_list = f"“{APPENDIX_TITLE}”" if assessed.has_all_rows else "`rflimits evaluate --format csv`"
    message = (
        f"The verdict covers all {assessed.row_count} rows. "
        f"The tables show the worst {len(assessed.shown_indexes)}; {full_list} lists them all."
    )
    return Notice("abridged", message, headline=True)


def warning_list(notices: Sequence[Notice], names: RuleNames, headlines: bool) -> list[Block]:
    """List either the warnings that belong directly under the verdict, or all the others."""
    return bullet_list(report_messages((notice for notice in notices if notice.headline == headlines), names))


def report_messages(notices: Iterable[Notice], names: RuleNames) -> list[str]:
    """Reword the notices for a report, and drop any message that repeats another or the end of another."""
    messages = list(dict.fromkeys(_reword(notice, names) for notice in notices))
    return [message for message in messages if not any(other.endswith(f". {message}") for other in messages)]


def _reword(notice: Notice, names: RuleNames) -> str:
    """Spell out the rule keys and evidence tags in a message. Only a headline keeps its advice on what to type."""
    message = names.spelt_out(notice.message).replace("`", "")
    for tag in ("primary", "secondary"):
        message = message.replace(f"({tag})", f"({EVIDENCE_WORDS[tag].lower()})")
    return message if notice.headline else _without_option_advice(message)


def _without_option_advice(message: str) -> str:
    """Remove the sentences after the first, and a last clause after a semicolon, that name a --command-line-option."""
    first, *later = re.split(r"(?<=\.) (?=[A-Z-])", message)
    kept = [first, *(sentence for sentence in later if not re.search(r"(^| )--\w", sentence))]
    return re.sub(r"; [^;.]*--\w[^;.]*\.$", ".", " ".join(kept))
