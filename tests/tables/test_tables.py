"""Tables as labs and spreadsheets save them."""

import csv
import io
import tomllib

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import documents
import rflimits
import workbooks
from case_files import each_case
from support import DAY, EXAMPLES, far_field, printed, process, watts
from workbooks import Percent

HEAD = "Mode,Frequency (MHz),Power (dBm),Gain (dBi),Distance (cm)\n"
BOOKS = [".xlsx", ".xls", ".ods"]


@pytest.fixture
def load(tmp_path):
    def read(content, name="table.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return rflimits.load_device(path, **options).transmitters

    return read


def densities_mw_cm2(transmitters):
    [evaluation] = rflimits.evaluate(rflimits.Device(transmitters=transmitters), "fcc", on=DAY).evaluations
    return [result.s_w_m2 / 10 for result in evaluation.transmitters]


def roughly(value, within=1e-4):
    return value if value is None or isinstance(value, str) else pytest.approx(value, rel=within)


def assert_read(path, case):
    """A case has the file's `text` (HEAD stands for five usual headings) and any keyword of `load_device`.

    It expects a pattern in the error (`refused`); or for each row `eirp_dbm`, `conducted_dbm` or any attribute of a
    Transmitter (false for None); and `doubts` (codes), `says` (in the notes), `headline` (in such a notice; false for
    none at all), `reproduced` (so many, of so many printed results), and the FCC `verdict`, `ratio` and
    `doubted_ratio`.
    """
    notes = []
    options = {key: case[key] for key in ("defaults", "overrides", "columns", "sheet", "decimal") if key in case}
    if "refused" in case:
        with pytest.raises(rflimits.InputError, match=case["refused"]):
            rflimits.load_device(path, **options)
        return
    device = rflimits.load_device(path, on_note=notes.append, **options)
    rows, headlines = device.transmitters, " ".join(notice.message for notice in device.notices if notice.headline)
    [answer] = rflimits.evaluate(device, "fcc", on=DAY).evaluations if "verdict" in case else [None]
    for key, expected in case.items():
        if key.endswith("_dbm"):
            found = [getattr(row, key.replace("dbm", "w")) for row in rows]
            assert found == pytest.approx([watts(dbm) for dbm in expected], rel=case.get("within", 1e-4))
        elif key == "doubts":
            assert sorted({doubt.code for row in rows for doubt in row.doubts}) == expected
        elif key == "says":
            assert expected in "\n".join([*notes, *(notice.message for notice in device.notices)])
        elif key == "headline":
            assert expected in headlines if expected else not headlines
        elif key in ("verdict", "ratio"):
            assert getattr(answer, key) == roughly(expected, 0.005)
        elif key == "reproduced":
            assert [device.source.reproduced, device.source.printed_results] == expected
        elif key == "doubted_ratio":
            assert max(doubt.ratio for doubt in answer.doubts) == pytest.approx(expected, rel=0.005)
        elif key not in ("text", "parts", "within", *options):
            wanted = [None if one is False else tuple(one) if isinstance(one, list) else one for one in expected]
            assert [getattr(row, key) for row in rows] == list(map(roughly, wanted))


def table_test(name):
    @each_case(__file__, name)
    def test(tmp_path, case):
        (path := tmp_path / "table.csv").write_text(case["text"].replace("HEAD\n", HEAD), encoding="utf-8")
        assert_read(path, case)

    return test


test_headings = table_test("table-headings")
test_refusals = table_test("table-refusals")
test_notations = table_test("table-notations")
test_layouts = table_test("table-layouts")
test_verdicts = table_test("table-verdicts")
test_flat_text = table_test("table-flat")


@each_case(__file__, "table-documents")
def test_documents(tmp_path, case):
    parts = [
        [line.replace("⏎", "\n").split("|") for line in part.splitlines()] if "|" in part else part
        for part in case["parts"]
    ]
    (path := tmp_path / "exhibit.html").write_bytes(documents.html(*parts))
    assert_read(path, case)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"PK\x03\x04 not really", "is damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0", "is a picture"),
        (b"\x07\x01binary\x02\xff", "no installed reader knows"),
        (HEAD.encode() + "größe größe".encode() + b"\xff,900,20,0,20", "line 2: has a stray byte"),
    ],
)
def test_what_is_no_text_is_refused_by_its_name(load, data, words):
    with pytest.raises(rflimits.InputError, match=words):
        load(data)


