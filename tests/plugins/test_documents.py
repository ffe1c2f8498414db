"""The readers of PDF, DOCX, HTML and text."""

import contextlib
import io
import sys
import tomllib
import zipfile
import zlib
from base64 import a85encode
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import documents
import rflimits
import rflimits_documents
import rflimits_workbooks
from documents import LEFT, PAGE, UP
from rflimits_documents import ceilings
from support import DATA, EXAMPLES

READERS = {r.name: r for plugin in (rflimits_documents, rflimits_workbooks) for r in plugin.rflimits_readers()}
CASES = tomllib.loads((Path(__file__).parent / "cases" / "documents.toml").read_text("utf-8"))
TABLE = [["Mode", "Power (dBm)", "Gain (dBi)"], ["b", "17.5", "-2"], ["g", "16.0", "3"]]
SENTENCE = "The device is kept at least 20 cm from the body of any person who is near it."


def read(data):
    [reader] = [reader for reader in READERS.values() if reader.accepts(data)]
    return reader.read(data)


def parts(sheets):
    return [[line for [line] in sheet.rows] if sheet.prose else sheet.rows for sheet in sheets]


def drawn(draw):
    from reportlab.pdfgen.canvas import Canvas

    canvas = Canvas(stream := io.BytesIO())
    canvas.setFontSize(10)
    draw(canvas)
    canvas.save()
    return stream.getvalue()


@pytest.mark.parametrize("write", [documents.pdf, documents.docx, documents.html])
def test_prose_and_tables_come_in_order_with_merges_and_powers(write):
    table = [["Band", "Power", LEFT, "S (mW/cm^{2})"], [UP, "dBm", "mW", UP], ["HF", "20", "100", "180/f^{2}"]]
    assert parts(read(write("Results", table, "1.31 x 10^{-2} W", TABLE))) == [
        ["Results"],
        [
            ["Band", "Power", "Power", "S (mW/cm^2)"],
            ["Band", "dBm", "mW", "S (mW/cm^2)"],
            ["HF", "20", "100", "180/f^2"],
        ],
        ["1.31 x 10^-2 W"],
        TABLE,
    ]


@pytest.mark.parametrize(
    ("reader", "case"), [pytest.param(kind, case, id=case["name"]) for kind in ("text", "html") for case in CASES[kind]]
)
def test_cases(reader, case):
    assert parts(READERS[reader].read(case["text"].encode())) == case["parts"]


@pytest.mark.parametrize("case", CASES["table"], ids=lambda case: case["name"])
def test_a_table_is_not_taken_for_a_document(case):
    assert not any(reader.accepts(case["text"].encode()) for reader in READERS.values())


def test_no_table_of_ours_is_taken_for_a_document():
    for path in (*DATA.glob("*.csv"), *EXAMPLES.glob("*.csv")):
        assert not READERS["text"].accepts(path.read_bytes())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_text_in_any_encoding(encoding):
    text = f"{SENTENCE}\r\n" * 6 + "\fPower\t12 ± 1\r\nGain\t2\r\n"
    last = read(text.encode(encoding))[-1]
    assert (last.name, last.rows) == ("page 2, table 1", [["Power", "12 ± 1"], ["Gain", "2"]])


def test_a_stray_byte_does_not_garble_the_rest():
    [sheet] = read(f"{SENTENCE} 1 mW/cm²\n".encode() * 6 + b"\xe9")
    assert (sheet.rows[0][0].endswith("cm²"), "Stray bytes" in sheet.notes[0]) == (True, True)


@pytest.mark.parametrize("rules", [(), ("LINEBELOW",), ("INNERGRID", "LINEABOVE", "LINEBELOW"), ("BOX",)])
def test_tables_with_few_rules_or_none(rules):
    assert parts(read(documents.pdf(SENTENCE, TABLE, SENTENCE, rules=rules))) == [[SENTENCE], TABLE, [SENTENCE]]


def test_rows_that_only_line_up_inside_ruled_columns():
    table = [["Range", "E", "H"], ["1-10\n10-400", "87\n28", "0.73\n0.073"]]
    assert parts(read(documents.pdf(table))) == [[table[0], ["1-10", "87", "0.73"], ["10-400", "28", "0.073"]]]


