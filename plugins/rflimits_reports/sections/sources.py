"""What a report's results rest on, and how far each source was checked."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from rflimits.catalog.bands import EVIDENCE
from rflimits.catalog.confirmations import part_name, statement_on
from rflimits.catalog.content import RuleData
from rflimits.catalog.edition import Edition
from rflimits.catalog.table import Table
from rflimits.text import sentence_case

EVIDENCE_WORDS = {
    "primary": "Read in the original",
    "secondary": "Read in an independent reproduction",
    "unverified": "Not verified; check against the original",
}
_CONFIRMED_WORDS = "Stated by the laboratory"
# "statement (citation; evidence)." The citation may have brackets of its own.
_CITED_STATEMENT = re.compile(rf"(.*?) \(((?:[^()]|\([^()]*\))*); ({'|'.join(EVIDENCE)})\)\.?")


class CitedSource(NamedTuple):
    """A clause or document that a result rests on."""

    citation: str
    evidence: str  # a key of EVIDENCE_WORDS
    note: str | None = None
    confirmed: str | None = None  # the lab's statement on who compared it with what document


def cited_part(edition: Edition | None, item: Table | RuleData) -> CitedSource:
    """Cite a table or an exemption of an edition, with the lab's statement if a record covers it."""
    return CitedSource(item.citation or part_name(item), item.evidence, item.note, statement_on(edition, item))


def split_off_source(text: str) -> tuple[str, CitedSource | None]:
    """Split "SSB has a duty factor of 20 % (citation; primary)." into the statement and its source, if it has one."""
    match = _CITED_STATEMENT.fullmatch(text)
    if not match:
        return text.rstrip("."), None
    statement, citation, evidence = match.groups()
    return statement, CitedSource(citation, evidence)


def citations_by_evidence(sources: Iterable[CitedSource]) -> dict[str, list[str]]:
    """Group the citations under the words for how far they were checked, with the weakest evidence first.

    A checked source is followed by its notes, which name its weaker parts. On an unverified one they add nothing.
    What the lab has confirmed comes last, with its statement in place of our evidence.
    """
    distinct = list(dict.fromkeys(sources))
    grouped = {}
    for evidence in reversed(EVIDENCE):
        lines: dict[str, str] = {}
        for source in distinct:
            if source.evidence != evidence or source.confirmed:
                continue
            lines.setdefault(source.citation, sentence_case(source.citation).rstrip(".") + ".")
            if source.note and evidence != "unverified":
                lines[source.citation] += f" {source.note}"
        if lines:
            grouped[EVIDENCE_WORDS[evidence]] = list(lines.values())
    confirmed = [f"{sentence_case(each.citation)}: {each.confirmed}." for each in distinct if each.confirmed]
    if confirmed:
        grouped[_CONFIRMED_WORDS] = list(dict.fromkeys(confirmed))
    return grouped
