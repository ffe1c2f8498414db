"""`rflimits evaluate` for a long table, through the array path."""

import sys

from rflimits.cli.asking import tell_how_read
from rflimits.cli.console import STATUS, emit, progress, warn
from rflimits.cli.options import Format, Radio
from rflimits.exposure.assess import Question
from rflimits.exposure.register import assess_register, suits_arrays
from rflimits.inputs.tables.reader import TableReader
from rflimits.inputs.tables.register import read_register
from rflimits.output.views import evaluation
from rflimits.output.views.register import csv_text


def evaluate_register(
    reader: TableReader, radio: Radio, question: Question, units: str | None, format: Format
) -> int | None:
    """The exit status; None, with nothing read, if the table or the question does not suit arrays."""
    with progress("Reading", reader.layout.sheet.size) as advance:
        register = read_register(reader, advance) if suits_arrays(question) else None
    if register is None:
        return None
    tell_how_read(reader, radio)
    with progress("Evaluating", None):
        result = assess_register(register, question)
    view = evaluation.view(result.sample, units, False)
    if format is Format.csv:
        warn(view.warnings)
        with progress("Writing", len(register.names) * len(result.parts), not sys.stdout.isatty()) as advance:
            sys.stdout.writelines(csv_text(result, advance))
    else:
        counts = evaluation.counts_grid(result.sample, [part.counts.__getitem__ for part in result.parts])
        emit(view._replace(blocks=lambda: evaluation.blocks(result.sample, units, False, counts)), format)
    return STATUS.get(result.sample.verdict or "", 0)
