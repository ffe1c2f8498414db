"""The errors and warnings that users see."""

from collections.abc import Iterable
from dataclasses import dataclass


class RflimitsError(Exception):
    """Anything that stops a question from being answered. The message names the place and the fix."""


class InputError(RflimitsError, ValueError):
    """A value, option or file cannot be used as given."""


class NotCoveredError(RflimitsError, LookupError):
    """The rule sets no limit for this frequency, tier or date."""


class ClashError(RflimitsError):
    """Two providers offer the same thing, and load order must not decide between them."""


@dataclass(frozen=True)
class Notice:
    """A warning that goes with an answer. `code` is stable; `message` is for people."""

    code: str
    message: str
    headline: bool = False  # whether to print the message directly under the verdict
    next_step: str | None = None  # a sentence that says what to do, if this stands in the way of a pass


class place:
    """Prefix the message of any InputError raised in the block with `where`, such as a file name or a key."""

    def __init__(self, where: object) -> None:
        self._where = where

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, InputError):
            raise InputError(f"{self._where}: {error}") from None


def suggest(word: str, options: Iterable[str], listed: Iterable[str] | None = None) -> str:
    """Return a sentence that proposes the option nearest in spelling to `word`.

    If none is near, the sentence lists the choices: those in `listed`, or else all `options`.
    """
    import difflib

    choices = sorted(set(options))
    if close := difflib.get_close_matches(word.lower()[:100], choices, n=1):
        return f"Did you mean '{close[0]}'?"
    return f"Choose from: {', '.join(sorted(set(listed or choices))) or 'nothing is available'}."


def how_to_install(extra: str) -> str:
    """Return the instruction for installing an optional extra of the package, such as "report"."""
    return f'in the rflimits checkout run: pip install ".[{extra}]" (or, with a wheel, its path in place of the dot)'


def quote(text: object) -> str:
    """Put a user's value in quotes for a message, cut to 60 characters."""
    shown = str(text)
    return repr(shown if len(shown) <= 60 else shown[:57] + "...")
