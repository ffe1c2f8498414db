"""Antenna schedules: tables with a row for each antenna."""

import openpyxl
import pytest

import rflimits
from points import check, holds, msi, point_cases
from support import DAY

ROWS = [
    ["Sector", "Frequency (MHz)", "Power (W)", "Pattern", "East (m)", "North (m)", "Height (m)", "Azimuth", "Length (m)"],
    ["A", 1900, 100, "beam.msi", 0, 0, 12, 90, 0],
    ["A", 2100, 100, "beam.msi", None, None, None, 90, 0],
]  # fmt: skip


@point_cases("sites/cases/schedules.toml")
def test_case(cli, tmp_path, case):
    (tmp_path / "schedule.csv").write_text(case["table"], "utf-8")
    check(cli, "site schedule.csv", case)
    for key, expected in case.get("antenna", {}).items():
        holds(getattr(rflimits.load_site(tmp_path / "schedule.csv").antennas[0], key), expected, key)


@pytest.fixture
def workbook(tmp_path):
    """Write a workbook whose two bands share merged cells for their position, and name a pattern file."""
    (tmp_path / "beam.msi").write_text(msi())
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    for column in "EFG":
        book.active.merge_cells(f"{column}2:{column}3")
    book.save(tmp_path / "schedule.xlsx")
    return tmp_path / "schedule.xlsx"


def test_a_workbook_is_read_with_its_merged_cells_and_pattern_files(workbook):
    notes = []
    site = rflimits.load_site(workbook, on_note=notes.append)
    assert notes[-1].startswith("Read 2 antennas from sheet 'Sheet': A name, B frequency, C power, D pattern")
    # Each gives 1000 W EIRP, of which 12 dB less goes straight down: 2 · 2560 / 15.85 / (4π · 100) = 0.2571 W/m².
    [point] = rflimits.site(site, "fcc", at_height="2 m", on=DAY).governing.points
    assert point.s_w_m2 == pytest.approx(0.2571, rel=1e-3)


@pytest.mark.slow
def test_report_takes_a_schedule_for_a_site_unless_it_is_given_a_distance(cli, workbook, tmp_path):
    assert cli("report schedule.xlsx -r fcc --units uW/cm2 -o site.html").status == 0
    text = (tmp_path / "site.html").read_text("utf-8")
    for words in ("RF Exposure Site Assessment", "at 0 m east, 0 m north, 2 m up", "m out, down to", "25.71 µW/cm²"):
        assert words in text
    cli("report schedule.xlsx -r fcc --gain 10dBi --distance 20m --column D=ignore -o device.html")
    assert "Site Assessment" not in (tmp_path / "device.html").read_text("utf-8")


def test_a_site_file_needs_no_suffix(tmp_path):
    text = '[[antenna]]\nname = "A"\nfrequency = 900\npower = "1 W EIRP"\nposition = ["0 m", "0 m", "9 m"]\n'
    (tmp_path / "roof.txt").write_text(text, "utf-16")
    assert rflimits.load_site(tmp_path / "roof.txt").antennas[0].position_m == (0, 0, 9)


MAST = "Antenna,Frequency (MHz),Power (W),Gain (dBd),Height (m)\nVHF,150,100,0,10\n"


@pytest.mark.parametrize("note", ["Note: power is per channel; 4 channels are combined.", "All radios are 4T4R"])
def test_a_count_in_a_note_may_multiply_the_power(cli, tmp_path, note):
    # 2.56 · 164.06 W / (4π · 8² m²) is 0.5222 W/m², against 2 W/m². Four times that is 104.4 %.
    (tmp_path / "mast.csv").write_text(f"{MAST}\n{note}\n")
    answer = cli("site mast.csv -r fcc --format json").json
    [doubt] = [doubt for doubt in answer["evaluations"][0]["doubts"] if doubt["code"] == "count-unsaid"]
    assert (answer["verdict"], doubt["ratio"]) == ("inconclusive", pytest.approx(1.044, rel=0.002))


def test_a_note_on_power_is_named_and_a_line_that_was_read_is_not(cli, tmp_path):
    (tmp_path / "mast.csv").write_text(f"Carriers: 2\n\n{MAST}\nAdd 1 dB in winter\nDrawn in 2026\n")
    text = cli("site mast.csv -r fcc").text
    assert ("Add 1 dB in winter" in text, "Drawn in" in text, "row 1 was not used" in text) == (True, False, False)
