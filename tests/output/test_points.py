import csv
import io
import re
import textwrap

import pytest

import rflimits
from points import msi
from report_text import text_of
from rflimits_sites import maps
from rflimits_sites.slices import Framing, slices
from support import DAY, EXAMPLES

ROOF, STREET = EXAMPLES / "sites" / "roof.toml", EXAMPLES / "surveys" / "street.csv"
BOTH = pytest.mark.parametrize(("command", "path"), [("site", ROOF), ("survey", STREET)], ids=["site", "survey"])
WIRE = """
[[antenna]]
name = "Dipole"
frequency = "3.6 MHz"
power = "1000 W EIRP"
ends = [["0 ft", "-60 ft", "30 ft"], ["0 ft", "60 ft", "30 ft"]]
"""


@BOTH
@pytest.mark.parametrize("options", ["", "-r fcc,eu --detail", pytest.param("-r all", marks=pytest.mark.slow)])
def test_the_page_fits_80_columns_and_is_not_about_products(cli, command, path, options):
    out = cli(command, path, options, "--on", DAY).out
    assert max(map(len, out.splitlines())) <= 80
    assert not re.search("manual|market|exempt|mobile device", out, re.IGNORECASE)


@BOTH
def test_csv_has_the_figures_of_json(cli, command, path):
    [evaluation, *_] = cli(command, path, f"-r eu --on {DAY} --format json").json["evaluations"]
    rows = list(csv.DictReader(io.StringIO(cli(command, path, f"-r eu --on {DAY} --format csv").out)))
    totals = {row["point"]: float(row["ratio"]) for row in rows if (row["item"], row["tier"]) == ("point", "public")}
    assert totals == {point["name"]: point["ratio"] for point in evaluation["points"]}
    assert {row["item"] for row in rows} == {"point", "sum", "antenna" if command == "site" else "reading"}


def test_the_credit_taken_is_told(cli):
    text = cli("site", ROOF, "-r eu --format markdown --detail").text
    for credit in ("panel.msi, up to 12 dB", "Paging: no pattern", "Building loss as stated, up to 15 dB, at Top flat"):
        assert credit in text


def test_the_contour_lies_where_the_limit_is_reached(tmp_path):
    (path := tmp_path / "mast.toml").write_text(
        'reflection = "none"\n[[antenna]]\nfrequency = 1900\npower = "12566 W EIRP"\nposition = ["5 m", "0 m", "20 m"]\n'
    )
    cuts = slices(rflimits.site(rflimits.load_site(path), "fcc", on=DAY), Framing(height_m=14, bearing_deg=90))
    # The public limit is a sphere of 10 m, which the plan cuts 6 m from its centre; the occupational one has 4.47 m.
    east_m = cuts.plan.x_m[(cuts.plan.ratios["public"] > 1).any(axis=0)]
    up_m = cuts.section.y_m[(cuts.section.ratios["occupational"] > 1).any(axis=1)]
    assert [east_m[0], east_m[-1], up_m[0], up_m[-1]] == pytest.approx([-3, 13, 15.53, 24.47], abs=0.06)


@pytest.mark.slow
def test_a_site_with_no_points_is_mapped_in_its_own_unit(cli, tmp_path):
    (tmp_path / "wire.toml").write_text(WIRE)
    outcome = cli("site wire.toml -r fcc --map wire.svg --map-height 6ft")
    assert (outcome.status, outcome.out.split("  ")[0]) == (0, "NO VERDICT")
    picture = (tmp_path / "wire.svg").read_text("utf-8")
    for label in ("Plan at a height of 6 ft", "East (ft)", "occupational limit", "inside λ/2π"):
        assert label in picture


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--map-height 2m", "--map-height frames a map; add --map"),
        ("--map roof.png --map-height 2", "--map-height: '2' has no unit"),
        ("--map roof.bmp", "the ending chooses the format"),
    ],
)
def test_a_map_that_cannot_be_drawn_is_refused(cli, options, message):
    outcome = cli("site", ROOF, options)
    assert (outcome.status, message in outcome.text) == (2, True)


@pytest.mark.parametrize(("command", "path", "other"), [("site", STREET, "survey"), ("survey", ROOF, "site")])
def test_the_other_commands_file_is_pointed_there(cli, command, path, other):
    outcome = cli(command, path)
    assert (outcome.status, f"use `rflimits {other}`" in outcome.text) == (2, True)


@BOTH
@pytest.mark.slow
def test_a_report_is_written_beside_the_answer(cli, tmp_path, command, path):
    outcome = cli(command, path, f"-r eu --on {DAY} --report report.html --format json")
    assert outcome.json["evaluations"][0]["worst_point"] in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(("regime", "names"), [("fcc", ["Strong"]), ("eu", [])])
def test_sources_over_five_percent_are_named_only_under_a_rule_that_says_so(cli, tmp_path, regime, names):
    # At 10 m, 1257 W EIRP gives 1 W/m² and 12.57 W gives 0.01 W/m²: 10 % and 0.1 % of either rule's 10 W/m².
    antenna = '[[antenna]]\nname = "{}"\nfrequency = 2400\npower = "{} W EIRP"\nposition = ["0 m", "0 m", "2 m"]\n'
    point = '[[point]]\nname = "Yard"\nposition = ["10 m", "0 m", "2 m"]\n'
    (tmp_path / "mast.toml").write_text(
        'reflection = "none"\n' + antenna.format("Strong", 1257) + antenna.format("Weak", 12.57) + point
    )
    command = f"site mast.toml -r {regime} --on {DAY}"
    assert re.findall(r"Over 5 % of the limit: (.*)\.", cli(command, "--detail").out) == names
    assert cli(command, "--format json").json["evaluations"][0]["points"][0]["significant"] == ["Strong"]


