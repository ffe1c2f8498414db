"""Arithmetic as exhibits write it out, such as (1.41 mW/5mm) x √2.406 = 0.44, and its check against its own terms."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from rflimits.quantities.formula import Formula
from rflimits.quantities.physics import W_M2_PER_UNIT
from rflimits.quantities.units import M_PER_UNIT, W_PER_UNIT
from rflimits_audit.checks import WIDEST_ROUNDING, Check, false_claim
from rflimits_audit.known_mistakes import POINT_SLIPS
from rflimits_audit.passages import OF_THRESHOLD
from rflimits_audit.printed import from_quantity, number
from rflimits_exemptions.sar_exclusion import bundled_exclusion, exclusion_figure, round_figure
from rflimits_tables.blocks import Place
from rflimits_tables.figures import Figure
from rflimits_tables.lexer import NUMBER, Quantity, scan, with_exponents

_UNITS = r"[mu]?W ?/ ?c?m ?\^?2|W/kg|[VA]/m|(?<![A-Za-z])(?:m?W|[cm]m|[MG]Hz)\b"
_REMARK = r"\([^()=+√]{0,30}[A-DF-Za-df-z][^()=+√]{0,30}\)|\( *\)"  # words in brackets; an e may be an exponent's
_TIMES = r"(?<=[0-9)π]) *[x×·∙•] *(?=[0-9(√π])"
_TERM_NAME = r"(?<=\+) *[A-Za-z][-\w ]{0,20}? (?=0\.[0-9]|[0-9.]+ ?%)"
# The tail of longer arithmetic, with words in it, proves nothing, so no operator may come before.
_CLOSING_ARITHMETIC = r"(?:^|(?<=[^-+*/(\s0-9.√π])[\s:]+)(?=[(\s]*[0-9.√])([-0-9.+*/^() %eE√π]{1,200})$"
# Power over distance, times the root of the frequency or that root worked out.
_EXCLUSION = rf"({NUMBER})/({NUMBER})\*?(√?)({NUMBER})"
# A result's code and name, its units, what its formula always holds, and the power of it that the exposure goes with.
_KINDS = (
    ("density", "density", W_M2_PER_UNIT, r"π|3\.14|377", 1),
    ("field", "electric field", ["V/m"], "√", 2),
    ("distance", "minimum distance", M_PER_UNIT, r"√.*(π|3\.14)", 2),
    ("exemption", "threshold", W_PER_UNIT, "[√^]", -1),
)


class Equation(NamedTuple):
    expression: str  # without units and remarks
    result: Quantity  # what it is said to equal

    def value(self, term: Callable[[Figure], float] = lambda term: term.value, divisor: bool = False) -> float:
        """Work the expression out, with `term` giving each term's value. Raise InputError if it is no arithmetic.

        Exponents and whole multipliers stay as they are, and so do divisors unless `divisor` is set.
        """

        def changed(found: re.Match[str]) -> str:
            sign = found[1].strip()
            is_exact = sign == "^" or (sign == "/" and not divisor) or (sign == "*" and "." not in found[2])
            return found[0] if is_exact else f"{found[1]}{max(term(number(found[2]).figure), 1e-12):.9g}"

        text = re.sub(rf"([*/^]? ?)({NUMBER})", changed, self.expression.replace("%", ""))
        if re.search("[√π]", text):  # elsewhere, a bracket after a number is more often a clause's
            text = re.sub(r"(?<=[0-9)π]) ?(?=[(√π])|(?<=[)π]) ?(?=[0-9])", "*", text)
        text = re.sub(rf"√ ?({NUMBER})", r"√(\1)", text)
        return Formula(text.replace("√", "sqrt").replace("π", "3.14159265"))(1.0)

    @property
    def spread(self) -> tuple[float, float]:
        """The factors by which the rounding of its terms leaves its value open."""
        return self.value(lambda term: term.low) / self.value(), self.value(lambda term: term.high) / self.value()

    @property
    def bound(self) -> str | None:
        """The limit that the result is said to be below."""
        below = rf"\s*(?:[<≤]=?|,? which is (?:less|lower|smaller) than)\s*\"?({NUMBER})"
        return found[1] if (found := re.match(below, self.result.after)) else None


def equations_in(text: str) -> Iterator[Equation]:
    """Yield the arithmetic before each equals sign of a normalised line, with the number that follows it."""
    if "=" not in text:
        return
    if not re.search(r"[0-9]\.[0-9]", text):
        text = re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text)
    sides = with_exponents(text).split("=")
    after_sum = False
    for index, side in enumerate(sides[:-1]):
        expression = _closing_arithmetic(side)
        result = next(filter(None, map(_opening_result, sides[index + 1 : index + 3])), None)
        is_sum = "+" in expression
        # In a/b + c/d = e + f = g, the middle is not checked again.
        if expression and result and not (after_sum and is_sum) and not (result.unit or "").startswith("dB"):
            yield Equation(expression, result)
        after_sum = is_sum


def _without_words(text: str) -> str:
    """Take the units and remarks out of arithmetic, and write each sign of multiplication as *."""
    text = re.sub(_TIMES, "*", re.sub(_UNITS, " ", text))
    return re.sub(_TIMES, "*", re.sub(_REMARK, " ", text))


def _closing_arithmetic(side: str) -> str:
    text = side[-400:].translate(str.maketrans("[]{}", "()()"))
    text = _without_words(re.sub(r"(?i)(?<![a-z])pi\b", "π", re.sub(r"(?i)sqrt", "√", text)))
    found = re.search(_CLOSING_ARITHMETIC, " ".join(re.sub(_TERM_NAME, " ", text).split())[-260:])
    return found[1].strip() if found and re.search("[+/√^]", found[1]) else ""


def _opening_result(side: str) -> Quantity | None:
    """Return the number that a side starts with, unless it is only the first term of more arithmetic."""
    first = next(scan(side.strip()), None)
    goes_on = re.match(rf"\s*(?>{NUMBER}) ?%?(?:\s*[+*/^]| ?-|\s+[0-9])", _without_words(side))
    return first if first and first.start == 0 and first.value >= 0 and not first.bound and not goes_on else None


def check_worked(place: Place, equation: Equation, text: str) -> list[Check]:
    """Check a SAR exclusion, density, field, distance or threshold that is worked out in the line `text`."""
    found = re.fullmatch(_EXCLUSION, re.sub("[() ]", "", equation.expression))
    if found and (found[3] or equation.bound):
        return _check_exclusion(place, equation, *found.groups())
    unit = equation.result.unit or ""
    for code, what, units, sign, sense in _KINDS:
        if unit in units and re.search(sign, equation.expression) and (sense > 0 or re.search(OF_THRESHOLD, text)):
            printed = from_quantity(equation.result, unit)
            right, (low, high) = equation.value() * printed.size, sorted(equation.spread)
            spread = max(low, 1 / WIDEST_ROUNDING), min(high, WIDEST_ROUNDING)
            check = Check(code, what, place, printed, [right], spread=spread, sense=sense)
            # The units of the terms are not known, so a power of ten proves nothing. Nor does a square that was lost.
            is_rescaled = printed.follows(*(right * 10 ** (power / abs(sense)) for power in range(-8, 9)))
            lacks_square = code == "density" and not re.search(rf"\^|(?<![0-9.])({NUMBER})\*\1\b", equation.expression)
            return [] if check.is_wrong and (is_rescaled or lacks_square) else [check]
    return []


def _check_exclusion(place: Place, equation: Equation, power: str, distance: str, root: str, last: str) -> list[Check]:
    """Check an exclusion figure, which may be worked as it stands or with its inputs rounded as the rule says."""
    _, power_mw, low_mw, high_mw = number(power).figure
    distance_mm, frequency = number(distance).value, number(last).value ** (1 if root else 2)
    if not power_mw * distance_mm * frequency:
        return []
    frequency_mhz = frequency if frequency > 1000 else frequency * 1000  # it is written in MHz or in GHz
    right = exclusion_figure(power_mw, distance_mm, frequency_mhz)
    prescribed = bundled_exclusion().figures(power_mw, distance_mm, frequency_mhz).from_rounded_inputs
    spread = (low_mw / power_mw, high_mw / power_mw) if "." in power else (1, 1)
    printed, most = number(equation.result.text), number(equation.bound or "0").value
    check = Check("exemption", "exclusion figure", place, printed, [right, prescribed], POINT_SLIPS, spread)
    check.ratio = right / most if most else None
    if not check.is_wrong and most and round_figure(min(right, prescribed)) > most:
        return [check, false_claim(place, f"{equation.result.text} < {equation.bound}", check.ratio, exemption=True)]
    return [check]
