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
_MOST_LOGO_BYTES = 20 * 2**20
_LOGO_PIXELS = (1400, 480)  # 600 to the inch in the box below
_LOGO_BOX_MM = (58, 18)
_MOST_CHARACTERS = 300
_MOST_LINES = 6


class Logo(NamedTuple):
    """A logo as PNG, with the file that it came from and its size on the letterhead."""

    path: Path
    png: bytes
    width_mm: float
    height_mm: float


class Lab(NamedTuple):
    """The contents of a lab file. The defaults give a plain A4 report with no letterhead."""

    name: str = ""
    address: tuple[str, ...] = ()
    accreditation: tuple[str, ...] = ()
    logo: Logo | None = None
    paper_mm: tuple[float, float] = PAPERS_MM["a4"]
    signatures: tuple[str, ...] = ()  # roles, such as "Reviewed by"
    statement: str = ""
    notes: tuple[str, ...] = ()  # remarks for the user on how the file was read

    @property
    def has_letterhead(self) -> bool:
        return bool(self.name or self.address or self.accreditation or self.logo)


def load_lab(path: Path) -> Lab:
    """Read and check a lab file. Its keys may stand at the top, or in a [lab] table."""
    with place(path):
        document, guessed_encoding = read_toml(path)
        if isinstance(document.get("lab"), dict) and len(document) == 1:
            document = document["lab"]
        if {"transmitter", "antenna"} & document.keys():
            raise InputError("describes transmitters, not a laboratory; give it as FILE, and the lab's file to --lab")
        fields = Fields(document, _KEYS)
        paper_mm = _paper_mm(fields.text("paper") or "a4")
        logo = None
        if logo_name := (fields.text("logo") or "").strip():
            with place(f"logo {quote(logo_name)}"):
                logo = _load_logo(path.parent / Path(logo_name.replace("\\", "/")).expanduser())
        return Lab(
            name=" ".join(_lines(fields, "name")),
            address=_lines(fields, "address"),
            accreditation=_lines(fields, "accreditation"),
            logo=logo,
            paper_mm=paper_mm,
            signatures=_lines(fields, "signatures"),
            statement=" ".join(printable(fields.text("statement") or "").split()),
            notes=(f"{path} is not UTF-8: read as {guessed_encoding}.",) if guessed_encoding else (),
        )


def _paper_mm(typed: str) -> tuple[float, float]:
    """Return the width and height of a paper size named like "A4", "letter" or "US Letter"."""
    paper = typed.strip().lower().removeprefix("us").strip(" -")
    if paper not in PAPERS_MM:
        raise InputError(f"paper: {quote(typed)} is unknown. {suggest(paper, PAPERS_MM)}")
    return PAPERS_MM[paper]


def _lines(fields: Fields, key: str) -> tuple[str, ...]:
    """Read `key`, which is a text or a list of texts, as its non-empty lines. Refuse more than fit on the page."""
    texts = fields.texts(key) if isinstance(fields.raw.get(key), list) else [fields.text(key) or ""]
    lines = tuple(printable(line.strip()) for text in texts for line in text.splitlines() if line.strip())
    if len(lines) > _MOST_LINES or any(len(line) > _MOST_CHARACTERS for line in lines):
        raise InputError(f"{key}: there is room for {_MOST_LINES} lines of {_MOST_CHARACTERS} characters; shorten it")
    return lines


def _load_logo(path: Path) -> Logo:
    """Read a logo and fit it into its box. It is saved anew as PNG, which suits all formats and holds no script."""
    from PIL import Image, ImageOps

    data = read_bytes(path, _MOST_LOGO_BYTES)
    if path.suffix.lower() == ".svg":
        data = _svg_to_png(data)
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
    mm_per_pixel = min(side_mm / pixels for side_mm, pixels in zip(_LOGO_BOX_MM, image.size, strict=True))
    return Logo(path, buffer.getvalue(), image.width * mm_per_pixel, image.height * mm_per_pixel)


def _svg_to_png(svg: bytes) -> bytes:
    """Draw an SVG picture with Typst, because Pillow cannot read SVG."""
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
