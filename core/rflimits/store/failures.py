"""Turning errors of the database or the operating system into messages that say what to do."""

import errno
import re

from rflimits.errors import InputError
from rflimits.store.location import Location

_BUSY_CODES = ("SQLITE_BUSY", "SQLITE_LOCKED", "55P03", "40P01")
# By the start of SQLite's name for the error, of PostgreSQL's SQLSTATE, or of the errno name.
_ADVICE_BY_CODE = {
    _BUSY_CODES: "another program holds a lock on it; try again when that has finished",
    ("SQLITE_FULL", "53100", "ENOSPC", "EDQUOT"): "free some space on its disk, then try again",
    ("SQLITE_IOERR", "58030", "EIO"): "check that its disk works and has room",
    (
        "SQLITE_READONLY",
        "EROFS",
    ): "it is read-only here; get write access to the file and its folder, or work on a copy",
    ("SQLITE_CANTOPEN", "SQLITE_PERM", "EACCES", "EPERM"): "get access to the file and its folder",
    ("SQLITE_CORRUPT", "XX001", "XX002"): "it is damaged; restore it from a backup",
    ("SQLITE_NOMEM", "53200"): "memory ran out; split the input",
    ("SQLITE_TOOBIG", "54000"): "the record is too large for it; split the input",
    ("42501",): "this role lacks a privilege; ask the database's owner to grant it",
    ("3F000",): "this role has no schema; ask the database's owner to grant one",
    ("25006",): "the server or role is read-only; connect to one that may write",
    ("22P05", "22021"): "its encoding cannot hold this text; use a database made with ENCODING 'UTF8'",
    ("57014",): "the server cancelled the statement; ask its owner about statement_timeout",
}
# A refused connection has no code, so these go by patterns in the message.
_ADVICE_BY_MESSAGE = {
    "password authentication failed|no password supplied": "check the user name and password",
    "permission denied|not permitted to log in|pg_hba.conf": "ask the database's owner to let this role connect",
    "database .* does not exist": "check its name, or create it with `createdb`",
    "too many|connection slots": "try again when others have disconnected",
}


def _underlying(error: BaseException) -> BaseException:
    """Return the driver's own exception if SQLAlchemy has wrapped one, and otherwise `error` itself."""
    return getattr(error, "orig", None) or error


def _error_code(error: BaseException) -> str:
    """Return the errno name, SQLite's error name or PostgreSQL's SQLSTATE, or "" if the error has none."""
    cause = _underlying(error)
    if isinstance(cause, OSError):
        return errno.errorcode.get(cause.errno or 0, "")
    return getattr(cause, "sqlite_errorname", None) or getattr(cause, "sqlstate", None) or ""


def is_busy(error: BaseException) -> bool:
    """Tell whether the error means that another program holds a lock, so that trying again may succeed."""
    return _error_code(error).startswith(_BUSY_CODES)


def is_denied(error: BaseException) -> bool:
    """Tell whether PostgreSQL refused because the role lacks a privilege."""
    return _error_code(error) == "42501"


def explain(error: BaseException, location: Location, advice: str | None = None) -> InputError:
    """Build an error from the first line of the driver's message, without passwords, and advice on what to do."""
    cause = _underlying(error)
    message = location.hide_passwords(getattr(cause, "strerror", None) or str(cause))
    first_line = message.strip().partition("\n")[0]
    advice = advice or _advice(_error_code(error), first_line, location)
    return InputError(f"{location}: cannot be used ({' '.join(first_line.split())}); {advice}")


def _advice(code: str, message: str, location: Location) -> str:
    """Choose advice by the error's code, or else by its message, or else by the kind of database."""
    for codes, advice in _ADVICE_BY_CODE.items():
        if code.startswith(codes):
            return advice
    for pattern, advice in _ADVICE_BY_MESSAGE.items():
        if re.search(pattern, message):
            return advice
    if location.path:
        return "check that the path names an rflimits database"
    return "check the URL, and that the server runs"
