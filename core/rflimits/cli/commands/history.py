from typing import Annotated

from typer import Argument, Option

from rflimits.catalog.index import Catalog
from rflimits.catalog.sources import installed_entries
from rflimits.cli import FAIL
from rflimits.cli.console import emit, exit_status, note
from rflimits.cli.options import Database, Detail, Format, FormatOption
from rflimits.cli.saving import printed_json
from rflimits.errors import InputError, place
from rflimits.output.names import RuleNames
from rflimits.output.views import history
from rflimits.plugins.loading import Plugins


def run(
    number: Annotated[int | None, Argument(metavar="ID", help="The evaluation to show.")] = None,
    replay: Annotated[bool, Option("--replay", help="Evaluate it again against the revisions that it used.")] = False,
    db: Database = None,
    detail: Detail = False,
    format: FormatOption = Format.table,
) -> int:
    """List, show or replay saved evaluations.

    \b
    Examples:
      rflimits history
      rflimits history 1
      rflimits history 1 --replay
    """
    from rflimits.store import records
    from rflimits.store.location import Location
    from rflimits.store.replay import differences
    from rflimits.subjects import subject_kind

    location = Location(db)
    plugins = Plugins()
    names = RuleNames((), Catalog(installed_entries(plugins), plugins), common=True)
    if number is None:
        if replay:
            raise InputError("--replay needs the number of an evaluation, as in: rflimits history 1 --replay")
        saved = [vars(heading) | {"rules": rules} for heading, rules in records.list_saved(location)]
        emit(history.list_view(saved, names), format)
        return 0
    record = records.load_saved(location, number)
    with place(f"evaluation {number}"):
        kind = subject_kind(record.subject, plugins)
    if not replay:
        view = history.record_view(
            vars(record),
            names,
            lambda: kind.inputs_grid(record.decode_subject(plugins)),
            kind.csv_columns,
            kind.csv_rows,
        )
        emit(view, format)
        return 0
    with place(f"evaluation {number}"):
        answer = record.judge(records.request_of(location, record, plugins))
    view = kind.view(answer, detail)
    changes = differences(record.results, printed_json(view))
    emit(history.replay_view(view, [difference._asdict() for difference in changes]), format)
    if changes:
        note(f"The replay DIFFERS from evaluation {number}, saved by rflimits {record.program_version}.")
        return FAIL
    note(f"The replay gives the same result as evaluation {number}.")
    return exit_status(answer.verdict)
