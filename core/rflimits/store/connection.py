"""One transaction on a database, with its format checked first."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection, Engine, NullPool, create_engine, inspect
from sqlalchemy.exc import SQLAlchemyError
from sqlmodel import Session

from rflimits.errors import InputError
from rflimits.store.location import Location
from rflimits.store.schema import Row

FORMATS = ("rflimits_1",)  # every migration, oldest first; listed so that reading need not import Alembic
_WAIT_S = 120
_SMALLEST_PAGE_BYTES = 512
_WRITE_LOCK = 0x72666C696D  # any number, as long as every writer uses it


class NoDataError(InputError):
    """The database does not exist or has no tables yet."""


@contextmanager
def transaction(location: Location, write: bool = False) -> Iterator[Session]:
    """Writers take turns, and commit only if the block ends normally. A reader creates nothing."""
    try:
        with _engine(location, write).connect() as connection:
            _begin(connection, location, write)
            if _needs_migration(connection, location, write):
                _lock(connection, location)
                _migrate(connection)
            with Session(connection, expire_on_commit=False) as session:
                yield session
                session.flush()
            connection.commit()
    except (SQLAlchemyError, OSError) as error:
        cause = location.scrub(str(getattr(error, "orig", None) or error)).strip().splitlines()[0]
        check = "that the path names an rflimits database" if location.path else "the URL, and that the server runs"
        raise InputError(f"{location}: cannot be used ({cause}); check {check}") from None


def _engine(location: Location, write: bool) -> Engine:
    if (path := location.path) is None:
        try:
            timeout = {} if "connect_timeout" in location.url.query else {"connect_timeout": 10}
            return create_engine(location.url, poolclass=NullPool, connect_args=timeout)
        except ImportError:
            raise InputError(
                'PostgreSQL needs an extra; in the rflimits checkout run: pip install ".[postgres]"'
            ) from None
    if write and location.is_default:
        path.parent.mkdir(parents=True, exist_ok=True)
    if not write and not path.exists():
        raise NoDataError(f"{location}: no such database; check the path, or create it with `rflimits db import`")
    # SQLite itself would take a one-byte file for an empty database, and write over it.
    if path.is_file() and 0 < path.stat().st_size < _SMALLEST_PAGE_BYTES:
        raise InputError(f"{location}: is not a database; check the path")
    uri = f"{path.absolute().as_uri()}?mode={'rwc' if write else 'rw'}"
    # With isolation_level None the driver leaves BEGIN to us, which puts CREATE TABLE inside the transaction.
    return create_engine(
        "sqlite://",
        poolclass=NullPool,
        creator=lambda: sqlite3.connect(uri, uri=True, timeout=_WAIT_S, isolation_level=None),
    )


def _begin(connection: Connection, location: Location, write: bool) -> None:
    if location.path:
        connection.exec_driver_sql("PRAGMA foreign_keys = ON")
        connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
    elif write:
        _lock(connection, location)


def _lock(connection: Connection, location: Location) -> None:
    if not location.path:
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")


def _needs_migration(connection: Connection, location: Location, write: bool) -> bool:
    tables = set(inspect(connection).get_table_names())
    if "alembic_version" in tables:
        version = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
        if version not in FORMATS:
            raise InputError(
                f"{location}: has the format '{version}', from a newer release or another program; "
                "upgrade rflimits, or check the address"
            )
        return bool(version != FORMATS[-1])
    # A PostgreSQL database may be shared with other tables; an SQLite file is ours or it is not.
    if tables if location.path else tables & Row.metadata.tables.keys():
        raise InputError(f"{location}: holds another program's tables; name a new database")
    if not write:
        raise NoDataError(f"{location}: is empty; fill it with `rflimits db import`")
    return True


def _migrate(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    command.upgrade(config, "head")
