import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rflimits.catalog.check import Fault, check
from rflimits.catalog.sources import file_entry, installed_entries, limit_files
from rflimits.cli import BAD_INPUT, FAIL
from rflimits.cli.console import emit
from rflimits.cli.options import Database, Format, FormatOption
from rflimits.output.blocks import Block, Bullets, Heading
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
    """Validate limit files.

    Exit status 2 on errors. A band's note acknowledges a warning.

    \b
    Example:
      rflimits check examples/limits --strict
    """
    plugins = Plugins()
    entries_in_use = installed_entries(plugins)
    if db or os.environ.get("RFLIMITS_DB"):
        from rflimits.store.location import Location
        from rflimits.store.revisions import current_entries, without_adopted_tables

        entries_in_use = without_adopted_tables(current_entries(Location(db), plugins), plugins)
    entries = [file_entry(path, plugins) for path in limit_files(paths)] if paths else entries_in_use
    faults = check(entries, entries_in_use, plugins)
    errors = sum(fault.severity == "error" for fault in faults)
    blocks: list[Block] = []
    for file in dict.fromkeys(fault.file for fault in faults):
        messages = [f"{fault.severity}: {fault.message}" for fault in faults if fault.file == file]
        blocks += [Heading(file), Bullets(messages)]
    outcome = f"{plural(errors, 'error')}, {plural(len(faults) - errors, 'warning')}" if faults else "clean"
    blocks.append(Heading(f"Checked {plural(len(entries), 'file')}: {outcome}."))
    records = [fault._asdict() for fault in faults]
    emit(listing("findings", Fault._fields, records, blocks, plugins.notices, files=len(entries)), format)
    if errors:
        return BAD_INPUT
    if strict and (faults or plugins.notices):
        return FAIL
    return 0
