"""What a user can tell the table reader."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from rflimits.errors import InputError, quote

DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class TableOptions:
    """The options --sheet, --column, --encoding and --decimal."""

    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # from a column's heading or letter to "field[:unit]"
    encoding: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, *DECIMAL_MARKS):
            raise InputError(f"decimal: expected point or comma, not {quote(self.decimal)}")


def parse_columns(mappings: Iterable[str]) -> dict[str, str]:
    """Turn each `HEADING=FIELD[:UNIT]` of --column into an entry of a dictionary by heading."""
    columns = {}
    for mapping in mappings:
        heading, equals, target = mapping.rpartition("=")
        if not equals:
            raise InputError(f"--column: write HEADING=FIELD, such as 'Pegel=power:dBm', not {quote(mapping)}")
        columns[heading.strip()] = target
    return columns
