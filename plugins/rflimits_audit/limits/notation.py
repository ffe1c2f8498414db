"""Reading the cells of a printed table of limits: ranges of frequency, and formulas such as 9.4 × 10⁻⁴ √f."""

import re
from contextlib import suppress
from functools import lru_cache

from rflimits.errors import InputError
from rflimits.quantities.formula import Formula
from rflimits.quantities.units import canonical_unit, normalise

Span = tuple[float, float]  # the ends of a range, in MHz
OPEN_MHZ = (1e-9, 1e9)  # the ends of a range such as "above 6 GHz"
MHZ_PER_UNIT = {"hz": 1e-6, "khz": 1e-3, "mhz": 1.0, "ghz": 1e3}
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻˙", "0123456789-.")
# "£" is how the Symbol font's "≤" comes out of some files.
_SIGNS = str.maketrans({"£": "≤", "½": "^0.5", "¼": "^0.25", "·": "×", "∙": "×", "⋅": "×", "ƒ": "f", "⁄": "/"})
_FOOTNOTE = r"\(?\b(?:see )?notes? ?[0-9a-z]?\b\)?|[†‡#]|\^\(?[a-z]\)?(?![a-z])"
_UNIT_AFTER_CELL = r" ?\(f in ([kmg]?)hz\)"
_UNIT_ON_F = r"(?<![a-z])f(?: ?\(([mg])hz\)|_?([mg])(?:hz)?(?![a-z]))"  # as in f(GHz), fG and f_M
_NO_VALUE = r"-+|n/?a|none|es|instantan\w*|\.{3,}"  # what stands in a cell that sets no limit
_EDGE = r"([0-9]{1,9}(?:[ ,][0-9]{3}(?![0-9.]))*(?:[.,][0-9]+)?) ?([kmg]?hz)?"
_RANGE = rf"[>≥]? ?{_EDGE} ?(?:-+|~|to|à|[<≤]=? ?f ?[<≤]=?) ?[<≤]? ?{_EDGE}"
_OPEN_RANGE = rf"(?:f ?)?([<≤>≥]=?|up to|below|above) ?{_EDGE}"


@lru_cache(maxsize=4096)
def plain_text(text: str) -> str:
    """Return text in lower case with plain signs, and with what is raised after a caret: "m²" becomes "m^2"."""
    text = re.sub("-?[⁰¹²³⁴⁵⁶⁷⁸⁹⁻˙]+", lambda raised: "^" + raised[0].translate(_RAISED), text)
    text = normalise(text.translate(_SIGNS)).translate(_SIGNS).lower().replace("μ", "u")
    return re.sub(r"\b(six|thirty)(?=[ -]min)", lambda word: {"six": "6", "thirty": "30"}[word[1]], text)


def has_decimal_comma(text: str) -> bool:
    """Tell whether a table's text has commas that cannot part thousands, as in 0,073 or 27,5, and no decimal point."""
    if re.search(r"[0-9]\.[0-9]", text):
        return False
    return bool(re.search(r"(?<![0-9])0,[0-9]|[0-9],(?:[0-9]{1,2}|[0-9]{4,})(?![0-9])", text))


def frequency_units(text: str) -> list[str]:
    """List the units of frequency in a text, by their standard symbols."""
    return [canonical_unit(unit) or unit for unit in re.findall(r"(?<![a-z])[kmg]?hz", text.lower())]


def row_unit_mhz(band: str) -> float:
    return MHZ_PER_UNIT[frequency_units(band)[-1].lower()]


def is_band(cell: str) -> bool:
    return bool(re.fullmatch(f"{_RANGE}|{_OPEN_RANGE}", _without_marks(cell)))


def _without_marks(band: str) -> str:
    return " ".join(re.sub(rf"{_FOOTNOTE}|\^\S*|\*", "", plain_text(band)).split())


def band_of(band: str, decimal_comma: bool) -> Span:
    """Read a range such as "0.3–3.0 MHz", "400 MHz ≤ f < 2 GHz" or "above 6 GHz", or one frequency.

    Return two zeros if it cannot be read.
    """
    text = _without_marks(band)
    if not is_band(band) and not re.fullmatch(_EDGE, text):
        return 0, 0
    edges_mhz = []
    for digits, unit in re.findall(_EDGE, text):
        size_mhz = MHZ_PER_UNIT.get(unit) or row_unit_mhz(band)
        try:
            edges_mhz.append(float(f"{float(plain_numbers(digits, decimal_comma)) * size_mhz:.12g}"))
        except ValueError:
            return 0, 0
    if re.fullmatch(_OPEN_RANGE, text):
        return (edges_mhz[0], OPEN_MHZ[1]) if re.search("[>≥]|above", text) else (OPEN_MHZ[0], edges_mhz[0])
    return max(edges_mhz[0], OPEN_MHZ[0]), edges_mhz[-1]


def split_off_band(line: str) -> tuple[str, str]:
    """Split a row that has lost its columns into the range of frequencies that opens it, and the rest."""
    words = line.split()
    for count in range(min(len(words) - 1, 8), 0, -1):
        band = " ".join(words[:count])
        # In "0.3-3 614", the 614 is a cell. In "6000-150 000", the 000 cannot be one.
        if is_band(band) and not re.search(r"[0-9] [1-9][0-9]{2}$|\^", band):
            return band, " ".join(words[count:])
    return "", ""


