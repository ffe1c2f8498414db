"""From checks to findings: one cause for the figures that share it, and what each mistake does."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median_low

from rflimits.quantities.physics import to_db
from rflimits_audit.checks import Check, Slip

_ROWS_FOR_A_PATTERN = 3


@dataclass(frozen=True)
class Finding:
    row: int | None  # from 1, counting data rows; None outside them
    code: str
    message: str
    sheet_row: int
    name: str
    column: str
    printed: str
    right: str
    flatters: bool
    changes_verdict: bool
    cause: str | None
    sheet: str | None


def settled(checks: Sequence[Check]) -> list[Check]:
    """The checks again, each wrong one left with the slip that explains most of its like, or with none."""
    kinds: defaultdict[str, dict[int, Check]] = defaultdict(dict)
    for index, check in enumerate(checks):
        if check.outcome != "right":
            kinds[check.what][index] = check
    explained = dict(pair for alike in kinds.values() for pair in _explained(alike))
    return [explained.get(index, check) for index, check in enumerate(checks)]


def _explained(left: dict[int, Check]) -> Iterator[tuple[int, Check]]:
    while wrong := {index: check for index, check in left.items() if check.outcome == "wrong"}:
        # A cause that most rows bear out also explains those that it only comes near, or that looked cut off.
        slips = max(_commonest(left, wrong, loose=True), _common_factor(wrong), key=len)
        if len(slips.keys() & wrong.keys()) < _ROWS_FOR_A_PATTERN:
            slips = _commonest(wrong, wrong, loose=False)
        for index in slips or wrong:
            yield index, left.pop(index)._replace(outcome="wrong", slips=(slips[index],) if slips else ())


def _commonest(checks: dict[int, Check], wrong: dict[int, Check], loose: bool) -> dict[int, Slip]:
    """By check, the slips of the cause that fits most of the wrong ones. Of equals, the one that was tried first."""
    causes: defaultdict[str, dict[int, Slip]] = defaultdict(dict)
    for index, check in checks.items():
        for slip in check.slips:
            if loose or not slip.loose:
                causes[slip.cause].setdefault(index, slip)
    return max(causes.values(), key=lambda slips: len(slips.keys() & wrong.keys()), default={})


def _common_factor(wrong: dict[int, Check]) -> dict[int, Slip]:
    """Rows that are all out by one factor share a cause, even if it is none that we know."""
    rows = {index: check for index, check in wrong.items() if check.row and check.sense and check.printed.figure.value}
    if len({check.right for check in rows.values()}) < _ROWS_FOR_A_PATTERN:
        return {}
    factor = median_low(check.printed.figure.value / check.right for check in rows.values())
    fitting = [index for index, check in rows.items() if check.printed.agrees(check.right * factor)]
    if len(fitting) < max(_ROWS_FOR_A_PATTERN, len(rows) / 2):
        return {}
    apart_db = abs(to_db(factor) * rows[fitting[0]].sense)
    story = (
        f"one input or constant, as {len(fitting)} rows are all {factor:.3g} times the right value ({apart_db:.1f} dB)"
    )
    return dict.fromkeys(fitting, Slip("common-factor", story))


def findings_of(checks: Sequence[Check]) -> list[Finding]:
    """Told once: a heading that tables share, and an input that two others contradict or a second table takes over."""
    findings, told = [], set[object]()
    for check in (check for check in checks if check.outcome == "wrong"):
        figure = check.name, check.what, check.printed.figure.text
        is_shared = check.code == "heading" or (check.row and check.place.column is None)
        if (figure if is_shared else (figure, check.place, check.row)) not in told:
            findings.append(_finding(check))
        told |= {figure, (figure, check.place, check.row)}
    return findings


def _finding(check: Check) -> Finding:
    printed, slip = check.printed.figure, next(iter(check.slips), None)
    factor = (printed.value / check.right) ** check.sense if printed.value else math.inf if check.sense < 0 else 0
    flatters = factor < 1
    changes = check.ratio is not None and (check.ratio > 1) != (check.ratio * factor > 1)
    right = check.right_text or check.printed.like(check.right)
    message = f"{check.what[0].upper()}{check.what[1:]} is printed as {printed.text} but should be {right}."
    if slip:
        message += f" Likely cause: {slip.story}."
    if check.sense:
        message += f" {_effect(check, flatters, changes)}."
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
        changes_verdict=changes,
        cause=slip and slip.cause,
        sheet=check.place.sheet,
    )


def _effect(check: Check, flatters: bool, changes: bool) -> str:
    effect = "This flatters the device" if flatters else "This errs against the device"
    if not changes:
        return effect if check.ratio is None else f"{effect}; the verdict stands"
    is_exemption = check.code == "exemption" or (check.code == "verdict" and check.what != "verdict")
    fails, passes = ("is not exempt", "is exempt") if is_exemption else ("fails", "is within the limit")
    subject = "the row" if check.row else "the sum" if check.code == "sum" else "it"
    return f"{effect}, and changes the verdict: {subject} {fails if flatters else passes}"
