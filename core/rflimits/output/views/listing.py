"""A view of a plain list of records, for the commands that need no more."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rflimits.errors import Notice
from rflimits.output.blocks import Block, View, notice_blocks, notice_json


def listing(
    key: str,
    columns: Sequence[str],
    records: Sequence[Mapping[str, Any]],
    blocks: Iterable[Block],
    warnings: Sequence[Notice] = (),
    **extra: Any,
) -> View:
    """Build a view of `records`, which JSON lists under `key` beside any `extra` keys. `blocks` is the text form."""
    return View(
        json=lambda: {**extra, key: records, "warnings": notice_json(warnings)},
        csv_columns=columns,
        csv_rows=lambda: records,
        blocks=lambda: [*blocks, *notice_blocks(warnings)],
        warnings=warnings,
    )
