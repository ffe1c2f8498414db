"""What every kind of check gives: a printed figure beside the right one, or the reason why there is none."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rflimits.errors import Notice
from rflimits_audit.printed import Printed
from rflimits_tables.blocks import Place
from rflimits_tables.figures import TOLERANCE, Figure

RESULTS = ("density", "field", "ratio", "distance", "exemption", "max-gain")  # the codes of what an exhibit is for
GUESSES = ("found-elsewhere", "inferred")  # the codes of the notices in which the reader says what it guessed
WIDEST_ROUNDING = 1.05  # the most that a rounded input is allowed to move a result
Spread = tuple[float, float]  # the factors between which rounded inputs leave a right value open


class Slip(NamedTuple):
    """A known mistake, with the factor by which it would change a figure."""

    cause: str
    story: str
    factor: float = 1.0


@dataclass(eq=False)
class Check:
    """A printed figure, held against the right one as soon as it is made."""

    code: str
    what: str  # such as "electric field"
    place: Place
    printed: Printed
    rights: Sequence[float]  # in SI units: the right value, and then others that are as fair
    slips: Iterable[Slip] = ()  # the mistakes to try; afterwards, those that come near the printed figure
    spread: Spread = (1, 1)
    sense: float = 1.0  # the exposure ratio goes with the figure to this power
    ratio: float | None = None  # the right exposure ratio, where a verdict hangs on it
    right_text: str | None = None  # where the number alone does not say it
    outcome: str = ""  # "right", "close" (off in its last digit only) or "wrong"; worked out unless it is given
    cause: Slip | None = None  # by default, the first of `slips` that gives a wrong figure
    notice: Notice | None = None
    row: int | None = None  # among the data rows, from 1
    name: str = ""
    radio: str | None = None

    def __post_init__(self) -> None:
        if not self.outcome and any(map(self.agrees_with, self.rights)):
            self.outcome = "right"
        elif not self.outcome:
            self.outcome = "close" if any(map(self.printed.is_close, self.rights)) else "wrong"
        self.slips = [] if self.outcome == "right" else list(filter(self._comes_near, self.slips))
        if self.is_wrong and not self.cause:
            self.cause = next(filter(self.is_given_by, self.slips), None)

    @property
    def right(self) -> float:
        return self.rights[0]

    @property
    def is_wrong(self) -> bool:
        return self.outcome == "wrong"

    def agrees_with(self, value: float) -> bool:
        return self.printed.figure.agrees(value * min(self.spread), value * max(self.spread))

    def is_given_by(self, slip: Slip) -> bool:
        return self.agrees_with(self.right * slip.factor)

    def _comes_near(self, slip: Slip) -> bool:
        _, value, _, high = self.printed.figure
        slipped = self.right * slip.factor
        is_near = abs(value - slipped) <= 2 * max(high - value, TOLERANCE * slipped)
        return (is_near or self.is_given_by(slip)) and not math.isclose(slip.factor, 1, rel_tol=TOLERANCE)


class Skipped(NamedTuple):
    """What could not be checked. If it `counts`, the audit is not clean."""

    text: str
    counts: bool = True
    unreadable: bool = False  # the cell itself is at fault


Outcome = Check | Skipped | Notice


def checks_in(outcomes: Iterable[Outcome]) -> list[Check]:
    return [outcome for outcome in outcomes if isinstance(outcome, Check)]


def agreeing(outcomes: Iterable[Outcome]) -> int:
    return sum(not check.is_wrong for check in checks_in(outcomes))


def wrong_words(code: str, what: str, place: Place, printed: str, right: str, cause: Slip | None = None) -> Check:
    """Make the failed check of something that is no figure, such as a heading."""
    words = Printed(Figure(printed, 1, 1, 1))
    return Check(code, what, place, words, [1], sense=0, right_text=right, outcome="wrong", cause=cause)


def false_claim(place: Place, text: str, ratio: float | None, exemption: bool = False) -> Check:
    """Make the failed check of a printed pass, or claim of exemption, where the right `ratio` is above 1."""
    what, right = ("claim of exemption", "not exempt") if exemption else ("verdict", "a fail")
    return Check("verdict", what, place, Printed(Figure(text, 0, 0, 0)), [1], ratio=ratio, right_text=right)
