"""From the shared options to a device and a question."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from rflimits.api.evaluation import DEFAULT_MARKETS, ask
from rflimits.catalog.index import Catalog
from rflimits.cli.console import note
from rflimits.cli.options import Judging, Radio, Reading, Source
from rflimits.devices.device import Device
from rflimits.errors import InputError, Notice
from rflimits.exposure.assess import Request
from rflimits.exposure.results import Options
from rflimits.inputs.loading import open_device
from rflimits.inputs.notices import not_used, option
from rflimits.inputs.table_options import TableOptions, parse_columns
from rflimits.inputs.typed import shown_in, typed_device


def request_from(judging: Judging, source: Source, catalog: Catalog | None = None) -> Request:
    options = Options(
        judging.accept_near_field, judging.simultaneous, judging.procedure, judging.scope and judging.scope.value
    )
    catalog = catalog or source.catalog()
    return ask(judging.regime or DEFAULT_MARKETS, judging.tier or "public", source.on, options, catalog)


def table_options(reading: Reading) -> TableOptions:
    return TableOptions(reading.sheet, parse_columns(reading.column or ()), reading.encoding, reading.decimal)


def device_from(file: Path | None, radio: Radio, reading: Reading) -> Device:
    """The device that a command is about, with notices of the options that were not used."""
    given, overrides, bands = radio.given(), radio.overridden(), ",".join(radio.bands) if radio.bands else None
    notes: list[str] = []
    if file:
        device = open_device(file, table_options(reading), given, overrides, notes.append)
    elif given or overrides or bands is not None:
        device = typed_device(given, bands, overrides)
    else:
        raise InputError("give a device file or table, or --frequency, --power and --gain; see --help")
    for line in notes:
        if not any(notice.message.startswith(line.partition(":")[0]) for notice in device.notices):
            note(line)
    device = replace(device, notices=(*device.notices, *idle_options(file, radio, reading, device.tabular)))
    return shown_in(device, radio.length_unit.value) if radio.length_unit else device


def idle_options(file: Path | None, radio: Radio, reading: Reading, tabular: bool = True) -> list[Notice]:
    """The options that no reader is given, and so none can tell of."""
    notices = list(radio.repeated)
    if file and radio.bands:
        notices.append(not_used("--bands", "a file names its own frequencies. Leave the file out, or list them there"))
    if not tabular:
        why = f"it says how to read a table, and {'this is a device file' if file else 'no file was given'}"
        notices += [not_used(option(name), why) for name, value in reading._asdict().items() if value]
    return notices


def ending_of(output: Path, endings: Collection[str]) -> str:
    ending = output.suffix.lower().removeprefix(".")
    if ending not in endings:
        raise InputError(f"{output}: the ending chooses the format; use one of {', '.join(f'.{e}' for e in endings)}")
    return ending
