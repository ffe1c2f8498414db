"""Formulas in the frequency `f`, as limit tables print them. A formula is parsed and walked, never executed."""

import ast
import math
import operator
import re
from collections.abc import Callable
from typing import NamedTuple

from rflimits.errors import InputError, RflimitsError, quote
from rflimits.files import ceilings

Function = Callable[..., float]
FunctionLookup = Callable[[str], Function]

BUILT_IN: dict[str, Function] = {"sqrt": math.sqrt, "log10": math.log10, "min": min, "max": max}
_OPERATORS: dict[type[ast.operator], Function] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
_SYNTAX_HINT = "use numbers, f, + - * / ^, brackets and named functions"


class PowerLaw(NamedTuple):
    """A power law in frequency: coefficient · f^exponent."""

    coefficient: float
    exponent: float


class _Expression(NamedTuple):
    """A part of a formula: its value as a function of frequency, and its power law if it is one."""

    value: Callable[[float], float]
    law: PowerLaw | None


class Formula:
    """A table cell such as `180/f^2`. Calling it with a frequency in MHz gives a finite, positive value."""

    def __init__(self, cell: str | float, functions: FunctionLookup | None = None) -> None:
        """Parse `cell`. `functions` looks up a function that is not built in, such as a plugin's, by its name."""
        self.text = cell.strip() if isinstance(cell, str) else str(cell).removesuffix(".0")
        if len(self.text) > ceilings.FORMULA_CHARACTERS:
            raise InputError(f"{quote(self.text)} is longer than {ceilings.FORMULA_CHARACTERS} characters")
        self._functions = functions
        if type(cell) in (int, float) and 0 < float(self.text) < math.inf:  # most cells, and parsing them is slow
            self._value, self.law = _constant(float(self.text))
            return
        try:
            # Checked first so that Python's comments, strings and Unicode names never reach its parser.
            if not re.fullmatch(r"[\w .+\-*/^(),]+", self.text, re.ASCII):
                raise SyntaxError
            # Python would also take 0x10, 1_000 and 2j for numbers.
            if re.search(r"(?<![\w.])[0-9.]+(?![eE][-+]?[0-9])[a-zA-Z_]", self.text):
                raise SyntaxError
            self._value, self.law = self._compile(ast.parse(self.text.replace("^", "**"), mode="eval").body)
        except (SyntaxError, RecursionError, MemoryError):
            raise InputError(f"{quote(self.text)} is not arithmetic; {_SYNTAX_HINT}") from None
        except InputError:
            raise
        except (ArithmeticError, ValueError):
            raise InputError(f"{quote(self.text)} has no finite value; check its powers and divisors") from None

    def __call__(self, frequency_mhz: float) -> float:
        try:
            value = self._value(frequency_mhz)
        except (ArithmeticError, ValueError, TypeError):
            value = math.nan
        if not 0 < value < math.inf:
            raise InputError(
                f"{quote(self.text)} is not finite and positive at {frequency_mhz:g} MHz; correct the cell"
            )
        return value

    def __repr__(self) -> str:
        return f"Formula({self.text!r})"

    def _compile(self, node: ast.expr) -> _Expression:
        """Turn a node of Python's syntax tree into an expression. Raise SyntaxError unless it is plain arithmetic."""
        match node:
            case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
                return _constant(float(number))
            case ast.Name(id="f"):
                return _Expression(lambda f: f, PowerLaw(coefficient=1.0, exponent=1.0))
            case ast.Name(id=name):
                raise InputError(f"{quote(self.text)} has the unknown name '{name}'; the only variable is f")
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                factor = _constant(-1.0 if isinstance(sign, ast.USub) else 1.0)
                return self._combine(ast.Mult, factor, self._compile(operand))
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return self._combine(type(op), self._compile(left), self._compile(right))
            case ast.Call(func=ast.Name(id=name), args=[_, *_] as arguments, keywords=[]):
                operands = [self._compile(argument) for argument in arguments]
                if name == "sqrt" and len(operands) == 1:
                    return self._combine(ast.Pow, operands[0], _constant(0.5))
                function = BUILT_IN.get(name) or self._plugin_function(name)
                return _Expression(lambda f: function(*(each.value(f) for each in operands)), None)
        raise SyntaxError

    def _plugin_function(self, name: str) -> Function:
        """Look up a plugin's function, and wrap it so that any failure names the function."""
        if self._functions is None:
            raise InputError(f"{quote(self.text)} calls the unknown function '{name}'")
        function = self._functions(name)

        def guarded(*arguments: float) -> float:
            try:
                return float(function(*arguments))
            except Exception as error:
                raise RflimitsError(f"the plugin formula '{name}' failed: {error!r}") from error

        return guarded

    def _combine(self, op: type[ast.operator], left: _Expression, right: _Expression) -> _Expression:
        """Return the expression `left op right`, reduced to a constant if it does not depend on frequency."""
        if op is ast.Pow and right.law and right.law.exponent == 0:
            power_of_f = left.law.exponent if left.law else 0
            if abs(right.law.coefficient * (power_of_f or 1)) > ceilings.FORMULA_EXPONENT:
                raise InputError(f"{quote(self.text)} has a power beyond ±{ceilings.FORMULA_EXPONENT}")
        law = _combined_law(op, left.law, right.law)
        if law and law.exponent == 0:
            return _constant(law.coefficient)
        apply = _OPERATORS[op]
        return _Expression(lambda f: apply(left.value(f), right.value(f)), law)


def _combined_law(op: type[ast.operator], left: PowerLaw | None, right: PowerLaw | None) -> PowerLaw | None:
    """Return the power law of `left op right`, or None if the result is not a power law, as with f + 1."""
    if left is None or right is None:
        return None
    if op is ast.Pow and right.exponent == 0:
        exponent = left.exponent * right.coefficient
    elif op is ast.Mult:
        exponent = left.exponent + right.exponent
    elif op is ast.Div:
        exponent = left.exponent - right.exponent
    elif op in (ast.Add, ast.Sub) and left.exponent == right.exponent:
        exponent = left.exponent
    else:
        return None
    return PowerLaw(_OPERATORS[op](left.coefficient, right.coefficient), exponent)


def _constant(number: float) -> _Expression:
    """Return the expression for a fixed number, which must be finite."""
    if not math.isfinite(number):
        raise OverflowError
    return _Expression(lambda f: number, PowerLaw(coefficient=number, exponent=0.0))
