import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import documents
from rflimits_audit.limits.tables import limit_tables
from rflimits_audit.sums import check_equations
from rflimits_tables.blocks import Place, SheetLine
from support import DATA, DAY, EXAMPLES

HEAD = ("Frequency (MHz)", "Power (dBm)", "Gain (dBi)", "Distance (cm)")


def cases(*names):
    texts = ((Path(__file__).parent / "cases" / f"{name}.toml").read_text("utf-8") for name in names)
    found = [case for text in texts for case in tomllib.loads(text)["case"]]
    return pytest.mark.parametrize("case", found, ids=lambda case: case["name"])


def described(parts):
    tables = (part.replace("HEAD", "|".join(HEAD)) for part in parts)
    return [[line.split("|") for line in part.splitlines()] if "|" in part else part for part in tables]


def assert_audited(cli, path, case):
    expected, arguments = case.get("findings", []), ("audit", path, case.get("options", ""))
    outcome = cli(*arguments, "--format json")
    if case.get("status") != 2:
        found = outcome.json["findings"]
        assert len(found) == len(expected), found
        for finding, keys in zip(found, expected, strict=True):
            assert {key: "-" if finding[key] is None else finding[key] for key in keys} == keys
        assert outcome.json["rule"].startswith(case.get("rule", ""))
    assert outcome.status == case.get("status", bool(expected)), outcome.text
    if "says" in case:
        assert case["says"] in " ".join(cli(*arguments, "--detail").text.split())


@cases("rows", "columns")
def test_tables(cli, tmp_path, case):
    (path := tmp_path / "t.csv").write_text(case["text"].replace("HEAD", ",".join(HEAD)), encoding="utf-8")
    assert_audited(cli, path, case)


@pytest.mark.slow  # looking for citations reads every regime
@cases("documents", "prose", "dishes")
def test_documents(cli, tmp_path, case):
    (path := tmp_path / "exhibit.html").write_bytes(documents.html(*described(case["parts"])))
    assert_audited(cli, path, case)


def test_a_table_of_exemption_limits_is_checked_in_copied_text(cli, tmp_path):
    (tmp_path / "copied.txt").write_text(
        "This report assesses the radio module against the exemption limits of RSS-102 Issue 5.\n"
        "The module is installed so that people stay well away from its antenna at all times.\n"
        "No further evaluation is needed if its radiated power is under the limit in this table.\n"
        "Frequency Range (MHz) Exemption Limits (W)\n< 20 1\n20 ~ 48 22.48/f0.5\n48 ~ 300 0.6\n"
        "300 ~ 6000 1.31*10-2\nf\n0.6834\n> 6000 5\n"
        "Results\nFrequency: 2412 MHz\nConducted power: 20 dBm\nAntenna gain: 0 dBi\nDistance: 25 cm\n"
        "Power density: 0.1273 W/m2\n"
    )
    findings = cli("audit copied.txt --format json").json["findings"]
    assert [(finding["code"], finding["right"]) for finding in findings] == [("limit-table", "4.49/f^0.5")]


def test_one_of_52_lab_rows_is_flagged(cli):
    outcome = cli("audit --format json", DATA / "lab-reports.csv")
    [finding] = outcome.json["findings"]
    assert (outcome.status, outcome.json["figures"], finding["row"], finding["flatters"]) == (1, 52, 51, False)
    assert "8.01 dBi was used as a numeric factor" in finding["message"]
    assert finding["right"] == "0.1367 mW/cm2"


def test_the_answer_opens_with_result_reason_and_next_step_and_tells_a_cause_once(cli, tmp_path):
    rows = [f"2437,20,{gain},20,0.0199,1" for gain in (3, 5, 7)]
    (tmp_path / "t.csv").write_text("\n".join([",".join([*HEAD, "S (mW/cm2)", "Limit (mW/cm2)"]), *rows]))
    outcome = cli("audit t.csv")
    assert outcome.out.splitlines()[:3] == [
        "3 FINDINGS  6 printed figures checked against 47 CFR 1.1310",
        "No verdict changes, and 3 flatter the device.",
        "Have these corrected; `rflimits evaluate` gives a verdict from the inputs.",
    ]
    text = " ".join(outcome.text.split())
    assert (text.count("the antenna gain was left out"), "The same cause explains rows 2 and 3" in text) == (1, True)
    assert ("column A" in text, "fcc@" in text, len(outcome.text.splitlines()) < 15) == (False, False, True)
    detail = " ".join(cli("audit t.csv --detail").text.split())
    assert "Power densities (3), limits (3)." in detail
    assert "column A ('Frequency (MHz)')" in detail
    assert "row 2, 0.0199 mW/cm2 for 0.06291 mW/cm2" in detail


