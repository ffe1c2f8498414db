"""Arithmetic as exhibits print it, such as (1.41 mW/5mm) x √2.406 = 0.44, rewritten for `Formula`."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from rflimits.quantities.formula import Formula
from rflimits.quantities.units import normalise
from rflimits_tables.blocks import Place, SheetLine
from rflimits_tables.lexer import leading_number

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?"
_ARITHMETIC = r"[-0-9.+*/^() %eE√π]{1,200}"
_UNITS = r"[mu]?W ?/ ?c?m ?\^?2|W/kg|[VA]/m|(?<![A-Za-z])(?:m?W|[cm]m|[MG]Hz)\b"
_REMARK = r"\([^()=+√]{0,30}[A-DF-Za-df-z][^()=+√]{0,30}\)|\( *\)"
_TIMES = r"(?<=[0-9)π]) *[x×·∙•] *(?=[0-9(√π])"
_BRACKETS = str.maketrans("[]{}", "()()")


class Equation(NamedTuple):
    expression: str
    result: str  # the number that it is said to equal
    rest: str  # what follows that

    def value(self, change: Callable[[float, float], float] = lambda term, _: term, divisors: bool = False) -> float:
        """`change` is given each term and half its last digit. Raises InputError if it is no arithmetic."""

        def changed(found: re.Match[str]) -> str:
            exact = "^" in found[1] or ("/" in found[1] and not divisors) or ("*" in found[1] and "." not in found[2])
            return found[0] if exact else f"{found[1]}{change(*leading_number(found[2])):.9g}"

        text = re.sub(rf"([*/^]? ?)({NUMBER})", changed, self.expression.replace("%", ""))
        if re.search("[√π]", text):  # elsewhere, a bracket after a number is more often a clause's
            text = re.sub(r"(?<=[0-9)π]) ?(?=[(√π])|(?<=[)π]) ?(?=[0-9])", "*", text)
        text = re.sub(rf"√ ?({NUMBER})", r"√(\1)", text)
        return Formula(text.replace("√", "sqrt").replace("π", "3.14159265"))(1.0)

    @property
    def span(self) -> tuple[float, float]:
        """Its least and greatest value before its terms were rounded."""
        ends = self.value(lambda term, half: max(term - half, 1e-12)), self.value(lambda term, half: term + half)
        return min(ends), max(ends)

    @property
    def bound(self) -> str | None:
        """What the result is said to be below."""
        found = re.match(rf"\s*(?:[<≤]=?|,? which is (?:less|lower|smaller) than)\s*\"?({NUMBER})", self.rest)
        return found[1] if found else None


def statements(lines: Sequence[SheetLine]) -> list[tuple[Place, str]]:
    """The text of each line, with an equation that runs over several at the place of its last."""
    texts: list[tuple[Place, str]] = []
    for line in lines:
        # A cell that starts with a number goes on from the one before only after a sign.
        text = re.sub(r"(?<![-+*/=x×:])\0(?=[0-9])", ": ", "\0".join(map(normalise, line.filled))).replace("\0", " ")
        if texts and (texts[-1][1].endswith(("+", "=")) or text.startswith(("+", "="))):
            texts[-1] = line.place, f"{texts[-1][1][-1000:]} {text}"
        else:
            texts.append((line.place, text))
    return texts


def equations_in(text: str) -> Iterator[Equation]:
    if "=" not in text:
        return
    if not re.search(r"[0-9]\.[0-9]", text):
        text = re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text)
    text = re.sub(r"(?<=[0-9]) ?[x×*] ?10 ?\^?\(?(-[0-9]{1,2})\b\)?(?!\.[0-9])", r"e\1", text)
    sides, is_step = text.split("="), False
    for index, side in enumerate(sides[:-1]):
        results = (
            re.match(rf"\s*({NUMBER} ?%?)(?![0-9.]*\s*(?:[-+*/^0-9]|[x×·] ?[0-9(√]))(.*)", _remarks_out(later))
            for later in sides[index + 1 :][:2]
        )
        expression, result = _expression(side), next(filter(None, results), None)
        if expression and result and not (is_step and "+" in expression) and not re.match(r"(?i)\s*db", result[2]):
            yield Equation(expression, result[1].strip(), result[2])
        # In a/b + c/d = e + f = g, the middle is not checked again.
        is_step = bool(expression and "+" in expression)


def _remarks_out(text: str) -> str:
    """Of a result that may be the first term of more arithmetic."""
    bare = re.sub(_REMARK, " ", re.sub(_UNITS, " ", text))
    return bare if re.match(rf"\s*{NUMBER}\s*[+*/x×]", bare) else text


def _expression(side: str) -> str | None:
    """The arithmetic that a text ends with. The tail of longer arithmetic, with words in it, proves nothing."""
    text = re.sub(r"(?i)(?<![a-z])pi\b", "π", re.sub(r"(?i)sqrt", "√", side[-400:].translate(_BRACKETS)))
    text = re.sub(_TIMES, "*", re.sub(_UNITS, " ", text))
    text = re.sub(_TIMES, "*", re.sub(_REMARK, " ", text))
    text = re.sub(r"(?<=\+) *[A-Za-z][-\w ]{0,20}? (?=0\.[0-9]|[0-9.]+ ?%)", " ", text)  # the name of a term
    found = re.search(
        rf"(?:^|(?<=[^-+*/(\s0-9.√π])[\s:]+)(?=[(\s]*[0-9.√])({_ARITHMETIC})$", " ".join(text.split())[-260:]
    )
    return found[1].strip() if found and re.search("[+/√^]", found[1]) else None
