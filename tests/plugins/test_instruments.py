import datetime as dt
import io
from contextlib import suppress

import openpyxl
import pytest

import rflimits
from support import DAY


def expom(samples, line_end="\n"):
    """An export of the ExpoM-RF 4's shape, with two bands. Its empty cells hold NUL."""
    kinds = ("RMS", "PEAK", "6MIN AVG")
    rows = [
        ["Device ID:", "1", *[""] * 8],
        ["Device Name:", "ExpoM-RF4 ERF1"],
        ["Sensitivity:", "Up to 20 V/m"],
        [],
        ["Band Names", "", *["VHF 1, 2, 3", "Mobile DL"] * 3, ""],
        ["Date&Time", "SEQ", *(f"{mhz} MHz ({kind})" for kind in kinds for mhz in (186, 950)), "Total (RMS)", "GPS Lat"],
        ["Band Width", "", *["75 MHz", "100 MHz"] * 3, ""],
        *([f"12/27/2024 15:{n:02}:00", n, *levels, 50, 50, "\0", "\0", 99, "0000.0000X"] for n, levels in enumerate(samples)),
        ["=" * 60],
        ["ExpoM-RF4 - Measurement Data Log", "4.0"],
    ]  # fmt: skip
    return "".join("\t".join(map(str, row)) + line_end for row in rows).encode()


def narda(levels, line_end="\r\r\n", latitude=lambda second: 4807.5):
    """A log of the area monitor's shape, with two samples each second."""
    lines = ["#BM MES=9.00; ; V/m*", "#BM PRB=EP-X:01.01.25; V/m:100.00:200.00:0.18:S*", "#BM *;"]
    for number, level in enumerate(levels):
        second = number // 2
        fix = f"$GPRMC,090000.000,A,{latitude(second):.4f},N,01130.0000,E,0.00,0.00,020326,,,A*00;" if number else ""
        time = f"02/03/26 09:{second // 60:02}:{second % 60:02}"
        lines.append(f"MES={level:.2f}; ; ; ; V/m; 3.70V; {fix};1.00;2.00;-1.00;25.00;50.00 -->{time}*;")
    return line_end.join(lines).encode()


def wavecontrol(levels):
    """A log of the MonitEM's shape, a sample each minute, with a GPS altitude that wanders."""
    head = "Wavecontrol MonitEM data\nDate: 03/02/2026 10:00:00\nFrecuencies: 100kHz-8GHz\nUnits: V/m\n"
    headings = "Date:,Time,Value,GPGGA,gps_time,lat,N/S,lon,E/O,fix,number_satellites,diution,height,M,,*CRC\n"
    rows = (
        f"2026/03/02,09:{n:02}:00,{level},$GPGGA,0900.0,4807.500{n},N,01130.0000,E,1,09,1.0,20{n}.5,M,,*00\n"
        for n, level in enumerate(levels)
    )
    return (head + headings + "".join(rows)).encode()


RF_EXPLORER = (
    b"RF Explorer CSV data file\nStart Frequency: 900MHZ\nStep Frequency: 50000KHZ\n"
    b"Sweep\tDate\tTime\tMilliseconds\t0900.000\t0950.000\t1000.000\n"
    b"0\t3/22/2026\t09:00:00\t.100\t-120\t-20\t-120\n1\t3/22/2026\t09:00:00\t.600\t-120\t-120.5\t-120\n"
)
PERSONAL_MONITOR = (
    b"*MODEL;Monitor 300 kHz - 8 GHz;\n*LIMIT;ICNIRP_1998_GENERALPUBLIC;\n*RMS_AVG;E;360;s;H;360;s;\n"
    b"*DATE;E_INST;E_AVG;E_MAX_AVG;E_UNITS;H_INST;H_AVG;H_MAX_AVG;H_UNITS;\n"
    b"2026-03-02 09:00:00;3;2;2;%;2;1;1;%;\n2026-03-02 09:06:00;190;90;130;%;180;80;125;%;\n"
)


def judged(tmp_path, data, regime="eu", **options):
    (path := tmp_path / "export.csv").write_bytes(data)
    return rflimits.survey(rflimits.load_survey(path, **options), regime, on=DAY).evaluations[0]


def as_workbook(data):
    """Save a tab-separated export as a spreadsheet would, with its numbers and times as such."""

    def value(cell):
        for parse in (float, lambda text: dt.datetime.strptime(text, "%m/%d/%Y %H:%M:%S")):
            with suppress(ValueError):
                return parse(cell)
        return cell.strip("\0=") or None

    book = openpyxl.Workbook()
    for line in data.decode().splitlines():
        book.active.append([value(cell) for cell in line.split("\t")])
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_only_the_rms_samples_count_each_over_its_band(tmp_path, line_end):
    [point] = judged(tmp_path, expom([(0, 0)] * 6 + [(14, 16.5)] * 3 + [(0, 0)] * 6, line_end)).points
    assert point.ratio == pytest.approx(((14 / 28) ** 2 + (16.5 / 41.25) ** 2) / 2)
    assert point.highest_e_v_m == pytest.approx((14**2 + 16.5**2) ** 0.5)
    assert [reading.name for reading in point.readings] == ["VHF 1 2 3 (148.5–223.5 MHz)", "Mobile DL (900–1000 MHz)"]