def test_a_word_or_number_broken_by_a_narrow_column_is_mended():
    table = [["Distance (cm)", "Output per port", "S"], ["20", "1", "0.00123456"]]
    assert parts(read(documents.pdf(table, widths=[41, 40, 38]))) == [
        [["Distance (cm)", "Output\nper port", "S"], ["20", "1", "0.00123456"]]
    ]


def test_borders_watermarks_and_running_headers_do_not_part_a_table():
    def decorate(canvas, document):
        canvas.rect(10, 10, 575, 820)
        canvas.drawString(40, 810, "Example Laboratory")
        canvas.drawString(40, 30, f"Page {document.page} of 3")
        canvas.rotate(45)
        canvas.drawString(650, 400, "DRAFT COPY")
        canvas.rotate(-45)

    sheets = read(documents.pdf("Cover", PAGE, TABLE, PAGE, TABLE[1:], decorate=decorate))
    assert [sheet.name for sheet in sheets] == ["page 1", "page 2, table 1", "page 3, table 1"]
    assert parts(sheets) == [["Example Laboratory", "Cover", "Page 1 of 3"], TABLE, TABLE[1:]]


@pytest.mark.parametrize("turn", [90, 270])
def test_a_page_printed_sideways(turn):
    def draw(canvas):
        canvas.translate(300, 400)
        canvas.rotate(turn)
        for y, row in enumerate(TABLE):
            for x, cell in enumerate(row):
                canvas.drawString(80 * x, -14 * y, cell)

    assert parts(read(drawn(draw))) == [TABLE]


def test_faked_bold_and_a_label_between_the_lines_of_its_value():
    def draw(canvas):
        for x, y, text in [(50, 700, "Gain:"), (50.3, 700, "Gain:"), (150, 700, "11 dBi"), (150.3, 700, "11 dBi")]:
            canvas.drawString(x, y, text)
        for x, y, text in [(150, 684, "2412 MHz"), (50, 678, "Frequency:"), (150, 672, "5180 MHz")]:
            canvas.drawString(x, y, text)

    assert parts(read(drawn(draw))) == [[["Gain:", "11 dBi"], ["Frequency:", "2412 MHz\n5180 MHz"]]]


def test_a_no_copy_flag_is_noted_and_a_password_is_refused():
    from reportlab.lib.pdfencrypt import StandardEncryption

    [sheet] = read(documents.pdf(TABLE, encrypt=StandardEncryption("", "owner", canCopy=0)))
    assert (sheet.rows, "no-copy" in sheet.notes[0]) == (TABLE, True)
    with pytest.raises(rflimits.InputError, match="needs a password"):
        read(documents.pdf(TABLE, encrypt=StandardEncryption("secret")))


def test_a_scan_is_refused_and_a_picture_is_noted():
    from PIL import Image

    def scan(canvas):
        canvas.drawInlineImage(Image.new("L", (8, 8)), 0, 0, 590, 840)
        canvas.drawString(40, 30, "Page 1")
        canvas.showPage()

    with pytest.raises(rflimits.InputError, match="is a scan"):
        read(drawn(scan))
    sheets = read(drawn(lambda canvas: (scan(canvas), canvas.drawString(40, 700, SENTENCE))))
    assert sheets[0].notes == ("Pictures on page 1 were not read.",)


def word_xml(body):
    namespaces = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
    return zipped("word/document.xml", f"<w:document {namespaces}><w:body>{body}</w:body></w:document>")


def zipped(name, content):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, content)
    return stream.getvalue()


def test_word_shows_accepted_changes_symbols_and_tabbed_forms():
    [sheet] = read(
        word_xml(
            "<w:p><w:r><w:t>Gain:</w:t><w:tab/><w:tab/><w:noBreakHyphen/></w:r><w:del><w:r><w:delText>9</w:delText></w:r></w:del>"
            "<w:ins><w:r><w:t>2 dBi</w:t></w:r></w:ins><w:r><w:rPr><w:vanish/></w:rPr><w:t>hidden</w:t></w:r></w:p>"
            '<w:sdt><w:sdtContent><w:p><w:r><w:t>Power:</w:t><w:tab/><w:t>5</w:t><w:sym w:font="Symbol" w:char="F0B1"/><w:t>1 </w:t></w:r>'
            '<w:r><w:rPr><w:rFonts w:ascii="Symbol"/></w:rPr><w:t>m</w:t></w:r><w:r><w:t>W</w:t></w:r></w:p></w:sdtContent></w:sdt>'
        )
    )
    assert sheet.rows == [["Gain:", "-2 dBi"], ["Power:", "5±1 μW"]]
    assert "tracked changes" in sheet.notes[0]


