"""Typed access to one table of a TOML file, with errors that name the key."""

import datetime as dt
from collections.abc import Collection, Mapping
from typing import Any

from rflimits.errors import InputError, quote, suggest


class Fields:
    """One TOML table, which may hold only `keys` and must hold the `required` ones.

    Each getter checks the type of its value. For an absent key it returns None, False or an empty collection.
    """

    def __init__(self, table: object, keys: Collection[str], required: Collection[str] = ()) -> None:
        if not isinstance(table, Mapping):
            raise InputError(f"expected a table of keys, not {quote(table)}")
        for key in table:
            if key not in keys:
                raise InputError(f"unknown key {quote(key)}. {suggest(str(key), keys)}")
        for key in required:
            value = table.get(key, "")
            if isinstance(value, str) and not value.strip():
                raise InputError(f"the key '{key}' is missing or empty; add it")
        self.raw: Mapping[str, Any] = table

    def _get(self, key: str, types: tuple[type, ...], wanted: str) -> Any:
        """Return the value of `key`, or None. Its type must be one of `types`, which `wanted` describes in words."""
        value = self.raw.get(key)
        if value is not None and type(value) not in types:
            raise InputError(f"{key}: expected {wanted}, not {quote(value)}")
        return value

    def text(self, key: str) -> str | None:
        """Return the text under `key`, or None if it is absent or empty."""
        value: str | None = self._get(key, (str,), "text in quotes")
        if value and "\0" in value:
            raise InputError(f"{key}: holds a NUL character; remove it")
        return value or None

    def flag(self, key: str) -> bool:
        return bool(self._get(key, (bool,), "true or false"))

    def date(self, key: str) -> dt.date | None:
        value: dt.date | None = self._get(key, (dt.date,), "a date such as 2024-12-15, without quotes")
        return value

    def choice(self, key: str, options: Collection[str]) -> str | None:
        """Return the text under `key`, which must be one of `options`."""
        value = self.text(key)
        if value is not None and value not in options:
            raise InputError(f"{key}: {quote(value)} is unknown. {suggest(value, options)}")
        return value

    def number(self, key: str) -> float | None:
        """Return the number under `key`, which must be finite and above zero."""
        value = self._get(key, (int, float), "a number")
        if value is not None and not 0 < value < 1e300:
            raise InputError(f"{key}: must be finite and above zero, not {quote(value)}")
        return None if value is None else float(value)

    def texts(self, key: str, options: Collection[str] | None = None) -> tuple[str, ...]:
        """Return the list of non-empty texts under `key`. With `options`, each must be one of those."""
        values = self._get(key, (list,), 'a list such as ["a", "b"]') or []
        for value in values:
            item = Fields({key: value}, [key], [key])
            if options:
                item.choice(key, options)
            else:
                item.text(key)
        return tuple(values)

    def tables(self, key: str) -> list[Any]:
        """Return the entries headed [[key]]. The caller checks each entry."""
        return self._get(key, (list,), f"a list of tables, each headed [[{key}]]") or []

    def table(self, key: str) -> dict[str, Any]:
        return self._get(key, (dict,), "a table of keys") or {}

    def span(self, key: str) -> tuple[float, float] | None:
        """Return the range under `key`, written as [low, high] with both ends above zero."""
        value = self._get(key, (list,), "[low, high]")
        if value is None:
            return None
        is_pair_of_numbers = len(value) == 2 and all(type(end) in (int, float) for end in value)
        if not is_pair_of_numbers or not 0 < value[0] <= value[1] < 1e12:
            raise InputError(f"{key}: expected [low, high] with 0 < low ≤ high, not {quote(value)}")
        return float(value[0]), float(value[1])
