"""Load a site from a site file or an antenna schedule, with the pattern files that it names."""

import os
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from rflimits.errors import InputError, place
from rflimits.files import ceilings
from rflimits.files.reading import decode, parse_toml, read_bytes, read_toml
from rflimits.inputs.loading import input_name, is_device_file
from rflimits.inputs.notices import not_used
from rflimits.inputs.table_options import TableOptions
from rflimits_sites.reading.msi import PatternFile, read_msi
from rflimits_sites.reading.sitefile import read_site
from rflimits_sites.site import Site

_SPREADSHEET_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
_ANTENNA_TABLE = re.compile(rb"^[ \t]*(\[\[ *antenna *\]\]|antenna *= *\[)", re.MULTILINE)


def load_site(
    path: str | os.PathLike[str],
    *,
    overrides: Mapping[str, Any] | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    on_note: Callable[[str], object] = lambda note: None,
) -> Site:
    """Read a site file (TOML) or an antenna schedule (CSV, a workbook or a document), and its pattern files.

    `overrides` holds keys that replace those of every antenna. `sheet`, `columns`, `encoding` and `decimal` are for a
    schedule, as in `load_device`. `on_note` is told how the files were read.
    """
    path = Path(path)
    options = TableOptions(sheet, columns or {}, encoding, decimal)

    @cache
    def open_pattern(name: str) -> PatternFile:
        location = path.parent / name.replace("\\", "/")  # so that a file written on Windows opens anywhere
        with place(location):
            file = read_msi(decode(read_bytes(location, ceilings.TOML_BYTES))[0], location.name)
        for note in file.notes:
            on_note(f"{location.name}: {note}.")
        return file

    with place(input_name(path)):
        data = read_bytes(path, ceilings.TOML_BYTES if is_device_file(path) else ceilings.TABLE_BYTES)
        if not is_device_file(path) and not _lists_antennas_in_toml(data):
            from rflimits_sites.reading.schedule import read_schedule  # a site file needs no table reader

            site = read_schedule(data, options, open_pattern, overrides, on_note)
            return replace(site, name=None if str(path) == "-" else path.name)
        document, guessed = parse_toml(data)
        if guessed:
            on_note(f"Not UTF-8: read as {guessed}.")
        site = read_site(document, open_pattern, overrides)
    if options != TableOptions():
        return replace(site, notices=(*site.notices, not_used("An option for reading a table", "the file is TOML")))
    return site


def _lists_antennas_in_toml(data: bytes) -> bool:
    """Tell whether a file's contents are those of a site file, whatever its name. Dropping zeros serves UTF-16."""
    text = data[: ceilings.TOML_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return _ANTENNA_TABLE.search(text) is not None


def holds_site(path: Path, options: TableOptions) -> bool:
    """Tell whether `path` is a TOML file with antennas, or a spreadsheet with an antenna schedule."""
    with suppress(InputError):
        if is_device_file(path):
            return "antenna" in read_toml(path)[0]
        if path.suffix.lower() in _SPREADSHEET_SUFFIXES:
            from rflimits_sites.reading.schedule import is_schedule

            return is_schedule(read_bytes(path, ceilings.TABLE_BYTES), options)
    return False
