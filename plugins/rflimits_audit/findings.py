"""Turning failed checks into findings: one cause for the figures that share it, and each mistake's effect."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from statistics import median_low
from typing import Any

from rflimits.errors import Notice
from rflimits.quantities.physics import to_db
from rflimits.text import listed, sentence_case
from rflimits_audit.checks import Check, Slip

Answer = dict[str, Any]  # an audit or a part of one, as its JSON holds it
_ROWS_FOR_A_PATTERN = 3


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One wrong figure in an exhibit. Its fields are the keys of the JSON output and the columns of the CSV."""

    row: int | None = None  # from 1, counting data rows; None outside them
    code: str
    message: str
    sheet_row: int
    name: str
    column: str
    printed: str
    right: str
    flatters: bool = False  # the mistake makes the device look safer than it is
    changes_verdict: bool = False
    cause: str | None = None
    sheet: str | None


def answer_of(findings: Sequence[Finding], is_whole: bool, checked: Mapping[str, int]) -> Answer:
    """Start an answer with the keys that every audit has. `checked` counts the figures by the code of a finding."""
    status = "clean" if is_whole else "incomplete"
    return {
        "status": "findings" if findings else status,
        "rule": None,
        "basis": [],
        "rows": 0,
        "figures": sum(checked.values()),
        "findings": list(map(asdict, findings)),
        "checked": dict(checked),
    }


def share_causes(checks: Sequence[Check]) -> None:
    """Give the wrong figures of each kind the cause that explains most of them.

    A cause that enough rows bear out also explains the figures that it only comes near, or whose last digit is off.
    """
    for what in {check.what for check in checks}:
        left = [check for check in checks if check.what == what and check.outcome != "right"]
        while wrong := [check for check in left if check.is_wrong]:
            slips = max(_commonest_cause(left, exactly=False), _common_factor(wrong), key=len)
            if sum(check.is_wrong for check in slips) < _ROWS_FOR_A_PATTERN:
                slips = _commonest_cause(wrong, exactly=True)
            for check, slip in slips.items():
                check.outcome, check.cause = "wrong", slip
            left = [check for check in left if check not in slips] if slips else []


def _commonest_cause(checks: Sequence[Check], exactly: bool) -> dict[Check, Slip]:
    """Find the cause that fits most wrong checks, with its slip for each check that it fits. The first wins a tie."""
    causes = defaultdict[str, dict[Check, Slip]](dict)
    for check in checks:
        for slip in check.slips:
            if not exactly or check.is_given_by(slip):
                causes[slip.cause].setdefault(check, slip)
    return max(causes.values(), key=lambda slips: sum(check.is_wrong for check in slips), default={})


def _common_factor(wrong: Sequence[Check]) -> dict[Check, Slip]:
    """Give a shared slip to the rows that are wrong by one factor, known or not, if they are half of those `wrong`."""
    rows = [check for check in wrong if check.row and check.sense and check.printed.value]
    if len({check.right for check in rows}) < _ROWS_FOR_A_PATTERN:
        return {}
    factor = median_low(check.printed.value / check.right for check in rows)
    fitting = [check for check in rows if check.printed.figure.agrees(check.right * factor)]
    apart_db = abs(to_db(factor) * rows[0].sense)
    story = f"one input or constant, as {len(fitting)} rows are all {factor:.3g} times the right value"
    slip = Slip("common-factor", f"{story} ({apart_db:.1f} dB)")
    return dict.fromkeys(fitting, slip) if len(fitting) >= max(_ROWS_FOR_A_PATTERN, len(rows) / 2) else {}


def findings_of(checks: Sequence[Check]) -> Iterator[Finding]:
    """Make a finding of each wrong check, and of each that is close and yet changes a verdict.

    A figure that is not tied to one cell is reported once however often it is checked: a heading that tables share, or
    an input that two others contradict or that a second table takes over.
    """
    reported: set[object] = set()
    for check in checks:
        if check.is_wrong or (check.outcome == "close" and _changes_verdict(check)):
            figure = check.name, check.what, check.printed.figure.text
            figure_in_place = figure, check.place, check.row
            is_shared = check.code == "heading" or (check.row and check.place.column is None)
            if (figure if is_shared else figure_in_place) not in reported:
                yield _finding(check)
            reported |= {figure, figure_in_place}


def last_digit_notices(checks: Sequence[Check]) -> Iterator[Notice]:
    """Yield one note of the figures that are off only in their last digit, where that changes no verdict."""
    close = [check for check in checks if check.outcome == "close" and not _changes_verdict(check)]
    if pairs := listed((f"{c.printed.figure.text} for {c.printed.like(c.right)} ({c.place})" for c in close), 3):
        yield Notice("last-digit", f"Off in the last digit, which changes nothing: {pairs}.")


def _changes_verdict(check: Check) -> bool:
    return check.ratio is not None and (check.ratio > 1) != (check.ratio * _exposure_factor(check) > 1)


def _exposure_factor(check: Check) -> float:
    """Compute the factor by which the printed figure misstates the exposure ratio. Below 1, it understates it."""
    return math.pow(max(check.printed.value / check.right, 1e-30), check.sense)


def _finding(check: Check) -> Finding:
    """Describe a wrong check: the printed and right figures, the likely cause, and the effect on the verdict."""
    printed, right = check.printed.figure.text, check.right_text or check.printed.like(check.right)
    flatters, changes_verdict = _exposure_factor(check) < 1, _changes_verdict(check)
    message = f"{sentence_case(check.what)} is printed as {printed} but should be {right}."
    if check.cause:
        message += f" Likely cause: {check.cause.story}."
    if check.code == "reading" and check.cause:
        message = f"{check.cause.story} The worst row is at {printed} of its limit as printed, or else at {right}."
    elif check.sense:
        message += " This flatters the device" if flatters else " This errs against the device"
        if changes_verdict:
            message += f", and changes the verdict: {_right_verdict(check, flatters)}"
        elif check.ratio is not None:
            message += "; the verdict stands"
        message += "."
    return Finding(
        row=check.row,
        code=check.code,
        message=message.strip(),
        sheet_row=check.place.row,
        name=check.name,
        column=check.place.letter,
        printed=printed,
        right=right,
        flatters=flatters,
        changes_verdict=changes_verdict,
        cause=check.cause.cause if check.cause else None,
        sheet=check.place.sheet,
    )


def _right_verdict(check: Check, fails: bool) -> str:
    subject = "the row" if check.row else {"sum": "the sum"}.get(check.code, "it")
    if check.code == "exemption" or (check.code == "verdict" and check.what != "verdict"):
        return f"{subject} is not exempt" if fails else f"{subject} is exempt"
    return f"{subject} fails" if fails else f"{subject} is within the limit"


def next_step(findings: Sequence[Finding], is_whole: bool) -> str | None:
    """Say what to do about an audit that has `findings`, or in which not everything could be checked."""
    if any(finding.cause == "two-readings" for finding in findings):
        return "Ask the author which reading is meant; `rflimits evaluate` judges both."
    if findings:
        return "Have these corrected; `rflimits evaluate` gives a verdict from the inputs."
    return None if is_whole else "Check the rest by hand, or give what is missing as an option."
