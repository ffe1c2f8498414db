"""Finding limit files and confirmation records. A limit file is parsed only when its regime is asked for."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from rflimits.catalog import confirmation_records
from rflimits.catalog.confirmation_records import Confirmation, read_confirmations
from rflimits.catalog.edition import Edition
from rflimits.catalog.providers import Providers
from rflimits.catalog.reading import read_edition
from rflimits.errors import InputError, RflimitsError, place
from rflimits.files import ceilings
from rflimits.files.reading import read_bytes, read_toml

# A file whose first key after `format` is `regime` reveals its regime without being parsed.
_OPENING = re.compile(rb'(?:(?:#[^\n]*|format = 1\r?|\r?)\n)*regime = "([a-z0-9.-]+)"\r?\n')


class Entry(NamedTuple):
    """An edition in a file or a database, which `read` parses on first use."""

    regime: str | None  # None if only reading the edition can tell
    origin: str  # for messages, such as a path with the plugin that provides it
    read: Callable[[], Edition]
    resolved: bool = False  # whether `read` already includes adopted tables
    source: bytes | None = None  # the file's text, if its opening lines name the regime
    provider: str | None = None  # the plugin that provides it; None for the user's own


class SortedFiles(NamedTuple):
    """Some TOML files, sorted into limit files and files of confirmation records."""

    entries: list[Entry]  # with any file that cannot be used, whose `read` says why
    records_by_origin: dict[str, list[Confirmation]]

    @property
    def confirmations(self) -> list[Confirmation]:
        return [record for records in self.records_by_origin.values() for record in records]


def readable_key(entry: Entry) -> str | None:
    """Return the entry's `regime@edition`, or None if the entry cannot be read."""
    try:
        return entry.read().key
    except RflimitsError:
        return None


def file_entry(path: Path, plugins: Providers, provider: str | None = None) -> Entry:
    """Make the Entry for a limit file, taking the regime from its opening lines where that is possible."""
    origin = f"{path} (plugin '{provider}')" if provider else str(path)

    @cache
    def read() -> Edition:
        with place(origin):
            document = read_toml(path)[0]
            if confirmation_records.SECTION in document:
                read_confirmations(document)  # a faulty file of records is reported as that
            return read_edition(document, plugins.formula)

    try:
        opening = _OPENING.match(read_bytes(path, ceilings.TOML_BYTES), endpos=4096)
    except InputError:
        opening = None  # `read` will report it
    if opening is None:
        return Entry(None, origin, read, provider=provider)
    return Entry(opening[1].decode(), origin, read, source=opening.string, provider=provider)


def _records_in(path: Path) -> list[Confirmation]:
    """Return the confirmation records of a file, or nothing if it is not a usable file of records."""
    try:
        return read_confirmations(read_toml(path)[0])
    except InputError:
        return []


def _sort_files(files: Iterable[tuple[Path, str | None]], plugins: Providers) -> SortedFiles:
    """Separate limit files from labs' confirmation records. Each file comes with the plugin that provides it.

    A file whose first lines name a regime is a limit file, and need not be parsed yet.
    """
    found = SortedFiles([], {})
    for path, provider in files:
        entry = file_entry(path, plugins, provider)
        if entry.regime is None and (records := _records_in(path)):
            found.records_by_origin[entry.origin] = records
        else:
            found.entries.append(entry)
    return found


def local_files(paths: Iterable[Path], plugins: Providers) -> SortedFiles:
    """Sort the user's own files: those in `paths`, and those below the folders in `paths`."""
    return _sort_files(((path, None) for path in _toml_files(paths)), plugins)


def installed_files(plugins: Providers) -> SortedFiles:
    """Sort the files that the installed plugins provide."""
    return _sort_files(((offer.item, offer.provider) for offer in plugins.offers("limit file")), plugins)


def installed_entries(plugins: Providers) -> list[Entry]:
    """Make an Entry for each limit file that an installed plugin provides."""
    return installed_files(plugins).entries


def overlay(base: Iterable[Entry], newer: Sequence[Entry]) -> list[Entry]:
    """Add `newer` to `base`, dropping the entries of `base` that have the same key as a newer one or are unreadable."""
    replaced = {entry.read().key for entry in newer}
    kept = []
    for entry in base:
        key = readable_key(entry)
        if key and key not in replaced:
            kept.append(entry)
    return [*kept, *newer]


def _toml_files(paths: Iterable[Path]) -> list[Path]:
    """List the files in `paths` and the TOML files below the folders in `paths`, each file once."""
    found: dict[Path, Path] = {}
    for path in paths:
        if not path.exists():
            raise InputError(f"{path}: no such file or folder; check the path")
        files = list(_toml_files_below(path)) if path.is_dir() else [path]
        if not files:
            raise InputError(f"{path}: holds no .toml files; name the folder with the limit files")
        found |= {file.resolve(): file for file in files}
    return list(found.values())


def _toml_files_below(folder: Path) -> Iterator[Path]:
    """Yield the TOML files in a folder and its subfolders, except hidden ones and pyproject.toml."""
    for path in sorted(folder.rglob("*")):
        is_hidden = any(part.startswith(".") for part in path.relative_to(folder).parts)
        if path.suffix.lower() == ".toml" and path.name != "pyproject.toml" and not is_hidden:
            yield path


def offered_editions(plugins: Providers) -> Iterator[tuple[str, str]]:
    """Yield (`regime@edition`, plugin) for each installed limit file. An unreadable file goes by its file name."""
    for offer in plugins.offers("limit file"):
        if _records_in(offer.item):
            continue
        key = readable_key(file_entry(offer.item, plugins))
        yield key or f"{offer.item.name} (unusable; run `rflimits check`)", offer.provider
