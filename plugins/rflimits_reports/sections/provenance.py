"""What every report ends with: its warnings, how far its figures were checked, and what made it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import rflimits
from rflimits.catalog.bands import EVIDENCE
from rflimits.catalog.edition import Edition
from rflimits.errors import Notice
from rflimits.output.blocks import Bullets, Heading, Paragraph
from rflimits.output.names import RuleAnswer, RuleNames, rule_name
from rflimits.text import sentence_case
from rflimits_reports.document import Facts, Note, Part

SECTION = "Warnings and sources"
_CHECKED = {
    "primary": "Read in the original",
    "secondary": "Read in an independent reproduction",
    "unverified": "Not verified; check against the original",
}
_BY_MODEL = "The limits supplied with rflimits are model-transcribed; no regulator or expert has reviewed them."


class Source(NamedTuple):
    """Something that a result rests on."""

    citation: str
    evidence: str
    note: str | None = None


def without_source(term: str) -> tuple[str, Source | None]:
    """What a named band, mode or cable stands for, parted from the source that follows it in brackets."""
    parts = re.fullmatch(rf"(.*?) \(((?:[^()]|\([^()]*\))*); ({'|'.join(EVIDENCE)})\)\.?", term)
    return (parts[1], Source(parts[2], parts[3])) if parts else (term.rstrip("."), None)


def messages(notices: Iterable[Notice], names: RuleNames) -> list[str]:
    """Each once. Only under the verdict does a message keep its advice on what to type."""

    def worded(notice: Notice) -> str:
        message = names.spelt_out(notice.message).replace("`", "")
        message = re.sub(r"\((primary|secondary)\)", lambda tag: f"({_CHECKED[tag[1]].lower()})", message)
        first, *others = re.split(r"(?<=\.) (?=[A-Z-])", message)
        kept = [first, *(text for text in others if not re.search(r"(^| )--\w", text))]
        return message if notice.headline else re.sub(r"; [^;.]*--\w[^;.]*\.$", ".", " ".join(kept))

    texts = list(dict.fromkeys(map(worded, notices)))
    return [text for text in texts if not any(other.endswith(f". {text}") for other in texts)]


def headlines(notices: Sequence[Notice], names: RuleNames) -> Iterator[Part]:
    """What stands directly under the verdict."""
    if items := messages((notice for notice in notices if notice.headline), names):
        yield Bullets(items)


def caveat(notices: Sequence[Notice]) -> str:
    """A sentence that sends the reader of the first page to the last."""
    if any(notice.code == "unverified" for notice in notices):
        return f" A verdict rests on figures that have not been verified: see “{SECTION}”."
    return f" See also “{SECTION}”." * any(not notice.headline for notice in notices)


def _by_evidence(sources: Iterable[Source]) -> Iterator[tuple[str, list[str]]]:
    """Weakest first. A note on a checked source names its weaker parts; on an unchecked one it adds nothing."""
    citations: dict[str, dict[str, list[str]]] = {evidence: {} for evidence in reversed(EVIDENCE)}
    for citation, evidence, note in dict.fromkeys(sources):
        citations[evidence].setdefault(citation, []).extend([note] if note and evidence != "unverified" else [])
    for evidence, notes in citations.items():
        if notes:
            yield (
                evidence,
                [" ".join([f"{sentence_case(citation).rstrip('.')}.", *texts]) for citation, texts in notes.items()],
            )


def _editions(answers: Iterable[RuleAnswer]) -> list[Edition]:
    return list(filter(None, dict.fromkeys(answer.rule for answer in answers)))


def _revisions(editions: Iterable[Edition]) -> str:
    return "; ".join(f"{rule.key}, revision {rule.revision[:12]}" for rule in editions)


def closing(
    notices: Sequence[Notice], sources: Iterable[Source], answers: Sequence[RuleAnswer], names: RuleNames
) -> Iterator[Part]:
    yield Heading(SECTION)
    if items := messages((notice for notice in notices if not notice.headline), names):
        yield Bullets(items)
    if rows := [(_CHECKED[evidence], names.spelt_out("\n".join(lines))) for evidence, lines in _by_evidence(sources)]:
        yield Paragraph(f"{_BY_MODEL} This is how far each source was checked:")
        yield Facts(rows)
    yield Heading("Program and data")
    binding = _editions(answer for answer in answers if answer.applies)
    data = [(rule_name(rule), f"{rule.key}, checked on {rule.checked}\n{rule.revision}") for rule in binding]
    yield Paragraph(f"Calculated with rflimits {rflimits.__version__}." + " Each edition has its SHA-256:" * bool(data))
    if data:
        yield Facts(data)
    if others := [rule for rule in _editions(answers) if rule not in binding]:
        yield Note(f"For information: {_revisions(others)}.")
    yield Note("End of report.")


def brief_closing(
    notices: Sequence[Notice], sources: Iterable[Source], answers: Sequence[RuleAnswer], names: RuleNames
) -> Iterator[Part]:
    """The same in small print, for a record of one page."""
    yield Heading(SECTION)
    if items := messages((notice for notice in notices if not notice.headline), names):
        yield Bullets(items)
    checked = [f"{_CHECKED[evidence]}: {' '.join(lines)}" for evidence, lines in _by_evidence(sources)]
    yield Note(names.spelt_out("\n".join([_BY_MODEL, *checked])))
    data = _revisions(_editions(answers))
    yield Note(f"Calculated with rflimits {rflimits.__version__}" + f" and its data {data}" * bool(data) + ".")
