"""Results to stdout; notes, warnings and progress to stderr."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from rflimits.cli import FAIL, INCONCLUSIVE
from rflimits.cli.options import Format
from rflimits.cli.streams import note as note
from rflimits.errors import Notice, RflimitsError, how_to_install
from rflimits.output.blocks import View


def exit_status(verdict: str | None) -> int:
    return {"fail": FAIL, "inconclusive": INCONCLUSIVE, "not-exempt": INCONCLUSIVE}.get(verdict or "", 0)


def warn(notices: Iterable[Notice]) -> None:
    """Print each distinct notice as a warning on standard error."""
    for notice in dict.fromkeys(notices):
        note(f"Warning: {notice.message}")


def _belongs_on_stderr(notice: Notice, format: Format) -> bool:
    """Tell whether a warning must go to standard error, because whoever reads the output could miss it."""
    if format is Format.csv:  # it has no place for warnings
        return True
    if format is Format.json and notice.headline:
        return True
    if notice.code == "plugin-failed":  # a fault of the installation
        return True
    # An option without effect is a fault of the script that reads the JSON. Text says so under the verdict.
    return format is Format.json and notice.code in ("not-used", "repeated-option")


def emit(view: View, format: Format) -> None:
    """Print `view` on standard output in `format`, and on standard error the warnings that could be missed there."""
    warn(notice for notice in view.warnings if _belongs_on_stderr(notice, format))
    if format is Format.table:
        from rflimits.output.terminal import render

        sys.stdout.write(render(view.blocks()))
        return
    from rflimits.output import plain

    if format in view.streams:
        sys.stdout.flush()
        sys.stdout.buffer.writelines(view.streams[format]())
    elif format is Format.json:
        sys.stdout.write(plain.json_text(view.json()))
    elif format is Format.csv:
        sys.stdout.writelines(plain.csv_lines(view.csv_columns, view.csv_rows()))
    else:
        sys.stdout.write(plain.markdown(view.blocks()))


@contextmanager
def progress(task: str, total: int | None, long: bool = True) -> Iterator[Callable[[int], object]]:
    """Show a progress bar named `task`, if the job is `long` and standard error is a terminal.

    Yield a function that advances the bar by a number of rows. `total` is None if the number of rows is unknown.
    """
    if not (long and sys.stderr.isatty()):
        yield lambda rows: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task_id = bar.add_task(task, total=total)
        yield lambda rows: bar.advance(task_id, rows)


@contextmanager
def report_extra() -> Iterator[None]:
    """Turn a missing module in the block into an error that says how to install the `report` extra."""
    try:
        yield
    except ModuleNotFoundError as error:
        message = f"plots and reports need {error.name}, from the extra rflimits[report]"
        raise RflimitsError(f"{message}; {how_to_install('report')}") from None


def warn_of_missing_glyphs(text: str) -> None:
    """Warn if `text`, which a plot or report will show, has characters that no installed font can draw."""
    from rflimits.output.drawing import families_for

    if missing := families_for(text)[1]:
        note(f"Warning: no installed font draws {missing[:20]}; install one, such as a Noto font, and run again.")
