"""Reading users' files in any encoding."""

import codecs
import os
import re
import sys
import tomllib
from pathlib import Path
from typing import Any

from rflimits.errors import InputError
from rflimits.files import ceilings
from rflimits.files.problems import advice
from rflimits.files.toml_hints import explain_toml

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949", "cp950"]


def read_bytes(path: Path, most_bytes: int) -> bytes:
    """Read a file, or standard input if `path` is `-`. Refuse one that is longer than `most_bytes`."""
    too_large = InputError(f"is larger than the limit of {most_bytes // 2**20} MiB; split it")
    try:
        if str(path) == "-":
            data = sys.stdin.buffer.read(most_bytes + 1)
        else:
            with path.open("rb") as stream:
                size = os.fstat(stream.fileno()).st_size
                if size > most_bytes:
                    raise too_large
                data = stream.read(size or most_bytes + 1)  # a pipe or device reports no size
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); {advice(error, 'check the path')}") from None
    if len(data) > most_bytes:
        raise too_large
    return data


def _unicode_encoding(data: bytes) -> str | None:
    """Recognise an encoding by its byte order mark, or UTF-16 by its many zero bytes. Otherwise return None."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    if start.count(0) * 5 > len(start):
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """Decode a text file. Return its text with Unix line ends, and the code page if one had to be guessed."""
    guessed = None
    encoding = encoding or _unicode_encoding(data)
    try:
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding:
                raise
            guessed = _guess_code_page(data)
            text = data.decode(guessed)
    except LookupError:
        raise InputError(f"'{encoding}' is not an encoding; name one such as cp1252") from None
    except UnicodeError:
        raise InputError(f"is not valid {encoding or guessed} text; save it as UTF-8") from None
    text = text.removeprefix("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise InputError("is not a text file; save it as UTF-8")
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    return text, guessed


def _guess_code_page(data: bytes) -> str:
    """Guess the Windows code page of text that is not valid UTF-8. Refuse UTF-8 that is merely damaged."""
    non_ascii = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", data[:5_000_000])[:5000])
    as_utf8 = non_ascii.decode(errors="replace")
    damaged = as_utf8.count("\ufffd")
    if damaged and sum(not character.isascii() for character in as_utf8) >= 3 * damaged:
        line = data.decode(errors="replace").partition("\ufffd")[0].count("\n") + 1
        raise InputError(f"line {line}: has a stray byte in text that is otherwise UTF-8; retype that line")
    for name in ("cp932", "gb18030", "cp949", "cp950"):
        if re.search(rb"[0-9] ?" + re.escape("±".encode(name)), data):  # a tolerance gives these away
            return name
    # Isolated accents are too little for statistics, and are nearly always Western Windows text.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", non_ascii):
        return "cp1252"
    unusual_in_cyrillic = rb"[\x80-\x95\xa1-\xa7\xb3\xb4\xb6\xba\xbc-\xbf]"
    if re.search(rb"[\xe0-\xff]{3}", non_ascii) and not re.search(unusual_in_cyrillic, non_ascii):
        return "cp1251"  # nothing but Cyrillic letters and common signs
    from charset_normalizer import from_bytes

    best = from_bytes(non_ascii, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def read_toml(path: Path) -> tuple[dict[str, Any], str | None]:
    """Read a TOML file. Return its content, and its code page if one had to be guessed."""
    return parse_toml(read_bytes(path, ceilings.TOML_BYTES))


def parse_toml(data: bytes) -> tuple[dict[str, Any], str | None]:
    """Parse TOML in any encoding. Return its content, and its code page if one had to be guessed."""
    text, guessed = decode(data)
    too_deep = InputError(f"is nested more than {ceilings.TOML_NESTING} deep; flatten it")
    # tomllib takes quadratic time on a long dotted key.
    if re.search(rf"^[ \t\[]*(?:[^.=#\n]{{1,200}}\.){{{ceilings.TOML_NESTING * 10}}}", text, re.MULTILINE):
        raise too_deep
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise InputError(f"is not valid TOML: {error}{explain_toml(text, str(error))}") from None
    if _is_nested_too_deep(document):
        raise too_deep
    return document, guessed


def _is_nested_too_deep(document: dict[str, Any]) -> bool:
    """Walk down a parsed TOML file level by level, and tell whether anything lies below the deepest level allowed."""
    level: list[Any] = [document]
    for _ in range(ceilings.TOML_NESTING):
        children: list[Any] = []
        for item in level:
            if isinstance(item, dict):
                children += item.values()
            elif isinstance(item, list):
                children += item
        level = children
    return bool(level)
