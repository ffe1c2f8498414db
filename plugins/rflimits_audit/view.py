"""The audit of an exhibit, or of a folder of them. Both take the answer as its JSON holds it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rflimits.errors import Notice
from rflimits.output.blocks import Block, Bullets, Grid, Heading, Paragraph, View, notice_blocks, notice_json
from rflimits.output.views.listing import plural

Record = Mapping[str, Any]
FOLDER_COLUMNS = ("file", "status", "rule", "rows", "figures", "findings", "error")
_KINDS = {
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
_TOGETHER_FROM, _MOST_SHOWN = 3, 10


def audit_view(answer: Record, columns: Sequence[str], warnings: Sequence[Notice]) -> View:
    return View(
        json=lambda: {**answer, "warnings": notice_json(warnings)},
        csv_columns=columns,
        csv_rows=lambda: answer["findings"],
        blocks=lambda: _blocks(answer, warnings),
        warnings=warnings,
    )


def _blocks(answer: Record, warnings: Sequence[Notice]) -> Iterator[Block]:
    title = f"{plural(len(answer['findings']), 'finding')} in {plural(answer['figures'], 'printed figure')}"
    yield Heading(f"{title} of {plural(answer['rows'], 'row')} ({answer['rule']})", 1)
    if answer["basis"]:
        yield Paragraph(f"The rule is taken from the exhibit: {'; '.join(answer['basis'])}.")
    if answer["findings"]:
        yield Bullets(list(_findings(answer["findings"])))
    yield from notice_blocks(warnings)
    counts = ", ".join(f"{_KINDS.get(code, code)} ({count})" for code, count in answer["checked"].items())
    yield Heading("Checked")
    yield Bullets([_sentence(text) for text in (counts or "nothing", *answer["reprints"])])
    if unchecked := answer["unchecked"]:
        more = [f"and {len(unchecked) - _MOST_SHOWN} more"] * (len(unchecked) > _MOST_SHOWN)
        yield Heading("Not checked")
        yield Bullets([_sentence(text) for text in (*unchecked[:_MOST_SHOWN], *more)])


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:].rstrip('.')}."


def _findings(findings: Sequence[Record]) -> Iterator[str]:
    """Rows that share a cause and its effect are told once."""
    groups: dict[object, list[Record]] = {}
    for index, finding in enumerate(findings):
        shared = finding["code"], finding["cause"], finding["changes_verdict"]
        groups.setdefault(shared if finding["cause"] and finding["row"] else index, []).append(finding)
    told_with = {id(f): group for group in groups.values() if len(group) >= _TOGETHER_FROM for f in group}
    for finding in findings:
        first, *others = told_with.get(id(finding), [finding])
        if finding is first:
            same = "; ".join(f"row {f['row']} ({f['name']}), {f['printed']} for {f['right']}" for f in others)
            yield f"{_where(first)}: {first['message']}" + (f" The same cause explains {same}." if others else "")


def _where(finding: Record) -> str:
    cell = f"cell {finding['column']}{finding['sheet_row']}" if finding["column"] else f"line {finding['sheet_row']}"
    place = f"{finding['sheet']}, {cell}" if finding["sheet"] else cell
    if finding["row"]:
        return f"Row {finding['row']} ({finding['name']}; {place})"
    return place[0].upper() + place[1:] + (f" ({finding['name']})" if finding["name"] else "")


def folder_view(answers: Sequence[Record]) -> View:
    lines = [{key: len(a[key]) if key == "findings" else a[key] for key in FOLDER_COLUMNS} for a in answers]
    return View(
        json=lambda: {"files": answers},
        csv_columns=FOLDER_COLUMNS,
        csv_rows=lambda: lines,
        blocks=lambda: _folder_blocks(lines),
    )


def _folder_blocks(lines: Sequence[Record]) -> Iterator[Block]:
    words = {"findings": "with findings", "incomplete": "partly checked", "refused": "not read", "clean": "clean"}
    counts = {word: sum(line["status"] == status for line in lines) for status, word in words.items()}
    summary = ", ".join(f"{count} {word}" for word, count in counts.items() if count)
    yield Heading(f"{plural(len(lines), 'exhibit')}: {summary}", 1)
    rows = [
        [line["file"], line["rule"] or "", str(line["figures"]), plural(line["findings"], "finding")]
        if line["findings"]
        else [line["file"], line["rule"] or "", str(line["figures"] or ""), words[line["status"]]]
        for line in lines
    ]
    yield Grid(["File", "Rule", "Figures", "Result"], rows, "wwrl")
    if refused := [f"{line['file']}: {line['error']}" for line in lines if line["error"]]:
        yield Heading("Not read")
        yield Bullets(refused)
    if counts["with findings"] or counts["partly checked"]:
        yield Paragraph("Audit one file for its findings, or give --format json for all.")
