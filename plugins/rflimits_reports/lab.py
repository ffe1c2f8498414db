"""A laboratory's own file: its letterhead, paper and signature lines. docs/reports.md is the specification."""

import io
import warnings
from pathlib import Path
from typing import NamedTuple

from rflimits.errors import InputError, place, quote, suggest
from rflimits.files.fields import Fields
from rflimits.files.reading import read_bytes, read_toml
from rflimits.output.blocks import printable

PAPERS_MM = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}
_KEYS = ("name", "address", "accreditation", "logo", "paper", "signatures", "statement")
_LOGO_BYTES = 20 * 2**20
_LOGO_PIXELS = (1400, 480)  # 600 to the inch in its box
_LOGO_BOX_MM = (58, 18)
_LINE_CHARACTERS = 300
_LINES = 6


class Logo(NamedTuple):
    path: Path
    png: bytes
    width_mm: float
    height_mm: float


class Lab(NamedTuple):
    name: str = ""
    address: tuple[str, ...] = ()
    accreditation: tuple[str, ...] = ()
    logo: Logo | None = None
    paper_mm: tuple[float, float] = PAPERS_MM["a4"]
    signatures: tuple[str, ...] = ()  # roles, such as "Reviewed by"
    statement: str = ""
    notes: tuple[str, ...] = ()  # how the file was read

    @property
    def has_letterhead(self) -> bool:
        return bool(self.name or self.address or self.accreditation or self.logo)


def load_lab(path: Path) -> Lab:
    with place(path):
        document, guessed = read_toml(path)
        if isinstance(document.get("lab"), dict) and len(document) == 1:
            document = document["lab"]
        if {"transmitter", "antenna"} & document.keys():
            raise InputError("describes transmitters, not a laboratory; give it as FILE, and the lab's file to --lab")
        fields = Fields(document, _KEYS)
        paper = (fields.text("paper") or "a4").strip().lower().removeprefix("us").strip(" -")
        if paper not in PAPERS_MM:
            raise InputError(f"paper: {quote(document['paper'])} is unknown. {suggest(paper, PAPERS_MM)}")
        logo = (fields.text("logo") or "").strip()
        with place(f"logo {quote(logo)}"):
            picture = _logo(path.parent / Path(logo.replace("\\", "/")).expanduser()) if logo else None
        return Lab(
            name=" ".join(_lines(fields, "name")),
            address=_lines(fields, "address"),
            accreditation=_lines(fields, "accreditation"),
            logo=picture,
            paper_mm=PAPERS_MM[paper],
            signatures=_lines(fields, "signatures"),
            statement=" ".join(printable(fields.text("statement") or "").split()),
            notes=(f"{path} is not UTF-8: read as {guessed}.",) if guessed else (),
        )


def _lines(fields: Fields, key: str) -> tuple[str, ...]:
    """A text of one or more lines, or a list of them."""
    texts = fields.texts(key) if isinstance(fields.raw.get(key), list) else [fields.text(key) or ""]
    lines = tuple(printable(line.strip()) for text in texts for line in text.splitlines() if line.strip())
    if len(lines) > _LINES or any(len(line) > _LINE_CHARACTERS for line in lines):
        raise InputError(f"{key}: there is room for {_LINES} lines of {_LINE_CHARACTERS} characters; shorten it")
    return lines


def _logo(path: Path) -> Logo:
    """Always made anew as a PNG, which all three formats take, and which carries no script or metadata."""
    from PIL import Image, ImageOps

    data = read_bytes(path, _LOGO_BYTES)
    if path.suffix.lower() == ".svg":
        data = _drawn(data)
    try:
        with warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning):
            opened = Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP"))
            image = (ImageOps.exif_transpose(opened) or opened).convert("RGBA")
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise InputError("has too many pixels; scale it down to about 1400 across") from None
    except (OSError, ValueError, SyntaxError):
        raise InputError("is not a picture that can be read; save it as PNG, JPEG or SVG") from None
    image.thumbnail(_LOGO_PIXELS)
    image.info.clear()
    buffer = io.BytesIO()
    image.save(buffer, "PNG")
    scale = min(side_mm / pixels for side_mm, pixels in zip(_LOGO_BOX_MM, image.size, strict=True))
    return Logo(path, buffer.getvalue(), image.width * scale, image.height * scale)


def _drawn(svg: bytes) -> bytes:
    import typst

    source = (
        b"#set page(width: auto, height: auto, margin: 0pt, fill: none)\n"
        b'#image(bytes(sys.inputs.svg), format: "svg", height: 80pt)'
    )
    try:
        png = typst.compile(source, format="png", ppi=432, sys_inputs={"svg": svg.decode("utf-8-sig")})
    except (RuntimeError, UnicodeError):
        raise InputError("is not an SVG that can be drawn; save it as PNG") from None
    return png if isinstance(png, bytes) else png[0]