def test_radios_in_a_table_are_summed(load):
    # Sporton FR281440.
    rows = load(
        "name,radio,frequency,power,gain,distance\nb,wlan2,2412-2462 MHz,17.97 dBm,5.72 dBi,20 cm\n"
        "n,wlan2,2422-2452 MHz,23.51 dBm,5.72 dBi,20 cm\na,wlan5,5745-5825 MHz,14.97 dBm,6.36 dBi,20 cm\n"
    )
    assert densities_mw_cm2(rows) == [printed(x, 0) for x in ("0.04653", "0.16662", "0.02702")]
    evaluations = rflimits.evaluate(rflimits.Device(transmitters=rows), "fcc,ised@issue-6").evaluations
    assert [evaluation.ratio for evaluation in evaluations] == [printed("0.1936", 0), printed("0.3375", 0)]


def test_european_excel(load):
    notes = []
    text = (
        "Prüfung 7;;;;;\r\n;;;;;\r\nMode;Frequency [MHz];Output Power [dBm];Antenna Gain [dBi];Distance [cm];Remark\r\n"
        "Außen;868,3;14,0;2,15;20;Mast\r\nBLE;2402 to 2480;8,68;-2,46;20;-\r\n;;;;;\r\n"
    )
    rows = load(text.encode("cp1252"), on_note=notes.append)
    assert (rows[0].name, densities_mw_cm2(rows)) == ("Außen", [printed("0.00820", 0), printed("0.00083", 0)])
    for words in (
        "column C ('Output Power [dBm]'): conducted power, in dBm",
        "Ignored column F",
        "Ignored rows: 1",
        "cp1252",
    ):
        assert words in "\n".join(notes)


def test_tune_up_beats_measured(load):
    text = (
        "Modulation\tFrequency\tMeasured power\tTune-up power\tAntenna gain\tPower density at R=20cm\n"
        "\t(GHz)\t(dBm)\t(dBm)\t(numeric)\t(mW/ cm²)\nb\t2.412\t11.62\t12.0±1\t1.26\t0.00500\ng\t2.437\t10.48\t11.0 +/- 1\t1.26\t0.00397\n"
    )
    assert densities_mw_cm2(load(text.encode("utf-16"))) == [printed("0.00500", 0), printed("0.00397", 0)]


@pytest.mark.parametrize("ending", BOOKS)
def test_merged_cells_ports_and_a_cover_sheet(tmp_path, ending):
    rows = [
        ["Exposure"],
        ["Separation distance (cm)", 20],
        [],
        ["Mode", "Frequency (MHz)", "RF output power (dBm)", "", "", "Gain (dBi)", "PD (S) (mW/cm²)"],
        ["", "", "Port 1", "Port 2", "Total", "", ""],
        ["HT20", 5745, 15.66, "-", 15.66, 6.36, 0.0317],
        ["", 5785, 15.69, 15.15, 18.44, "", 0.0601],
        ["HT40", 5755, 14.56, 14.33, 17.64, "", 0.05],
        ["Limit (mW/cm²)", "", "", "", "", "", 1],
        ["Note 1: conducted average power"],
    ]
    merges = [(3, 0, 4, 0), (3, 2, 3, 4), (5, 0, 6, 0), (5, 5, 7, 5)]
    path = workbooks.save(tmp_path / f"book{ending}", {"Cover": [["RF power report"]], "MPE": rows}, merges)
    transmitters = rflimits.load_device(path).transmitters
    assert [t.name for t in transmitters] == ["HT20", "HT20", "HT40"]
    assert densities_mw_cm2(transmitters) == [printed(x, 0) for x in ("0.03168", "0.06008", "0.04997")]


