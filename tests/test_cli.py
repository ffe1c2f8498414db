"""The commands as a user meets them: formats, messages, exit statuses and start-up."""

import csv
import io
import os
import signal
import subprocess
import sys

import pytest

from rflimits.cli.app import COMMANDS
from support import COMMAND, DAY, EXAMPLES, process

AP = EXAMPLES / "access-point.toml"
RADIO = "--frequency 2450 --power 1W --gain 0dBi --distance 1m"
DEVICE = '[[transmitter]]\nname = "{}"\nfrequency = "2450 MHz"\npower = "1 W"\ngain = "0 dBi"\ndistance = "1 m"\n'
ANSWERS = [
    "limits 2450",
    "limits 0.2 5 902-928 -r fcc,eu,ch",
    "regimes",
    "show ised",
    "show icnirp@1998",
    "show ch",
    "diff ised@issue-4 ised",
    "plugins list",
    f"evaluate {RADIO} -r all",
    f"evaluate {RADIO} -r fcc,ised --tier all",
    "evaluate --frequency 14250 --power 2W --gain 43dBi --model aperture --diameter 1.2m",
    *(f"{command} '{path}'" for command in ("evaluate", "exempt") for path in sorted(EXAMPLES.glob("*.toml"))),
]


@pytest.mark.parametrize("command", ANSWERS, ids=lambda command: command.replace(str(EXAMPLES), ""))
def test_every_format_agrees_on_the_status_and_fits_80_columns(cli, command):
    table, as_json, as_csv, markdown = (
        cli(command, f"--format {name}") for name in ("table", "json", "csv", "markdown")
    )
    assert table.status == as_json.status == as_csv.status == markdown.status != 2
    assert max(map(len, table.out.splitlines())) <= 80
    assert "…" not in table.out
    assert as_json.json["schema"] == 1
    header, *rows = csv.reader(io.StringIO(as_csv.out))
    assert {len(row) for row in rows} == {len(header)}
    assert "| --- |" in markdown.out


def test_json_has_the_promised_keys(cli):
    def has(record, keys):
        return set(keys.split()) <= record.keys()

    limits = cli("limits 2450 0.1 -r fcc --format json").json
    assert has(
        limits["limits"][0], "regime edition tier kind frequency_mhz e_v_m h_a_m s_w_m2 averaging_min citation evidence"
    )
    assert (limits["limits"][0]["e_v_m"], len(limits["not_covered"])) == (None, 2)
    answer = cli("evaluate --format json", AP).json
    evaluation = answer["evaluations"][1]
    assert answer["verdict"] == "pass"
    assert has(evaluation, "regime edition tier verdict ratio transmitters groups warnings")
    assert has(
        evaluation["transmitters"][0],
        "name frequency_mhz eirp_w s_w_m2 limit_w_m2 ratio min_distance_m max_gain_dbi max_power_dbm verdict",
    )
    assert has(evaluation["groups"][0], "members ratio min_distance_m verdict")
    assert has(evaluation["warnings"][0], "code message")
    assert has(
        cli("exempt --format json", AP).json["exemptions"][0],
        "regime edition transmitter rule power_w threshold_w exempt citation evidence",
    )
    assert has(cli("regimes --format json").json["regimes"][0], "regime editions")


@pytest.mark.parametrize(
    ("command", "status"),
    [
        (f"evaluate {RADIO}", 0),
        ("evaluate --frequency 2450 --power '1 kW EIRP'", 0),
        (f"evaluate {RADIO} -r ru --distance 50cm", 1),
        (f"evaluate {RADIO} --distance 5mm", 3),
        ("limits 0.1 -r fcc", 3),
        ("limits 0.1 -r fcc,ised", 0),
    ],
)
def test_exit_status(cli, command, status):
    assert cli(command, f"--on {DAY}").status == status


def test_limits_of_all_regimes_are_compact_and_strictest_first(cli):
    lines = cli(f"limits 2450 --on {DAY}").out.splitlines()
    assert len(lines) < 36
    assert [line.split()[0] for line in lines[4:6]] == ["ru@2021", "cn@2014"]
    densities = [limit["limit_w_m2"] for limit in cli("limits 2450 --format json").json["limits"]]
    assert densities == pytest.approx(sorted(densities))


def test_each_rule_keeps_its_unit_unless_overridden(cli):
    assert "S in mW/cm² S in W/m²" in cli(f"evaluate {RADIO} -r fcc,eu").text
    assert "(µW/cm²) (min)" in cli("limits 28 GHz -r fcc --units uW/cm2").text


