"""Writing TOML that `tomllib` reads back unchanged."""

import json
from collections.abc import Mapping
from typing import Any

import toml


def _string(text: str) -> str:
    """Write `text` as a TOML string in double quotes."""
    # toml's own function mangles "\x" and invisible characters. JSON's escapes are TOML's, except for DEL.
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


class _Encoder(toml.TomlEncoder):  # type: ignore[type-arg]
    """A TOML encoder with exact strings and floats, which writes nested tables inline."""

    def __init__(self) -> None:
        super().__init__()
        self.dump_funcs.update({str: _string, float: repr, dict: self._inline})

    def _inline(self, table: Mapping[str, Any]) -> str:
        return "{ " + ", ".join(self.pair(key, value) for key, value in table.items()) + " }"

    def dump_list(self, v: Any) -> str:
        """Write the list `v` on one line, or one item to a line if it holds tables or lists."""
        items = [str(self.dump_value(item)) for item in v]
        if any(isinstance(item, dict | list) for item in v):
            return "[\n" + "".join(f"  {item},\n" for item in items) + "]"
        return "[" + ", ".join(items) + "]"

    def pair(self, key: str, value: Any) -> str:
        """Write `key = value`, with the key in quotes if TOML needs them."""
        is_bare_key = key.isascii() and key.replace("_", "").replace("-", "").isalnum()
        return f"{key if is_bare_key else _string(key)} = {self.dump_value(value)}"


def dumps(document: Mapping[str, Any]) -> str:
    """Write `document` as TOML. Top-level lists of tables become [[sections]]; deeper tables are inline."""
    encoder = _Encoder()
    top_lines = []
    section_lines = []
    for key, value in document.items():
        if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
            for item in value:
                section_lines += ["", f"[[{key}]]", *(encoder.pair(*pair) for pair in item.items())]
        else:
            top_lines.append(encoder.pair(key, value))
    return "\n".join([*top_lines, *section_lines]) + "\n"