def split_cells(text: str) -> list[str]:
    """Split what follows the range in such a row into its cells. There are none if it holds anything but cells."""
    text = re.sub(r"^(?!N/?A |ES )[A-Z]{2,4} ", "", text)  # a column for the basis of the limit, such as SAR
    arithmetic = _as_arithmetic(re.sub(r"(?<=[0-9]) min(?:utes)?$", "", plain_text(text)), is_one_cell=False)
    cells = re.sub(r"(?<![\w^/*(])\(([^()]*(?:\([^()]*\))?[^()\s]*)\)(?![\^*/])", r"\1", arithmetic).split()
    return cells if all(re.fullmatch(rf"{_NO_VALUE}|(?:[-0-9.,f*/^()]|sqrt|r\^2)+", cell) for cell in cells) else []


def ends_in_power(text: str) -> bool:
    """Tell whether a row's text ends in f or a power, after which it may go on in the next line."""
    return bool(re.fullmatch(r".{0,300}(?:f ?\^?[-0-9.,/]*|10 ?\^?-[0-9])", plain_text(text)))


def sets_limit(cell: str) -> bool:
    """Tell whether a cell holds a figure, and not a dash or words in place of one."""
    return bool(re.search(r"[0-9]|\bf\b", re.sub(rf"{_FOOTNOTE}|\^.*", "", plain_text(cell))))


def unit_of_f_mhz(cell: str) -> float | None:
    """Return the unit that a cell itself gives to f, as "55/fG^0.177" does."""
    match = re.search(f"{_UNIT_ON_F}|{_UNIT_AFTER_CELL}", plain_text(cell))
    return MHZ_PER_UNIT[f"{match[match.lastindex or 0]}hz"] if match else None


@lru_cache(maxsize=1024)
def formula_of(cell: str, decimal_comma: bool) -> Formula | None:
    """Read a cell as a number or a formula in f. Return None if it is neither, or if it has visibly lost a power."""
    text = plain_text(cell)
    if "f )" in text:
        return None
    text = re.sub(r"\*?r\^2", "", _as_arithmetic(text, is_one_cell=True))  # a threshold is given for R = 1 m
    with suppress(InputError):
        return Formula(plain_numbers(text, decimal_comma).removesuffix("."))
    return None


def plain_numbers(text: str, decimal_comma: bool = False) -> str:
    """Remove the marks between thousands, and write decimals with a point."""
    if not decimal_comma:
        text = re.sub(r"(?<![0-9.])[1-9][0-9]{0,2}(?:,[0-9]{3})+(?![0-9])", lambda n: n[0].replace(",", ""), text)
    return re.sub(r"(?<=[0-9]) (?=[0-9]{3}(?![0-9]))", "", text).replace(",", ".")


def _as_arithmetic(text: str, is_one_cell: bool) -> str:
    """Spell out the powers and products that print only implies, and drop footnote marks.

    In a run of cells, the spaces that remain are those between the cells.
    """
    # Text that was copied has its exponents on the line. After a space, only a small one is not the next cell.
    fraction = r"(?:1/[234]|-?[0-9]+(?:[.,][0-9]+)?)"
    spaced = fraction if is_one_cell else r"(?:1/[234]|-?[01][.,][0-9]+|2)(?![0-9.,]|/f)"
    coefficient = r"(?<=[0-9])|(?<=10\^\(-[0-9]\))|(?<=10\^\([0-9]\))|(?<=r\^2)"
    steps = [
        (rf"{_FOOTNOTE}|{_UNIT_AFTER_CELL}|[≤<]=? ?", ""),
        (_UNIT_ON_F, "f"),
        (r"(?<=[0-9)]) ?(?:×|x|\*(?= ?(?:f(?!/)|√|10\^))|(?<=[0-9])\*(?=[0-9])) ?(?=[0-9f√(])", "×"),
        (r"\*", ""),
        (r" ?/ ?", "/"),
        (r"\( ", "("),
        (r" ?\^ ?", "^"),
        (r"(?<=[0-9]) (?=000\b)", ""),
        (r"(?<=[0-9]) ?r ?\^?2", "×r^2"),
        (r"√ ?f|√\(f\)", "f^0.5"),
        (r"√", "sqrt"),
        (r"(?<=×10)(?:(?:\^| ?(?=-))(-?[0-9]{1,2}(?:\.[0-9]+)?)|([1-9]))(?![0-9])", r"^(\1\2)"),
        (rf"(?<![a-z])f(?:\^?({fraction})| ({spaced}))", r"f^(\1\2)"),
        (r" \)", ")"),
        (r"(?<![0-9.,^×(])(?!10\^)([0-9][0-9.,]*)\^\(?[0-9](?:,[0-9])*\)?(?![0-9.])", r"\1"),  # a footnote's number
        (r"(?<=[0-9)]) ?(?=f|sqrt|\()" if is_one_cell else rf"(?:{coefficient})(?: (?!f/))?(?=f|sqrt)", "×"),
        ("×", "*"),
    ]
    text = plain_text(text)
    for pattern, replacement in steps:
        text = re.sub(pattern, replacement, text)
    return text.strip()
