import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rflimits.catalog.check import Fault, check
from rflimits.catalog.confirmation_check import check_confirmations
from rflimits.catalog.index import Catalog
from rflimits.catalog.sources import SortedFiles, installed_files, local_files, overlay, readable_key
from rflimits.cli import BAD_INPUT, FAIL
from rflimits.cli.console import emit
from rflimits.cli.options import Database, Format, FormatOption
from rflimits.output.blocks import Block, Bullets, Heading
from rflimits.output.grouping import group_by
from rflimits.output.views.listing import listing
from rflimits.plugins.loading import Plugins
from rflimits.text import plural


def run(
    paths: Annotated[
        list[Path] | None, Argument(metavar="PATH...", help="Files or folders. Default: all in use.")
    ] = None,
    strict: Annotated[bool, Option("--strict", help="Exit with status 1 on warnings.")] = False,
    db: Database = None,
    format: FormatOption = Format.table,
) -> int:
    """Validate limit files and confirmation records.

    Exit status 2 on errors. A band's note acknowledges a warning.

    \b
    Example:
      rflimits check examples/limits --strict
    """
    plugins = Plugins()
    in_use = _stored_files(db, plugins) if db or os.environ.get("RFLIMITS_DB") else installed_files(plugins)
    checked = local_files(paths, plugins) if paths else in_use
    faults = check(checked.entries, in_use.entries, plugins)
    if checked.records_by_origin:
        readable = [entry for entry in checked.entries if readable_key(entry)]
        faults += check_confirmations(checked.records_by_origin, Catalog(overlay(in_use.entries, readable), plugins))
    file_count = len(checked.entries) + len(checked.records_by_origin)
    errors = sum(fault.severity == "error" for fault in faults)
    blocks: list[Block] = []
    for file, of_file in group_by(faults, lambda fault: fault.file).items():
        blocks += [Heading(file), Bullets([f"{fault.severity}: {fault.message}" for fault in of_file])]
    outcome = f"{plural(errors, 'error')}, {plural(len(faults) - errors, 'warning')}" if faults else "clean"
    blocks.append(Heading(f"Checked {plural(file_count, 'file')}: {outcome}."))
    records = [fault._asdict() for fault in faults]
    emit(listing("findings", Fault._fields, records, blocks, plugins.notices, files=file_count), format)
    if errors:
        return BAD_INPUT
    if strict and (faults or plugins.notices):
        return FAIL
    return 0


def _stored_files(db: str | None, plugins: Plugins) -> SortedFiles:
    """Return a database's current revisions and its confirmation records, as if they were files."""
    from rflimits.store.confirmations import stored_confirmations
    from rflimits.store.location import Location
    from rflimits.store.revisions import current_entries, without_adopted_tables

    location = Location(db)
    entries = without_adopted_tables(current_entries(location, plugins), plugins)
    records = stored_confirmations(location)
    return SortedFiles(entries, {"the confirmations in the database": records} if records else {})
