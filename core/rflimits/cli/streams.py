"""Standard output and error: their encoding, and notes that fit the terminal."""

import codecs
import io
import sys
import unicodedata

from rflimits.output.blocks import printable

# ASCII spellings, for terminals that lack these characters.
_ASCII_SPELLINGS = (
    dict.fromkeys("–—−‑─━·", "-")
    | dict.fromkeys("‘’′", "'")
    | dict.fromkeys("“”″", '"')
    | dict.fromkeys("µμ", "u")
    | {"λ": "lambda", "π": "pi", "θ": "theta", "η": "eta", "Σ": "sum", "√": "sqrt", "×": "x", "±": "+/-", "°": " deg"}
    | {"≤": "<=", "≥": ">=", "≈": "~", "→": "->", "§": "s.", "∞": "inf", "ß": "ss"}
)


def _spell_in_ascii(error: UnicodeError) -> tuple[str, int]:
    """Handle an encoding error by spelling the characters in ASCII: from the table, without accents, or as "?"."""
    assert isinstance(error, UnicodeEncodeError)
    text = ""
    for character in error.object[error.start : error.end]:
        unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
        text += _ASCII_SPELLINGS.get(character) or unaccented or "?"
    return text, error.end


def set_up_streams() -> None:
    """Set the encoding of standard output and error, so that printing never fails on a character."""
    codecs.register_error("spell", _spell_in_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Files and pipes get UTF-8 whatever the locale, so that no name is lost.
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="spell")


def note(message: str) -> None:
    """Print `message` on standard error. It is wrapped on a terminal only, so that a log keeps one line for each."""
    text = printable(message)
    print(_wrapped(text) if sys.stderr.isatty() else text, file=sys.stderr)


def _wrapped(text: str) -> str:
    """Wrap each line of `text` to the width of the terminal, with a hanging indent."""
    import os
    import textwrap

    try:
        columns = int(os.environ.get("COLUMNS") or os.get_terminal_size(sys.stderr.fileno()).columns)
    except (OSError, ValueError):
        columns = 0
    # A path or an option must stay whole, to be copied.
    wrapper = textwrap.TextWrapper(max(columns or 80, 20), break_long_words=False, break_on_hyphens=False)
    lines = []
    for line in text.split("\n"):
        wrapper.subsequent_indent = " " * (len(line) - len(line.lstrip()) + 2)
        lines.append(wrapper.fill(line))
    return "\n".join(lines)
