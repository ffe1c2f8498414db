"""Results to stdout; notes, warnings and progress to stderr."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from rflimits.cli import FAIL, INCONCLUSIVE
from rflimits.cli.options import Format
from rflimits.cli.streams import note as note
from rflimits.errors import Notice, RflimitsError, how_to_install
from rflimits.output import plain
from rflimits.output.blocks import View

STATUS = {"fail": FAIL, "inconclusive": INCONCLUSIVE, "not-exempt": INCONCLUSIVE}


def warn(notices: Iterable[Notice]) -> None:
    for notice in dict.fromkeys(notices):
        note(f"Warning: {notice.message}")


def emit(view: View, format: Format) -> None:
    # A broken plugin is an error of the installation, and an idle option one of the script that reads our output.
    told = ("plugin-failed",) if sys.stdout.isatty() else ("plugin-failed", "not-used", "repeated-option")
    warn(
        notice
        for notice in view.warnings
        if format is Format.csv or (format is Format.json and notice.headline) or notice.code in told
    )
    if format in view.streams:
        sys.stdout.flush()
        sys.stdout.buffer.writelines(view.streams[format]())
    elif format is Format.json:
        sys.stdout.write(plain.json_text(view.json()))
    elif format is Format.csv:
        sys.stdout.writelines(plain.csv_lines(view.csv_columns, view.csv_rows()))
    elif format is Format.markdown:
        sys.stdout.write(plain.markdown(view.blocks()))
    else:
        from rflimits.output.terminal import render

        sys.stdout.write(render(view.blocks()))


@contextmanager
def progress(task: str, total: int | None, long: bool = True) -> Iterator[Callable[[int], object]]:
    """Yields a function that takes the number of rows just done. Shown on a terminal only."""
    if not (long and sys.stderr.isatty()):
        yield lambda rows: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        number = bar.add_task(task, total=total)
        yield lambda rows: bar.advance(number, rows)


@contextmanager
def report_extra() -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError as error:
        message = f"plots and reports need {error.name}, from the extra rflimits[report]"
        raise RflimitsError(f"{message}; {how_to_install('report')}") from None


def warn_of_missing_glyphs(text: str) -> None:
    from rflimits.output.drawing import families_for

    if missing := families_for(text)[1]:
        note(f"Warning: no installed font draws {missing[:20]}; install one, such as a Noto font, and run again.")