def test_a_pdf_with_no_table_is_parsed_once(cli, tmp_path, monkeypatch):
    from rflimits_documents import pdf

    calls = []
    monkeypatch.setattr(pdf, "read", lambda data, read=pdf.read: calls.append(1) or read(data))
    (tmp_path / "letter.pdf").write_bytes(documents.pdf("The device complies with the rules."))
    assert (cli("audit letter.pdf").status, len(calls)) == (2, 1)


@pytest.mark.slow
def test_the_example_exhibit_has_the_faults_that_it_says(cli, tmp_path):
    subprocess.run([sys.executable, EXAMPLES / "make_exhibit.py", "filed.pdf"], cwd=tmp_path, check=True)
    findings = cli("audit filed.pdf --format json").json["findings"]
    assert [(f["code"], f["cause"], f["sheet"]) for f in findings] == [
        ("density", "dbi-as-factor", "page 2, table 1"),
        ("sum", "wrong-term", "page 2, text 2"),
        ("limit-table", "square-left-out", "page 1, table 1"),
    ]


@pytest.mark.slow
@pytest.mark.parametrize(("device", "ending"), [("access-point", "html"), ("lte-module", "pdf"), ("ble-tag", "docx")])
def test_our_own_exhibits_are_sound(cli, device, ending):
    cli("report", EXAMPLES / f"{device}.toml", f"--on {DAY} -o exhibit.{ending}")
    answer = cli(f"audit exhibit.{ending} --format json").json
    assert (answer["status"], answer["figures"] > 0) == ("clean", True)


@pytest.mark.slow
def test_a_folder_gives_a_line_for_each_exhibit(cli, tmp_path):
    (folder := tmp_path / "filed" / "2019").mkdir(parents=True)
    sound, wrong = (described([f"HEAD|S (mW/cm^{{2}})\n2437|20|0|20|{s}"]) for s in ("0.0199", "0.0100"))
    (folder / "a.pdf").write_bytes(documents.pdf(*sound))
    (folder / "b.DOCX").write_bytes(documents.docx(*wrong))
    for name in ("c.pdf", "~$b.docx", "photo.jpg"):
        (folder / name).write_bytes(b"%PDF-1.4 cut short")
    outcome = cli(f"audit filed --on {DAY} --format json")
    files = [(each["file"], each["status"], len(each["findings"])) for each in outcome.json["files"]]
    assert files == [("2019/a.pdf", "clean", 0), ("2019/b.DOCX", "findings", 1), ("2019/c.pdf", "refused", 0)]
    assert outcome.status == 1
    assert "3 exhibits: 1 with findings, 1 not read, 1 clean" in cli("audit filed").out
    (folder / "b.DOCX").unlink()
    outcome = cli("audit filed --format csv")
    assert (outcome.status, len(outcome.out.splitlines()), "damaged PDF" in outcome.out) == (2, 3, True)


def test_an_empty_folder_is_refused(cli, tmp_path):
    outcome = cli("audit", tmp_path)
    assert (outcome.status, "holds no exhibit" in outcome.text) == (2, True)


PIECES = st.lists(
    st.sampled_from([*"0159.,+-/*^()=%< fe√x²π", "0.5", "10", "1e99", " MHz", "Total ", "99999"]), max_size=16
)


@pytest.mark.slow
@given(PIECES, PIECES, PIECES)
def test_any_cell_or_equation_is_read_or_passed_over(band, cell, equation):
    rows = [["Frequency (MHz)", "E (V/m)"], ["".join(band), "1"], ["1-10", "".join(cell)]]
    lines = [SheetLine(Place(None, number), row) for number, row in enumerate(rows, 1)]
    assert all(0 < cell.mhz[0] <= cell.mhz[1] for table in limit_tables(lines) for cell in table.cells if cell.formula)
    for text in (
        "".join(equation),
        f"Total 0.1/1 + {''.join(cell)} = {''.join(band)}",
        f"{''.join(cell)}/5 x √2 = 1 < 3",
    ):
        assert all(getattr(found, "right", 1) > 0 for found in check_equations([(Place(None, 1), text)], []))
