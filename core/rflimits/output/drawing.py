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
_BASE_FONT = "DejaVu Sans"  # ships with matplotlib


@contextmanager
def styled(text: str) -> Iterator[None]:
    """Apply our matplotlib settings while drawing and saving. `text` holds the user's labels, to find fonts for."""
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
    """Render a figure in the format of a file `ending`, without a date, so that equal figures give equal bytes."""
    without_date: dict[str, dict[str, None]] = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}}
    buffer = io.BytesIO()
    figure.savefig(buffer, format=ending, dpi=dpi, metadata=without_date.get(ending), **options)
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
    """Return font families that together can draw `text`, and the characters that no installed font has."""
    missing = {character for character in text if ord(character) > 127 and character.isprintable()}
    missing -= _drawable(str(font_manager.findfont(_BASE_FONT)), missing)
    families = [_BASE_FONT]
    if not missing:  # listing the system's fonts is slow
        return families, ""
    for path in sorted(font_manager.findSystemFonts()):
        if not missing or "bold" in path.lower():
            continue
        with suppress(OSError, RuntimeError, NotImplementedError):  # a font that cannot be read
            if supplied := _drawable(path, missing):
                font_manager.fontManager.addfont(path)  # matplotlib's cached list may predate the font
                families.append(FT2Font(path).family_name)
                missing -= supplied
    return families, "".join(sorted(missing))


def _drawable(path: str, characters: set[str]) -> set[str]:
    """Return those of the `characters` for which the font file at `path` has a glyph."""
    font = FT2Font(path)
    return {character for character in characters if font.get_char_index(ord(character))}
