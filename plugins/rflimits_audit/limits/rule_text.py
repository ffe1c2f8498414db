"""Comparing a whole document with one edition."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from rflimits.catalog.edition import Edition
from rflimits.errors import InputError, Notice
from rflimits_audit.limits.grids import ThresholdGrid, threshold_grids
from rflimits_audit.limits.matching import compare_levels
from rflimits_audit.limits.notation import plain_text
from rflimits_audit.limits.results import Comparison
from rflimits_audit.limits.tables import DocumentLine, LimitTable, limit_tables
from rflimits_audit.limits.thresholds import compare_grids
from rflimits_tables.books import Book, text_sheet

_MOST_LINES = 50_000
_DELIMITERS = "\t|;,"  # of text that is one table, in the order in which they are tried


@dataclass(frozen=True)
class RuleText:
    """The tables of limits and the grids of thresholds in a document."""

    tables: Sequence[LimitTable]
    grids: Sequence[ThresholdGrid]
    text: str  # all of it, as `plain_text` writes it
    notices: Sequence[Notice]  # on how it was read

    @property
    def prints_limits(self) -> bool:
        return bool(self.tables or self.grids)

    @property
    def may_hold_results(self) -> bool:
        """Tell whether the document gives a power in dBm or a gain in dBi, as exhibits do and rules seldom do."""
        return bool(re.search(r"(?<![a-z])db[mi]\b", self.text))


def read_rule_text(book: Book) -> RuleText:
    """Find the limits in a file of any format that a reader takes, or in plain text."""
    lines = list(islice(_lines_of(book), _MOST_LINES + 1))
    if len(lines) > _MOST_LINES:
        raise InputError(f"has over {_MOST_LINES} lines, which is too long for a rule's text; keep only its tables")
    text = plain_text(" ".join(line.text for line in lines))
    return RuleText(list(limit_tables(lines)), list(threshold_grids(lines)), text, book.notices)


def _lines_of(book: Book) -> Iterator[DocumentLine]:
    """Yield every row of a file that a person would see, in reading order."""
    sheets = book.sheets or [text_sheet(book.text, _delimiter_of(book.text))]
    for sheet in sheets:
        if not sheet.hidden:
            yield from (DocumentLine(sheet.name, number, cells) for number, cells in enumerate(sheet.grid, 1))


def _delimiter_of(text: str) -> str:
    """Return what parts the cells of a heading of frequencies from the next, or a line break if nothing does."""
    headings = [line for line in text.splitlines() if re.search(r"(?i)fr[eé]q|hz\b", line) and "(" in line]
    for delimiter in _DELIMITERS:
        # A comma in a sentence has a space after it, and follows no unit in brackets.
        pattern = r"(?<![0-9]),(?! )|Hz\), [^,]*\)" if delimiter == "," else re.escape(delimiter)
        if any(re.search(pattern, line) for line in headings or text.splitlines()):
            return delimiter
    return "\n"


def compare(document: RuleText, edition: Edition, tiers: Collection[str] = ()) -> Comparison:
    """Compare a document with an edition. With `tiers`, the tables of other tiers need not be found."""
    levels = compare_levels(document.tables, edition, document.text)
    grids = compare_grids(document.grids, edition)
    parts = [
        part for part in (*levels.parts, *grids.parts) if not tiers or part.tier in (None, *tiers) or part.differences
    ]
    return Comparison(parts, list(dict.fromkeys([*levels.unmatched, *grids.unmatched])))


def other_edition_notices(document: RuleText, edition: Edition, timeline: Sequence[Edition]) -> Iterator[Notice]:
    """Warn if the document names another edition of the regime and not this one, as their tables may well agree."""
    text = _letters_and_digits(document.text)

    def own_phrase(each: Edition) -> str | None:
        shared = {phrase for other in timeline if other.key != each.key for phrase in other.cited_as}
        own = (phrase for phrase in each.cited_as if phrase not in shared)
        return next((phrase for phrase in own if _letters_and_digits(phrase) in text), None)

    if own_phrase(edition):
        return
    for other in timeline:
        if phrase := own_phrase(other):
            message = (
                f"The document names {phrase}, but was compared with {edition.key}. For that, give -r {other.key}."
            )
            yield Notice("other-edition", message, headline=True)


def _letters_and_digits(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.lower())
