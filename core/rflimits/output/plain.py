"""JSON, CSV and Markdown."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from rflimits.output.blocks import Banner, Block, Bullets, Grid, Heading, Paragraph, printable

SCHEMA = 1


def json_text(document: Mapping[str, Any]) -> str:
    import orjson

    options = orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE | orjson.OPT_SERIALIZE_NUMPY
    return orjson.dumps({"schema": SCHEMA, **document}, option=options).decode()


def csv_cell(value: object) -> str:
    if not isinstance(value, str):
        if isinstance(value, list | tuple):
            return csv_cell(" ".join(map(str, value)))
        return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
    # A spreadsheet would run text that starts like a formula.
    guarded = value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r"))
    text = "'" * guarded + printable(value)
    return '"' + text.replace('"', '""') + '"' if re.search('[",;\n]', text) else text


def csv_lines(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    yield ",".join(columns) + "\n"
    for row in rows:
        yield ",".join(csv_cell(row.get(column)) for column in columns) + "\n"


def _markdown(text: str) -> str:
    escaped = re.sub(r"([\\`*_\[\]|~$#])", r"\\\1", printable(text).replace("\n", " "))
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _line(text: str) -> str:
    """Text at the start of a line, where it could open a list."""
    return re.sub(r"^([0-9]*)([-+.)=])(?=[ =-]|$)", r"\1\\\2", _markdown(text.strip()))


def markdown(blocks: Iterable[Block]) -> str:
    parts = []
    for block in blocks:
        match block:
            case Heading(text, level):
                parts.append(f"{'#' * level} {_markdown(text)}")
            case Paragraph(text):
                parts.append(_line(text))
            case Banner(word, text):
                parts.append(f"**{word}**: {_markdown(text)}")
            case Bullets(items):
                parts.append("\n".join(f"- {_line(item)}" for item in items))
            case Grid(head, rows, align):
                head_line, *lines = ([_markdown(cell) for cell in row] for row in (head, *rows))
                rule = ["---:" if letter == "r" else "---" for letter in align]
                parts.append("\n".join(f"| {' | '.join(line)} |" for line in (head_line, rule, *lines)))
    return "\n\n".join(parts) + "\n"
