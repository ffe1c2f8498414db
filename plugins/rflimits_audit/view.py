"""The views of an audit, of one exhibit or of a folder. Both are built from the answer as its JSON holds it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields

from rflimits.errors import Notice
from rflimits.output.blocks import Banner, Block, Grid, Heading, Paragraph, View, bullet_list, notice_json
from rflimits.output.names import RuleNames
from rflimits.output.opening import LINE_WIDTH
from rflimits.text import listed, plural, sentence_case
from rflimits_audit.checks import GUESSES
from rflimits_audit.findings import Answer, Finding

FOLDER_COLUMNS = ("file", "status", "rule", "rows", "figures", "findings", "error")
_FIGURE_NAMES = {
    "power": "powers beside the one used",
    "gain": "gains beside the one used",
    "total": "totals of ports",
    "eirp": "radiated powers",
    "density": "power densities",
    "field": "field strengths",
    "limit": "limits",
    "ratio": "ratios",
    "distance": "minimum distances",
    "max-gain": "highest allowed gains",
    "region": "bounds of a dish's regions",
    "exemption": "exemption figures",
    "sum": "sums",
    "limit-table": "cells of reprinted tables",
}
_MOST_FINDINGS_SHOWN = 6
_MOST_UNCHECKED_SHOWN = 4


def answer_view(answer: Answer, warnings: Sequence[Notice], blocks: Iterable[Block]) -> View:
    """Show one file's answer. Its CSV form has a row for each finding."""
    return View(
        json=lambda: {**answer, "warnings": notice_json(warnings)},
        csv_columns=[field.name for field in fields(Finding)],
        csv_rows=lambda: answer["findings"],
        blocks=lambda: blocks,
        warnings=warnings,
    )


def _reason(answer: Answer, missed: Sequence[str]) -> str:
    findings = answer["findings"]
    if missed and not findings:
        return f"Those agree, but {plural(len(missed), 'item')} could not be checked."
    if not findings:
        return "Every figure follows from its inputs."
    if [finding["code"] for finding in findings] == ["reading"] and not findings[0]["changes_verdict"]:
        return "It can be read in two ways, which give the same verdict."
    changing, flattering = (sum(finding[key] for finding in findings) for key in ("changes_verdict", "flatters"))
    verdict = f"{changing} {'changes' if changing == 1 else 'change'} a verdict" if changing else "No verdict changes"
    return f"{verdict}, and {flattering or 'none'} {'flatter' if flattering > 1 else 'flatters'} the device."


def audit_blocks(answer: Answer, warnings: Sequence[Notice], names: RuleNames, detail: bool) -> Iterator[Block]:
    """Lay out an audit: the result, its reason and the next step; the findings; and what was and was not checked."""

    def bullets(heading: str | None, lines: Iterable[str], most: int | None = None) -> list[Block]:
        shown = [sentence_case(names.spelt_out(line)).rstrip(".") + "." for line in lines]
        if not detail and most and len(shown) > most:
            shown[most - 1 :] = [f"And {len(shown) - most + 1} more."]
        return bullet_list(shown, heading)

    findings, missed = answer["findings"], answer["unchecked"][: answer["not_checked"]]
    result = plural(len(findings), "finding") if findings else answer["status"]
    title = f"{plural(answer['figures'], 'printed figure')} checked"
    rules = _rule_names(answer["rule"], names)
    fits = len(f"{result}  {title} against {rules}") <= LINE_WIDTH
    yield Banner(result.upper(), f"{title} against {rules}" if fits else title)
    yield from (Paragraph(line) for line in (_reason(answer, missed), answer["next_step"]) if line)
    yield from bullets(None, _finding_lines(findings, detail), _MOST_FINDINGS_SHOWN)
    yield from bullets("Not checked", answer["unchecked"] if detail else missed, _MOST_UNCHECKED_SHOWN)
    shown = [n.message for n in warnings if n.code != "not-checked" and (detail or n.headline or n.code not in GUESSES)]
    yield from bullets("Warnings", shown)
    if detail:
        counts = ", ".join(f"{_FIGURE_NAMES.get(code, code)} ({count})" for code, count in answer["checked"].items())
        yield from bullets("Checked", [counts or "nothing", *answer["reprints"]])
    why = f", as {listed(answer['basis'])}" if answer["basis"] else ""
    read = f"{answer['source']['description']}. " if answer["source"] else ""
    yield Heading("Reading")
    yield Paragraph(f"{read}Held to {rules}{why}.")
    if not detail:
        yield Paragraph("--detail shows how each column was read, and all that was checked.")