@pytest.mark.parametrize("ending", BOOKS)
def test_percent_cells_and_the_choice_of_sheet(tmp_path, ending):
    head = ["Frequency (MHz)", "EIRP (W)", "Duty cycle (%)"]
    sheets = {"Old": [head, [900, 1, 50]], "New": [head, [900, 1, Percent(0.25)], [900, 1, 0.25], [900, 1, Percent(1)]]}
    path = workbooks.save(tmp_path / f"book{ending}", sheets)
    assert [t.duty for t in rflimits.load_device(path, sheet="new").transmitters] == [0.25, 0.0025, 1]
    with pytest.raises(rflimits.InputError, match="'Old', 'New' each hold a table; choose one with --sheet"):
        rflimits.load_device(path)


@pytest.mark.parametrize("cell", ["#DIV/0!", "=A2/100"])
def test_a_broken_formula_is_not_an_empty_cell(tmp_path, cell):
    path = workbooks.save(
        tmp_path / "b.xlsx", {"S": [["Frequency (MHz)", "EIRP (W)", "Tolerance (dB)"], [900, 1, cell]]}
    )
    with pytest.raises(rflimits.InputError, match="sheet 'S', row 2: column C"):
        rflimits.load_device(path)


def test_titles_sections_repeated_headings_and_footers_are_reported_not_evaluated(load):
    notes = []
    text = f"Model,X1\nPower report\n{HEAD}2.4 GHz band\nb,2412,20,0,20\n\n{HEAD}Max,5180,20,0,20\nTotal,,23,,\nTested by,Lab\n"
    assert [t.name for t in load(text, on_note=notes.append)] == ["b", "Max"]
    assert "4 ('2.4 GHz band'), 7 ('Mode'), 9 ('Total') and 10 ('Tested by')" in "\n".join(notes)


