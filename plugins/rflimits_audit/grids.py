"""Reprinted grids of thresholds, by frequency and distance."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from rflimits.devices.transmitter import Transmitter
from rflimits_audit.checks import Check
from rflimits_audit.cited_rules import Basis
from rflimits_audit.exemptions import routes
from rflimits_audit.printed import number
from rflimits_tables.blocks import Place, SheetLine

_CELL = re.compile(
    r"\s*(?:at separation distance of)?\s*[<>≤≥]?=?\s*([0-9]{1,6}(?:\.[0-9]+)?)\s*(?:m[mW]|MHz)?\s*", re.I
)
_SLACK_W = 1.0e-3  # the published grids are themselves worked from rounded values
_MATCHES = 0.7


def _cells(lines: Sequence[SheetLine]) -> Iterator[tuple[Place, float, float, str]]:
    """Each cell's frequency in MHz, distance in mm, and text."""
    distances_mm: dict[int, float] = {}
    for line in lines:
        numbers = {
            i: found[1] for i, cell in enumerate(line.cells) if (found := _CELL.fullmatch(" ".join(cell.split())))
        }
        values = [float(text) for text in numbers.values()]
        if 0 not in numbers:
            is_scale = len(values) > 2 and values == sorted(set(values)) and all(v % 5 == 0 for v in values)
            distances_mm = dict(zip(numbers, values, strict=True)) if is_scale else distances_mm
        elif values[0]:
            for index in sorted(numbers.keys() & distances_mm.keys()):
                yield line.place._replace(column=index), values[0], distances_mm[index], numbers[index]


def check_grid(lines: Sequence[SheetLine], basis: Basis) -> tuple[str, list[Check]] | None:
    """The rule that the grid matches best, and each cell against it."""
    text = " ".join(line.text for line in lines[:4])
    if not (re.search(r"\bmm\b", text) and re.search("(?i)mhz", text)):
        return None
    cells = list(_cells(lines))
    by_rule: defaultdict[str, list[Check]] = defaultdict(list)
    for edition in basis.comparable if cells else ():
        for body in ("head-trunk", "limb"):
            for place, frequency_mhz, distance_mm, cell in cells:
                point = Transmitter(
                    frequency_mhz=frequency_mhz, power_w=1e-3, gain_dbi=0.0, distance_m=distance_mm / 1000, body=body
                )
                for result in routes(point, edition, basis.rules[0].tier, basis):
                    printed, right = number(f"{cell} mW", "mW", 1e-3), result.route.threshold_w or 0
                    outcome = "right" if printed.agrees(right - _SLACK_W / 2, right + _SLACK_W / 2) else "wrong"
                    what = f"threshold for {frequency_mhz:g} MHz and {distance_mm:g} mm"
                    doubt = " (our figure is unverified)" * (result.evidence == "unverified")
                    check = Check("limit-table", what, place, printed, right, outcome, (), -1)
                    name = f"{result.citation} ({edition.key}{', limb' * (body == 'limb')})"
                    by_rule[name].append(check._replace(right_text=printed.like(right) + doubt))
    scores = {name: sum(check.outcome == "right" for check in checks) for name, checks in by_rule.items()}
    best = max(scores, key=lambda name: scores[name], default=None)
    return (best, by_rule[best]) if best and scores[best] >= max(3, _MATCHES * len(by_rule[best])) else None
