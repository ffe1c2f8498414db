"""A reader of XLSX, XLS and ODS workbooks."""

from __future__ import annotations

import io
import re

import rflimits

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"


def _is_workbook(data: bytes) -> bool:
    """Tell from a file's content whether it is a workbook, even a damaged one, which `read` then refuses as such."""
    if not data.startswith(_ZIP):
        return data.startswith(_OLE)
    import zipfile

    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):  # a truncated archive has no list of its files
        return b"word/document" not in data[:20_000] and bool(re.search(rb"xl/|opendocument\.spreadsheet", data))
    is_other_document = re.search(rb"opendocument\.(?!spreadsheet)", data[:100])
    return not is_other_document and any(re.match(r"xl[/\\]|content\.xml$|encrypted-package$", name) for name in names)


def _read(data: bytes) -> list[rflimits.Sheet]:
    # Imported late, so that other files need no compiled package.
    from rflimits_workbooks.book import read

    return read(data)


@rflimits.hookimpl
def rflimits_readers() -> list[rflimits.Reader]:
    return [rflimits.Reader(name="workbook", accepts=_is_workbook, read=_read)]