def test_all_markets_end_in_a_summary(cli):
    text = cli(f"evaluate --frequency 146 --power 10W --gain 0dBi --distance 1m -r all --on {DAY}").text
    assert "Fails: be-brussels, be-flanders, cn, ru." in text
    assert "No rule applies: in." in text
    # 10 W against 3 V/m: √(10 · 377 / 4π) / 3 = 5.774 m.
    assert "Strictest: ru@2021, with a minimum distance of 5.78 m." in text


def test_show_prints_sar_limits(cli):
    assert "0.08 1.6 over 1 g 4 over 10 g" in cli("show fcc").text


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--power=-5W", "power: '-5W' must be a finite power above zero"),
        ("--power 5", "power: '5' has no unit"),
        ("--power 5MW", "milliwatts or megawatts"),
        ("--power 'nan W'", "power: cannot read"),
        ("--power 1e400W", "power: '1e400' is too large"),
        ("--power 900dBm", "power: must be from"),
        ("--power '1,500 W'", "could mean 1500 or 1.500"),
        ("--gain 2", "gain: '2' has no unit"),
        ("--gain 2dB", "dBi, dBd, x"),
        ("--distance=-1cm", "distance: must be above zero"),
        ("--distance 0cm", "distance: must be above zero"),
        ("--distance 20", "distance: '20' has no unit"),
        ("--frequency=-5MHz", "frequency: '-5MHz' must be above zero"),
        ("--frequency 2462-2412", "runs backwards"),
        ("--duty 150%", "duty: must be above 0 and at most 100 %"),
        ("--duty 25", "write 25% or 0.25"),
        ("--loss=-1dB", "give a loss as a positive number"),
        ("--on-time 1min", "on_time and off_time go together"),
        ("--reflection wall", "none, ground, full"),
        ("--use fixd", "Did you mean 'fixed'"),
        ("-r canda", "Did you mean 'canada'"),
        ("-r ised@issue-9", "Did you mean 'ised@issue-"),
        ("--tier ocupational", "Did you mean 'occupational'"),
        ("--on 20/12/2026", "write it like 2024-12-15"),
        ("--units V/m", "W/m2, mW/cm2, uW/cm2"),
        ("--procedure kdb447498", "Did you mean 'kdb447498-v06'"),
        ("--limits nowhere", "nowhere: no such file or folder"),
    ],
)
def test_bad_options(cli, options, words):
    given = {"--frequency": "2450", "--power": "1W", "--gain": "0dBi", "--distance": "1m"}
    rest = " ".join(f"{name} {value}" for name, value in given.items() if name not in options)
    outcome = cli("evaluate", rest, options)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            DEVICE.format("Main").replace("gain", "gian"),
            "transmitter 1 ('Main'): unknown key 'gian'. Did you mean 'gain'?",
        ),
        (DEVICE.format("Main").replace('gain = "0 dBi"', ""), "('Main'): gain: conducted power needs an antenna gain"),
        (DEVICE.format("Main").replace('"1 W"', "30"), "('Main'): power: '30' has no unit"),
        (DEVICE.format("Main").replace('"1 W"', "1 W"), "is not valid TOML"),
        (DEVICE.format("Main").replace('"1 W"', '"12±1 dBm"') + "tune_up = 1", "already has a ± tolerance"),
        (
            DEVICE.format("Main").replace('"1 W"', '["1 W", "1 W"]').replace('"0 dBi"', '["1x", "1x", "1x"]'),
            "do not match",
        ),
        (DEVICE.format("Main") + "correlated = true", "needs the number of antennas"),
        (DEVICE.format("Main") + '[[simultaneous]]\nradios = ["Mian"]', "no radio is called 'Mian'"),
        ('distance = "20"\n' + DEVICE.format("Main"), "distance: '20' has no unit"),
        ("[transmitter]\nname = 'x'", "each headed [[transmitter]]"),
        ("format = 2", "upgrade rflimits"),
        ("", "has no transmitter"),
    ],
)
def test_bad_device_files(cli, tmp_path, text, words):
    (tmp_path / "ap.toml").write_text(text, encoding="utf-8")
    outcome = cli("evaluate ap.toml")
    assert (outcome.status, outcome.out) == (2, "")
    assert "ap.toml: " in outcome.err
    assert words in outcome.text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_device_files_from_windows_editors(cli, tmp_path, encoding):
    (tmp_path / "ap.toml").write_bytes(DEVICE.format("Größe").replace("\n", "\r\n").encode(encoding))
    assert cli("evaluate ap.toml --format json").json["evaluations"][0]["transmitters"][0]["name"] == "Größe"


def test_options_supply_only_what_a_file_lacks(cli, tmp_path):
    (tmp_path / "ap.toml").write_text('[[transmitter]]\nfrequency = 900\npower = "2 W EIRP"\nduty = 0.5')
    outcome = cli("evaluate ap.toml --gain 10dBi --duty 10% --distance 1m --format json")
    [result] = outcome.json["evaluations"][0]["transmitters"]
    assert (result["eirp_w"], result["duty"], result["distance_m"]) == (2, 0.5, 1)
    assert "--gain was not used" in outcome.err
    assert "--duty was not used" in outcome.err


