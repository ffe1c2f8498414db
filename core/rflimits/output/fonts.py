"""Finding installed fonts for characters that the bundled ones lack."""

from contextlib import suppress

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

BASE = "DejaVu Sans"  # ships with matplotlib


def families_for(text: str) -> tuple[list[str], str]:
    """Font families that together draw `text`, and the characters that none can."""
    missing = {character for character in text if ord(character) > 127 and character.isprintable()}
    missing -= _drawn(str(font_manager.findfont(BASE)), missing)
    families = [BASE]
    for path in sorted(font_manager.findSystemFonts()) if missing else ():
        with suppress(OSError, RuntimeError, NotImplementedError):
            if missing and "bold" not in path.lower() and (drawn := _drawn(path, missing)):
                font_manager.fontManager.addfont(path)  # matplotlib's cached list may predate the font
                families.append(FT2Font(path).family_name)
                missing -= drawn
    return families, "".join(sorted(missing))


def _drawn(path: str, characters: set[str]) -> set[str]:
    font = FT2Font(path)
    return {character for character in characters if font.get_char_index(ord(character))}
