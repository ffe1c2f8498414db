"""Which format a database has, and upgrading it to the newest."""

from pathlib import Path

from sqlalchemy import Connection, inspect

from rflimits.errors import InputError
from rflimits.store.location import Location
from rflimits.store.schema import StoreRow

# Every migration, oldest first. They are listed so that reading need not import Alembic.
FORMATS = ("rflimits_1", "rflimits_2", "rflimits_3")
VERSION_TABLE = "rflimits_version"
_SHARED_TABLE = "alembic_version"  # format 1 used Alembic's default, which another program may want


def format_of(connection: Connection, location: Location) -> int:
    """Return the database's format, from 1 up, or 0 if it has none of our tables yet.

    Refuse a database from a newer release, and one that belongs to another program.
    """
    tables = set(inspect(connection).get_table_names())
    our_tables = tables & StoreRow.metadata.tables.keys()
    if VERSION_TABLE in tables:
        versions = _versions(connection, VERSION_TABLE)
    elif our_tables and _SHARED_TABLE in tables:
        versions = _versions(connection, _SHARED_TABLE)
    else:
        versions = []  # any version table is another program's, and the role may not be allowed to read it
    for version in versions:
        if version in FORMATS:
            return FORMATS.index(version) + 1
        if version.startswith("rflimits_"):
            raise InputError(f"{location}: has the format '{version}', from a newer release; upgrade rflimits")
    # A PostgreSQL database may be shared with other tables; an SQLite file is ours or it is not.
    if our_tables or (location.path and tables):
        raise InputError(f"{location}: holds another program's tables; name a new database")
    return 0


def _versions(connection: Connection, table: str) -> list[str]:
    """Read the names of the migrations that an Alembic version table records."""
    return list(connection.exec_driver_sql(f"SELECT version_num FROM {table}").scalars())


def migrate(connection: Connection, old_format: int) -> None:
    """Run the migrations from `old_format` to the newest, inside the caller's transaction."""
    from alembic import command
    from alembic.config import Config

    if old_format == 1:
        _leave_shared_table(connection)
    config = Config(attributes={"connection": connection, "version_table": VERSION_TABLE})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    command.upgrade(config, "head")


def _leave_shared_table(connection: Connection) -> None:
    """Move format 1's version record from Alembic's default table to our own."""
    run = connection.exec_driver_sql
    if _versions(connection, _SHARED_TABLE) != [FORMATS[0]]:  # another program uses that table too
        run(f"CREATE TABLE {VERSION_TABLE} (version_num VARCHAR(32) PRIMARY KEY)")
        run(f"INSERT INTO {VERSION_TABLE} VALUES ('{FORMATS[0]}')")
        run(f"DELETE FROM {_SHARED_TABLE} WHERE version_num = '{FORMATS[0]}'")
        return
    # Renamed rather than made anew, so that whoever was granted the old table may read this one.
    run(f"ALTER TABLE {_SHARED_TABLE} RENAME TO {VERSION_TABLE}")
    if connection.dialect.name == "postgresql":
        run(f"ALTER INDEX IF EXISTS {_SHARED_TABLE}_pkc RENAME TO {VERSION_TABLE}_pkc")
