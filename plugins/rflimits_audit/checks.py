"""What every kind of check gives: a printed figure beside the right one, or the reason why there is none."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rflimits.errors import Notice
from rflimits_audit.printed import PrintedResult
from rflimits_tables.blocks import Place
from rflimits_tables.figures import TOLERANCE, Figure

RESULTS = ("density", "field", "ratio", "distance", "exemption", "max-gain")  # the codes of what an exhibit is for
GUESSES = ("found-elsewhere", "inferred")  # the codes of the notices in which the reader says what it guessed
Spread = tuple[float, float]  # the least and greatest factor by which rounded inputs leave a right value open
EXACT = (1.0, 1.0)


class Slip(NamedTuple):
    """A known mistake, with the factor by which it would change a figure."""

    cause: str
    story: str
    factor: float = 1.0
    loose: bool = False  # it only comes near the printed figure, so other rows must bear it out


class Check(NamedTuple):
    code: str
    what: str  # such as "electric field"
    place: Place
    printed: PrintedResult
    right: float  # in SI units
    outcome: str  # "right", "close" (off in its last digit only) or "wrong"
    slips: tuple[Slip, ...] = ()  # each of which would give the printed figure
    sense: float = 1.0  # the exposure ratio goes with the figure to this power
    ratio: float | None = None  # the right exposure ratio, where a verdict hangs on it
    right_text: str | None = None  # where the number alone does not say it
    row: int | None = None  # among the data rows, from 1
    name: str = ""

    @property
    def is_wrong(self) -> bool:
        return self.outcome == "wrong"


class Skipped(NamedTuple):
    """What could not be checked. If it `counts`, the audit is not clean."""

    text: str
    counts: bool = True


Outcome = Check | Skipped | Notice


def checks_in(outcomes: Iterable[Outcome | None]) -> list[Check]:
    return [outcome for outcome in outcomes if isinstance(outcome, Check)]


def agreeing(checks: Iterable[Check]) -> int:
    return sum(not check.is_wrong for check in checks)


def outcome_of(printed: PrintedResult, rights: Sequence[float], spread: Spread = EXACT) -> str:
    """Tell whether a figure is a fair printing of any of `rights`, is off only in its last digit, or is wrong."""
    figure = printed.figure
    if any(figure.agrees(right * min(spread), right * max(spread)) for right in rights):
        return "right"
    last_digit = 2 * (figure.high - figure.value)
    # A digit may be cut off any decimal, but 1 is not 1.9. Only a figure of several digits may be rounded up.
    may_be_cut = re.match(r"[^a-zA-Z]*(\.[0-9]|[0-9]{2})", figure.text)
    may_be_raised = "." in figure.text and figure.value >= 10 * last_digit
    lowest = figure.value - last_digit * (1 + 1e-9) if may_be_raised else figure.value
    return "close" if may_be_cut and any(lowest < right < figure.value + last_digit for right in rights) else "wrong"


def follows(printed: PrintedResult, *rights: float) -> bool:
    return outcome_of(printed, rights) != "wrong"


def compare(
    code: str,
    what: str,
    place: Place,
    printed: PrintedResult,
    rights: Sequence[float],
    spread: Spread = EXACT,
    slips: Iterable[Slip] = (),
    *,
    sense: float = 1.0,
    ratio: float | None = None,
    right_text: str | None = None,
) -> Check:
    """Check a printed figure against `rights`: the right value, and then others that are as fair.

    Unless it is right, keep those of `slips` that would give it or come near it.
    """
    outcome, figure = outcome_of(printed, rights, spread), printed.figure
    fitting = []
    for slip in slips if outcome != "right" else ():
        slipped = rights[0] * slip.factor
        is_exact = outcome_of(printed, [slipped], spread) == "right"
        is_near = abs(figure.value - slipped) <= max(2 * (figure.high - figure.value), 2 * TOLERANCE * slipped)
        if (is_exact or is_near) and not math.isclose(slip.factor, 1, rel_tol=TOLERANCE):
            fitting.append(slip._replace(loose=not is_exact))
    return Check(code, what, place, printed, rights[0], outcome, tuple(fitting), sense, ratio, right_text)


def wrong_words(code: str, what: str, place: Place, printed: str, right: str, *slips: Slip) -> Check:
    """Make the failed check of something that is no figure, such as a heading."""
    return Check(code, what, place, PrintedResult(Figure(printed, 1, 1, 1)), 1, "wrong", slips, 0, None, right)


def false_claim(place: Place, text: str, ratio: float | None, exemption: bool = False) -> Check:
    """Make the failed check of a printed pass, or claim of exemption, where the right `ratio` is above 1."""
    what, right = ("claim of exemption", "not exempt") if exemption else ("verdict", "a fail")
    return Check("verdict", what, place, PrintedResult(Figure(text, 0, 0, 0)), 1, "wrong", (), 1, ratio, right)
