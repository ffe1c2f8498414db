"""What a user can tell the table reader."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rflimits.errors import InputError, quote

DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class TableOptions:
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # heading or letter: field[:unit]
    encoding: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, *DECIMAL_MARKS):
            raise InputError(f"decimal: expected point or comma, not {quote(self.decimal)}")
