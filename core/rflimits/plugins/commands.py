"""What a plugin provides to add a command."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Command:
    """A command of `rflimits`. Its module is imported only when the command is used."""

    name: str
    summary: str  # one sentence, for `rflimits --help`
    run: str  # "module:function", a Typer command function that may return the exit status
