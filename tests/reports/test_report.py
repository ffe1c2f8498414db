"""Each format of a report: figures and users' text are read back out of it."""

import os
import re
import shutil
import subprocess

import docx
import pypdf
import pytest

import rflimits
from report_text import assert_in_order, page_text, text_of
from rflimits.files.toml import dumps
from support import DAY, EXAMPLES, missing_service, process

ENDINGS = ["pdf", "docx", "html"]
HOSTILE = '<script>alert(1)</script> #panic("x") $a^{$ *b* _c @d \\ {{7*7}} Größe Тест'


pytestmark = pytest.mark.slow


@pytest.fixture
def report(cli, tmp_path):
    def write(ending, source, options=""):
        if isinstance(source, dict):
            (tmp_path / "device.toml").write_text(dumps(source), "utf-8")
            source = tmp_path / "device.toml"
        outcome = cli(f"report --on {DAY} -o exhibit.{ending} {options}", source)
        return outcome.status, tmp_path / f"exhibit.{ending}"

    return write


def radio(**keys):
    return {"frequency": "2450 MHz", "power": "20 dBm", "gain": "0 dBi", "distance": "20 cm", **keys}


@pytest.mark.parametrize("ending", ENDINGS)
def test_the_figures_are_there_in_order(report, ending):
    details = {"model": "AP-1", "applicant": "Acme", "number": "R-7", "identifiers": {"FCC ID": "XXXAP1"}}
    radios = [
        radio(name="Low", radio="a", frequency="2412-2462", power="23.9987 dBm", gain="6.18 dBi", distance="25 cm"),
        radio(name="High", radio="b", frequency="5180-5240", power="22.2982 dBm", gain="8.01 dBi", distance="25 cm"),
    ]
    status, path = report(ending, {"name": "Router", "report": details, "transmitter": radios})
    text = text_of(path)
    assert status == 0
    assert_in_order(
        text,
        [
            *("Router", "AP-1", "FCC ID XXXAP1", "Acme", "R-7", "PASS", "United States FCC 47 CFR 1.1310 26.94 5.69"),
            *("user manual: 25 cm", "None (free space)", "3 Method", "47 CFR 1.1310(e)(1), Table 1", "f/1500"),
            *("Low 2412 1042 25 cm 0.1327 1 0.1327", "0.1327 + 0.1367 = 0.2694", "SAR-based exemption", "Figure 2"),
            *("Warnings and sources", f"rflimits {rflimits.__version__}", rflimits.edition("fcc@2020").revision),
        ],
    )
    assert "Laboratory" not in text


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("use", ["mobile", "fixed"])
def test_users_text_stays_text(report, tmp_path, ending, use):
    keys = ("name", "address", "accreditation", "signatures", "statement")
    (tmp_path / "lab.toml").write_text(dumps(dict.fromkeys(keys, HOSTILE)), "utf-8")
    radios = [radio(name=HOSTILE, radio="$\\bad{$"), radio(name="a\x07b f^2")]
    _, path = report(ending, {"name": HOSTILE, "use": use, "transmitter": radios}, "-r fcc --lab lab.toml")
    text = text_of(path)
    assert text.replace(" ", "").count(HOSTILE.replace(" ", "")) >= len(keys) + 3
    assert "a\ufffdb f^2" in text


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_site_has_its_maps(report, ending):
    status, path = report(ending, EXAMPLES / "sites" / "roof.toml", "-r fcc")
    assert status == 0
    assert_in_order(text_of(path), ["Figure 1. Plan at a height", "under FCC 47 CFR 1.1310", "Figure 2. Section"])


def test_exponents_are_raised(report):
    device = {"transmitter": [radio()]}
    assert "0.02619\xa0f<sup>0.6834</sup>" in report("html", device, "-r ised")[1].read_text("utf-8")
    tables = docx.Document(report("docx", device, "-r ised")[1]).tables
    runs = (run for table in tables for row in table.rows for cell in row.cells for run in cell.paragraphs[0].runs)
    assert "0.6834" in [run.text for run in runs if run.font.superscript]


def test_a_station_on_every_band_fits_one_page(cli, tmp_path):
    station = "--bands 160m-70cm --power 100W --gain 0dBd --duty SSB --loss '50 ft LMR-400' --distance 20ft"
    cli(f"report {station} -r fcc --tier all -o r.pdf --lab", EXAMPLES / "lab" / "lab.toml")
    assert len(pypdf.PdfReader(tmp_path / "r.pdf").pages) == 1


def test_long_tables_repeat_their_headings_and_pages_are_numbered(report):
    device = {"transmitter": [radio(name=f"Mode {n} end", radio=f"r{n % 3}", power=f"{n / 5} dBm") for n in range(60)]}
    pages = [
        " ".join(page.extract_text().split()) for page in pypdf.PdfReader(report("pdf", device, "-r fcc")[1]).pages
    ]
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
        assert page.count(" end ") < 9 or "Transmitter" in page
    assert all(" ".join(pages).count(f"Mode {n} end") >= 2 for n in range(60))
    document = docx.Document(report("docx", device, "-r fcc")[1])
    assert all("tblHeader" in table.rows[0]._tr.xml for table in document.tables if len(table.columns) > 2)
    assert "NUMPAGES" in document.sections[0].footer._element.xml


def test_html_is_self_contained_and_repeatable(report):
    path = report("html", EXAMPLES / "lte-module.toml")[1]
    again = path.with_name("again.html")
    process("report", EXAMPLES / "lte-module.toml", "--on", DAY, "-o", again)
    assert path.read_bytes() == again.read_bytes()
    assert set(re.findall(r'(?:src|href)="(\w+):', path.read_text("utf-8"))) == {"data"}


def test_html_in_a_real_browser(report, tmp_path):
    browser = (
        shutil.which("chromium") or shutil.which("chromium-browser") or missing_service("Chromium is not installed")
    )
    path = report("html", {"name": HOSTILE, "transmitter": [radio(name="x" * 150)]})[1]
    probe = """<script>onload = () => { document.title = "RESULT " + [
        document.scripts.length - 1,
        [...document.images].filter(image => !image.naturalWidth).length,
        [...document.querySelectorAll(".grid")].filter(grid => grid.scrollWidth > grid.clientWidth + 1).length,
    ] }</script>"""
    path.write_text(path.read_text("utf-8") + probe, "utf-8")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync"
    sandbox = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [
        browser,
        *flags.split(),
        *sandbox,
        f"--user-data-dir={tmp_path / 'profile'}",
        "--window-size=900,900",
        "--dump-dom",
    ]
    dom = subprocess.run([*command, path.as_uri()], capture_output=True, text=True, timeout=300, check=True).stdout
    assert "RESULT 0,0,0" in dom  # no script but ours, every picture drawn, no table clipped
    assert "0.01989" in page_text(dom)  # 100 mW at 20 cm


def test_an_input_is_never_overwritten_and_a_failure_leaves_nothing(cli, tmp_path):
    table = "frequency,power\n900,1 W EIRP\n"
    (tmp_path / "t.html").write_text(table)
    (tmp_path / "folder.html").mkdir()
    for output in ("t.html", "./t.html", "missing/x.html", "folder.html", "x.txt"):
        assert cli(f"report t.html -r fcc -o {output}").status == 2
    assert (sorted(p.name for p in tmp_path.iterdir()), (tmp_path / "t.html").read_text()) == (
        ["folder.html", "t.html"],
        table,
    )
