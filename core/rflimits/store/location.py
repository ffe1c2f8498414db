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


class Location:
    """`text` is a URL or a path. Without one: RFLIMITS_DB, or else SQLite in the user's data folder."""

    def __init__(self, text: str | None) -> None:
        text = text or os.environ.get("RFLIMITS_DB")
        self.is_default = not text
        self.url = _parse(text or str(user_data_path("rflimits", appauthor=False) / "rflimits.db"))
        self.path = Path(self.url.database or "").expanduser() if self.url.drivername == "sqlite" else None
        query = [str(value) for key, value in self.url.query.items() if "password" in key.lower()]
        self._secrets = [secret for secret in (self.url.password, *query) if secret]

    def __str__(self) -> str:
        return str(self.path or self.url.set(drivername="postgresql", query={}).render_as_string(hide_password=True))

    def scrub(self, message: str) -> str:
        for secret in self._secrets:
            message = message.replace(secret, "***").replace(quote(secret, safe=""), "***")
        return message


def _parse(text: str) -> URL:
    if "://" not in text:
        if re.search(r":.*@|password=|^(sqlite|postgres)[a-z+]*:", text, re.IGNORECASE):
            raise InputError(f"the database address is not a valid URL; {_FORMS}")
        return URL.create("sqlite", database=text)
    # An unescaped @ or / in a password would otherwise spill into the host name, and from there into errors.
    if login := re.fullmatch(r"(postgres[^:]*://[^:/@]*:)(?![0-9]+/[^@]*\?)(.*)(@[^@]*)", text, re.DOTALL):
        text = login[1] + quote(unquote(login[2]), safe="") + login[3]
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise InputError(f"the database address is not a valid URL; {_FORMS}") from None
    backend = url.get_backend_name()
    if backend in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if backend != "sqlite" or url.host or url.database in (None, "", ":memory:"):
        raise InputError(f"the database must be an SQLite file or PostgreSQL; {_FORMS}")
    return url.set(drivername="sqlite")
