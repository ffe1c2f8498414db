"""The `convert` command."""

import sys
import textwrap
from pathlib import Path
from typing import Annotated

from typer import Option

from rflimits.cli import requests
from rflimits.cli.console import note
from rflimits.cli.options import RequiredFile, TableReadingOptions, TransmitterOptions
from rflimits.errors import InputError, place
from rflimits.files import ceilings
from rflimits.files.reading import read_bytes
from rflimits.files.writing import write_whole
from rflimits.inputs.evaluated_ratios import doubt_measurements
from rflimits.inputs.loading import input_name, is_device_file
from rflimits.inputs.transmitter import check_values


def run(
    file: RequiredFile,
    *,
    output: Annotated[Path | None, Option("-o", "--output", help="The device file to write. Default: stdout.")] = None,
    radio: TransmitterOptions,
    reading: TableReadingOptions,
) -> None:
    """Write a table or exhibit out as a device file.

    \b
    Example:
      rflimits convert modes.xlsx --distance 20cm -o device.toml
    """
    from rflimits.files.toml import dumps
    from rflimits_tables.converting import device_document
    from rflimits_tables.reading import read_table

    given = radio.given()
    overrides = radio.overridden()
    check_values(given)
    with place(input_name(file)):
        if is_device_file(file):
            raise InputError("is already a device file; give a table")
        table = read_table(read_bytes(file, ceilings.TABLE_BYTES), requests.table_options(reading), given, overrides)
        # In the file the measured result would look like each row's own, and could earn an exemption.
        doubted = doubt_measurements(table.device, given, overrides)
        if doubted is not table.device:
            raise InputError(f"a device file cannot hold this doubt. {doubted.notices[-1].message}")
    document, remarks = device_document(table)
    for line in (
        *table.notes,
        *remarks,
        *(notice.message for notice in requests.ignored_option_notices(file, radio, reading)),
    ):
        note(line)
    text = _as_comments(remarks) + dumps(document).lstrip()
    if output:
        write_whole(output, text.encode(errors="replace"), [file])
        note(f"Wrote {output}.")
    else:
        sys.stdout.write(text)


def _as_comments(remarks: list[str]) -> str:
    """Write remarks as wrapped TOML comments, followed by an empty line. No remarks give no text."""
    comments = ""
    for remark in remarks:
        printable = "".join(character if character.isprintable() else " " for character in remark)
        comments += "".join(f"# {line}\n" for line in textwrap.wrap(printable, 110))
    return comments + "\n" if comments else ""
