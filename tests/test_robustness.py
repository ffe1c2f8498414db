"""Any input gives a value or our own error, and what is too large is refused quickly."""

import contextlib
import math
import subprocess
import sys
import zipfile

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import rflimits
import workbooks
from rflimits import ceilings, units
from rflimits.inputs.transmitter import KEYS
from rflimits.tomlwrite import dumps
from support import COMMAND, DAY, EXAMPLES


def soup(words, most=8):
    pieces = st.sampled_from(words.split("|")) | st.text(max_size=2)
    return st.lists(pieces, max_size=most).map("".join)


QUANTITIES = soup("0|1|25|500|9e99|e-400|.|,|-|+|±|+/-|/| |~|to|(|)|dBm|dB|dBi|W|mW|MHz|GHz|cm|%|x|ERP|²|'|nan")
FORMULAS = soup("f|1|0|9|.5|e9|+|-|*|/|^|(|)|sqrt(|log10(|min(|,| ", 14)
HEADINGS = (
    "Mode|Radio|Frequency|Channel|Power (dBm)|Power (mW)|Power|EIRP (W)|Gain (dBi)|Gain|Ant 1 (dBi)|Port 1 (dBm)|"
    "Port 2 (mW)|Total (dBm)|Tune-up|Tolerance (dB)|Distance (cm)|Duty (%)|S at 20cm (W/m2)|Limit|Ratio|Safe distance (m)|"
)
CELLS = st.sampled_from(["900", "20", "2", "0", "", "-", "12±1", "1,500", "100 (20dBm)", "2 dBi"]) | QUANTITIES


@settings(max_examples=2000)
@given(QUANTITIES)
@example("1e-320 W ± 1e300")
@example("10²")
def test_unit_parsers(text):
    for name in dir(units):
        if name.startswith("parse_") and name != "parse_number":
            with contextlib.suppress(rflimits.InputError):
                value = getattr(units, name)(text)
                assert not math.isnan(value[0] if isinstance(value, tuple) else value)


@settings(max_examples=2000)
@given(FORMULAS, st.floats(1e-3, 1e6))
@example("sqrt(1,f)", 1.0)
@example("min(f)", 1.0)
def test_formula_parser(text, frequency_mhz):
    with contextlib.suppress(rflimits.InputError):
        assert 0 < rflimits.Formula(text)(frequency_mhz) < math.inf


@settings(max_examples=200)
@given(
    st.lists(st.sampled_from(HEADINGS.split("|")), max_size=4),
    st.lists(st.lists(CELLS, max_size=7), max_size=3),
    st.sampled_from(";\t"),
)
def test_table_reader_and_audit(tmp_path_factory, headings, rows, delimiter):
    from rflimits.cli.app import run

    path = tmp_path_factory.getbasetemp() / "fuzz.csv"
    lines = [["f (MHz)", "ERP (dBm)", *headings], *(["900", "20", *row] for row in rows)]
    path.write_bytes("\n".join(map(delimiter.join, lines)).encode(errors="replace"))
    for command in ("evaluate", "audit"):
        with pytest.raises(SystemExit) as ended:
            run([command, str(path), "-r", "fcc", "--format", "json"])
        assert ended.value.code in (0, 1, 2, 3)


@settings(max_examples=600)
@given(
    st.dictionaries(
        st.sampled_from(KEYS),
        CELLS | st.floats() | st.booleans() | st.integers() | st.lists(CELLS, max_size=2),
        max_size=3,
    )
)
def test_device_files(tmp_path_factory, keys):
    path = tmp_path_factory.getbasetemp() / "fuzz.toml"
    path.write_text(dumps({"transmitter": [{"frequency": 900, "power": "1 W", "gain": "0 dBi", **keys}]}), "utf-8")
    with contextlib.suppress(rflimits.InputError):
        assert rflimits.evaluate(rflimits.load_device(path), on=DAY).verdict in (
            None,
            "pass",
            "fail",
            "inconclusive",
            "exempt",
        )


@pytest.mark.parametrize("ending", [".xlsx", ".xls", ".ods", ".csv"])
@settings(max_examples=60)
@given(data=st.data())
def test_damaged_files(tmp_path_factory, ending, data):
    path = tmp_path_factory.getbasetemp() / f"damaged{ending}"
    whole = (
        EXAMPLES / "exhibit.csv"
        if ending == ".csv"
        else workbooks.save(path, {"S": [["f (MHz)", "EIRP (W)"], [900, 1]]})
    )
    content = whole.read_bytes()
    at = int(data.draw(st.floats(0, 1)) * len(content))
    path.write_bytes(content[:at] + data.draw(st.binary(max_size=8)) + content[at + data.draw(st.integers(0, 50)) :])
    with contextlib.suppress(rflimits.InputError):
        assert rflimits.load_device(path).transmitters


def sparse(path, size):
    with path.open("wb") as stream:
        stream.truncate(size)


def packed(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/a.xml", "w") as member,
    ):
        for _ in range(ceilings.UNPACKED_BYTES // 2**20 + 1):
            member.write(bytes(2**20))


def far_cell(path):
    import openpyxl

    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(path)


def repeated_cells(path):
    workbooks.save(path, {"S": [[1]]})
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(
                name, content.replace(b"<table:table-row", b'<table:table-row table:number-rows-repeated="999999999"')
            )


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory with setrlimit")
@pytest.mark.parametrize(
    ("name", "write", "words"),
    [
        ("a.csv", lambda path: sparse(path, ceilings.TABLE_BYTES + 1), "limit of 500 MiB"),
        ("a.toml", lambda path: sparse(path, ceilings.TOML_BYTES + 1), "limit of 10 MiB"),
        ("a.csv", lambda path: path.write_text("1\n" * (ceilings.TABLE_ROWS + 1)), "limit of 2000000 rows"),
        ("a.csv", lambda path: path.write_text("f (MHz),EIRP (W)" + ",x" * 100_000), "limit of 1000 columns"),
        ("a.csv", lambda path: path.write_text("f (MHz),EIRP (W)\n900," + "1" * 100_000), "too long for a value"),
        ("a.xlsx", packed, "unpacks to more than"),
        ("a.xlsx", far_cell, "1048576 rows by 16384 columns"),
        ("a.ods", repeated_cells, "999999999 rows"),
        ("a.toml", lambda path: path.write_text("a = " + "[" * 100_000), "nested more than 20"),
        ("a.toml", lambda path: path.write_text("a." * 500_000 + "a = 1"), "nested more than 20"),
    ],
)
def test_stated_limits_under_a_cap_on_memory_and_time(tmp_path, monkeypatch, name, write, words):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (600 * 2**20,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))

    write(tmp_path / name)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    done = subprocess.run(
        [*COMMAND, "evaluate", tmp_path / name], capture_output=True, text=True, preexec_fn=cap, check=False
    )
    assert (done.returncode, words in done.stderr) == (2, True), done.stderr
