"""Any table, form or exhibit gives an answer or a clear error."""

import contextlib
import csv
import io
import tomllib
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import documents
import rflimits
from rflimits.inputs.devicefile import read_device
from rflimits_tables.converting import device_document
from rflimits_tables.reading import read_table

pytestmark = pytest.mark.slow


def soup(words, most=8):
    pieces = st.sampled_from(words.split("|")) | st.text(max_size=2)
    return st.lists(pieces, max_size=most).map("".join)


QUANTITIES = soup(
    "0|1|25|500|9e99|e-400|.|,|-|+|±|+/-|/|:|<|=| |~|to|(|)|dBm|dB|dBi|W|mW|MHz|GHz|cm|%|x|ERP|²|'|nan|\n"
)
HEADINGS = (
    "Mode|Radio|Frequency|Channel|Power (dBm)|Power (mW)|Power|EIRP (W)|Gain (dBi)|Gain|Ant 1 (dBi)|Port 1 (dBm)|"
    "Port 2 (mW)|Total (dBm)|Tune-up|Tolerance (dB)|Distance (cm)|Duty (%)|S at 20cm (W/m2)|Limit|Ratio|Safe distance (m)|"
    "E (V/m)|Result|Carriers|Power per chain (dBm)|NTX|Frame power (dBm)|Level (dBuV/m) at 3 m|Simultaneous|"
)
CELLS = st.sampled_from(["900", "20", "2", "0", "", "-", "12±1", "1,500", "100 (20dBm)", "2 dBi"]) | QUANTITIES
CASES = [
    case
    for name in ("layouts", "notations", "documents")
    for case in tomllib.loads((Path(__file__).parent / f"cases/table-{name}.toml").read_text("utf-8")).values()
]
GRIDS = [
    list(csv.reader(io.StringIO(case["text"])))
    if "text" in case
    else [line.split("|") for part in case["parts"] for line in part.splitlines()]
    for case in CASES
]


@settings(max_examples=100)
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


@settings(max_examples=300)
@given(st.data())
def test_a_damaged_layout_is_refused_or_converts_to_a_device_file(data):
    rows = [list(row) for grid in data.draw(st.lists(st.sampled_from(GRIDS), min_size=1, max_size=2)) for row in grid]
    for row in data.draw(st.lists(st.sampled_from([row for row in rows if row]), max_size=3)):
        row[data.draw(st.integers(0, len(row) - 1))] = data.draw(CELLS | st.sampled_from(HEADINGS.split("|")))
    stream = io.StringIO()
    csv.writer(stream, escapechar="\\").writerows(rows)
    padded = [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]
    content = documents.html("Report", padded) if data.draw(st.booleans()) else stream.getvalue().encode()
    table = None
    with contextlib.suppress(rflimits.InputError):
        table = read_table(content, strict=data.draw(st.booleans()))
    if table:
        converted = read_device(device_document(table)[0])
        assert len(converted.transmitters) >= len(table.device.transmitters)
