"""The views of an audit, of one exhibit or of a folder. Both are built from the answer as its JSON holds it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rflimits.errors import Notice
from rflimits.output.blocks import Block, Bullets, Grid, Heading, Paragraph, View, notice_blocks, notice_json
from rflimits.text import plural

JsonObject = Mapping[str, Any]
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
_FEWEST_IN_A_GROUP = 3
_MOST_UNCHECKED_SHOWN = 10


def audit_view(answer: JsonObject, columns: Sequence[str], warnings: Sequence[Notice]) -> View:
    """Show one exhibit's audit. Its CSV form has a row for each finding, under `columns`."""
    return View(
        json=lambda: {**answer, "warnings": notice_json(warnings)},
        csv_columns=columns,
        csv_rows=lambda: answer["findings"],
        blocks=lambda: _audit_blocks(answer, warnings),
        warnings=warnings,
    )


def _audit_blocks(answer: JsonObject, warnings: Sequence[Notice]) -> Iterator[Block]:
    """Lay out an audit: its counts and rule, the findings, the warnings, and what was and was not checked."""
    title = f"{plural(len(answer['findings']), 'finding')} in {plural(answer['figures'], 'printed figure')}"
    yield Heading(f"{title} of {plural(answer['rows'], 'row')} ({answer['rule']})", 1)
    if answer["basis"]:
        yield Paragraph(f"The rule is taken from the exhibit: {'; '.join(answer['basis'])}.")
    if answer["findings"]:
        yield Bullets(list(_finding_lines(answer["findings"])))
    yield from notice_blocks(warnings)
    counts = ", ".join(f"{_FIGURE_NAMES.get(code, code)} ({count})" for code, count in answer["checked"].items())
    yield Heading("Checked")
    yield Bullets([_sentence(text) for text in (counts or "nothing", *answer["reprints"])])
    if unchecked := answer["unchecked"]:
        shown = list(unchecked[:_MOST_UNCHECKED_SHOWN])
        if len(unchecked) > len(shown):
            shown.append(f"and {len(unchecked) - len(shown)} more")
        yield Heading("Not checked")
        yield Bullets([_sentence(text) for text in shown])


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:].rstrip('.')}."


def _finding_lines(findings: Sequence[JsonObject]) -> Iterator[str]:
    """Word each finding. Where several rows share a cause and its effect, the first one's line names the others."""
    by_cause: dict[object, list[int]] = {}
    for index, finding in enumerate(findings):
        if finding["cause"] and finding["row"]:
            by_cause.setdefault((finding["code"], finding["cause"], finding["changes_verdict"]), []).append(index)
    followers = {group[0]: group[1:] for group in by_cause.values() if len(group) >= _FEWEST_IN_A_GROUP}
    named_elsewhere = {index for indexes in followers.values() for index in indexes}
    for index, finding in enumerate(findings):
        if index in named_elsewhere:
            continue
        line = f"{_place_of(finding)}: {finding['message']}"
        if index in followers:
            others = "; ".join(_in_brief(findings[other]) for other in followers[index])
            line += f" The same cause explains {others}."
        yield line


def _in_brief(finding: JsonObject) -> str:
    return f"row {finding['row']} ({finding['name']}), {finding['printed']} for {finding['right']}"


def _place_of(finding: JsonObject) -> str:
    """Say where a finding is, as in "Row 3 (Wi-Fi; page 2, cell D7)" or "Line 12"."""
    cell = f"cell {finding['column']}{finding['sheet_row']}" if finding["column"] else f"line {finding['sheet_row']}"
    place = f"{finding['sheet']}, {cell}" if finding["sheet"] else cell
    if finding["row"]:
        return f"Row {finding['row']} ({finding['name']}; {place})"
    return place[0].upper() + place[1:] + (f" ({finding['name']})" if finding["name"] else "")


def folder_view(answers: Sequence[JsonObject]) -> View:
    """Show the audits of a folder, with one line for each file. Only the JSON form has the findings themselves."""
    lines = [{key: answer[key] for key in FOLDER_COLUMNS} | {"findings": len(answer["findings"])} for answer in answers]
    return View(
        json=lambda: {"files": answers},
        csv_columns=FOLDER_COLUMNS,
        csv_rows=lambda: lines,
        blocks=lambda: _folder_blocks(lines),
    )


def _folder_blocks(lines: Sequence[JsonObject]) -> Iterator[Block]:
    """Lay out a folder's audits: a count by status, a table of the files, and why any could not be read."""
    words = {"findings": "with findings", "incomplete": "partly checked", "refused": "not read", "clean": "clean"}
    counts = {word: sum(line["status"] == status for line in lines) for status, word in words.items()}
    summary = ", ".join(f"{count} {word}" for word, count in counts.items() if count)
    yield Heading(f"{plural(len(lines), 'exhibit')}: {summary}", 1)
    rows = []
    for line in lines:
        if line["findings"]:
            figures = str(line["figures"])
            result = plural(line["findings"], "finding")
        else:
            figures = str(line["figures"] or "")
            result = words[line["status"]]
        rows.append([line["file"], line["rule"] or "", figures, result])
    yield Grid(["File", "Rule", "Figures", "Result"], rows, "wwrl")
    if refused := [f"{line['file']}: {line['error']}" for line in lines if line["error"]]:
        yield Heading("Not read")
        yield Bullets(refused)
    if counts["with findings"] or counts["partly checked"]:
        yield Paragraph("Audit one file for its findings, or give --format json for all.")
