"""The manual's examples run, and its generated pages are current."""

import doctest
import re
import runpy
import shlex
import shutil
import subprocess
import sys

import pytest

import rflimits
from rflimits.cli.app import all_commands
from rflimits.plugins.loading import Plugins
from support import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pytest.mark.slow
@pages_with("console")
def test_commands(cli, tmp_path, page):
    """Each command must be accepted, and print the lines shown under it. `...` skips lines."""
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    for block in blocks(page, "console"):
        for typed in re.split(r"(?m)^\$ ", block.replace("\\\n", ""))[1:]:
            command, _, shown = typed.partition("\n")
            program, _, arguments = command.partition("  #")[0].partition(" ")
            if program == "python":
                subprocess.run([sys.executable, *shlex.split(arguments)], cwd=tmp_path, check=True)
                continue
            assert program == "rflimits"
            outcome = cli(arguments)
            assert outcome.status != 2, outcome.err
            lines = iter((outcome.err + outcome.out).splitlines())
            assert [line for line in shown.splitlines() if line != "..." and line not in lines] == [], command


@pages_with("pycon")
def test_python(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    test = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    failed, tried = doctest.DocTestRunner().run(test)
    assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize(("name", "command"), [("device-files.md", "evaluate"), ("data-format.md", "check --strict")])
def test_files(cli, tmp_path, name, command):
    for block in blocks(ROOT / "docs" / name, "toml"):
        (tmp_path / "example.toml").write_text(block, "utf-8")
        assert cli(command, "example.toml").status == 0


@pytest.mark.parametrize(("page", "file"), [("walkthroughs/regime.md", "2026"), ("confirming.md", "confirmation")])
def test_the_example_regime_is_printed_as_it_is(page, file):
    [block] = blocks(ROOT / "docs" / page, "toml")
    assert block in (EXAMPLES / "regime" / f"{file}.toml").read_text("utf-8")


def test_the_coverage_page_is_current():
    generated = runpy.run_path(str(ROOT / "docs" / "generate.py"))["coverage"]()
    assert (ROOT / "docs" / "coverage.md").read_text("utf-8") == generated, "run `make docs`"


def test_the_public_api_and_the_commands_are_listed():
    python, usage = ((ROOT / "docs" / name).read_text("utf-8") for name in ("python.md", "usage.md"))
    assert [name for name in rflimits.__all__ if f"`{name}" not in python or not getattr(rflimits, name)] == []
    assert [command.name for command in all_commands(Plugins()) if f"`{command.name}" not in usage] == []


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))]
    assert [link for page, link in links if not (page.parent / link).exists()] == []
