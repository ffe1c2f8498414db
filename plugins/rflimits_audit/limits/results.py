"""What a comparison finds for each table of an edition."""

from dataclasses import dataclass, field
from typing import NamedTuple

from rflimits_audit.limits.tables import DocumentLine


class Difference(NamedTuple):
    """A printed figure that the edition does not have."""

    line: DocumentLine
    column_index: int | None  # from 0, where the document has columns
    what: str  # such as "power density for 300–6000 MHz"
    printed: str
    recorded: str | None  # None if the edition has no figure there


@dataclass
class PartResult:
    """One table or grid of the edition, against the document."""

    part: str  # its name in a confirmation record
    citation: str
    tier: str | None
    figures: int  # how many the edition holds
    agreeing: int = 0  # how many of those the document prints too
    places: list[str] = field(default_factory=list)  # where each of the document's tables for it starts
    differences: list[Difference] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)

    @property
    def outcome(self) -> str:
        if self.differences:
            return "differs"
        if self.agreeing == self.figures:
            return "agrees"
        return "partly-found" if self.agreeing else "not-found"


class Comparison(NamedTuple):
    """The results for some parts, and what the document prints that belongs to none of them."""

    parts: list[PartResult]
    unmatched: list[str]  # each says where and what
