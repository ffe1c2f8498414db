"""A laboratory's own file."""

import io

import docx
import pypdf
import pytest
from PIL import Image

from report_text import assert_in_order, text_of
from rflimits import InputError
from rflimits_reports.lab import load_lab
from support import DAY, EXAMPLES


@pytest.fixture
def lab(tmp_path):
    def load(text):
        (tmp_path / "lab.toml").write_text(text, "utf-8")
        return load_lab(tmp_path / "lab.toml")

    return load


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('adress = "x"', "unknown key 'adress'. Did you mean 'address'?"),
        ('paper = "A3"', "paper: 'A3' is unknown"),
        ('logo = "missing.png"', "logo 'missing.png': cannot be read"),
        ('logo = "lab.toml"', "save it as PNG, JPEG or SVG"),
        ("signatures = 2", "signatures: expected text"),
        ('address = "1\\n2\\n3\\n4\\n5\\n6\\n7"', "address: there is room for 6 lines"),
        ("[[transmitter]]", "describes transmitters, not a laboratory"),
    ],
)
def test_a_mistake_is_named_with_its_place(lab, text, words):
    with pytest.raises(InputError, match=r"lab\.toml") as raised:
        lab(text)
    assert words in str(raised.value)


def test_lines_may_be_one_text_or_a_list(lab):
    assert lab('address = """\n  1 Road\n  Town\n"""').address == lab('address = ["1 Road", "Town"]').address
    assert lab('[lab]\npaper = "US Letter"').paper_mm == (215.9, 279.4)


@pytest.mark.parametrize(("name", "mode"), [("a.jpg", "CMYK"), ("a.gif", "P"), ("a.png", "LA"), ("a.bmp", "RGB")])
def test_a_logo_of_any_usual_kind_keeps_its_shape(lab, tmp_path, name, mode):
    Image.new(mode, (400, 50)).save(tmp_path / name)
    logo = lab(f'logo = "{name}"').logo
    assert (logo.width_mm, logo.height_mm) == pytest.approx((58, 7.25))
    assert Image.open(io.BytesIO(logo.png)).format == "PNG"


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["pdf", "docx", "html"])
def test_the_letterhead_and_empty_lines_are_in_each_format(cli, tmp_path, ending):
    path = tmp_path / f"r.{ending}"
    cli(f"report --on {DAY} -r fcc -o", path, EXAMPLES / "ble-tag.toml", "--lab", EXAMPLES / "lab" / "lab.toml")
    assert_in_order(
        text_of(path),
        ["Example Test Laboratory", "1 Sample Street", "certificate number", "EXEMPT", "Prepared by", "Approved by"],
    )


@pytest.mark.slow
def test_the_paper_comes_from_the_file_that_the_environment_names(cli, tmp_path, monkeypatch):
    (tmp_path / "lab.toml").write_text('paper = "letter"')
    monkeypatch.setenv("RFLIMITS_LAB", "lab.toml")
    for ending in ("pdf", "docx", "html"):
        cli(f"report -r fcc -o r.{ending}", EXAMPLES / "ble-tag.toml")
    assert list(pypdf.PdfReader(tmp_path / "r.pdf").pages[0].mediabox) == pytest.approx([0, 0, 612, 792])
    assert docx.Document(tmp_path / "r.docx").sections[0].page_height.inches == pytest.approx(11)
    assert "size: 215.9mm 279.4mm" in (tmp_path / "r.html").read_text("utf-8")
    assert "signature" not in text_of(tmp_path / "r.pdf")
