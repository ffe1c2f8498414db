"""Decoding the bytes of a text or HTML document."""

import codecs
import re
from contextlib import suppress

_BYTE_ORDER_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "cp950"]


def decode(data: bytes, declared: str | None = None) -> tuple[str, list[str]]:
    """Decode `data`, and return the text with a note for the user if any of it was guessed.

    UTF-16 and UTF-32 are tried first, then UTF-8, then the encoding that the document has `declared`.
    """
    if declared and declared.lower() in ("iso-8859-1", "latin1", "us-ascii"):
        declared = "cp1252"  # as browsers take them
    for name in filter(None, (_wide_encoding(data), "utf-8-sig", declared)):
        with suppress(UnicodeError, LookupError):
            return data.decode(name), []
    text = data.decode("utf-8-sig", errors="replace")
    if 2 * text.count("\ufffd") <= sum(not character.isascii() for character in text):
        return text, ["Stray bytes in text that is otherwise UTF-8 were read as \ufffd."]
    guessed = _guess_code_page(data)
    return data.decode(guessed, errors="replace"), [f"Not UTF-8: read as {guessed}."]


def without_pictures(data: bytes) -> bytes:
    """Take out the pictures and fonts that HTML or Markdown embeds as base64, which can be most of its size."""
    return re.sub(rb";base64,[A-Za-z0-9+/=%\r\n]{100,}+(?=[\"')>])", b";base64,", data)


def _wide_encoding(data: bytes) -> str | None:
    """Recognise UTF-16 or UTF-32 by its byte order mark, or UTF-16 by its many zero bytes."""
    for mark, name in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return name
    start = data[:2000]
    if start.count(0) * 5 <= len(start):
        return None
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def _guess_code_page(data: bytes) -> str:
    """Guess which legacy code page a text that is not Unicode was saved in."""
    # A few accents and signs are too little for statistics, and are nearly always Western Windows text.
    if sum(byte > 127 for byte in data[:100_000]) * 20 < len(data[:100_000]):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(data[:100_000], cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
