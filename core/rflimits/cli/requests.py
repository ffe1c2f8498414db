"""Turning the options that commands share into a Device and a Request."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from rflimits.api.evaluation import DEFAULT_MARKETS, build_request
from rflimits.catalog.index import Catalog
from rflimits.cli.console import note
from rflimits.cli.options import CatalogOptions, EvaluationOptions, TableReadingOptions, TransmitterOptions
from rflimits.devices.device import Device
from rflimits.errors import InputError, Notice
from rflimits.exposure.assess import Request
from rflimits.exposure.results import Options
from rflimits.inputs.loading import open_device
from rflimits.inputs.notices import not_used, option_flag
from rflimits.inputs.table_options import TableOptions, parse_columns
from rflimits.inputs.typed_values import typed_device, with_length_unit


def request_from(evaluation_options: EvaluationOptions, catalog_options: CatalogOptions, catalog: Catalog) -> Request:
    """Build the request that the options describe: by default, for the usual markets and the public tier."""
    scope = evaluation_options.scope.value if evaluation_options.scope else None
    options = Options(
        evaluation_options.accept_near_field, evaluation_options.simultaneous, evaluation_options.procedure, scope
    )
    return build_request(
        evaluation_options.regime or DEFAULT_MARKETS,
        evaluation_options.tier or "public",
        catalog_options.on,
        options,
        catalog,
    )


def table_options(file_options: TableReadingOptions) -> TableOptions:
    """Check --sheet, --column, --encoding and --decimal, and return them as the table reader takes them."""
    return TableOptions(
        file_options.sheet, parse_columns(file_options.column or ()), file_options.encoding, file_options.decimal
    )


def device_from(
    file: Path | None, transmitter_options: TransmitterOptions, file_options: TableReadingOptions, quiet: bool = False
) -> Device:
    """Read the device in `file`, or build one from the transmitter options if there is no file.

    Notes on how the file was read go to standard error. `quiet` leaves out those in `Device.source`, for an answer
    that shows that itself. Options that had no effect become notices of the device.
    """
    given = transmitter_options.given()
    overrides = transmitter_options.overridden()
    bands = ",".join(transmitter_options.bands) if transmitter_options.bands else None
    notes: list[str] = []
    if file:
        device = open_device(file, table_options(file_options), given, overrides, notes.append)
    elif given or overrides or bands is not None:
        device = typed_device(given, bands, overrides)
    else:
        raise InputError("give a device file or table, or --frequency, --power and --gain; see --help")
    if quiet and device.source:
        notes = [line for line in notes if line not in device.source.account]
    for line in notes:
        opening = line.partition(":")[0]
        if not any(notice.message.startswith(opening) for notice in device.notices):  # or it would be shown twice
            note(line)
    ignored = ignored_option_notices(file, transmitter_options, file_options, device.tabular)
    device = replace(device, notices=(*device.notices, *ignored))
    if transmitter_options.length_unit:
        return with_length_unit(device, transmitter_options.length_unit.value)
    return device


def ignored_option_notices(
    file: Path | None, transmitter_options: TransmitterOptions, file_options: TableReadingOptions, tabular: bool = True
) -> list[Notice]:
    """Warn of options that were repeated, of --bands beside a file, and of table options if the input is no table.

    These options never reach the code that reads the input, so that code cannot warn of them.
    """
    notices = list(transmitter_options.repeated)
    if file and transmitter_options.bands:
        notices.append(not_used("--bands", "a file names its own frequencies. Leave the file out, or list them there"))
    if not tabular:
        why = f"it says how to read a table, and {'this is a device file' if file else 'no file was given'}"
        notices += [not_used(option_flag(name), why) for name, value in file_options._asdict().items() if value]
    return notices


def checked_extension(output: Path, endings: Collection[str]) -> str:
    """Return the extension of `output` in lower case and without its dot. It must be one of `endings`."""
    ending = output.suffix.lower().removeprefix(".")
    if ending not in endings:
        raise InputError(f"{output}: the ending chooses the format; use one of {', '.join(f'.{e}' for e in endings)}")
    return ending
