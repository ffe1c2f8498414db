"""Reading a workbook of any format into sheets of cells."""

import io
import zipfile
from dataclasses import replace

from rflimits import InputError, Sheet
from rflimits_workbooks.ods import read_ods
from rflimits_workbooks.worksheet import MAX_COLUMNS, Worksheet, as_sheet, is_too_wide
from rflimits_workbooks.xls import read_xls
from rflimits_workbooks.xlsx import read_xlsx

MAX_UNPACKED_BYTES = 500 * 2**20
_ODS_MANIFEST = "META-INF/manifest.xml"


def read(data: bytes) -> list[Sheet]:
    """Read the sheets of a workbook. A sheet with too many columns is left out, and named in a note."""
    try:
        worksheets = _read_worksheets(data)
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a damaged file can make the Rust reader panic, which is no Exception
        raise InputError(f"is damaged, locked or no workbook ({error}); save it again as XLSX or CSV") from None
    too_wide = [worksheet.name for worksheet in worksheets if is_too_wide(worksheet)]
    sheets = [as_sheet(worksheet) for worksheet in worksheets if worksheet.name not in too_wide]
    if too_wide and not any(any(sheet.rows) for sheet in sheets):
        raise InputError(f"sheet '{too_wide[0]}' is beyond the limit of {MAX_COLUMNS} columns; split it")
    notes = tuple(f"Sheet '{name}' was not read: it is beyond the limit of {MAX_COLUMNS} columns." for name in too_wide)
    return [replace(sheet, notes=(*sheet.notes, *notes)) for sheet in sheets]


def _read_worksheets(data: bytes) -> list[Worksheet]:
    """Tell XLS, ODS and XLSX apart, and read `data` as the one that it is."""
    if not data.startswith(b"PK"):
        _refuse_other_office_files(data)
        return read_xls(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MiB; split it")
        if _ODS_MANIFEST in archive.namelist() and b"encryption-data" in archive.read(_ODS_MANIFEST):
            raise InputError("is a workbook that needs a password; open it and save a copy without one")
        if "content.xml" in archive.namelist():
            return read_ods(archive)
        if any(name.endswith("workbook.bin") for name in archive.namelist()):
            raise InputError("is an XLSB workbook; save it as XLSX or CSV")
        return read_xlsx(archive, data)


def _refuse_other_office_files(data: bytes) -> None:
    """Refuse Word 97 documents and encrypted Office files, which use the same OLE container as XLS."""
    word_offset = _find_ole_stream(data, "WordDocument")
    workbook_offset = _find_ole_stream(data, "Workbook")
    # Either may be embedded in the other, and is then listed later.
    if word_offset >= 0 and not 0 <= workbook_offset < word_offset:
        raise InputError("is a Word 97 document; save it as DOCX or PDF")
    if _find_ole_stream(data, "EncryptedPackage") >= 0:
        raise InputError("is an Office file that needs a password; open it and save a copy without one")


def _find_ole_stream(data: bytes, name: str) -> int:
    """Return the offset at which an OLE container lists the stream `name`, or -1 if it has none."""
    return data.find(name.encode("utf-16-le") + b"\0\0")
