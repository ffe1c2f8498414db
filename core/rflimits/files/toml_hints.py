"""Hints for the usual mistakes in a TOML file, where the parser's own message would not help."""

import re
import unicodedata

# Pairs of a pattern and a hint, for the parser's message and for the line at fault. The first that matches wins.
_BY_MESSAGE = (
    (
        r"overwrite|twice",
        "A key or [heading] may appear only once; each transmitter or other entry needs a [[heading]] of its own",
    ),
    (r"escape|hex value", "A backslash between double quotes must be doubled; or use single quotes"),
)
_BY_LINE = (
    (r"^\s*(```|~~~)", "That line is a Markdown fence; remove it, and the one at the other end"),
    (r"^[^\"'#]*[“”„‘’«»]|^[^\"#]*\"[^\"]*[“”][^\"]*$", 'A word processor has curled the quotes; retype them as "'),
    (r"^\s*(//|;|--)", "A comment starts with #"),
    (r"^\s*\[", "A heading stands alone on its line, like [[transmitter]] or [report]"),
    (r"^\s*[\w-]+\s*:", 'Keys take an equals sign: power = "23 dBm"'),
    (r"^\s*\w+( \w+)+\s*=", "Keys have no spaces: write tune_up, not tune up"),
    (r"=\s*(#.*)?$", "That key has no value; give one, or remove the line"),
    (r"(?i)=\s*(true|false|yes|no)\s*(#.*)?$", "Write true or false, in lower case"),
    (r"=\s*-?[0-9]*(,[0-9]+|(?<![0-9])\.[0-9]+)\s*(#.*)?$", "A number without quotes is written like 0.25"),
    (r'^[^"#]*("[^"]*"[^"#]*)*"[^"]*$', "A quotation mark is missing"),
    (r'=\s*"[^"]*"\s*,\s*"', 'A list needs brackets: power = ["19 dBm", "19 dBm"]'),
    (r"=\s*\[?\s*[^\"'\s\[{]", 'Words, and values with units, need quotes: power = "23 dBm"'),
    (r"^[^=]*\w[^=]*$", "A line holds key = value or a [heading]; start a comment with #"),
)


def explain_toml(text: str, message: str) -> str:
    """Guess why `text` is not valid TOML. Return a hint to append to the parser's `message`, or "" if none fits."""
    lines = text.rstrip("\n").split("\n")
    line = lines[-1]
    if position := re.search(r"at line ([0-9]+), column ([0-9]+)", message):
        line = lines[min(int(position[1]), len(lines)) - 1]
        column = int(position[2])
        character = line[column - 1 : column]
        if character not in ("", " ") and unicodedata.category(character) in ("Zs", "Cf"):
            name = unicodedata.name(character, "character").lower()
            code_point = f"U+{ord(character):04X}"
            return f". There is an invisible {name} ({code_point}), as pasted text often has; retype the spaces"
    for searched, hints in ((message, _BY_MESSAGE), (line[:300], _BY_LINE)):
        for pattern, hint in hints:
            if re.search(pattern, searched):
                return f". {hint}"
    return ""
