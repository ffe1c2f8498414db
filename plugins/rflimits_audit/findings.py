"""Turning failed checks into findings: one cause for the figures that share it, and each mistake's effect."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median_low

from rflimits.errors import Notice
from rflimits.quantities.physics import to_db
from rflimits.text import listed, sentence_case
from rflimits_audit.checks import Check, Slip

_ROWS_FOR_A_PATTERN = 3


@dataclass(frozen=True)
class Finding:
    """One wrong figure in an exhibit. Its fields are the keys of the JSON output and the columns of the CSV."""

    row: int | None  # from 1, counting data rows; None outside them
    code: str
    message: str
    sheet_row: int
    name: str
    column: str
    printed: str
    right: str
    flatters: bool  # the mistake makes the device look safer than it is
    changes_verdict: bool
    cause: str | None
    sheet: str | None


def assign_causes(checks: Sequence[Check]) -> list[Check]:
    """Return `checks`, each wrong one left with at most one slip: the one that explains most figures of its kind."""
    by_kind: defaultdict[str, dict[int, Check]] = defaultdict(dict)
    for index, check in enumerate(checks):
        if check.outcome != "right":
            by_kind[check.what][index] = check
    assigned = list(checks)
    for of_kind in by_kind.values():
        for index, check in _explained(of_kind):
            assigned[index] = check
    return assigned


def _explained(unexplained: dict[int, Check]) -> Iterator[tuple[int, Check]]:
    """Take the wrong checks out of `unexplained`, the commonest cause first, and yield each by its index with its slip.

    A cause that enough rows bear out also explains the figures that it comes near, or whose last digit is off.
    """
    while wrong := {index: check for index, check in unexplained.items() if check.is_wrong}:
        slips = max(_commonest_cause(unexplained, wrong, loose=True), _common_factor(wrong), key=len)
        if len(slips.keys() & wrong.keys()) < _ROWS_FOR_A_PATTERN:
            slips = _commonest_cause(wrong, wrong, loose=False)
        if slips:
            for index, slip in slips.items():
                yield index, unexplained.pop(index)._replace(outcome="wrong", slips=(slip,))
        else:
            for index in wrong:
                yield index, unexplained.pop(index)._replace(slips=())


def _commonest_cause(checks: dict[int, Check], wrong: dict[int, Check], loose: bool) -> dict[int, Slip]:
    """Find the cause that fits most of the `wrong` checks, and return its slip for each of `checks` that it fits.

    With `loose`, a slip that only comes near the printed figure counts too. Of equal causes, the first one tried wins.
    """
    causes: defaultdict[str, dict[int, Slip]] = defaultdict(dict)
    for index, check in checks.items():
        for slip in check.slips:
            if loose or not slip.loose:
                causes[slip.cause].setdefault(index, slip)
    return max(causes.values(), key=lambda slips: len(slips.keys() & wrong.keys()), default={})


def _common_factor(wrong: dict[int, Check]) -> dict[int, Slip]:
    """Return a shared slip, by index, for the rows that are wrong by one factor, even if no known mistake gives it.

    At least half of the wrong rows must fit, or the result is empty.
    """
    rows = {index: check for index, check in wrong.items() if check.row and check.sense and check.printed.figure.value}
    if len({check.right for check in rows.values()}) < _ROWS_FOR_A_PATTERN:
        return {}
    factor = median_low(check.printed.figure.value / check.right for check in rows.values())
    fitting = [index for index, check in rows.items() if check.printed.agrees(check.right * factor)]
    if len(fitting) < max(_ROWS_FOR_A_PATTERN, len(rows) / 2):
        return {}
    apart_db = abs(to_db(factor) * rows[fitting[0]].sense)
    explanation = (
        f"one input or constant, as {len(fitting)} rows are all {factor:.3g} times the right value ({apart_db:.1f} dB)"
    )
    return dict.fromkeys(fitting, Slip("common-factor", explanation))


def findings_of(checks: Sequence[Check], notices: Sequence[Notice]) -> list[Finding]:
    """Make a finding of each wrong check, without repeats.

    A figure that is not tied to one cell is reported once however often it is checked: a heading that tables share, or
    an input that two others contradict or that a second table takes over. Tables that have two readings make one
    finding between them, in the words of the reader's `notices`.
    """
    findings = []
    if readings := [check for check in checks if check.code == "reading"]:
        finding = _finding(max(readings, key=lambda check: check.ratio or 0))
        message = next((notice.message for notice in notices if notice.code == "two-readings"), "")
        message += f" The worst row is at {finding.printed} of its limit as printed, or else at {finding.right}."
        findings.append(replace(finding, message=message.strip(), cause="two-readings"))
    reported: set[object] = set()
    for check in checks:
        if check.code == "reading" or not (check.is_wrong or (check.outcome == "close" and _changes_verdict(check))):
            continue
        figure = check.name, check.what, check.printed.figure.text
        figure_in_place = figure, check.place, check.row
        is_shared = check.code == "heading" or (check.row and check.place.column is None)
        key = figure if is_shared else figure_in_place
        if key not in reported:
            findings.append(_finding(check))
        reported |= {figure, figure_in_place}
    return findings


def last_digit_notices(checks: Sequence[Check]) -> Iterator[Notice]:
    """Yield one note of the figures that are off only in their last digit, where that changes no verdict."""
    close = [check for check in checks if check.outcome == "close" and not _changes_verdict(check)]
    if pairs := listed((f"{c.printed.figure.text} for {c.printed.like(c.right)} ({c.place})" for c in close), 3):
        yield Notice("last-digit", f"Off in the last digit, which changes nothing: {pairs}.")


def _changes_verdict(check: Check) -> bool:
    return check.ratio is not None and (check.ratio > 1) != (check.ratio * _exposure_factor(check) > 1)


def _exposure_factor(check: Check) -> float:
    """Compute the factor by which the printed figure misstates the exposure ratio. Below 1, it understates it."""
    printed = check.printed.figure.value
    if printed:
        return float((printed / check.right) ** check.sense)
    return math.inf if check.sense < 0 else 0


def _finding(check: Check) -> Finding:
    """Describe a wrong check: the printed and right figures, the likely cause, and the effect on the verdict."""
    printed = check.printed.figure
    slip = next((slip for slip in check.slips if check.row or not slip.loose), None)
    flatters, changes_verdict = _exposure_factor(check) < 1, _changes_verdict(check)
    right = check.right_text or check.printed.like(check.right)
    message = f"{sentence_case(check.what)} is printed as {printed.text} but should be {right}."
    if slip:
        message += f" Likely cause: {slip.story}."
    if check.sense:
        message += f" {_effect(check, flatters, changes_verdict)}."
    return Finding(
        row=check.row,
        code=check.code,
        message=message,
        sheet_row=check.place.row,
        name=check.name,
        column=check.place.letter,
        printed=printed.text,
        right=right,
        flatters=flatters,
        changes_verdict=changes_verdict,
        cause=slip.cause if slip else None,
        sheet=check.place.sheet,
    )


def _effect(check: Check, flatters: bool, changes_verdict: bool) -> str:
    """Say whether a mistake favours the device, and what becomes of the verdict once it is corrected."""
    effect = "This flatters the device" if flatters else "This errs against the device"
    if not changes_verdict:
        return effect if check.ratio is None else f"{effect}; the verdict stands"
    is_exemption = check.code == "exemption" or (check.code == "verdict" and check.what != "verdict")
    if is_exemption:
        verdict = "is not exempt" if flatters else "is exempt"
    else:
        verdict = "fails" if flatters else "is within the limit"
    if check.row:
        subject = "the row"
    elif check.code == "sum":
        subject = "the sum"
    else:
        subject = "it"
    return f"{effect}, and changes the verdict: {subject} {verdict}"
