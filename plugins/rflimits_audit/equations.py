"""Calculations that are written out: sums over radios, SAR exclusions and densities."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from rflimits.errors import InputError, Notice
from rflimits.quantities.physics import W_M2_PER_UNIT
from rflimits.quantities.units import M_PER_UNIT, W_PER_UNIT
from rflimits_audit.arithmetic import NUMBER, Equation, equations_in, statements
from rflimits_audit.checks import Check, Outcome, Slip, false_claim, outcome_of
from rflimits_audit.known_mistakes import POINT_SLIPS
from rflimits_audit.passages import OF_THRESHOLD
from rflimits_audit.printed import PrintedResult, number
from rflimits_exemptions.sar_exclusion import bundled_exclusion, exclusion_figure, round_figure
from rflimits_tables.blocks import Place, SheetLine
from rflimits_tables.labels import split_heading
from rflimits_tables.lexer import leading_number

SUM_WORDS = r"\bsum|total|simultaneous|co-?locat|combined|aggregate|[Σ∑]|\bTER\b"
FOLLOWS = Slip("wrong-term", "it adds figures that are themselves wrong")
# Power over distance, times the root of the frequency or that root worked out.
_EXCLUSION = rf"({NUMBER})/({NUMBER})\*?(√?)({NUMBER})"
_WIDEST_ROUNDING = 1.05


class _Kind(NamedTuple):
    code: str
    what: str
    units: Mapping[str, float]
    sign: str  # what its formula always holds
    sense: int


_KINDS = (
    _Kind("density", "density", W_M2_PER_UNIT, r"π|3\.14|377", 1),
    _Kind("field", "electric field", {"V/m": 1.0}, "√", 2),
    _Kind("distance", "minimum distance", M_PER_UNIT, r"√.*(π|3\.14)", 2),
    _Kind("exemption", "threshold", W_PER_UNIT, "[√^]", -1),
)


def check_equations(lines: Sequence[SheetLine], checks: Sequence[Check]) -> Iterator[Outcome]:
    """Each by its own arithmetic; a sum then also with the right figures in place of wrong ones."""
    corrections = corrections_of(checks)
    of_rows = {(check.code, check.printed.bare) for check in checks if check.code != "verdict"}
    texts = statements(lines)
    for index, (where, text) in enumerate(texts):
        in_context = re.search(SUM_WORDS, " ".join(text for _, text in texts[max(index - 4, 0) : index + 1]), re.I)
        for equation in equations_in(text):
            with suppress(InputError):
                if "+" not in equation.expression:
                    corrections |= _step(equation, corrections)
                    worked = _exclusion(where, equation) or _worked(where, equation, text)
                    yield from (check for check in worked if (check.code, check.printed.bare) not in of_rows)
                # Whole numbers, as in "antennas 1 + 2", are no terms.
                elif "." in equation.expression and (in_context or re.search("[/%]", equation.expression)):
                    yield from _sum(where, equation, corrections)


def _terms(equation: Equation, corrections: dict[float, float]) -> tuple[PrintedResult, bool, float | None]:
    """The result, whether it follows from its terms, and what it becomes if any wrong ones are put right."""
    printed = number(equation.result, "%" if "%" in equation.result else "x")
    stated, (low, high) = equation.value(), equation.span
    right = equation.value(lambda term, _: corrections.get(term, term), divisors=True)
    # One side may be a percentage and the other a fraction.
    scales = (1, 100, 0.01) if "%" in equation.expression + equation.result else (1,)
    scale = min(scales, key=lambda scale: abs(math.log(max(printed.figure.value, 1e-12) / (stated * scale))))
    is_own = printed.agrees(low * scale, high * scale) or printed.is_cut_from(stated * scale)
    return printed, is_own, None if is_own and right == stated else right * scale


def _step(equation: Equation, corrections: dict[float, float]) -> dict[float, float]:
    """A quotient on the way to a sum passes a wrong term on."""
    printed, is_own, right = _terms(equation, corrections)
    return {printed.figure.value: right} if is_own and right else {}


def _sum(where: Place, equation: Equation, corrections: dict[float, float]) -> Iterator[Outcome]:
    printed, is_own, corrected = _terms(equation, corrections)
    wrong = corrected and (not is_own or outcome_of(printed, [corrected]) == "wrong")
    right, bound = corrected or printed.figure.value or equation.value(), equation.bound
    whole = 100.0 if printed.unit == "%" else 1.0
    is_share = "/" in equation.expression or whole == 100 or float(bound or 0) == whole
    ratio = right / whole if is_share else None
    yield Check("sum", "sum", where, printed, right, "wrong" if wrong else "right", (FOLLOWS,) * is_own, 1, ratio)
    if not bound or not re.search("/ ?[0-9]", equation.expression) or float(bound) in (1, whole):
        return
    if float(bound) < whole:
        message = f"A sum of ratios is held to {bound} ({where}); the limit of such a sum is {whole:g}."
        yield Notice("sum-bound", message)
    else:
        yield Check("sum", "limit of a sum of ratios", where, number(bound), whole, "wrong", (), -1, ratio)


def _exclusion(where: Place, equation: Equation) -> list[Check]:
    """The figure may be worked as it stands, or with power and distance rounded as the rule says."""
    found = re.fullmatch(_EXCLUSION, re.sub("[() ]", "", equation.expression))
    if not found or not (found[3] or equation.bound) or not float(found[2]):
        return []
    power_mw, distance_mm = float(found[1]), float(found[2])
    frequency = float(found[4]) if found[3] else float(found[4]) * float(found[4])
    frequency_mhz = frequency if frequency > 1000 else frequency * 1000  # it is written in MHz or in GHz
    right = exclusion_figure(power_mw, distance_mm, frequency_mhz)
    prescribed = bundled_exclusion().figures(power_mw, distance_mm, frequency_mhz).from_rounded_inputs
    slack = leading_number(found[1])[1] / power_mw if "." in found[1] and power_mw else 0
    printed, most = number(equation.result), float(equation.bound or 0)
    if not right:
        return []
    outcome = outcome_of(printed, [right, prescribed], (1 - slack, 1 + slack))
    slips = tuple(slip for slip in POINT_SLIPS if printed.agrees(right * slip.density))
    ratio = right / most if most else None
    checks = [Check("exemption", "exclusion figure", where, printed, right, outcome, slips, 1, ratio)]
    if outcome != "wrong" and ratio and round_figure(min(right, prescribed)) > most:
        checks.append(false_claim(where, f"{equation.result} < {equation.bound}", ratio, exemption=True))
    return checks


def _worked(where: Place, equation: Equation, text: str) -> list[Check]:
    """A result of another kind. The units of its terms are not known, so a power of ten proves nothing."""
    unit = next(iter(split_heading(f"({(equation.rest.split() or [''])[0].strip('.,;()')})")[1]), "")
    kind = next((kind for kind in _KINDS if unit in kind.units and re.search(kind.sign, equation.expression)), None)
    if not kind or (kind.code == "exemption" and not re.search(OF_THRESHOLD, text)):
        return []
    size = kind.units[unit]
    printed, right = number(f"{equation.result} {unit}", unit, size), equation.value() * size
    low, high = (end * size / right for end in equation.span)
    outcome = outcome_of(printed, [right], (max(low, 1 / _WIDEST_ROUNDING), min(high, _WIDEST_ROUNDING)))
    rescaled = (right * 10 ** (power / abs(kind.sense)) for power in range(-8, 9))
    # Extraction may have lost the square of a distance.
    is_whole = kind.code != "density" or re.search(rf"\^|(?<![0-9.])({NUMBER})\*\1\b", equation.expression)
    if outcome == "wrong" and (not is_whole or outcome_of(printed, rescaled) != "wrong"):
        return []
    return [Check(kind.code, kind.what, where, printed, right, outcome, (), kind.sense)]


def corrections_of(checks: Sequence[Check]) -> dict[float, float]:
    """Wrong results by their printed number, in their own unit. One that is also printed rightly is left out."""
    results = [c for c in checks if c.row and c.code in ("density", "field", "ratio", "limit", "exemption")]
    shown = [(check.printed.bare, check) for check in reversed(results)]
    sound = {value for value, check in shown if check.outcome != "wrong"}
    return {value: check.right / check.printed.size for value, check in shown if value not in sound}
