"""Turning symbol fonts and typographic characters into the plain text that they stand for."""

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


def tidy(text: str) -> str:
    """Replace ligatures and look-alike characters with plain ones, and collapse white space."""
    return " ".join(text.translate(_PLAIN_EQUIVALENTS).split())