def test_chains_as_options_and_a_repeated_option(cli):
    outcome = cli("evaluate --frequency 146 --frequency 900 --power 0,5W,500mW --gain 1x,1x --correlated --format json")
    assert outcome.json["evaluations"][0]["transmitters"][0]["eirp_w"] == pytest.approx(2)
    assert "only the last --frequency is used" in outcome.err


def test_names_stay_text(cli, tmp_path):
    names = ["[red]x[/red] :smile:", "=1+1", "-3 dB", "@a", "+b", "a|b *c* <i>", "\\u001b[2J", "天线, é"]
    (tmp_path / "ap.toml").write_text("".join(map(DEVICE.format, names)), encoding="utf-8")
    table, as_csv, markdown = (
        cli(f"evaluate ap.toml -r fcc --format {name}").out for name in ("table", "csv", "markdown")
    )
    assert names[0] in table
    assert "\x1b" not in table + as_csv + markdown
    cells = [row["name"] for row in csv.DictReader(io.StringIO(as_csv))]
    assert cells[1:5] + cells[-1:] == ["'=1+1", "'-3 dB", "'@a", "'+b", "天线, é"]
    assert r"a\|b \*c\* &lt;i&gt;" in markdown


def test_display_never_rounds_a_failure_to_the_limit(cli):
    assert "100.1 % of the limit" in cli("evaluate --frequency 2450 --power '125.664 W EIRP' --distance 1m -r fcc").text


@pytest.mark.parametrize("command", [name for name in COMMANDS if name not in ("db", "plugins")])
def test_help_has_examples(cli, command):
    assert f"  rflimits {command}" in cli(command, "--help").out


@pytest.mark.parametrize("arguments", [["--help"], ["limits", "2450"], ["evaluate", str(AP)]])
def test_start_up_imports_nothing_heavy(arguments):
    imports = process(*arguments, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "sqlalchemy", "pydantic", "matplotlib"}


def test_output_survives_an_ascii_locale():
    outcome = process("limits", "2450", "-r", "fcc", env=os.environ | {"PYTHONIOENCODING": "ascii"}, encoding="utf-8")
    assert (outcome.returncode, "mW/cm²" in outcome.stdout) == (0, True)


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")
@pytest.mark.parametrize(("how", "status"), [("close", 141), ("interrupt", 130)])
def test_a_closed_pipe_and_ctrl_c_end_cleanly(tmp_path, how, status):
    path = tmp_path / "long.csv"
    path.write_text("frequency,power,distance\n" + "900,1 W EIRP,1 m\n" * 50_000)
    with subprocess.Popen(
        [*COMMAND, "evaluate", path, "--format", "csv"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        child.stdout.readline()  # the child now blocks on the full pipe
        if how == "close":
            child.stdout.close()
        else:
            child.send_signal(signal.SIGINT)
            child.stdout.read()
        errors = child.stderr.read().decode()
    assert child.returncode == status
    assert "Traceback" not in errors
    assert "Exception" not in errors


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        # 400-1500 MHz: f/150 against f/200 is 1.25 dB; the FCC averages over 30 minutes, the EU over 6.
        (
            "fcc",
            "eu",
            {
                "quantity": "limit",
                "stricter": "b",
                "low_mhz": 400,
                "high_mhz": 1500,
                "max_db": pytest.approx(1.2494, abs=1e-4),
            },
        ),
        ("fcc", "eu", {"quantity": "averaging", "stricter": "b", "low_mhz": 0.3, "a_min": [30, 30], "b_min": [6, 6]}),
        ("fcc", "eu", {"quantity": "coverage", "stricter": "b", "low_mhz": 100_000, "high_mhz": 300_000}),
        # 0.02619 · f^0.6834 reaches 10 W/m² just under 6 GHz.
        ("ised@issue-4", "ised@issue-6", {"stricter": "b", "high_mhz": pytest.approx((10 / 0.02619) ** (1 / 0.6834))}),
        (
            "gr@2006",
            "gr@2025",
            {"stricter": "a", "low_mhz": 10, "high_mhz": 300_000, "min_db": pytest.approx(1.549, abs=1e-3)},
        ),
    ],
)
def test_diff(cli, a, b, expected):
    found = cli(f"diff {a} {b} --tier public --format json").json["differences"]
    assert expected in [{key: item[key] for key in expected} for item in found]


def test_diff_of_editions_with_the_same_figures(cli):
    answer = cli("diff fcc@1996 fcc@2020 --format json").json
    assert (answer["differences"], "exemption thresholds" in answer["other"]) == ([], True)
