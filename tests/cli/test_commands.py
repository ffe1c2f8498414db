"""What every command shares: formats, exit statuses, options, help and signals."""

import contextlib
import csv
import io
import os
import re
import signal
import subprocess
import sys

import pytest

from case_files import each_case
from rflimits.cli.app import all_commands
from rflimits.plugins.loading import Plugins
from support import COMMAND, DAY, EXAMPLES, limit_file, process

AP = EXAMPLES / "access-point.toml"


RADIO = "--frequency 2450 --power 1W --gain 0dBi --distance 1m"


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


@pytest.mark.slow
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


@each_case(__file__, "bad-options")
def test_bad_options(cli, case):
    options, words = case["options"], case["says"]
    given = {"--frequency": "2450", "--power": "1W", "--gain": "0dBi", "--distance": "1m"}
    rest = " ".join(f"{name} {value}" for name, value in given.items() if name not in options)
    outcome = cli("evaluate", rest, options)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.text


@pytest.mark.parametrize("command", [c.name for c in all_commands(Plugins()) if c.name not in ("db", "plugins")])
def test_help_has_examples(cli, command):
    assert f"  rflimits {command}" in cli(command, "--help").out


@pytest.mark.parametrize("group", ["", "db", "plugins"])
def test_no_summary_of_a_command_is_cut_short(cli, group):
    assert "..." not in cli(group, "--help").out.partition("Commands:")[2]


@pytest.mark.slow
@pytest.mark.parametrize("arguments", [["--help"], ["limits", "2450"], ["evaluate", str(AP)]])
def test_start_up_imports_nothing_heavy(arguments):
    imports = process(*arguments, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "sqlalchemy", "pydantic", "matplotlib"}


@pytest.mark.slow
def test_output_survives_an_ascii_locale():
    outcome = process("limits", "2450", "-r", "fcc", env=os.environ | {"PYTHONIOENCODING": "ascii"}, encoding="utf-8")
    assert (outcome.returncode, "mW/cm²" in outcome.stdout) == (0, True)


@pytest.mark.slow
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


def test_help_is_in_sections_and_names_the_models_and_procedures(cli):
    outcome = cli("evaluate --help")
    assert "One of: far-field, cylindrical, aperture" in outcome.text
    assert "kdb447498-v06" in outcome.text
    sections = {block.partition(":")[0]: block for block in outcome.out.split("\n\n")}
    assert "--duty" in sections["Time on air"]
    assert sections["Other options"].count("--") == 1
    assert max(map(len, outcome.out.splitlines())) <= 80


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("ev", ["evaluate"]),
        ("evaluate --inc", ["--included-gain"]),
        ("evaluate -r fcc,ised@issue-6", ["fcc,ised@issue-6"]),
        ("evaluate --model a", ["aperture"]),
        ("exempt --procedure k", ["kdb447498-v06"]),
        ("evaluate --bands 80m,70", ["80m,70cm"]),
        ("evaluate --duty RT", ["RTTY"]),
        ("evaluate --set dis", ["distance="]),
        ("evaluate --format j", ["json"]),
    ],
)
def test_shell_completion(cli, monkeypatch, typed, offered):
    monkeypatch.setenv("_RFLIMITS_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", f"rflimits {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    assert cli().out.split() == offered


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish", "powershell"])
def test_the_completion_script_of_a_named_shell(cli, shell):
    outcome = cli("--show-completion", shell)
    assert (outcome.status, f"complete_{shell}" in outcome.out) == (0, True)


def test_windows_leaves_wildcards_to_the_program(cli, tmp_path, monkeypatch):
    for regime in ("one", "two"):
        limit_file(tmp_path, regime=regime)
    expanded = cli("check one-1.toml two-1.toml")
    monkeypatch.setattr("rflimits.cli.app._SHELL_EXPANDS", False)
    assert cli("check '*.toml'") == expanded
    assert "none*.toml" in cli("check 'none*.toml'").text


def test_running_out_of_memory_is_said(cli, monkeypatch):
    def exhaust(*_, **__):
        raise MemoryError

    monkeypatch.setattr("rflimits.cli.requests.device_from", exhaust)
    outcome = cli("evaluate", RADIO)
    assert (outcome.status, outcome.err.startswith("Error: out of memory")) == (2, True)


def on_a_terminal(arguments, encoding):
    import pty

    ours, theirs = pty.openpty()
    environment = os.environ | {"PYTHONIOENCODING": encoding, "NO_COLOR": "1"}
    with subprocess.Popen([*COMMAND, *arguments.split()], stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):  # how Linux ends a terminal's output
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    return shown.decode(encoding)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="POSIX terminals")
@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_a_terminal_without_greek_gets_it_spelt(encoding):
    shown = on_a_terminal("evaluate --frequency 40m --power 1W --gain 0dBi --distance 1m -r fcc", encoding)
    assert "lambda/2" in shown
    assert re.search("7[-–]7.3 MHz", shown)
    assert "?" not in shown


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="POSIX terminals")
def test_errors_are_wrapped_on_a_terminal():
    lines = on_a_terminal("evaluate --frequency nowhere --power 1W", "utf-8").splitlines()
    assert len(lines) > 1
    assert max(map(len, lines)) <= 80