def test_a_sample_at_the_top_of_the_range_is_no_pass(tmp_path):
    evaluation = judged(tmp_path, expom([(1, 1)] * 7 + [(1, 20)]))
    assert (evaluation.verdict, [doubt.code for doubt in evaluation.doubts]) == ("inconclusive", ["over-range"])


def test_an_empty_cell_is_not_zero(tmp_path):
    assert judged(tmp_path, expom([(14, 0), ("\0", 0)] + [(14, 0)] * 6)).ratio == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (expom([(1, 1)] * 2).partition(b"\t50")[0], "line 8: is cut short"),
        (expom([(1, 1), (1, "x")]), "row 9: column C"),
        (expom([(1, 1)]).replace(b"Band Width", b"Width"), "lacks the row 'Band Width'"),
        (expom([]), "has no reading"),
        (narda([1, 1])[:-30], "line 5: is cut short"),
        (narda([1, 2]).replace(b"MES=2.00; ; ; ; V/m", b"MES=2.00; ; ; ; A/m"), "line 5: has no single level in V/m"),
        (narda([1, 2]).replace(b"MES=2.00; ;", b"MES=2.00;OVL;"), "line 5: has no single level in V/m"),
        (narda([1, 1]).replace(b"MES=1.00; ;", b"MES=1.00;0.50;"), "line 4: has no single level in V/m"),
        (wavecontrol([1, "1,5"]), "line 7: has more cells"),
        (wavecontrol([1, 1]).replace(b"*00", b'"', 1), "line 7: unexpected end of data"),
        (RF_EXPLORER[:-6], "line 6: is cut short"),
        (RF_EXPLORER, "add the antenna factor"),
    ],
    ids=lambda value: value if isinstance(value, str) else "export",
)
def test_a_faulty_export_is_refused(tmp_path, data, message):
    with pytest.raises(rflimits.InputError, match=message):
        judged(tmp_path, data)


def test_an_export_that_was_saved_as_a_workbook_reads_the_same(tmp_path):
    export = expom([(0, 0)] * 6 + [(14, 16.5)] * 3 + [(0, 0)] * 6)
    assert judged(tmp_path, as_workbook(export)).ratio == pytest.approx(((14 / 28) ** 2 + (16.5 / 41.25) ** 2) / 2)


@pytest.mark.parametrize("line_end", ["\r\r\n", "\r\r"])
def test_every_sample_of_an_area_monitor_counts_once(tmp_path, line_end):
    evaluation = judged(tmp_path, narda([0, 28] * 400, line_end), frequency=100)
    assert (evaluation.verdict, evaluation.ratio) == ("pass", pytest.approx(0.5))


def test_an_area_monitor_may_be_on_the_move_or_over_its_range(tmp_path):
    levels = [0] * 400 + [200] + [0] * 400
    evaluation = judged(tmp_path, narda(levels, latitude=lambda second: 4807 + second / 100), frequency=100)
    assert [doubt.code for doubt in evaluation.doubts] == ["moving-log", "over-range"]


@pytest.mark.parametrize(
    ("export", "options"),
    [(expom([(1, 1)] * 7), {}), (wavecontrol([1] * 7), {}), (RF_EXPLORER, {"antenna_gain": "2 dBi"})],
    ids=["expom", "wavecontrol", "rf-explorer"],
)
def test_a_correction_in_the_head_of_an_export_is_tried(tmp_path, export, options):
    evaluation = judged(tmp_path, export.replace(b"\n", b"\nOffset: 60 dB\n", 1), **options)
    [doubt] = [doubt for doubt in evaluation.doubts if doubt.code == "correction-unapplied"]
    assert doubt.ratio == pytest.approx(evaluation.ratio * 1e6)


def test_a_monitem_log_has_its_span_and_unit_in_its_head(tmp_path):
    evaluation = judged(tmp_path, wavecontrol([0, 0, 55, 0, 0, 0]))
    assert (evaluation.verdict, evaluation.ratio) == ("pass", pytest.approx((55 / 27.5) ** 2 / 6))
    assert not [warning for warning in evaluation.warnings if warning.headline]


def test_an_analysers_sweeps_are_in_dbm(tmp_path):
    [point] = judged(tmp_path, RF_EXPLORER, antenna_gain="2.15 dBi").points
    assert (point.highest_e_v_m, point.e_v_m) == pytest.approx((0.5385, 0.5385 / 2**0.5), rel=1e-3)


def test_a_personal_monitor_is_judged_by_its_highest_mean_of_the_limit_that_it_names(tmp_path):
    evaluation = judged(tmp_path, PERSONAL_MONITOR, "icnirp@1998")
    assert (evaluation.verdict, evaluation.ratio) == ("fail", pytest.approx(1.3))
