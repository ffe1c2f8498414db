"""Lists and plurals, written the same way in every message, view and report."""

from collections.abc import Iterable


def listed(names: Iterable[str], most: int | None = 8, total: int | None = None) -> str:
    """Write names as "a, b and c", each once, or as "a, b and 3 more" if there are over `most`.

    `total` is the length of the whole list, where `names` holds only its start.
    """
    shown = list(dict.fromkeys(names))
    total = total or len(shown)
    if most is not None and total > most:
        shown = shown[: most - 1]
    if total > len(shown):
        shown.append(f"{total - len(shown)} more")
    if len(shown) < 2:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} and {shown[-1]}"


def plural(count: int, noun: str) -> str:
    """Write a count with its noun: "1 file", "2 files"."""
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"


def sentence_case(text: str) -> str:
    """Capitalise the first letter. Unlike `str.capitalize`, leave the rest (such as "dBm") alone."""
    return text[:1].upper() + text[1:]
