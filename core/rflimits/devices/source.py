"""How a device was read from a table or an exhibit, and how far that reading can be trusted."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class SourceSummary:
    """What was read from where, and how many of the source's printed results this reading reproduces."""

    description: str  # one sentence, such as "Read 6 rows from table 2 on page 4"
    printed_results: int = 0  # the rows that print a result
    reproduced: int = 0  # those of them whose result follows from the inputs as they were read
    account: tuple[str, ...] = ()  # what each column was taken for, a line at a time
    procedure: str | None = None  # the exemption procedure that the source follows, where no other can judge it
