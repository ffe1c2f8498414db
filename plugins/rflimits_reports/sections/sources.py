"""What a report's results rest on, and how far each source was checked."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from rflimits.catalog.bands import EVIDENCE
from rflimits.text import sentence_case

EVIDENCE_WORDS = {
    "primary": "Read in the original",
    "secondary": "Read in an independent reproduction",
    "unverified": "Not verified; check against the original",
}
# "statement (citation; evidence)." The citation may have brackets of its own.
_CITED_STATEMENT = re.compile(rf"(.*?) \(((?:[^()]|\([^()]*\))*); ({'|'.join(EVIDENCE)})\)\.?")


class CitedSource(NamedTuple):
    """A clause or document that a result rests on."""

    citation: str
    evidence: str  # a key of EVIDENCE_WORDS
    note: str | None = None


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
    """
    distinct = list(dict.fromkeys(sources))
    grouped = {}
    for evidence in reversed(EVIDENCE):
        lines: dict[str, str] = {}
        for source in distinct:
            if source.evidence != evidence:
                continue
            lines.setdefault(source.citation, sentence_case(source.citation).rstrip(".") + ".")
            if source.note and evidence != "unverified":
                lines[source.citation] += f" {source.note}"
        if lines:
            grouped[EVIDENCE_WORDS[evidence]] = list(lines.values())
    return grouped
