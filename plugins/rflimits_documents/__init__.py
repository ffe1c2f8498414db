"""Readers of PDF, DOCX and HTML documents, and of text copied from them. docs/documents.md says what is read."""

from __future__ import annotations

import io
import re
from collections.abc import Callable
from importlib import import_module

import rflimits

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_OPTIONAL_PACKAGES = ("lxml", "pdfminer", "pdfplumber")
_HTML = re.compile(
    r"(?:\s|<\?xml[^>]*>|<!--(?:(?!-->).)*-->)*+<(?:!doctype html|html|head|meta|body|table|div|p|h[1-6])[\s>]",
    re.IGNORECASE | re.DOTALL,
)


def _is_docx(data: bytes) -> bool:
    import zipfile

    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return b"word/document" in data[:20_000]  # truncated: the DOCX reader will say that it is damaged
    return any(re.fullmatch(r"word/document[0-9]*\.xml", name) for name in names)


def _format_of(data: bytes) -> str | None:
    """Name a file's format from its content, or return None if it is no document.

    All the readers go by this one answer, so that no two claim a file.
    """
    if data.startswith(_ZIP):
        if b"opendocument.text" in data[:100]:
            return "odt"
        return "docx" if _is_docx(data) else None
    if data.startswith(_OLE):
        return None
    if re.search(rb"%PDF-[12]\.", data[:1024]):  # some mail and web servers put a few bytes first
        return "pdf"
    if data.startswith(b"{\\rtf"):
        return "rtf"
    start = data[:8192].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return "html" if _HTML.match(start.decode("latin-1")) else "text"


def _accepts_format(format: str) -> Callable[[bytes], bool]:
    return lambda data: _format_of(data) == format


def _is_text_document(data: bytes) -> bool:
    from rflimits_documents.text import is_document

    return _format_of(data) == "text" and is_document(data)


def _lazy_reader(module: str) -> Callable[[bytes], list[rflimits.Sheet]]:
    """Return a function that imports `module` and calls its `read`.

    Other files then need neither the optional packages nor the time to load them.
    """

    def read(data: bytes) -> list[rflimits.Sheet]:
        try:
            sheets: list[rflimits.Sheet] = import_module(f"{__name__}.{module}").read(data)
        except ModuleNotFoundError as error:
            if (error.name or "").partition(".")[0] not in _OPTIONAL_PACKAGES:
                raise
            raise rflimits.InputError(
                f'reading it needs {error.name}; in the rflimits checkout run: pip install ".[documents]" '
                "(or, with a wheel, its path in place of the dot), for the extra rflimits[documents]"
            ) from None
        return sheets

    return read


def _refuse_format(data: bytes) -> list[rflimits.Sheet]:
    raise rflimits.InputError(f"is an {str(_format_of(data)).upper()} document; save it as DOCX or PDF")


@rflimits.hookimpl
def rflimits_readers() -> list[rflimits.Reader]:
    return [
        rflimits.Reader(name="pdf", accepts=_accepts_format("pdf"), read=_lazy_reader("pdf"), document=True),
        rflimits.Reader(name="docx", accepts=_accepts_format("docx"), read=_lazy_reader("word"), document=True),
        rflimits.Reader(name="html", accepts=_accepts_format("html"), read=_lazy_reader("webpage"), document=True),
        rflimits.Reader(name="text", accepts=_is_text_document, read=_lazy_reader("text"), document=True),
        rflimits.Reader(
            name="other-documents", accepts=lambda data: _format_of(data) in ("odt", "rtf"), read=_refuse_format
        ),
    ]
