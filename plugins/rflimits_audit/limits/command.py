"""The part of the `audit` command that takes a document for a rule's text."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from rflimits.cli.console import emit
from rflimits.cli.options import Format
from rflimits.errors import InputError
from rflimits_audit.cited_rules import Brief
from rflimits_audit.limits.rule_text import RuleText, compare, other_edition_notices, read_rule_text
from rflimits_audit.limits.view import comparison_answer, comparison_view
from rflimits_tables.books import Book


def text_of_only_limits(book: Book) -> RuleText | None:
    """Return the limits of a file in which an audit found no results, unless it looks like an exhibit all the same.

    An exhibit whose results could not be read must not pass because the limits that it reprints are right.
    """
    with suppress(InputError):
        document = read_rule_text(book)
        if document.prints_limits and not document.may_hold_results:
            return document
    return None


def show_comparison(document: RuleText, file: Path, brief: Brief, format: Format) -> dict[str, Any]:
    """Compare a rule's text with the edition that the user named, print the result, and return it as its JSON."""
    [(choice, tier)] = brief.request.asked
    if not brief.named_regime:
        raise InputError("holds limits and no results; to compare it with an edition, name that with -r")
    if choice.edition is None:
        raise InputError(f"cannot be compared: {choice.notices[0].message}")
    edition = choice.edition
    tiers: Sequence[str] = [tier] if brief.named_tier else []
    answer = comparison_answer(compare(document, edition, tiers), edition, file.name)
    of_edition = other_edition_notices(document, edition, brief.catalog.timeline(edition.regime))
    emit(comparison_view(answer, [*of_edition, *document.notices, *choice.notices, *brief.catalog.notices]), format)
    # Written apart from the view, whose text is wrapped and escaped.
    if answer["record"] and format is Format.table:
        sys.stdout.write(f"\n{answer['record']}")
    elif answer["record"] and format is Format.markdown:
        sys.stdout.write(f"\n```toml\n{answer['record']}```\n")
    return answer
