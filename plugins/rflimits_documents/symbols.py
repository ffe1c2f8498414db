"""Turning symbol fonts, superscripts and typographic characters into the plain text that they stand for."""

import re

UNKNOWN = "\ufffd"
# The Symbol and Wingdings fonts have no Unicode of their own, so Word files them at U+F000 plus their code.
_SYMBOL = dict(zip("abdehlmpqrstwDSW-\xa3\xb3\xb4\xb7\xb8\xb9\xbb\xd6\xd7\xae\xa5\xe5",
                   "αβδεηλμπθρστωΔΣΩ-≤≥×•÷≠≈√·→∞Σ", strict=True))  # fmt: skip
_TICKED_BOXES = "xýþRSTQn"
_EMPTY_BOXES = "o¨pq£"
_PLAIN_EQUIVALENTS = str.maketrans(
    {
        "ﬁ": "fi",
        "ﬂ": "fl",
        "ﬀ": "ff",
        "˂": "<",
        "˃": ">",
        "＜": "<",
        "＞": ">",
        "：": ":",
        "ƒ": "f",
        "\u200b": "",
        "\ufeff": "",
    }
)


def from_symbol_font(character: str, font: str) -> str:
    """Return the Unicode character that `character` is drawn as in `font`. Only symbol fonts change it."""
    if re.fullmatch(r"(\w+\+)?Symbol(MT)?", font) and character.isascii() and character.isalpha():
        return _SYMBOL.get(character, character)  # so that µW does not read as mW
    if len(character) != 1 or not "\uf020" <= character <= "\uf0ff":
        return character
    plain = chr(ord(character) - 0xF000)
    if re.search("wingdings|webdings", font, re.IGNORECASE):
        if plain in _TICKED_BOXES:
            return "☒"
        if plain in _EMPTY_BOXES:
            return "☐"
        return " " if plain == " " else "•"
    return _SYMBOL.get(plain, plain)


def superscript(text: str) -> str:
    """Write raised `text` with a caret, so that 10² never reads as 102. Ordinal endings and lone signs get none."""
    inner = text.strip().rstrip(".,;/ ")  # the punctuation after a superscript is often raised with it
    if not re.search(r"\w", inner) or inner in ("st", "nd", "rd", "th", "TM"):
        return text
    simple = re.fullmatch(r"[-−–+]?[0-9]+([.,][0-9]+)?|\w|\([^()]*\)", inner)
    rest = text.lstrip()[len(inner) :]
    return f"^{inner}{rest}" if simple else f"^({inner}){rest}"


def tidy(text: str) -> str:
    """Replace ligatures and look-alike characters with plain ones, and collapse white space."""
    return " ".join(text.translate(_PLAIN_EQUIVALENTS).split())
