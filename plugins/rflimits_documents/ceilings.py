"""Limits on the size of what is read, set well above real use. docs/documents.md lists them."""

import re
from itertools import islice

from rflimits import InputError

PAGES = 500
UNPACKED_BYTES = 50 * 2**20  # of text, markup and drawing commands; pictures are never unpacked
TEXT_BYTES = 2 * 2**20  # longer plain text is a table
TABLE_COLUMNS = 1_000
TABLE_CELLS = 1_000_000  # in one table with its merged cells, and in all the tables of a file
RULINGS_ON_A_PAGE = 1_500  # more lines than this are a drawing


def refuse_unpacked(size: int) -> None:
    """Refuse a document whose content is too many bytes once it is decompressed."""
    if size > UNPACKED_BYTES:
        raise InputError(
            f"unpacks to more than the limit of {UNPACKED_BYTES // 2**20} MiB; save the pages that matter on their own"
        )


def refuse_too_many_cells(markup: bytes, start_tag: bytes) -> None:
    """Count the cells of a DOCX or HTML file by the pattern of their `start_tag`, which is far quicker than parsing."""
    if next(islice(re.finditer(start_tag, markup), TABLE_CELLS, None), None):
        raise InputError(f"has more than the limit of {TABLE_CELLS} table cells; save the table as CSV or XLSX")


def refuse_oversized(columns: int, cells: int) -> None:
    if columns > TABLE_COLUMNS or cells > TABLE_CELLS:
        raise InputError(f"has a table beyond the limit of {TABLE_COLUMNS} columns and {TABLE_CELLS} cells; split it")
