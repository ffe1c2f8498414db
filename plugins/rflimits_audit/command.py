from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from rflimits.api.evaluation import DEFAULT_MARKETS
from rflimits.cli import BAD_INPUT, FAIL, INCONCLUSIVE, requests
from rflimits.cli.console import emit, note, progress
from rflimits.cli.options import Format, FormatOption, Judging, Radio, Reading, Regimes, Source, Tiers
from rflimits.errors import InputError, Notice, place
from rflimits.files import ceilings
from rflimits.files.reading import read_bytes
from rflimits.inputs.loading import is_device_file, shown
from rflimits.output.blocks import notice_json
from rflimits.output.views.listing import plural

if TYPE_CHECKING:
    from rflimits_audit.cited_rules import Brief

_ENDINGS = ".pdf .docx .doc .rtf .odt .html .htm .txt .md .csv .tsv .xlsx .xlsm .xls .ods"
# The first that any file has is the folder's.
_STATUS = {"findings": FAIL, "refused": BAD_INPUT, "incomplete": INCONCLUSIVE, "clean": 0}


def run(
    file: Annotated[Path, Argument(metavar="FILE", help="An exhibit or a folder of them; - reads a pasted one.")],
    *,
    regime: Regimes = None,
    tier: Tiers = None,
    procedure: Annotated[
        str | None, Option("--procedure", metavar="NAME", help="Hold exemption figures to this procedure alone.")
    ] = None,
    source: Source,
    radio: Radio,
    reading: Reading,
    format: FormatOption = Format.table,
) -> int:
    """Recompute the figures printed in an exhibit.

    Reads a PDF, DOCX, HTML or text document, or a table, and explains each mismatch.
    The rule is the one that the exhibit cites or prints, or else fcc, public.

    \b
    Examples:
      rflimits audit examples/exhibit.csv
      rflimits audit exhibit.pdf -r ised --on 2019-05-01
      rflimits audit filings/
    """
    from rflimits_audit.cited_rules import Brief
    from rflimits_audit.findings import Finding
    from rflimits_audit.view import audit_view, folder_view

    catalog = source.catalog()
    judging = Judging(regime or [DEFAULT_MARKETS[0]], tier, procedure=procedure)
    request = requests.request_from(judging, source, catalog)
    if len(request.asked) != 1:
        raise InputError("an audit takes one regime and one tier; name just one of each")
    pinned = bool(source.on) or "@" in "".join(regime or ())
    brief = Brief(request, catalog, DEFAULT_MARKETS, bool(regime), pinned, bool(tier))
    if file.is_dir():
        answers = _audit_folder(file, brief, radio, reading)
        emit(folder_view(answers), format)
        return next(status for name, status in _STATUS.items() if any(a["status"] == name for a in answers))
    with place(shown(file)):
        answer, warnings, notes = _audit(file, brief, radio, reading)
    for line in notes:
        note(line)
    emit(audit_view(answer, list(Finding.__dataclass_fields__), warnings), format)
    return _STATUS[answer["status"]]


def _audit(
    file: Path, brief: "Brief", radio: Radio, reading: Reading
) -> tuple[dict[str, Any], list[Notice], list[str]]:
    """The answer as JSON holds it, its warnings, and how the file was read."""
    from rflimits_audit.exhibit import audit, read_exhibit

    if is_device_file(file):
        raise InputError("is a device file, which holds no printed results; give a table")
    data = read_bytes(file, ceilings.TABLE_BYTES)
    exhibit = read_exhibit(data, requests.table_options(reading), radio.given(), radio.overridden())
    result = audit(exhibit, brief)
    missed = [skipped.text for skipped in result.skipped if skipped.counts]
    warnings = requests.idle_options(file, radio, reading)
    if exhibit.refusal:
        warnings.append(Notice("not-checked", "Its results could not be read, and were not checked."))
    elif missed:
        warnings.append(Notice("not-checked", f"{plural(len(missed), 'figure')} not checked, such as {missed[0]}."))
    answer = {
        "status": "findings" if result.findings else "incomplete" if missed else "clean",
        "rule": "; ".join(map(str, result.rules)),
        "basis": list(result.reasons),
        "rows": result.rows,
        "figures": result.figures.total(),
        "findings": [asdict(finding) for finding in result.findings],
        "checked": dict(result.figures),
        "reprints": result.reprints,
        "unchecked": [skipped.text for skipped in result.skipped],
    }
    return answer, [*result.notices, *warnings], list(exhibit.notes)


def _audit_folder(folder: Path, brief: "Brief", radio: Radio, reading: Reading) -> list[dict[str, Any]]:
    files = sorted(
        path
        for path in folder.rglob("*")
        if path.suffix.lower() in _ENDINGS.split()
        and path.is_file()
        and not any(part.startswith((".", "~$")) for part in path.relative_to(folder).parts)
    )
    if not files:
        raise InputError(f"{folder}: holds no exhibit; those that are read end in {_ENDINGS.replace(' ', ', ')}")
    answers = []
    with progress("Auditing", len(files)) as advance:
        for path in files:
            try:
                answer, warnings, _ = _audit(path, brief, radio, reading)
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
