"""What the vocabularies of bands, modes and cables share: reading their files, and matching a name."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from rflimits.quantities.units import normalise


def load_vocabulary(name: str) -> dict[str, Any]:
    """Read the vocabulary file `name`.toml from this folder."""
    return tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8"))


def name_words(text: str) -> list[str]:
    """Split a name into lower-case words and numbers. `Wi-Fi` and `U-NII` are one word each, however written."""
    text = re.sub(r"\b(wi|u|w|e|nb|lte|cat)[-_ ](?=fi|nii|cdma|utra|iot|m1?\b)", r"\1", normalise(text).lower())
    return re.findall(r"[0-9]+(?:[.,][0-9]+)?|[^\W\d_]+", text.replace("catm1", "catm"))


def source_of(entry: Mapping[str, Any]) -> str:
    """Return the source of a vocabulary entry, with its level of evidence if it has one."""
    return f"{entry['source']}; {entry['evidence']}" if "evidence" in entry else str(entry["source"])


def did_you_mean(text: str, names: Iterable[str]) -> str:
    """Return ". Did you mean ...?" with the name closest to `text`, to end an error with, or "" if none is close."""
    import difflib

    by_spelling = {name.lower(): name for name in names}
    close = difflib.get_close_matches(text.lower()[:100], by_spelling, n=1, cutoff=0.7)
    return f". Did you mean '{by_spelling[close[0]]}'?" if close else ""