def test_nothing_linked_is_loaded(tmp_path):
    (secret := tmp_path / "other.txt").write_text("elsewhere")
    entity = f'<!DOCTYPE d [<!ENTITY e SYSTEM "{secret.as_uri()}">]>'
    word = zipped("word/document.xml", f'{entity}<d xmlns="w"><p><r><t>here&e;</t></r></p></d>')
    page = f'<html><body>here<iframe src="{secret.as_uri()}"></iframe><object data="{secret}"></object>'.encode()
    assert parts(read(word)) == parts(read(page)) == [["here"]]


def inflating_pdf(filters=b"/FlateDecode", encode=bytes):
    packed = encode(zlib.compress(bytes(ceilings.UNPACKED_BYTES + 1), 1))
    return (
        b"%PDF-1.4\n1 0 obj\n<</Type/Catalog/Pages 2 0 R>>\nendobj\n2 0 obj\n<</Type/Pages/Kids[3 0 R]/Count 1>>\nendobj\n"
        b"3 0 obj\n<</Type/Page/MediaBox[0 0 9 9]/Contents 4 0 R>>\nendobj\n"
        + b"4 0 obj\n<</Filter[%s]/Length %d>>\nstream\n%s\nendstream\nendobj\n" % (filters, len(packed), packed)
        + b"trailer\n<</Root 1 0 R>>\n%%EOF"
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("write", "words"),
    [
        (lambda: drawn(lambda canvas: [canvas.showPage() for _ in range(ceilings.PAGES + 1)]), "limit of 500 pages"),
        (inflating_pdf, "limit of 50 MiB"),
        (lambda: inflating_pdf(b"/ASCII85Decode/FlateDecode", lambda data: a85encode(data) + b"~>"), "limit of 50 MiB"),
        (lambda: inflating_pdf(b"/AHx/Fl", lambda data: data.hex().encode() + b">"), "limit of 50 MiB"),
        (lambda: b"<table>" + b"<tr><td>1<td>2" * 500_001, "limit of 1000000 table cells"),
        (lambda: word_xml("<w:tc></w:tc>" * 1_000_001), "limit of 1000000 table cells"),
        (lambda: f"{SENTENCE}\n".encode() * 30_000, "document beyond the limit of 2 MiB"),
        (lambda: zipped("word/document.xml", bytes(ceilings.UNPACKED_BYTES + 1)), "limit of 50 MiB"),
        (lambda: b"<table><tr><td colspan=999999999>a<td>b</table>", "limit of 1000 columns"),
        (lambda: b"<div>" * 5000 + b"a", "too deeply nested"),
        (lambda: documents.pdf(TABLE)[:400], "damaged PDF"),
        (lambda: word_xml("<w:p>")[:-30], "damaged DOCX"),
        (lambda: word_xml(""), "holds no text"),
        (lambda: b"{\\rtf1 text}", "RTF document; save it as DOCX"),
        (lambda: b"\xd0\xcf\x11\xe0" + "WordDocument\0".encode("utf-16-le"), "Word 97 document"),
        (lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage\0".encode("utf-16-le"), "needs a password"),
    ],
)
def test_refusals(write, words):
    with pytest.raises(rflimits.InputError, match=words):
        read(write())


def test_a_missing_extra_names_the_command(monkeypatch):
    monkeypatch.delitem(sys.modules, "rflimits_documents.word", raising=False)
    monkeypatch.setitem(sys.modules, "lxml", None)
    with pytest.raises(rflimits.InputError, match=r'pip install "\.\[documents\]"'):
        read(word_xml(""))


def assert_read_or_refused(reader, data):
    with contextlib.suppress(rflimits.InputError):
        for sheet in READERS[reader].read(data):
            assert all(isinstance(cell, str) for row in sheet.rows for cell in row)
            assert not sheet.prose or {len(row) for row in sheet.rows} == {1}


@pytest.mark.slow
@pytest.mark.parametrize("reader", ["text", "html"])
@given(
    st.lists(
        st.sampled_from(
            [
                *"\n\n\t|:$^{}\\\f1a=\u200b",
                "   ",
                "   ",
                "2.5",
                "Gain",
                "---",
                "<table>",
                "</table>",
                "<tr>",
                "<td>",
                "<pre>",
            ]
        )
        | st.sampled_from(
            ["<td rowspan=3 colspan=2>", "<sup>", "</sup>", "\\frac", "**", "<select>", "<caption>", "&#0;"]
        ),
        max_size=60,
    )
)
def test_any_markup(reader, pieces):
    assert_read_or_refused(reader, "".join(pieces).encode())


@pytest.mark.slow
@settings(max_examples=100)
@given(
    st.lists(st.tuples(st.integers(0, 12), st.integers(0, 20), st.sampled_from([5, 10]), st.text("a1. :", max_size=4)), min_size=1, max_size=30),
    st.lists(st.tuples(*[st.integers(0, 4)] * 4), max_size=8),
)  # fmt: skip
@example([(0, 0, 5, ""), (2, 10, 5, "")], [(0, 0, 2, 2), (0, 2, 2, 1), (1, 1, 2, 3)])  # boxes that overlap
def test_any_page_keeps_all_its_figures(texts, boxes):
    def draw(canvas):
        for x, y, width, height in boxes:
            canvas.rect(100 + 60 * x, 400 + 20 * y, 60 * width, 20 * height)
        canvas.drawString(100, 700, "Title")
        for number, (x, y, size, text) in enumerate(texts):
            canvas.setFontSize(size)
            canvas.drawString(100 + 30 * x, 400 + 4 * y, text + "BCDEFGHIJKLMNOPQRSUVWXYZbcdfgh"[number])

    found = "".join(cell for sheet in read(drawn(draw)) for row in sheet.rows for cell in row)
    assert set("BCDEFGHIJKLMNOPQRSUVWXYZbcdfgh"[: len(texts)]) <= set(found)


@pytest.mark.slow
@pytest.mark.parametrize("reader", ["pdf", "docx"])
@settings(max_examples=60)
@given(st.floats(0, 1), st.binary(max_size=8), st.integers(0, 50))
def test_damaged_files(reader, share, put, cut):
    whole = documents.pdf(TABLE, pageCompression=0, invariant=1) if reader == "pdf" else word_xml("<w:p/>" * 9)
    at = int(share * len(whole))
    assert_read_or_refused(reader, whole[:at] + put + whole[at + cut :])


def test_the_filled_fields_of_a_pdf_form_are_read_in_their_places():
    def draw(canvas):
        for y, label, value in [(700, "Frequency (MHz):", "2440"), (675, "Power (dBm):", "33"), (650, "Gain (dBi):", "-6.5")]:  # fmt: skip
            canvas.drawString(50, y, label)
            canvas.acroForm.textfield(value=value, x=200, y=y - 5, width=90, height=18)
        canvas.drawString(50, 625, "Tier:")
        canvas.acroForm.choice(value="Public", options=["Public", "Workers"], x=200, y=620, width=90, height=18)
        canvas.drawString(50, 600, "Mobile:")
        canvas.acroForm.checkbox(checked=True, x=200, y=597, size=14)
        canvas.acroForm.textfield(value="99", x=400, y=695, annotationFlags="hidden")

    assert parts(read(drawn(draw))) == [
        [["Frequency (MHz):", "2440"], ["Power (dBm):", "33"], ["Gain (dBi):", "-6.5"], ["Tier:", "Public"], ["Mobile:", "☒"]]
    ]  # fmt: skip


@pytest.mark.parametrize("form", ['<p>Gain: 2 dBi<img src="{}"></p>', f"{SENTENCE}\n" * 6 + "Gain: 2 dBi![chart]({})"])
def test_embedded_pictures_do_not_count_against_the_size(monkeypatch, form):
    monkeypatch.setattr(ceilings, "UNPACKED_BYTES", 2**20)
    picture = "data:image/png;base64," + "A" * 12 * 2**20
    assert parts(read(form.format(picture).encode()))[0][-1] == "Gain: 2 dBi"


def test_a_long_table_under_sentences_is_still_a_table():
    text = f"{SENTENCE}\n" * 6 + "Frequency (MHz)\tEIRP (W)\n" + "2412.125\t0.125\n" * 150_000
    assert not READERS["text"].accepts(text.encode())


def test_a_decimal_comma_under_a_sentence_with_a_comma_does_not_make_csv():
    text = f"{SENTENCE}\n" * 20 + "Reference levels, unperturbed\n28 0,073 0 2\n"
    assert READERS["text"].accepts(text.encode())