def test_sources_over_five_percent_are_named_where_another_rule_governs(cli, tmp_path):
    # At 10 m, 1257 W EIRP gives 1 W/m²: at 900 MHz, 16.7 % of the FCC's 6 W/m² and 22.2 % of the EU's 4.5.
    antenna = '[[antenna]]\nname = "{}"\nfrequency = 900\npower = "{} W EIRP"\nposition = ["0 m", "0 m", "12 m"]\n'
    (tmp_path / "mast.toml").write_text(
        'reflection = "none"\n' + antenna.format("Strong", 1257) + antenna.format("Weak", 12.57)
    )
    out = cli(f"site mast.toml -r fcc,eu --on {DAY} --detail").out
    assert "under eu@2013" in out
    assert re.findall(r"Over 5 % of the limit of .*1\.1310: (.*)\.", out) == ["Strong"]


@pytest.mark.parametrize(
    "arguments", [("site", ROOF), ("site", ROOF.with_name("schedule.csv"))], ids=["points", "none"]
)
def test_an_ordinary_site_fits_one_screen_and_names_no_key(cli, arguments):
    outcome = cli(*arguments, "--on", DAY)
    notes = [line for note in outcome.err.splitlines() for line in textwrap.wrap(note, 80)]
    assert len(outcome.out.splitlines()) + len(notes) <= 24
    assert "@" not in outcome.out


@pytest.mark.parametrize(
    ("command", "lines"),
    [
        # 82.5 V/m is twice the EU's 41.25 V/m at 900 MHz.
        (
            "survey --frequency 900 --level '82.5 V/m' -r eu",
            ["FAIL  Survey", "400 % of the limit.", "Lower the power by 6.1 dB, or keep people away from where it fails."],
        ),
        # 1000 W EIRP at 7.144 m with the ground's 2.56 is 3.992 W/m², against 1800 / 3.6² = 138.9 W/m².
        (
            "site wire.toml -r fcc",
            [
                "INCONCLUSIVE  Site",
                "2.874 % of the limit, but that is in the near field.",
                "Measure the field there, or accept the estimate with --accept-near-field.",
            ],
        ),
    ],
)  # fmt: skip
def test_the_first_three_lines_hold_the_verdict_its_reason_and_the_next_step(cli, tmp_path, command, lines):
    (tmp_path / "wire.toml").write_text(WIRE)
    assert cli(command, "--on", DAY).out.splitlines()[:3] == lines
    assert cli(command, "--on", DAY, "--format json").json["next_step"] == lines[2]


@pytest.mark.parametrize(("stated", "command"), [("", True), ('pattern_azimuth = "anticlockwise"', False)])
def test_one_command_settles_several_doubts_unless_it_would_override_the_file(cli, tmp_path, stated, command):
    (tmp_path / "beam.msi").write_text(msi(turn=15, tilt=-3))
    shared = 'frequency = 1900\npattern = "beam.msi"\nlength = "0 m"\nreflection = "none"\nposition = ["0 m", "0 m", "10 m"]\n'
    antennas = '[[antenna]]\npower = "2500 W"\ndowntilt = "10 deg up"\n[[antenna]]\npower = "1 mW"\n'
    point = '\n[[point]]\nposition = ["-2.569 m", "9.587 m", "11.219 m"]\n'
    (tmp_path / "site.toml").write_text(f"{shared}azimuth = 0\n{antennas}{stated}{point}")
    step = cli(f"site site.toml -r fcc,ised --on {DAY} --format json").json["next_step"]
    assert ("--set pattern_azimuth=clockwise" in step) == command
    if command:
        assert cli(f"site site.toml -r fcc,ised --on {DAY}", step.partition("add: ")[2]).status == 0


@pytest.mark.slow
def test_the_map_marks_the_highest_share_and_the_boundary(tmp_path):
    # 12 566 W EIRP reaches the FCC's public limit at 10 m.
    (tmp_path / "mast.toml").write_text(
        'reflection = "none"\n[[antenna]]\nfrequency = 1900\npower = "12566 W EIRP"\nposition = ["5 m", "0 m", "20 m"]\n'
    )
    answer = rflimits.site(rflimits.load_site(tmp_path / "mast.toml"), "fcc", at_height="2 m", boundary=True, on=DAY)
    plan, section = ({text.get_text().strip() for text in figure.axes[0].texts} for _, figure in maps.figures(answer))
    assert plan >= {"Highest at 2 m", "public: 10.1 m", "occupational: 4.48 m"}
    assert section >= {"Highest at 2 m", "public: down to 9.9 m", "occupational: down to 15.5 m"}


@pytest.mark.slow
def test_a_report_takes_the_options_of_a_site(cli, tmp_path):
    antenna = 'frequency = 1900\npower = "1 W EIRP"\nposition = ["0 m", "0 m", "20 m"]'
    (tmp_path / "mast.toml").write_text(f'reflection = "none"\n[[antenna]]\n{antenna}')
    options = "--set 'power=1256.64 W EIRP' --at-height 10m --map-height 7m"
    assert cli(f"report mast.toml -r fcc --on {DAY} -o r.html", options).status == 0
    text = text_of(tmp_path / "r.html")
    assert "10 % of the limit" in text  # 1 W/m² at 10 m below the antenna, against 10 W/m²
    assert "height of 7 m" in text
