"""The `audit` command."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from rflimits.api.evaluation import DEFAULT_MARKETS
from rflimits.cli import BAD_INPUT, FAIL, INCONCLUSIVE, requests
from rflimits.cli.console import emit, note, progress
from rflimits.cli.options import (
    CatalogOptions,
    Detail,
    EvaluationOptions,
    Format,
    FormatOption,
    Regimes,
    TableReadingOptions,
    Tiers,
    TransmitterOptions,
)
from rflimits.errors import InputError, Notice, place
from rflimits.files import ceilings
from rflimits.files.reading import read_bytes
from rflimits.inputs.loading import input_name, is_device_file
from rflimits.output.blocks import attributes, notice_json
from rflimits.text import plural

if TYPE_CHECKING:
    from rflimits_audit.cited_rules import Brief
    from rflimits_tables.books import Book

_EXHIBIT_SUFFIXES = ".pdf .docx .doc .rtf .odt .html .htm .txt .md .csv .tsv .xlsx .xlsm .xls .ods"
# By an audit's status. A folder exits with the first of these that any of its files has.
_EXIT_STATUS = {"findings": FAIL, "refused": BAD_INPUT, "incomplete": INCONCLUSIVE, "clean": 0}


def run(
    file: Annotated[Path, Argument(metavar="FILE", help="An exhibit or a folder of them; - reads a pasted one.")],
    *,
    regime: Regimes = None,
    tier: Tiers = None,
    procedure: Annotated[
        str | None, Option("--procedure", metavar="NAME", help="Hold exemption figures to this procedure alone.")
    ] = None,
    rule_text: Annotated[
        bool, Option("--rule-text", help="Compare FILE's limits with the edition of -r, whatever else it holds.")
    ] = False,
    source: CatalogOptions,
    radio: TransmitterOptions,
    reading: TableReadingOptions,
    detail: Detail = False,
    format: FormatOption = Format.table,
) -> int:
    """Recompute the figures printed in an exhibit.

    Reads a PDF, DOCX, HTML or text document, or a table, and explains each mismatch.
    The rule is the one that the exhibit cites or prints, or else the FCC's.

    \b
    Examples:
      rflimits audit examples/exhibit.csv
      rflimits audit exhibit.pdf -r ised --on 2019-05-01
      rflimits audit filings/
      rflimits audit RSS-102.pdf -r ised
    """
    from rflimits.output.names import RuleNames
    from rflimits_audit.cited_rules import Brief
    from rflimits_audit.limits.command import show_comparison, text_of_only_limits
    from rflimits_audit.limits.rule_text import read_rule_text
    from rflimits_audit.view import audit_view, folder_view

    catalog = source.catalog()
    judging = EvaluationOptions(regime or [DEFAULT_MARKETS[0]], tier, procedure=procedure)
    request = requests.request_from(judging, source, catalog)
    if len(request.asked) != 1:
        raise InputError("an audit takes one regime and one tier; name just one of each")
    pinned = bool(source.on) or "@" in "".join(regime or ())
    brief = Brief(request, catalog, DEFAULT_MARKETS, bool(regime), pinned, bool(tier))
    names = RuleNames([], catalog, common=True)
    if file.is_dir() and not rule_text:
        answers = _audit_folder(file, brief, radio, reading)
        emit(folder_view(answers, names), format)
        statuses = {answer["status"] for answer in answers}
        return next(code for status, code in _EXIT_STATUS.items() if status in statuses)
    with place(input_name(file)):
        book = _open(file, reading)
        limits = read_rule_text(book) if rule_text else None
        if limits is None:
            try:
                answer, warnings, notes = _audit_file(file, book, brief, radio, reading)
                if regime and not answer["rows"]:
                    limits = text_of_only_limits(book)
            except InputError:
                limits = text_of_only_limits(book)
                if limits is None:
                    raise
        if limits:
            return _EXIT_STATUS[show_comparison(limits, file, brief, format)["status"]]
    for line in notes if detail else ():
        note(line)
    emit(audit_view(answer, warnings, names, detail), format)
    return _EXIT_STATUS[answer["status"]]


def _open(file: Path, reading: TableReadingOptions) -> "Book":
    from rflimits_tables.books import open_book

    if is_device_file(file):
        raise InputError("is a device file, which holds no printed results; give a table")
    return open_book(read_bytes(file, ceilings.TABLE_BYTES), reading.encoding)


def _audit_file(
    file: Path, book: "Book", brief: "Brief", radio: TransmitterOptions, reading: TableReadingOptions
) -> tuple[dict[str, Any], list[Notice], list[str]]:
    """Audit one exhibit. Return the answer as its JSON holds it, the warnings, and notes on how the file was read."""
    from rflimits_audit.exhibit import audit, read_exhibit
    from rflimits_audit.view import next_step

    exhibit = read_exhibit(book, requests.table_options(reading), radio.given(), radio.overridden())
    result = audit(exhibit, brief)
    missed = [skipped.text for skipped in result.skipped if skipped.counts]
    warnings = requests.ignored_option_notices(file, radio, reading)
    if exhibit.refusal:
        warnings.append(Notice("not-checked", "Its results could not be read, and were not checked."))
    elif missed:
        warnings.append(Notice("not-checked", f"{plural(len(missed), 'figure')} not checked, such as {missed[0]}."))
    if result.findings:
        status = "findings"
    elif missed:
        status = "incomplete"
    else:
        status = "clean"
    answer = {
        "status": status,
        "rule": "; ".join(map(str, result.rules)),
        "basis": list(result.reasons),
        "rows": result.rows,
        "figures": result.figures.total(),
        "findings": [asdict(finding) for finding in result.findings],
        "checked": dict(result.figures),
        "reprints": result.reprints,
        "unchecked": [skipped.text for skipped in result.skipped],
        "not_checked": len(missed),
        "source": exhibit.source and attributes(exhibit.source, "description", "printed_results", "reproduced"),
        "next_step": next_step(result.findings, not missed),
    }
    return answer, list(dict.fromkeys([*result.notices, *warnings])), list(exhibit.notes)


def _audit_folder(
    folder: Path, brief: "Brief", radio: TransmitterOptions, reading: TableReadingOptions
) -> list[dict[str, Any]]:
    """Audit every exhibit in a folder and its subfolders, but for hidden files and Office's lock files.

    A file that cannot be read gets the status "refused", and does not stop the others.
    """
    files = sorted(
        path
        for path in folder.rglob("*")
        if path.suffix.lower() in _EXHIBIT_SUFFIXES.split()
        and path.is_file()
        and not any(part.startswith((".", "~$")) for part in path.relative_to(folder).parts)
    )
    if not files:
        raise InputError(
            f"{folder}: holds no exhibit; those that are read end in {_EXHIBIT_SUFFIXES.replace(' ', ', ')}"
        )
    answers = []
    with progress("Auditing", len(files)) as advance:
        for path in files:
            try:
                answer, warnings, _ = _audit_file(path, _open(path, reading), brief, radio, reading)
                answer |= {"warnings": notice_json(warnings), "error": None}
            except InputError as error:
                answer = {
                    "status": "refused",
                    "rule": None,
                    "rows": 0,
                    "figures": 0,
                    "findings": [],
                    "error": str(error),
                }
            answers.append({"file": path.relative_to(folder).as_posix(), **answer})
            advance(1)
    return answers