def _rule_names(rules: str, names: RuleNames) -> str:
    """Name the rules of an answer, which are given as "fcc@2020, public; eu@2013, occupational"."""
    pairs = (rule.partition(", ") for rule in rules.split("; ") if rule)
    return listed(names.spelt_out(key if tier == "public" else f"{key} ({tier})") for key, _, tier in pairs)


def _finding_lines(findings: Sequence[Answer], detail: bool) -> Iterator[str]:
    """Word the findings, those that change a verdict first. Rows with one cause and effect share a line."""
    groups: dict[object, list[Answer]] = {}
    for index, finding in enumerate(sorted(findings, key=lambda finding: not finding["changes_verdict"])):
        shared = finding["code"], finding["cause"], finding["changes_verdict"]
        groups.setdefault(shared if finding["cause"] and finding["row"] else index, []).append(finding)
    for first, *others in groups.values():
        line = f"{_place_of(first)}: {first['message']}"
        if others and (detail or len(others) == 1):
            line += f" The same cause explains {'; '.join(map(_in_brief, others))}."
        elif others:
            line += f" The same cause explains rows {listed((str(other['row']) for other in others), 6)}."
        yield line


def _in_brief(finding: Answer) -> str:
    return f"row {finding['row']}, {finding['printed']} for {finding['right']}"


def _place_of(finding: Answer) -> str:
    """Say where a finding is, as in "Row 3 (Wi-Fi; page 2, cell D7)" or "Line 12"."""
    cell = f"cell {finding['column']}{finding['sheet_row']}" if finding["column"] else f"line {finding['sheet_row']}"
    place = f"{finding['sheet']}, {cell}" if finding["sheet"] else cell
    if finding["row"]:
        name = "" if finding["name"] in ("", f"row {finding['sheet_row']}") else f"{finding['name']}; "
        return f"Row {finding['row']} ({name}{place})"
    return f"{place} ({finding['name']})" if finding["name"] else place


def folder_view(answers: Sequence[Answer], names: RuleNames) -> View:
    """Show the audits of a folder, with one line for each file. Only the JSON form has the findings themselves."""
    lines = [{key: answer[key] for key in FOLDER_COLUMNS} | {"findings": len(answer["findings"])} for answer in answers]
    return View(lambda: {"files": answers}, FOLDER_COLUMNS, lambda: lines, lambda: _folder_blocks(lines, names))


def _folder_blocks(lines: Sequence[Answer], names: RuleNames) -> Iterator[Block]:
    """Lay out a folder's audits: a count by status, a table of the files, and why any could not be read."""
    words = {"findings": "with findings", "incomplete": "partly checked", "refused": "not read", "clean": "clean"}
    counts = Counter(line["status"] for line in lines)
    summary = ", ".join(f"{counts[status]} {word}" for status, word in words.items() if counts[status])
    yield Heading(f"{plural(len(lines), 'exhibit')}: {summary}", 1)
    rows = []
    for line in lines:
        result = plural(line["findings"], "finding") if line["findings"] else words[line["status"]]
        rows.append([line["file"], _rule_names(line["rule"] or "", names), str(line["figures"] or ""), result])
    yield Grid(["File", "Rule", "Figures", "Result"], rows, "wwrl")
    yield from bullet_list((f"{line['file']}: {line['error']}" for line in lines if line["error"]), "Not read")
    if counts["findings"] or counts["incomplete"]:
        yield Paragraph("Audit one file for its findings, or give --format json for all.")
