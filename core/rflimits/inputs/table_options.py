"""What a user can tell the table reader."""

from collections.abc import Iterable, Mapping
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


def parse_columns(mappings: Iterable[str]) -> dict[str, str]:
    """From `HEADING=FIELD[:UNIT]`, as --column takes them."""
    columns = {}
    for mapping in mappings:
        heading, equals, target = mapping.rpartition("=")
        if not equals:
            raise InputError(f"--column: write HEADING=FIELD, such as 'Pegel=power:dBm', not {quote(mapping)}")
        columns[heading.strip()] = target
    return columns
