"""The `audit` command."""

from collections.abc import Callable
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
from rflimits.errors import InputError, place
from rflimits.files import ceilings
from rflimits.files.reading import read_bytes
from rflimits.inputs.loading import input_name, is_device_file
from rflimits.output.blocks import notice_json

if TYPE_CHECKING:
    from rflimits_audit.exhibit import Audit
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
    from rflimits_audit.exhibit import audit
    from rflimits_audit.limits.rule_text import holds_only_limits, read_rule_text
    from rflimits_audit.limits.view import show_comparison
    from rflimits_audit.view import answer_view, audit_blocks, folder_view
    from rflimits_tables.books import open_book

    catalog = source.catalog()
    judging = EvaluationOptions(regime or [DEFAULT_MARKETS[0]], tier, procedure=procedure)
    request = requests.request_from(judging, source, catalog)
    if len(request.asked) != 1:
        raise InputError("an audit takes one regime and one tier; name just one of each")
    pinned = bool(source.on) or "@" in "".join(regime or ())
    brief = Brief(request, catalog, DEFAULT_MARKETS, bool(regime), pinned, bool(tier))
    names, options = RuleNames([], catalog, common=True), requests.table_options(reading)

    def opened(path: Path) -> "Book":
        if is_device_file(path):
            raise InputError("is a device file, which holds no printed results; give a table")
        return open_book(read_bytes(path, ceilings.TABLE_BYTES), reading.encoding)

    def audited(path: Path, book: "Book") -> "Audit":
        result = audit(book, options, radio.given(), radio.overridden(), brief)
        result.warnings.extend(requests.ignored_option_notices(path, radio, reading))
        return result

    if file.is_dir() and not rule_text:
        answers = _audit_folder(file, lambda path: audited(path, opened(path)))
        emit(folder_view(answers, names), format)
        statuses = {answer["status"] for answer in answers}
        return next(code for status, code in _EXIT_STATUS.items() if status in statuses)
    with place(input_name(file)):
        book = opened(file)
        try:
            result = None if rule_text else audited(file, book)
        except InputError:
            if not holds_only_limits(book):
                raise
            result = None
        if not result or (regime and not result.answer["rows"] and holds_only_limits(book)):
            document = read_rule_text(book)
            return _EXIT_STATUS[show_comparison(document, file.name, brief, book.notices, format)["status"]]
    answer, warnings, notes = result
    for line in notes if detail else ():
        note(line)
    emit(answer_view(answer, warnings, audit_blocks(answer, warnings, names, detail)), format)
    return _EXIT_STATUS[answer["status"]]


def _audit_folder(folder: Path, audited: Callable[[Path], "Audit"]) -> list[dict[str, Any]]:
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
                answer, warnings, _ = audited(path)
                answer |= {"warnings": notice_json(warnings), "error": None}
            except InputError as error:
                answer = {"status": "refused", "rule": None, "rows": 0, "figures": 0, "findings": []}
                answer["error"] = str(error)
            answers.append({"file": path.relative_to(folder).as_posix(), **answer})
            advance(1)
    return answers