def test_a_unit_in_a_cells_format(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Frequency", "EIRP (W)", "Body"])
    book.active.append([2.437, 1, "Limb"])
    book.active["A2"].number_format = '0.000" GHz"'
    book.save(tmp_path / "b.xlsx")
    [transmitter] = rflimits.load_device(tmp_path / "b.xlsx").transmitters
    assert (transmitter.frequency_mhz, transmitter.body) == (2437, "limb")


def test_a_mode_named_like_a_footer_is_kept_when_options_supply_the_rest(load):
    rows = load("Mode,Power (dBm)\nLow,20\nMax,39\n", defaults={"frequency": 2437, "gain": "0 dBi"})
    assert [t.eirp_w for t in rows] == pytest.approx([watts(20), watts(39)])


def test_an_empty_tune_up_power_is_pointed_out(load):
    notes = []
    load("Frequency,Measured (dBm),Tune-up power (dBm),Gain (dBi)\n900,20,22,0\n900,20,,0\n", on_note=notes.append)
    assert [note[:31] for note in notes if note.startswith("Row")] == ["Row 3: no tune-up power is used"]


def test_options_settle_what_a_table_leaves_open(cli, tmp_path):
    (tmp_path / "t.csv").write_bytes("Режим;Pegel;Boost power\nТест;1,500;9\n".encode("koi8-r"))
    options = "--column Pegel=power:W --column C=ignore --column Режим=name --decimal comma --encoding koi8-r"
    outcome = cli(f"evaluate t.csv {options} --frequency 900 --gain 0dBi --distance 1m --format json")
    [result] = outcome.json["evaluations"][0]["transmitters"]
    assert (result["name"], result["s_w_m2"]) == ("Тест", pytest.approx(far_field(1.5, 1)))
    assert "no column is headed 'Pegl'" in cli("evaluate t.csv --column Pegel=power --column Pegl=gain").err


@pytest.mark.slow
def test_a_pasted_table():
    outcome = process("evaluate", "-", "-r", "fcc", input=HEAD.replace(",", "\t") + "a\t2450\t50\t0\t20\n")
    assert (outcome.returncode, "Read 1 row" in outcome.stdout) == (1, True)


def test_convert_keeps_every_result(cli, tmp_path):
    text = 'Mode,Radio,Frequency,Port 1 (dBm),Port 2 (dBm),Gain (dBi),Duty\n"a ""b"" \\x é",r,900,12±1,12±1,2,50%\nc,s,1800,9,-,2,1\n'
    (tmp_path / "t.csv").write_text(text, encoding="utf-8")
    assert cli("convert t.csv --distance 30cm -o t.toml").status == 0
    of_table = cli("evaluate t.csv --distance 30cm --format json").json
    assert cli("evaluate t.toml --format json").json == {**of_table, "source": None}
    assert (cli("convert t.csv -o t.csv").status, (tmp_path / "t.csv").read_text("utf-8")) == (2, text)


@pytest.mark.parametrize("ending", BOOKS)
def test_convert_a_workbook(cli, tmp_path, ending):
    rows = [["Mode", "Frequency", "EIRP (W)", "Duty"], [11, 2437.125, 1.5, Percent(0.25)]]
    written = tomllib.loads(cli("convert", workbooks.save(tmp_path / f"b{ending}", {"S": rows})).out)
    assert written == {"transmitter": [{"name": "11", "frequency": "2437.125", "power": "1.5 W EIRP", "duty": "25%"}]}


# Name, MHz, dBm, dBi, duty, cm
DEVICE = [
    ("Größe a", 868.3, 14.25, -2.5, 0.125, 20.5),
    ("b; c, d", 2437, 23.5, 6.36, 1, 35),
    ("e", 28000, 31, 12, 0.5, 150),
]
COLUMNS = [
    (["Mode", "Name", "Modulation"], {"": lambda x: x}),
    (
        ["Frequency", "Freq.", "Operating frequency"],
        {"MHz": lambda x: x, "GHz": lambda x: x / 1000, "kHz": lambda x: x * 1000},
    ),
    (
        ["Power", "Max output power", "Conducted Power"],
        {"dBm": lambda x: x, "mW": lambda x: 10 ** (x / 10), "W": watts},
    ),
    (
        ["Gain", "Antenna gain", "Ant. Gain"],
        {"dBi": lambda x: x, "dBd": lambda x: x - 2.15, "x": lambda x: 10 ** (x / 10)},
    ),
    (["Duty cycle", "Duty"], {"%": lambda x: x * 100, "x": lambda x: x}),
    (["Distance", "Separation distance", "R"], {"cm": lambda x: x, "m": lambda x: x / 100, "ft": lambda x: x / 30.48}),
]


@pytest.mark.slow
@given(st.data())
def test_one_device_saved_in_many_ways(tmp_path_factory, data):
    def pick(*options):
        return data.draw(st.sampled_from(options))

    ending, where, case = (
        pick(".csv", ".csv", ".txt", *BOOKS),
        pick("heading", "row", "cell"),
        pick(str, str.lower, str.upper),
    )
    encoding = pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    mark, minus, space = pick(".", ","), pick("-", "–" if encoding == "cp1252" else "−"), pick(" ", "\u00a0", "")
    columns = []
    for index, (headings, units) in enumerate(COLUMNS):
        heading, unit = pick(*headings), pick(*units)
        cells = [units[unit](row[index]) for row in DEVICE]
        if unit and (where == "cell" or ending not in BOOKS):
            suffix = (space + unit) * (where == "cell")
            cells = [f"{cell:.10f}".replace(".", mark).replace("-", minus) + suffix for cell in cells]
        bracketed = unit and pick("({})", "[{}]").format(unit)
        top = {"heading": [case(f"{heading} {bracketed}")], "row": [case(heading), bracketed], "cell": [case(heading)]}
        columns.append(top[where] + cells)
    columns = data.draw(st.permutations([*columns, *[[""] * len(columns[0])] * pick(0, 1)]))
    rows = [
        *pick([], [["Exposure report 7"], []]),
        *map(list, zip(*columns, strict=True)),
        *pick([], [[], ["Note: 3 modes"]]),
    ]

    path = tmp_path_factory.getbasetemp() / f"device{ending}"
    if ending in BOOKS:
        workbooks.save(path, {**pick({}, {"Cover": [["Report"]]}), "Data": rows})
    else:
        delimiter, line_end, stream = pick(",", ";", "\t"), pick("\n", "\r\n", "\r"), io.StringIO()
        stream.write(pick("", f"sep={delimiter}{line_end}"))
        csv.writer(stream, delimiter=delimiter, lineterminator=line_end, quoting=pick(0, csv.QUOTE_ALL)).writerows(rows)
        path.write_bytes(stream.getvalue().encode(encoding))
    transmitters = rflimits.load_device(path).transmitters
    assert [(t.name, t.frequency_mhz) for t in transmitters] == [row[:2] for row in DEVICE]
    expected = [far_field(watts(dbm + dbi) * duty, cm / 100) / 10 for _, _, dbm, dbi, duty, cm in DEVICE]
    assert densities_mw_cm2(transmitters) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("columns", "rows", "verdict"),
    [
        (
            "EIRP (dBm),Simultaneous",
            "a,2450,20,6,20,36,Yes\nb,5200,27,6,20,33,Yes\nc,900,10,0,20,10,No",
            "inconclusive",
        ),
        ("EIRP (dBm),Tolerance (dB)", "a,2450,20,6,20,36,2", "pass"),
        ("Remark", "a,2450,30,5,20,\nb,5200,30,5,20,", "pass"),
        ("Remark", "a,2450,30,5,20,\nb,2460,30,5,20,\nNote: both transmit simultaneously", "inconclusive"),
    ],
)
def test_convert_keeps_the_rows_the_grouping_and_the_verdict(cli, tmp_path, columns, rows, verdict):
    (tmp_path / "t.csv").write_text(f"{HEAD.strip()},{columns}\n{rows}\n")
    assert cli("convert t.csv -o t.toml").status == 0
    [table], [file] = (cli(f"evaluate t.{end} -r fcc --format json").json["evaluations"] for end in ("csv", "toml"))
    assert (table["verdict"], file["verdict"], file["ratio"]) == (verdict, verdict, table["ratio"])
    assert [one["name"] for one in file["transmitters"]] == [one["name"] for one in table["transmitters"]]
    assert {round(one["ratio"], 6) for one in file["doubts"]} == {round(one["ratio"], 6) for one in table["doubts"]}


