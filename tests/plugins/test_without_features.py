"""The core works when the five feature plugins are absent or broken, and names the one that a task needs."""

import subprocess
import sys

import pytest

from support import EXAMPLES, process

FEATURES = ("rflimits_tables", "rflimits_audit", "rflimits_sites", "rflimits_surveys", "rflimits_reports")
# A None in sys.modules makes the import fail. An absent plugin has no entry point either.
PROGRAM = """
import importlib.metadata, sys
state, missing = sys.argv.pop(1), sys.argv.pop(1).split(",")
sys.modules.update(dict.fromkeys(missing))
if state == "absent":
    installed = importlib.metadata.entry_points
    importlib.metadata.entry_points = lambda **keys: [p for p in installed(**keys) if p.name not in missing]
from rflimits.cli import main
main()
"""
RADIO = ["--frequency", "2450", "--power", "0dBm", "--gain", "0dBi", "--distance", "20cm"]
DEVICE, SITE = EXAMPLES / "access-point.toml", EXAMPLES / "sites" / "roof.toml"

pytestmark = pytest.mark.slow


@pytest.fixture(params=["absent", "broken"])
def without(request, tmp_path):
    def run(missing, *arguments):
        command = [sys.executable, "-c", PROGRAM, request.param, ",".join(missing), *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, check=False, cwd=tmp_path)

    return run


def test_the_core_answers(without, tmp_path):
    db = ["--db", tmp_path / "limits.db"]
    for arguments in (
        ["--help"],
        ["limits", "2450"],
        ["evaluate", *RADIO],
        ["exempt", *RADIO],
        ["db", "import", *db],
        ["evaluate", DEVICE, "--save", *db],
        ["history", "1", *db],
        ["recheck", *db],
    ):
        done = without(FEATURES, *arguments)
        assert (done.returncode, bool(done.stdout)) == (0, True), done.stderr


@pytest.mark.parametrize(
    ("plugin", "arguments"),
    [
        ("rflimits_tables", ["evaluate", EXAMPLES / "exhibit.csv"]),
        ("rflimits_tables", ["convert", EXAMPLES / "exhibit.csv"]),
        ("rflimits_tables", ["audit", EXAMPLES / "exhibit.csv"]),
        ("rflimits_tables", ["survey", EXAMPLES / "surveys" / "street.csv"]),
        ("rflimits_audit", ["audit", EXAMPLES / "exhibit.csv"]),
        ("rflimits_sites", ["site", SITE]),
        ("rflimits_sites", ["report", SITE, "-o", "site.html"]),
        ("rflimits_surveys", ["survey", "--frequency", "900", "--level", "3V/m"]),
        ("rflimits_reports", ["plot", "-o", "limits.png"]),
        ("rflimits_reports", ["site", SITE, "--report", "site.html"]),
    ],
)
def test_a_task_names_the_plugin_that_it_needs(without, plugin, arguments):
    done = without([plugin], *arguments)
    assert (done.returncode, f"needs the plugin '{plugin}'" in " ".join(done.stderr.split())) == (2, True), done.stderr


def test_a_saved_site_is_listed_but_needs_its_plugin_to_be_shown(without, tmp_path):
    db = ["--db", tmp_path / "limits.db"]
    process("db", "import", *db)
    process("site", SITE, "--save", *db)
    assert "(site)" in without(FEATURES, "history", *db).stdout
    assert "needs the plugin 'rflimits_sites'" in " ".join(without(FEATURES, "history", "1", *db).stderr.split())
    assert without(FEATURES, "recheck", *db).returncode == 3
