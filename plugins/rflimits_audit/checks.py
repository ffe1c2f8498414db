"""What every kind of check gives: a printed figure beside the right one, or a reason why there is none."""

from collections.abc import Iterable
from typing import NamedTuple

from rflimits.errors import Notice
from rflimits_audit.printed import PrintedResult
from rflimits_tables.blocks import Place
from rflimits_tables.figures import Figure

RESULTS = ("density", "field", "ratio", "distance", "exemption", "max-gain")  # the codes of what an exhibit is for


class Slip(NamedTuple):
    """A known mistake, as the factors by which it would change the exposure and the limit."""

    cause: str
    story: str
    density: float = 1.0
    limit: float = 1.0
    loose: bool = False  # it only comes near the printed figure, so other rows must bear it out


class Check(NamedTuple):
    code: str
    what: str  # such as "power density"
    place: Place
    printed: PrintedResult
    right: float  # in SI units
    outcome: str  # right, cut (its last digit is cut off) or wrong
    slips: tuple[Slip, ...] = ()  # each of which would give the printed figure
    sense: float = 1.0  # the exposure ratio goes with the figure to this power
    ratio: float | None = None  # the right exposure ratio, where a verdict hangs on it
    right_text: str | None = None  # where the number alone does not say it
    row: int | None = None  # among the data rows, from 1
    name: str = ""


class Skipped(NamedTuple):
    """What could not be checked. If it `counts`, the audit is not clean."""

    text: str
    counts: bool = True


Outcome = Check | Skipped | Notice


def agreeing(checks: Iterable[Check]) -> int:
    return sum(check.outcome != "wrong" for check in checks)


def false_claim(where: Place, text: str, ratio: float | None, exemption: bool = False) -> Check:
    what, right = ("claim of exemption", "not exempt") if exemption else ("verdict", "a fail")
    return Check(
        "verdict", what, where, PrintedResult(Figure(text, 0, 0, 0)), 1, "wrong", ratio=ratio, right_text=right
    )


def outcome_of(printed: PrintedResult, rights: Iterable[float], spread: tuple[float, float] = (1.0, 1.0)) -> str:
    """`spread` is how far the rounding of the printed inputs leaves each right value open."""
    rights = list(rights)
    if any(printed.agrees(right * min(spread), right * max(spread)) for right in rights):
        return "right"
    return "cut" if any(printed.is_cut_from(right) for right in rights) else "wrong"
