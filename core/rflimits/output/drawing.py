"""What plots and maps share: matplotlib's settings, fonts for users' text, and saving a figure."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font

from rflimits.output.blocks import Picture

WIDTH_IN = 7.0
BASE = "DejaVu Sans"  # ships with matplotlib


@contextmanager
def styled(text: str) -> Iterator[None]:
    """Settings for drawing and saving. `text` is every label from users, so that fonts can be found."""
    settings = {
        "font.family": families_for(text)[0],
        "font.size": 8.5,
        "text.parse_math": False,  # a $ in a name is a dollar sign
        "svg.hashsalt": "rflimits",
        "pdf.fonttype": 42,
        "axes.spines.top": False,
        "axes.spines.right": False,
    }
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()  # the user's matplotlibrc must not change an exhibit
        matplotlib.rcParams.update(settings)  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")  # reported once, by the command
        yield


def save(figure: Figure, ending: str, dpi: int = 200, **options: Any) -> bytes:
    undated: dict[str, dict[str, None]] = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}}
    buffer = io.BytesIO()
    figure.savefig(buffer, format=ending, dpi=dpi, metadata=undated.get(ending), **options)
    return buffer.getvalue()


def picture_of(figure: Figure, description: str, is_plot: bool) -> Picture:
    """Render a figure for a report. A plot keeps its size and gets a caption; a formula is cropped."""
    options: dict[str, Any] = {} if is_plot else {"bbox_inches": "tight", "pad_inches": 0.03}
    svg = save(figure, "svg", **options).decode()
    width = re.search(r'width="([0-9.]+)pt"', svg)
    assert width
    png = save(figure, "png", 200 if is_plot else 400, **options)
    return Picture(svg[svg.index("<svg") :], png, float(width[1]), description, is_plot)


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
