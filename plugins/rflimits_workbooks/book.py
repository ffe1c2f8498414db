"""A workbook of any kind as sheets of cells."""

import io
import zipfile
from dataclasses import replace

from rflimits import InputError, Sheet
from rflimits_workbooks.worksheet import COLUMNS, Grid, as_sheet, is_too_wide
from rflimits_workbooks.ods import read_ods
from rflimits_workbooks.xls import read_xls
from rflimits_workbooks.xlsx import read_xlsx

UNPACKED_BYTES = 500 * 2**20
_STREAMS = ("EncryptedPackage", "WordDocument", "Workbook")


def read(data: bytes) -> list[Sheet]:
    try:
        grids = _grids(data)
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a damaged file can make the Rust reader panic, which is no Exception
        raise InputError(f"is damaged, locked or no workbook ({error}); save it again as XLSX or CSV") from None
    wide = [grid.name for grid in grids if is_too_wide(grid)]
    sheets = [as_sheet(grid) for grid in grids if grid.name not in wide]
    if wide and not any(any(sheet.rows) for sheet in sheets):
        raise InputError(f"sheet '{wide[0]}' is beyond the limit of {COLUMNS} columns; split it")
    notes = tuple(f"Sheet '{name}' was not read: it is beyond the limit of {COLUMNS} columns." for name in wide)
    return [replace(sheet, notes=(*sheet.notes, *notes)) for sheet in sheets]


def _grids(data: bytes) -> list[Grid]:
    if not data.startswith(b"PK"):
        locked, word, book = (data.find(name.encode("utf-16-le") + b"\0\0") for name in _STREAMS)
        if word >= 0 and not 0 <= book < word:  # either may be embedded in the other, and is then listed later
            raise InputError("is a Word 97 document; save it as DOCX or PDF")
        if locked >= 0:
            raise InputError("is an Office file that needs a password; open it and save a copy without one")
        return read_xls(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {UNPACKED_BYTES // 2**20} MiB; split it")
        if "content.xml" in archive.namelist():
            return read_ods(archive.open("content.xml"))
        if any(name.endswith("workbook.bin") for name in archive.namelist()):
            raise InputError("is an XLSB workbook; save it as XLSX or CSV")
        return read_xlsx(archive, data)
