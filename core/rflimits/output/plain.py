"""The plain-text output formats: JSON, CSV and Markdown."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from rflimits.output.blocks import Banner, Block, Bullets, Grid, Heading, Paragraph, printable

SCHEMA = 1


def _valid_unicode(value: Any) -> Any:
    """Copy a JSON value, replacing the lone surrogates in its strings, which UTF-8 cannot encode."""
    if isinstance(value, Mapping):
        return {_valid_unicode(key): _valid_unicode(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_valid_unicode(item) for item in value]
    return re.sub("[\ud800-\udfff]", "\ufffd", value) if isinstance(value, str) else value


def _dumps(value: object, **options: Any) -> bytes:
    """Encode a value as JSON, even if it holds invalid text, such as a file name that is not UTF-8."""
    import orjson

    try:
        return orjson.dumps(value, **options)
    except orjson.JSONEncodeError:
        return orjson.dumps(_valid_unicode(value), **options)


def json_chunks(document: Mapping[str, Any]) -> Iterator[bytes]:
    """Yield a document as JSON, in pieces.

    An iterator in the document stands for a long list, and yields that list's records in batches. The document is
    encoded with a placeholder for each such list, and the batches are then written in its place.
    """
    import orjson

    long_lists: dict[int, Iterator[Sequence[Any]]] = {}  # by id, because _dumps may meet each one twice
    placeholder = os.urandom(16).hex()  # random, so that no user's text can be taken for it

    def replace_long_list(value: object) -> str:
        if not isinstance(value, Iterator):
            raise TypeError
        long_lists[id(value)] = value
        return placeholder

    options = orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE | orjson.OPT_SERIALIZE_NUMPY
    outline = _dumps({"schema": SCHEMA, **document}, option=options, default=replace_long_list)
    opening, *after_each_list = outline.split(f'"{placeholder}"'.encode())
    yield opening
    for batches, following in zip(long_lists.values(), after_each_list, strict=True):
        yield b"["
        separator = b""
        for batch in batches:
            if batch:
                yield separator + _dumps(batch)[1:-1]
                separator = b",\n"
        yield b"]" + following


def json_text(document: Mapping[str, Any]) -> str:
    return b"".join(json_chunks(document)).decode()


def csv_cell(value: object) -> str:
    """Write a value as a CSV cell, quoted where needed, and such that a spreadsheet keeps text as text."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, list | tuple):
        return csv_cell(" ".join(map(str, value)))
    if not isinstance(value, str):
        return str(value)
    text = printable(value)
    # A spreadsheet would run text that starts like a formula.
    if value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r")):
        text = "'" + text
    if re.search('[",;\n]', text):
        return '"' + text.replace('"', '""') + '"'
    return text


def csv_line(columns: Sequence[str], row: Mapping[str, Any]) -> str:
    return ",".join(csv_cell(row.get(column)) for column in columns) + "\n"


def csv_lines(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    yield ",".join(columns) + "\n"
    yield from (csv_line(columns, row) for row in rows)


def _escape_markdown(text: str) -> str:
    """Put text on one line, and escape whatever Markdown or HTML would take for markup."""
    escaped = re.sub(r"([\\`*_\[\]|~$#])", r"\\\1", printable(text).replace("\n", " "))
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _escape_line(text: str) -> str:
    """Escape text that starts a line, where "-" or "1." would also open a list."""
    return re.sub(r"^([0-9]*)([-+.)=])(?=[ =-]|$)", r"\1\\\2", _escape_markdown(text.strip()))


def markdown(blocks: Iterable[Block]) -> str:
    """Write blocks as Markdown, leaving out pictures."""
    parts = []
    for block in blocks:
        match block:
            case Heading(text, level):
                parts.append(f"{'#' * level} {_escape_markdown(text)}")
            case Paragraph(text):
                parts.append(_escape_line(text))
            case Banner(word, text):
                parts.append(f"**{word}**: {_escape_markdown(text)}")
            case Bullets(items):
                parts.append("\n".join(f"- {_escape_line(item)}" for item in items))
            case Grid(head, rows, align):
                head_line, *lines = ([_escape_markdown(cell) for cell in row] for row in (head, *rows))
                rule = ["---:" if letter == "r" else "---" for letter in align]
                parts.append("\n".join(f"| {' | '.join(line)} |" for line in (head_line, rule, *lines)))
    return "\n\n".join(parts) + "\n"
