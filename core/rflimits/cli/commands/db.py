"""Keep versioned limits in SQLite or PostgreSQL."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rflimits.catalog import confirmation_records
from rflimits.catalog.document import to_document
from rflimits.cli.console import emit
from rflimits.cli.options import Database, Format, FormatOption
from rflimits.errors import InputError, RflimitsError
from rflimits.files.writing import write_whole
from rflimits.output.blocks import ABSENT, Block, Grid, Paragraph
from rflimits.output.views.listing import listing
from rflimits.plugins.loading import Plugins
from rflimits.text import plural


def import_limits(
    paths: Annotated[
        list[Path] | None, Argument(metavar="PATH...", help="Files or folders, all or none. Default: all installed.")
    ] = None,
    db: Database = None,
    force: Annotated[bool, Option("--force", help="Let installed files replace your own revisions.")] = False,
    format: FormatOption = Format.table,
) -> None:
    """Add limit files and confirmations. Your own corrections stay current.

    \b
    Examples:
      rflimits db import
      rflimits db import corrected.toml --db postgresql://lab@server/rflimits
    """
    from rflimits.store import importing
    from rflimits.store.location import Location

    plugins = Plugins()
    location = Location(db)
    imported, confirmations, warnings = importing.import_limits(location, paths or (), force, plugins)
    rows = [
        [f"{result.regime}@{result.edition}", result.revision[:12], result.outcome, result.origin]
        for result in imported
        if result.outcome != "unchanged"
    ]
    blocks: list[Block] = [Grid(["Edition", "Revision", "Outcome", "Origin"], rows, "llll")] if rows else []
    changed = sum(result.outcome not in ("unchanged", "kept") for result in imported)
    summary = f"{plural(changed, 'edition')} changed and {len(imported) - changed} unchanged in {location}."
    blocks.append(Paragraph(summary))
    for record, outcome in confirmations:
        blocks.append(Paragraph(f"Confirmation {outcome}: {record.edition}, {record.statement}."))
    view = listing(
        "imported",
        importing.Imported._fields,
        [result._asdict() for result in imported],
        blocks,
        [*plugins.notices, *warnings],
        confirmations=[record.section() | {"outcome": outcome} for record, outcome in confirmations],
    )
    emit(view, format)


def export_limits(
    directory: Annotated[Path, Argument(metavar="DIR", help="Gets REGIME/EDITION.toml and confirmations.toml.")],
    db: Database = None,
    force: Annotated[bool, Option("--force", help="Replace files that differ.")] = False,
) -> None:
    """Write the current revisions and confirmations as files.

    \b
    Example:
      rflimits db export limits-copy
    """
    from rflimits.files.toml import dumps
    from rflimits.store.confirmations import stored_confirmations
    from rflimits.store.location import Location
    from rflimits.store.revisions import current_revisions

    location = Location(db)
    files = {}
    unreadable = []
    for stored in current_revisions(location, Plugins()).values():
        try:
            path = directory / stored.edition.regime / f"{stored.edition.edition}.toml"
            files[path] = dumps(to_document(stored.edition, adopted=False)).encode()
        except RflimitsError as error:
            unreadable.append(str(error))
    if records := stored_confirmations(location):
        sections = {confirmation_records.SECTION: [record.section() for record in records]}
        files[directory / "confirmations.toml"] = dumps(sections).encode()
    for path, content in files.items():
        if not force and path.exists() and path.read_bytes() != content:
            raise InputError(f"{path} exists and differs; export to another folder, or give --force")
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, content)
    print(f"Wrote {plural(len(files), 'file')} to {directory}.")
    if unreadable:
        raise InputError("\n  ".join([f"{plural(len(unreadable), 'edition')} could not be written:", *unreadable]))


def log(
    regime: Annotated[str | None, Argument(metavar="REGIME", help="Only this regime or regime@edition.")] = None,
    db: Database = None,
    format: FormatOption = Format.table,
) -> None:
    """List every revision and whose it is, oldest first."""
    from rflimits.store import revisions
    from rflimits.store.location import Location

    found = revisions.list_revisions(Location(db), Plugins())
    if regime is not None:
        found = [entry for entry in found if regime.lower() in (entry.regime, f"{entry.regime}@{entry.edition}")]
    if regime and not found:
        raise InputError(f"the database has no revision of '{regime}'; run `rflimits db log` for all of them")
    rows = []
    for entry in found:
        minute = entry.stored_at[:16].replace("T", " ")
        status = "current" if entry.current else ""
        rows.append([f"{entry.regime}@{entry.edition}", entry.revision[:12], minute, entry.origin or ABSENT, status])
    grid = Grid(["Edition", "Revision", "Stored (UTC)", "Origin", ""], rows, "lllll")
    emit(listing("revisions", revisions.Revision._fields, [entry._asdict() for entry in found], [grid]), format)


def upgrade(db: Database = None) -> None:
    """Bring a database to this release's format.

    Its limits stay as they are. Any import or save does this too. Older releases cannot open it afterwards.
    """
    from rflimits.store.connection import upgrade
    from rflimits.store.location import Location

    location = Location(db)
    before, after = upgrade(location)
    print(f"{location} {'already has' if before == after else 'now has'} format {after}.")


SUBCOMMANDS = {"import": import_limits, "export": export_limits, "log": log, "upgrade": upgrade}
