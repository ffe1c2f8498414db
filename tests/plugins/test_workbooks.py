"""The workbook reader, on files that programs other than Excel write."""

import io
import re
import tracemalloc
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

import rflimits
import workbooks
from rflimits_workbooks import rflimits_readers

[READER] = rflimits_readers()
UNSAVED = "#formula with no saved result"
TABLE = [["Frequency (MHz)", "Power (dBm)", "Gain (dBi)"], [900, 36, 0]]


def rows(data, sheet=0):
    return [list(row) for row in READER.read(data)[sheet].rows]


def written(fill):
    with xlsxwriter.Workbook(stream := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet("S")
        for number, row in enumerate(TABLE):
            sheet.write_row(number, 0, row)
        fill(book, sheet)
    return stream.getvalue()


def edited(data, part, change):
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name in source.namelist():
            content = source.read(name)
            archive.writestr(name, change(content) if part in name else content)
    return stream.getvalue()


def with_cell(cell, calculated=True):
    """The table, with this XML for its power."""
    data = edited(written(lambda *_: None), "sheet1", lambda xml: xml.replace(b'<c r="B2"><v>36</v></c>', cell))
    return edited(data, "workbook.xml", lambda xml: xml.replace(b' fullCalcOnLoad="1"', b"")) if calculated else data


def prefixed(xml):
    return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")


def placeless(xml):
    return re.sub(rb' r="\w+"', b"", xml)


def test_a_formula_that_was_never_calculated_is_not_zero(tmp_path):
    (tmp_path / "t.xlsx").write_bytes(written(lambda _, sheet: sheet.write_formula("B2", "=33+3")))
    with pytest.raises(rflimits.InputError, match="no saved result"):
        rflimits.load_device(tmp_path / "t.xlsx")


@pytest.mark.parametrize("dress", [bytes, prefixed, placeless])
@pytest.mark.parametrize(
    ("cell", "calculated", "shown"),
    [
        (b'<c r="B2"><f>33+3</f><v>0</v></c>', False, UNSAVED),
        (b'<c r="B2"><f>33+3</f><v>36</v></c>', False, 36),
        (b'<c r="B2"><f>1/2</f><v>0.5</v></c>', False, 0.5),
        (b'<c r="B2"><f>3-3</f><v>0</v></c>', True, 0),
        (b'<c r="B2"><f>33+3</f></c>', True, UNSAVED),
        (b'<c r="B2"><f>33+3</f><v/></c>', True, UNSAVED),
        (b'<c r="B2"><f t="shared" si="0"/></c>', True, UNSAVED),
        (b'<c r="B2" t="str"><f>""</f><v></v></c>', True, ""),
        (b'<c r="B2" t="str"><f>A1</f><v></v></c>', False, UNSAVED),
        (b'<c t="e" r="B2"><f>1/0</f><v>#DIV/0!</v></c>', True, "#DIV/0!"),
    ],
)
def test_formulas(dress, cell, calculated, shown):
    assert rows(edited(with_cell(cell, calculated), "sheet1", dress))[1] == [900, shown, 0]


def test_an_array_formula_leaves_its_whole_range_uncalculated():
    data = written(lambda _, sheet: sheet.write_array_formula("B2:B3", "{=A2:A3/25}"))
    assert [row[1] for row in rows(data)[1:]] == [UNSAVED, UNSAVED]


def test_uncalculated_formulas_in_older_formats(tmp_path):
    book = xlwt.Workbook()
    book.add_sheet("S").write(0, 0, xlwt.Formula("33+3"))
    book.save(stream := io.BytesIO())
    assert rows(stream.getvalue()) == [[UNSAVED]]
    ods = workbooks.save(tmp_path / "t.ods", {"S": [["", 1]]}).read_bytes()
    formula = b'<table:table-cell table:formula="of:=33+3"/>'
    assert rows(edited(ods, "content", lambda xml: xml.replace(b"<table:table-cell/>", formula))) == [[UNSAVED, 1]]


@pytest.mark.parametrize("dress", [bytes, prefixed, placeless])
def test_formats_that_say_something(dress):
    def fill(book, sheet):
        for column, code in enumerate(["0%", '0.0" GHz"', '0"%"', "0.00", r"yyyy\-mm\-dd"]):
            sheet.write(2, column, 45000 if "y" in code else 0.25, book.add_format({"num_format": code}))

    shown = rows(edited(written(fill), "sheet1", dress))[2]
    assert shown == [(25, "%"), (0.25, "GHz"), (0.25, "%"), 0.25, "2023-03-15"]


def test_empty_formatted_cells_take_no_room():
    def fill(book, sheet):
        for place in ("XFD1", "XFD1048576"):
            sheet.write_blank(place, None, book.add_format({"num_format": "0%"}))

    assert rows(written(fill)) == TABLE


@pytest.mark.parametrize("ending", [".xlsx", ".ods"])
def test_a_wide_sheet_is_left_out_and_named(tmp_path, ending):
    wide = [list(range(1200))]
    [sheet] = READER.read(workbooks.save(tmp_path / f"t{ending}", {"Log": wide, "S": TABLE}).read_bytes())
    assert (list(sheet.rows), "'Log' was not read" in sheet.notes[0]) == (TABLE, True)
    with pytest.raises(rflimits.InputError, match="limit of 1000 columns"):
        READER.read(workbooks.save(tmp_path / f"t{ending}", {"Log": wide}).read_bytes())


def test_a_cell_far_to_the_right_is_named():
    [sheet] = READER.read(written(lambda _, sheet: sheet.write("XFD1", "x")))
    assert (list(sheet.rows), "were not read" in sheet.notes[0]) == (TABLE, True)


@pytest.mark.slow
def test_a_cell_far_below_keeps_its_place_and_takes_little_memory():
    def fill(book, sheet):
        sheet.merge_range("A4:B4", "both")
        sheet.write("Z1048576", 0.5, book.add_format({"num_format": "0%"}))

    data = written(fill)
    tracemalloc.start()
    found = READER.read(data)[0].rows
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (found[:2], found[3], len(found), found[-1][25]) == (TABLE, ["both", "both"], 1048576, (50, "%"))
    assert peak < 30 * 2**20


def test_hidden_sheets_and_charts():
    book = openpyxl.Workbook()
    book.create_sheet("Old").sheet_state = "hidden"
    book.create_chartsheet("Chart")
    book.save(stream := io.BytesIO())
    assert [(sheet.name, sheet.hidden) for sheet in READER.read(stream.getvalue())] == [("Sheet", False), ("Old", True)]


@pytest.mark.parametrize("member", ["word/document.xml", "exhibit.pdf", "ppt/presentation.xml"])
def test_other_archives_are_left_to_other_readers(member):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr(member, "text")
    assert not READER.accepts(stream.getvalue())


def test_an_elapsed_time_runs_past_24_hours(tmp_path):
    days = [0.25 / 60, 1 + 2 / 24 + 5 / 86400]
    shown = ["0:06:00", "26:00:05"]
    in_xlsx = written(lambda book, sheet: sheet.write_row(2, 0, days, book.add_format({"num_format": "[h]:mm:ss"})))
    assert rows(in_xlsx)[2][:2] == shown
    sheet = (book := xlwt.Workbook()).add_sheet("S")
    for column, value in enumerate(days):
        sheet.write(0, column, value, xlwt.easyxf(num_format_str="[h]:mm:ss"))
    book.save(stream := io.BytesIO())
    assert rows(stream.getvalue()) == [shown]
    ods = workbooks.save(tmp_path / "t.ods", {"S": [["", 1]]}).read_bytes()
    cell = b'<table:table-cell office:value-type="time" office:time-value="PT26H00M05S"/>'
    assert rows(edited(ods, "content", lambda xml: xml.replace(b"<table:table-cell/>", cell))) == [[shown[1], 1]]


@pytest.mark.parametrize("member", ["content.xml", "encrypted-package"])
def test_a_locked_ods_is_refused_for_its_password(member):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:file-entry><manifest:encryption-data/>")
        archive.writestr(member, bytes(range(256)))
    assert READER.accepts(stream.getvalue())
    with pytest.raises(rflimits.InputError, match="needs a password"):
        READER.read(stream.getvalue())
