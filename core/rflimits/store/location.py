"""Where a database is, and how to name it without its password."""

import os
import re
from pathlib import Path
from urllib.parse import quote, unquote

from platformdirs import user_data_path
from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from rflimits.errors import InputError

_FORMS = "use a file path, sqlite:///path or postgresql://user@host/name"
_INVALID = f"the database address is not a valid URL; {_FORMS}"
_PASSWORD = re.compile(r"(password|passwd|\bpwd)\s*=", re.IGNORECASE)
_MISTYPED_URL = re.compile(
    r"""^(?![a-z]:[\\/]) (//)? [^/\\]*:.*@      # user:password@host, but not C:\a@b
      | :[^/\\]*@
      | ^(sqlite|postgres)[a-z0-9+]*(:|//)
      | (^|[\s;]) (host|dbname|user) \s*=       # libpq's other notation
    """,
    re.IGNORECASE | re.VERBOSE | re.DOTALL,
)
# A password may hold an unescaped @, / or ?, and a query an @. The query is what follows a whole address.
_POSTGRES_URL = re.compile(
    r"""(?P<scheme> postgres[^:]*://)
        (?: (?P<user> [^:/?]*?) (?: :(?P<password> .*?))? @)??
        (?P<rest> (?: \[[^]]*\] | [^:/?@]* ) (?: :[0-9]+)?
            (?: /[^/?@]* (?: \?\w+\s*=.*)? | \?(?:host|user|password|dbname|options|service|ssl\w+|\w+_\w+)=.* )?)
    """,
    re.VERBOSE | re.DOTALL,
)


class Location:
    """The address of a database. It prints without its password.

    `text` is a URL or a path. The default is RFLIMITS_DB, or else an SQLite file in the user's data folder.
    """

    def __init__(self, text: str | None) -> None:
        text = text or os.environ.get("RFLIMITS_DB")
        self.is_default = not text
        self.is_implied = self.is_default or text == os.environ.get("RFLIMITS_DB")  # a command needs no --db
        if text:
            self.url = _parse(text)
        else:
            self.url = URL.create("sqlite", database=str(user_data_path("rflimits", appauthor=False) / "rflimits.db"))
        self.path: Path | None = None  # stays None for PostgreSQL
        if self.url.drivername == "sqlite":
            # Unlike Path.expanduser, this leaves a name such as ~lab.db alone.
            self.path = Path(os.path.expanduser(self.url.database or ""))  # noqa: PTH111

    def __str__(self) -> str:
        return str(self.path or self.url.set(drivername="postgresql", query={}).render_as_string(hide_password=True))

    def hide_passwords(self, message: str) -> str:
        """Replace each password of this address, plain or URL-encoded, by *** in `message`."""
        passwords = [self.url.password]
        for key, values in self.url.normalized_query.items():
            if "password" in key.lower():
                passwords += values
        for password in filter(None, passwords):
            message = message.replace(password, "***").replace(quote(password, safe=""), "***")
        return message


def _parse(text: str) -> URL:
    """Parse a file path, an SQLite URL or a PostgreSQL URL. Errors never quote `text`, which may hold a password."""
    if "://" not in text:
        if _PASSWORD.search(text) or _MISTYPED_URL.search(text):  # or a password would become a file's name
            raise InputError(_INVALID)
        return URL.create("sqlite", database=text)
    try:
        url = _postgres_url(text) if text.startswith("postgres") else make_url(text)
    except (ArgumentError, ValueError):
        raise InputError(_INVALID) from None
    if _PASSWORD.search(f"{url.username} {url.host} {url.database}"):
        raise InputError(_INVALID)
    backend = url.get_backend_name()
    if backend in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if backend != "sqlite" or url.host or url.database in (None, "", ":memory:"):
        raise InputError(f"the database must be an SQLite file or PostgreSQL; {_FORMS}")
    return url.set(drivername="sqlite")


def _postgres_url(text: str) -> URL:
    """Parse a PostgreSQL URL whose password may hold an unescaped @, / or ?. Raise ValueError if it is malformed."""
    if text.count(":") == 1 and "?" not in text:  # nothing is ambiguous, so a name may hold an @
        return make_url(text)
    parts = _POSTGRES_URL.fullmatch(text.removesuffix("?"))
    if not parts:
        raise ValueError
    user, password = (None if part is None else unquote(part) for part in parts.group("user", "password"))
    return make_url(parts["scheme"] + parts["rest"].replace("@", "%40")).set(username=user, password=password)
