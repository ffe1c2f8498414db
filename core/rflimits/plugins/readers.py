"""What a reader of a file format provides. It knows nothing of exposure."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

# Text as typed; or a number, alone or with the unit shown beside it, whose decimal point is beyond doubt.
Cell = str | float | tuple[float, str]


@dataclass(frozen=True)
class Sheet:
    """A worksheet, or one table or run of text of a document. `rows` may be iterated more than once."""

    name: str | None
    rows: Iterable[Sequence[Cell]]  # a merged cell stands in every place that it covers
    prose: bool = False  # each row is one line of running text
    hidden: bool = False
    notes: tuple[str, ...] = ()  # what the user should know of how it was read
    warnings: tuple[str, ...] = ()  # what was left out and could change an answer; shown under the verdict
    text: str = ""  # for a long table, in place of `rows`: a line for each row, with tabs between its cells


@dataclass(frozen=True, kw_only=True)
class Reader:
    """A reader of one file format. `accepts` tells from a file's bytes whether the file is of that format.

    `read` turns the bytes into sheets, and raises InputError for a file that was accepted but cannot be read.
    """

    name: str
    accepts: Callable[[bytes], bool]
    read: Callable[[bytes], Sequence[Sheet]]
    document: bool = False  # its sheets are the parts of one text, in reading order, and not alternatives