def test_a_hidden_sheet_with_a_table_is_named_and_a_cover_sheet_is_not(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Report"])
    for name, state in (("Shown", "visible"), ("Old", "hidden")):
        sheet = book.create_sheet(name)
        sheet.sheet_state = state
        sheet.append(["Frequency", "EIRP (W)"])
        sheet.append([900, 1])
    book.save(tmp_path / "b.xlsx")
    [notice] = rflimits.load_device(tmp_path / "b.xlsx").notices
    assert ("'Old'" in notice.message, "'Sheet'" in notice.message, notice.headline) == (True, False, True)


def test_a_device_file_is_known_by_its_content(load):
    [transmitter] = load('[[transmitter]]\nfrequency = 900\npower = "2 W EIRP"\n', name="device.toml.txt")
    assert transmitter.eirp_w == 2


PROSE = "This report shows how the device keeps within the limits.\nMade for the tests\nResults\n\n"
CROWDED = """\
Frequency    Max Tune Up Distance Antenna
  (MHz)      Power (dBm) (cm)     gain
  2402          17        25      3 dBi
"""
SPANNED = """\
Frequency    Tune-up power     Antenna gain     Distance
  (MHz)      (dBm)   (mW)         (dBi)           (cm)
  2402        17     50.1           3              25
"""
UNEVEN = """\
Frequency     Tune-up     Antenna     Distance
                                                     Limit
  (MHz)        power       gain
                                        (cm)               2
               (dBm)       (dBi)                     (mW/cm )
  2402          17                       25            1
                             3
  2402          17                       25            1
\f"""
CENTRED = """\
Frequency:                2402     MHz
Highest conducted
                          17       dBm
output power:
Antenna gain:             3        dBi
Distance:                 25       cm
\f"""
WRAPPED = """\
Gain         Frequency    Power     Distance
(numeric)    (MHz)        (dBm)     (cm)
1.995
(3 dBi)      2402         17        25
"""


@pytest.mark.parametrize("text", [PROSE + CROWDED, PROSE + SPANNED, PROSE * 3 + WRAPPED, UNEVEN, CENTRED])
def test_text_is_cut_by_where_its_figures_stand(load, text):
    rows = load(text, "exhibit.txt")
    assert [(row.eirp_w, row.distance_m) for row in rows] == [(roughly(0.1), 0.25)] * text.count("2402")


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["pdf", "docx", "html"])
@pytest.mark.parametrize("example", ["access-point", "lte-module", "ble-tag"])
def test_our_own_exhibit_gives_the_device_again(cli, tmp_path, example, ending):
    assert cli("report", EXAMPLES / f"{example}.toml", f"-o exhibit.{ending}").status == 0
    device, read = (
        rflimits.load_device(path) for path in (EXAMPLES / f"{example}.toml", tmp_path / f"exhibit.{ending}")
    )
    for one, again in zip(device.transmitters, read.transmitters, strict=True):
        for attribute in ("name", "radio", "range_mhz", "distance_m", "conducted_w", "eirp_w"):
            assert getattr(again, attribute) == roughly(getattr(one, attribute), 0.002)


