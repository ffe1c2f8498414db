"""Showing how a rule's text compares with the edition that the user named."""

import sys
from collections.abc import Iterator, Sequence

from rflimits.catalog.edition import Edition
from rflimits.cli.console import emit
from rflimits.cli.options import Format
from rflimits.errors import InputError, Notice
from rflimits.output.blocks import (
    Block,
    Grid,
    Heading,
    Paragraph,
    bullet_list,
    headline_blocks,
    ordinary_warning_blocks,
)
from rflimits.text import listed, plural, sentence_case
from rflimits_audit.cited_rules import Brief, citations
from rflimits_audit.findings import Answer
from rflimits_audit.limits.record import record_text
from rflimits_audit.limits.rule_text import RuleText, compare, where
from rflimits_audit.view import answer_view
from rflimits_tables.blocks import Place

_MOST_SHOWN = 20


def show_comparison(
    document: RuleText, file_name: str, brief: Brief, notices: Sequence[Notice], format: Format
) -> Answer:
    """Compare a rule's text with the edition of -r, print the result, and return it as its JSON holds it."""
    [(choice, tier)] = brief.request.asked
    if not brief.named_regime:
        raise InputError("holds limits and no results; to compare it with an edition, name that with -r")
    if not (edition := choice.edition):
        raise InputError(f"cannot be compared: {choice.notices[0].message}")
    answer = compare(document, edition, [tier] if brief.named_tier else [])
    record = answer["record"] = None if answer["findings"] else record_text(edition, answer["tables"], file_name)
    warnings = [*_other_editions(document.text, edition, brief), *notices, *choice.notices, *brief.catalog.notices]
    emit(answer_view(answer, warnings, _blocks(answer, warnings)), format)
    # Written apart from the view, whose text is wrapped and escaped.
    if record and format in (Format.table, Format.markdown):
        sys.stdout.write(f"\n{record}" if format is Format.table else f"\n```toml\n{record}```\n")
    return answer


def _other_editions(text: str, edition: Edition, brief: Brief) -> Iterator[Notice]:
    """Warn if the document names another edition of the regime and not this one, as their tables may well agree."""
    cited = citations(text, brief).editions
    for key, phrase in cited.items():
        if edition.key not in cited and key.partition("@")[0] == edition.regime:
            message = f"The document names {phrase}, but was compared with {edition.key}. For that, give -r {key}."
            yield Notice("other-edition", message, headline=True)


def _blocks(answer: Answer, warnings: Sequence[Notice]) -> Iterator[Block]:
    """Lay out the outcome, a line for each table, what differs, what was not found, and what to do next."""
    tables, rule = answer["tables"], answer["rule"]
    in_all = plural(len(tables), "table")
    agreeing = sum(table["outcome"] == "agrees" for table in tables)
    titles = {
        "findings": f"DIFFERS from {rule} in {plural(len(answer['findings']), 'figure')}",
        "clean": f"AGREES with {rule}: {plural(answer['figures'], 'figure')} in {in_all}",
        "incomplete": f"INCOMPLETE: {agreeing} of {in_all} of {rule} could be compared in full",
    }
    yield Heading(titles[answer["status"]], 1)
    yield Paragraph("The document was read as a rule's text, so only its limits were checked.")
    yield from headline_blocks(warnings)
    rows = []
    for table in tables:
        counts = f"{table['agreeing']} of {table['figures']}"
        rows.append([table["part"], table["outcome"].replace("-", " "), counts, "; ".join(table["places"][:2])])
    if rows:
        yield Grid(["Table", "Result", "Figures", "In the document"], rows, "wlrw")
    sections = {
        "Differences": [
            f"{sentence_case(where(Place(each['sheet'], each['sheet_row'])))} ({each['name']}): {each['message']}"
            for each in answer["findings"]
        ],
        "Not found in the document": [f"{t['part']}: {listed(t['missing'], 5)}." for t in tables if t["missing"]],
        "In the document, but not compared": [f"{sentence_case(text)}." for text in answer["unchecked"]],
    }
    for title, items in sections.items():
        if len(items) > _MOST_SHOWN:
            items[_MOST_SHOWN:] = [f"And {len(items) - _MOST_SHOWN} more, which --format json lists."]
        yield from bullet_list(items, title)
    yield from ordinary_warning_blocks(warnings)
    yield Heading("Next")
    if answer["record"]:
        yield Paragraph(
            "Notes, pictures and running text were not compared. To confirm the edition for your lab, save these "
            "lines as a .toml file, fill in your name, and give the file to --limits or `rflimits db import`."
        )
    else:
        yield Paragraph(
            "Look at each difference in the original. If the edition is wrong, correct a copy from `rflimits db "
            "export`, import it, and compare again with --db."
        )
