"""The limits as files for other programs: one SQLite database, and each edition as JSON."""

import hashlib
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import rflimits
from rflimits.catalog.edition import Edition
from rflimits.catalog.index import Catalog
from rflimits.output.plain import json_text
from rflimits.output.views.editions import show_view
from rflimits.store.importing import import_limits
from rflimits.store.location import Location

FOLDER = "data"
DATABASE = f"{FOLDER}/limits.sqlite"
INDEX = f"{FOLDER}/index.json"


def json_path(edition: Edition) -> str:
    return f"{FOLDER}/{edition.regime}/{edition.edition}.json"


def data_version(catalog: Catalog) -> str:
    """Name the state of all the limits: the latest day on which one was checked, and a hash of their revisions."""
    editions = _editions(catalog)
    revisions = " ".join(sorted(edition.revision for edition in editions))
    return f"{max(edition.checked for edition in editions)}.{hashlib.sha256(revisions.encode()).hexdigest()[:8]}"


def downloads(catalog: Catalog) -> Iterator[tuple[str, bytes]]:
    """Yield the path and content of each file. `catalog` must be that of the installed limits."""
    versions = {"data_version": data_version(catalog), "program_version": rflimits.__version__}
    listed = []
    for edition in _editions(catalog):
        # Warnings are left out, as they depend on the day.
        document = {key: value for key, value in show_view(edition, ()).json().items() if key != "warnings"}
        yield json_path(edition), json_text(versions | document).encode()
        keys = {key: document[key] for key in ("regime", "edition", "title", "effective", "revision")}
        listed.append(keys | {"path": json_path(edition).removeprefix(f"{FOLDER}/")})
    yield INDEX, json_text({**versions, "database": Path(DATABASE).name, "editions": listed}).encode()
    yield DATABASE, _database(catalog, **versions)


def _editions(catalog: Catalog) -> list[Edition]:
    return [edition for regime in catalog.regimes for edition in catalog.editions(regime)]


def _database(catalog: Catalog, data_version: str, program_version: str) -> bytes:
    """Import the installed limits into a new SQLite file, as `rflimits db import` does, and note the versions in it."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "limits.sqlite")
        report = import_limits(Location(str(path)), (), False, catalog.plugins)
        if left_out := [notice.message for notice in report.warnings if notice.code == "plugin-failed"]:
            raise rflimits.RflimitsError(" ".join(left_out))
        with closing(sqlite3.connect(path)) as connection, connection:
            connection.execute("CREATE TABLE download (data_version TEXT NOT NULL, program_version TEXT NOT NULL)")
            connection.execute("INSERT INTO download VALUES (?, ?)", (data_version, program_version))
        return path.read_bytes()