def test_rows_with_one_figure_are_not_taken_for_headings(load):
    table = """\
Parameter     Formula     Value     Units
Frequency     Input       900       MHz
Power         Input       2         W
Wavelength    300 / F     0.33      m
Gain          Input       3         dBi
"""
    [row] = load(PROSE * 3 + table, "exhibit.txt")
    assert (row.frequency_mhz, row.conducted_w, row.gain_dbi) == (900, 2, 3)


def test_a_sar_exclusion_with_no_gain_needs_no_option(cli, tmp_path):
    # 6 mW / 5 mm × √2.45 is 1.88, against 3.0.
    (tmp_path / "t.csv").write_text("Frequency (MHz),Power (mW),Distance (mm),Calculation,Limit\n2450,6,5,1.88,3.0\n")
    answer = cli("evaluate t.csv -r fcc --format json").json
    assert (answer["verdict"], answer["source"]["reproduced"]) == ("exempt", 1)


def test_an_empty_column_does_not_make_a_form_of_the_columns_beyond_it(tmp_path):
    rows = [
        ["Frequency (MHz)", "Power (dBm)", "", "Gain (dBi)", "Duty cycle (%)", "Mode", "Distance (cm)"],
        [868.3, 14.25, "", -2.5, 12.5, "Größe a", 20.5],
        [2437, 23.5, "", 6.36, 100, "b; c, d", 35],
        [28000, 31, "", 12, 50, "e", 150],
    ]
    workbooks.save(tmp_path / "device.xlsx", {"Data": rows})
    transmitters = rflimits.load_device(tmp_path / "device.xlsx").transmitters
    assert [(each.name, each.gain_dbi) for each in transmitters] == [("Größe a", -2.5), ("b; c, d", 6.36), ("e", 12)]
