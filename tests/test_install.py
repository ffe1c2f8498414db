"""The package outside its checkout. These tests install from the package index, as a user would."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile

import pytest

import workbooks
from support import EXAMPLES, ROOT

pytestmark = pytest.mark.slow


def call(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """The working files as a git repository."""
    folder = tmp_path_factory.mktemp("source")
    for name in ("core", "plugins", "data", "examples"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder)
    return folder


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", "--no-build-isolation", "-w", folder, source)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def tools(wheel, tmp_path_factory):
    """The scripts of a clean environment with the wheel in it, and no extras."""
    folder = tmp_path_factory.mktemp("clean")
    call(sys.executable, "-m", "venv", folder)
    scripts = folder / ("Scripts" if os.name == "nt" else "bin")
    call(scripts / "python", "-m", "pip", "install", "--no-compile", wheel, "pytest")
    return scripts


def fcc_ratio(tools, folder):
    answer = call(tools / "rflimits", "evaluate", EXAMPLES / "access-point.toml", "--format", "json", cwd=folder)
    return json.loads(answer)["evaluations"][0]["ratio"]


def test_the_wheel_holds_only_our_own_packages(wheel):
    assert all(name.startswith("rflimits") for name in zipfile.ZipFile(wheel).namelist())


def test_the_wheel_runs_outside_the_checkout(tools, tmp_path):
    assert fcc_ratio(tools, tmp_path) == pytest.approx(0.2694, abs=5e-5)
    assert "added" in call(tools / "rflimits", "db", "import", "--db", "limits.db", cwd=tmp_path)
    assert "[[transmitter]]" in call(tools / "rflimits", "convert", EXAMPLES / "exhibit.csv", cwd=tmp_path)


def test_the_wheel_brings_the_examples(tools, tmp_path):
    call(tools / "rflimits", "examples", cwd=tmp_path)
    assert "PASS" in call(tools / "rflimits", "site", "examples/sites/roof.toml", "-r", "eu", cwd=tmp_path)


@pytest.mark.parametrize(
    ("arguments", "extra"),
    [(["plot", "-o", "x.png"], "report"), (["report", "x.toml", "-o", "x.pdf"], "report"),
     (["audit", "x.pdf"], "documents"), (["db", "log", "--db", "postgresql:///x?host=no-such-folder"], "postgres")],
)  # fmt: skip
def test_a_missing_extra_gives_the_install_command(tools, tmp_path, arguments, extra):
    (tmp_path / "x.pdf").write_bytes(b"%PDF-1.7\n")
    done = subprocess.run([tools / "rflimits", *arguments], capture_output=True, text=True, cwd=tmp_path, check=False)
    assert (done.returncode, f'pip install ".[{extra}]"' in done.stderr) == (2, True)


def test_a_new_plugin_installs_passes_its_test_and_evaluates(tools, tmp_path):
    call(tools / "rflimits", "plugins", "new", "new-land", cwd=tmp_path)
    call(tools / "python", "-m", "pip", "install", "./new-land", cwd=tmp_path)
    assert "1 passed" in call(tools / "python", "-m", "pytest", "new-land", cwd=tmp_path)
    assert "clean" in call(tools / "rflimits", "check", "--strict", "new-land", cwd=tmp_path)
    options = ["--frequency", "900", "--power", "1 W EIRP", "--distance", "1m", "-r", "new-land", "--format", "json"]
    answer = json.loads(call(tools / "rflimits", "evaluate", *options, cwd=tmp_path))
    assert answer["evaluations"][0]["transmitters"][0]["limit_w_m2"] == pytest.approx(4.5)


@pytest.mark.skipif(os.name == "nt", reason="the walk-through's commands are for a POSIX shell")
def test_the_walk_through_ships_a_confirmed_regime(tools, tmp_path):
    [script] = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/walkthroughs/regime.md").read_text("utf-8"), re.DOTALL)
    call(tools / "rflimits", "examples", cwd=tmp_path)
    environment = os.environ | {"PATH": f"{tools}{os.pathsep}{os.environ['PATH']}"}
    printed = call("sh", "-ec", script, cwd=tmp_path, env=environment)
    assert ("17.6 % of the limit" in printed, "Example Lab" in printed) == (
        True,
        True,
    )  # 39.81 W / (4π · 4 m²) of 4.5 W/m²
    assert list(tmp_path.glob("rflimits_atlantis-*.whl"))
    assert "1 passed" in call(tools / "python", "-m", "pytest", "atlantis", cwd=tmp_path)


def test_the_lowest_versions_that_are_allowed_work(wheel, tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    wanted = [*project["dependencies"], *extras["documents"], *extras["postgres"], *extras["report"]]
    if sys.version_info >= (3, 12):
        pytest.skip("the oldest releases have wheels only for the oldest Python that is allowed")
    call(sys.executable, "-m", "venv", tmp_path / "lowest")
    scripts = tmp_path / "lowest" / ("Scripts" if os.name == "nt" else "bin")
    pins = [re.sub(r">=([0-9.]+).*", r"==\1", requirement) for requirement in wanted]
    call(scripts / "python", "-m", "pip", "install", "--no-compile", wheel, *pins)
    for ending in ("pdf", "docx", "html"):
        call(scripts / "rflimits", "report", EXAMPLES / "lte-module.toml", "-o", f"exhibit.{ending}", cwd=tmp_path)
        answer = call(scripts / "rflimits", "audit", f"exhibit.{ending}", "--format", "json", cwd=tmp_path)
        assert json.loads(answer)["status"] == "clean"
    for ending in ("xlsx", "xls"):
        workbooks.save(tmp_path / f"t.{ending}", {"S": [["Frequency (MHz)", "EIRP (W)"], [900, 2]]})
        assert "2 W EIRP" in call(scripts / "rflimits", "convert", f"t.{ending}", cwd=tmp_path)
    assert "added" in call(scripts / "rflimits", "db", "import", "--db", "limits.db", cwd=tmp_path)


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_it_installs_from_a_git_url(source, tools, tmp_path):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "-m", "Source"]):
        call("git", *arguments, cwd=source)
    call(tools / "python", "-m", "pip", "uninstall", "--yes", "rflimits")
    call(tools / "python", "-m", "pip", "install", f"git+{source.as_uri()}")
    assert fcc_ratio(tools, tmp_path) == pytest.approx(0.2694, abs=5e-5)
