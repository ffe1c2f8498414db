"""Opening a transaction on a database: waiting for locks, and checking or upgrading its format."""

import logging
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection, Engine, NullPool, create_engine
from sqlalchemy.exc import DBAPIError, SQLAlchemyError
from sqlmodel import Session

from rflimits.errors import InputError, how_to_install
from rflimits.store.failures import explain, is_busy, is_denied
from rflimits.store.formats import FORMATS, format_of, migrate
from rflimits.store.location import Location

WAIT_S = 60  # the longest wait for another program's lock
_QUIET_S = 1  # a longer wait is announced
_ATTEMPT_MS = 200  # SQLite ignores Ctrl-C while it waits, so each attempt is short
_SMALLEST_PAGE_BYTES = 512
_WRITE_LOCK = 0x72666C696D  # any number, as long as every writer of every release uses it


class NoDataError(InputError):
    """The database does not exist or has no tables yet."""


@contextmanager
def transaction(location: Location, write: bool = False) -> Iterator[Session]:
    """Open a session that commits only if the block ends normally. Database errors become InputError.

    With `write`, wait for other writers and upgrade an older format first. A reader changes nothing, so it may meet
    an older format: `session.info["format"]` says which.
    """
    try:
        with _create_engine(location, write).connect() as connection:
            stored_format = _begin_when_free(connection, location, write)
            if write and stored_format < len(FORMATS):
                _migrate(connection, location, stored_format)
                stored_format = len(FORMATS)
            if not stored_format:
                raise NoDataError(f"{location}: is empty; fill it with `rflimits db import`")
            with Session(connection, expire_on_commit=False, info={"format": stored_format}) as session:
                yield session
                session.flush()
            connection.commit()
    except (SQLAlchemyError, OSError) as error:
        raise explain(error, location) from None


def upgrade(location: Location) -> tuple[int, int]:
    """Upgrade a database to the newest format, and return its formats before and after."""
    with transaction(location) as session:
        before = session.info["format"]
    with transaction(location, write=before < len(FORMATS)) as session:
        return before, session.info["format"]


def _create_engine(location: Location, write: bool) -> Engine:
    """Create the engine for a PostgreSQL server or an SQLite file. Only a writer may create the file."""
    path = location.path
    if path is None:
        # Without client_encoding, the driver gives bytes for the text of an SQL_ASCII database.
        settings = {"connect_timeout": location.url.query.get("connect_timeout", 10), "client_encoding": "utf8"}
        try:
            return create_engine(location.url, poolclass=NullPool, connect_args=settings)
        except ImportError:
            raise InputError(f"PostgreSQL needs the extra rflimits[postgres]; {how_to_install('postgres')}") from None
    if write and location.is_default:
        path.parent.mkdir(parents=True, exist_ok=True)
    _check_path(location, path, write)
    # Opened by name, as a file: URI cannot hold a Windows share. With isolation_level None the driver leaves
    # BEGIN to us, which puts CREATE TABLE inside the transaction.
    return create_engine(
        "sqlite://",
        poolclass=NullPool,
        creator=lambda: sqlite3.connect(path.absolute(), timeout=_ATTEMPT_MS / 1000, isolation_level=None),
    )


def _check_path(location: Location, path: Path, write: bool) -> None:
    """Refuse an SQLite path that is not a database, or that is missing and cannot be created."""
    if not path.exists():
        if not write:
            raise NoDataError(f"{location}: no such database; check the path, or create it with `rflimits db import`")
        if not path.parent.is_dir():
            raise InputError(f"{location}: its folder does not exist; check the path, or create the folder")
    # SQLite itself would take a one-byte file for an empty database, and write over it.
    elif not path.is_file() or 0 < path.stat().st_size < _SMALLEST_PAGE_BYTES:
        raise InputError(f"{location}: is not a database; check the path")


def _begin_when_free(connection: Connection, location: Location, write: bool) -> int:
    """Begin a transaction, retrying while another program holds a lock, and return the database's format."""
    start = time.monotonic()
    has_warned = False
    while True:
        try:
            return _begin(connection, location, write)
        except DBAPIError as error:
            waited_s = time.monotonic() - start
            if not is_busy(error) or waited_s > WAIT_S:
                raise
        connection.rollback()
        if waited_s > _QUIET_S and not has_warned:
            message = "%s is locked by another program. Waiting up to %s s; Ctrl-C stops."
            logging.getLogger("rflimits").warning(message, location, WAIT_S)
            has_warned = True


def _begin(connection: Connection, location: Location, write: bool) -> int:
    """Try once to begin a transaction, taking the write lock if `write`, and return the database's format."""
    run = connection.exec_driver_sql
    if location.path:
        run("PRAGMA foreign_keys = ON")
        run("BEGIN EXCLUSIVE" if write else "BEGIN")  # exclusive, so that the commit has no reader to wait for
        return format_of(connection, location)
    # Under a stricter isolation level, a writer would not see what the one before it wrote while it waited.
    run("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
    run(f"SET LOCAL lock_timeout = {_ATTEMPT_MS}")
    if write:
        run(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")
    stored_format = format_of(connection, location)
    run(f"SET LOCAL lock_timeout = {WAIT_S * 1000}")
    return stored_format


def _migrate(connection: Connection, location: Location, stored_format: int) -> None:
    """Upgrade from `stored_format`. If the role lacks the privilege, say that the database's owner must do it."""
    try:
        migrate(connection, stored_format)
    except DBAPIError as error:
        if stored_format and is_denied(error):
            advice = (
                "it has an older format, which can be read but not written; its owner must run `rflimits db upgrade`"
            )
            raise explain(error, location, advice) from None
        raise
