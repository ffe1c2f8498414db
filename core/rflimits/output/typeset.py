"""A limit table as its rule prints it: formulas with raised exponents and without a computer's operators."""

import re
from collections.abc import Iterable
from typing import NamedTuple, Self

from rflimits.catalog.bands import COLUMNS, Band
from rflimits.catalog.table import Table
from rflimits.output.blocks import ABSENT
from rflimits.quantities.formula import Formula, PowerLaw
from rflimits.quantities.rounding import figures

_NUMBER = r"[0-9.]+(?:e[-+]?[0-9]+)?"
_OTHER_UNITS = {"(f/1000)": "GHz", "(1000*f)": "kHz"}  # how a limit file writes f in another unit than MHz
_FREQUENCY = re.compile(r"\bf\b")


class Run(NamedTuple):
    """A stretch of text that is either on the line or raised as an exponent."""

    text: str
    raised: bool = False


class Typeset(str):
    """Text with exponents. As a plain string it marks them with ^; a renderer that can raise them reads `runs`."""

    runs: tuple[Run, ...]

    def __new__(cls, runs: Iterable[Run]) -> Self:
        kept = tuple(run for run in runs if run.text)
        self = super().__new__(cls, "".join(f"^{run.text}" if run.raised else run.text for run in kept))
        self.runs = kept
        return self


def exponents(text: str) -> Typeset:
    """Raise each number that follows a ^. Do not pass users' text, in which a ^ must stay as it is."""
    parts = re.split(r"\^(−?[0-9]+(?:\.[0-9]+)?)", text)
    return Typeset(Run(part, raised=index % 2 == 1) for index, part in enumerate(parts))


def typeset(cell: Formula) -> Typeset:
    """Write a formula for print: `0.02619*f^0.6834` becomes 0.02619 f with a raised exponent.

    Unless the result says otherwise, f is in MHz.
    """
    text = cell.text.replace(" ", "").replace("**", "^")
    if cell.law and _is_derived(text):
        text = _multiplied_out(cell.law)
    unit_note = ""
    for scaled_f, unit in _OTHER_UNITS.items():
        if scaled_f in text and text.count(scaled_f) == len(_FREQUENCY.findall(text)):
            # As a function's argument, f keeps its brackets.
            text = re.sub(rf"(?<!\w){re.escape(scaled_f)}", "f", text).replace(scaled_f, "(f)")
            unit_note = f" (f in {unit})"
    text = re.sub(r"(?<=[0-9])e\+?(-?)0*([0-9]+)", r"*10^\1\2", text)  # 2e-05 becomes 2*10^-5
    text = re.sub(r"\^\((-?[0-9.]+)\)", r"^\1", text)  # an exponent needs no brackets
    text = re.sub(r"\*(?=f\b)", "\u00a0", text)  # nor does f need a multiplication sign
    text = re.sub(r"(?<=[\w)])([-+])", r" \1 ", text)  # spaces go round a plus or minus between terms
    for typed, printed in {"*": " × ", "-": "−", ",": ", ", "sqrt": "√", "log10": "log₁₀"}.items():
        text = text.replace(typed, printed)
    return exponents(text + unit_note)


def _is_derived(text: str) -> bool:
    """Tell whether a formula is one that no rule prints: a scaled copy of another, or arithmetic on constants."""
    return bool(re.match(rf"(sqrt\({_NUMBER}\)|{_NUMBER})\*\(.*\)$", text) or re.search(r"[0-9]\^", text))


def _multiplied_out(law: PowerLaw) -> str:
    """Write a power law, coefficient × f^exponent, in the short form that a rule would use, such as `f/200`."""
    coefficient = figures(law.coefficient)
    exponent = round(law.exponent, 10)
    if exponent == 0:
        return coefficient
    if exponent == 1 and law.coefficient < 0.1:
        return f"f/{figures(1 / law.coefficient)}"
    power = "f" if abs(exponent) == 1 else f"f^{abs(exponent):g}"
    return f"{coefficient}*{power}" if exponent > 0 else f"{coefficient}/{power}"


def band_range(band: Band, in_report: bool = False) -> str:
    """Write a band's frequencies in MHz, with > or < at an end that it excludes. A report has room for spaces."""
    low, high = (_grouped_digits(end) if in_report else f"{end:.10g}" for end in band.mhz)
    if low == high:
        return low
    if band.excludes in ("low", "both"):
        low = f">{low}"
    if band.excludes in ("high", "both"):
        high = f"<{high}"
    return f"{low} – {high}" if in_report else f"{low}–{high}"


def _grouped_digits(value: float) -> str:
    """Write a number with a space between thousands, if it has five digits or more: 1500, but 100 000."""
    separator = "\u00a0" if value >= 10_000 else ""
    return f"{value:,.10g}".replace(",", separator)


def typeset_table(table: Table, in_report: bool = False) -> tuple[list[str], list[list[str]]]:
    """Return the keys of the columns that a limit table fills, and a row for each band: its range, then those cells."""
    columns = [column for column in COLUMNS if any(column in band.cells for band in table.bands)]
    rows = []
    for band in table.bands:
        limits = [typeset(band.cells[column]) if column in band.cells else ABSENT for column in columns]
        rows.append([band_range(band, in_report), *limits])
    return columns, rows
