"""The hook `rflimits_commands`."""

import sys

import pytest

PLUGIN = """
import rflimits

@rflimits.hookimpl
def rflimits_commands():
    return [rflimits.Command(name={name!r}, summary="Say hello.", run={run!r})]
"""
GREETER = """
from __future__ import annotations
from typing import Annotated
import typer

def run(context: typer.Context, name: str, status: Annotated[int, typer.Option(help="The exit status.")] = 0):
    print(f"Hello, {name}, from {context.info_name}.")
    return status

def leave():
    raise typer.Exit(3)

def odd(values: dict):
    pass
"""


@pytest.fixture
def add_command(install_plugin):
    def add(name="hello", run="greeter_cli:run", plugin="greeter"):
        site = install_plugin(plugin, PLUGIN.format(name=name, run=run))
        (site / "greeter_cli.py").write_text(GREETER)

    yield add
    sys.modules.pop("greeter_cli", None)


def test_a_command_runs_and_returns_its_status(cli, add_command):
    add_command()
    assert cli("hello Ada") == (0, "Hello, Ada, from hello.\n", "")
    assert cli("hello Ada --status 3").status == 3
    assert "Say hello." in cli("hello --help").text


def test_a_command_may_leave_as_typer_does(cli, add_command):
    add_command(run="greeter_cli:leave")
    assert cli("hello") == (3, "", "")


def test_a_command_is_listed_without_being_imported(cli, add_command):
    add_command()
    assert "hello Say hello." in cli("--help").text
    listed = {plugin["name"]: plugin["commands"] for plugin in cli("plugins list --format json").json["plugins"]}
    assert (listed["greeter"], listed["rflimits_reports"]) == (["hello"], ["report", "plot"])
    assert "greeter_cli" not in sys.modules


@pytest.mark.parametrize(
    ("run", "message"),
    [
        ("no_such_module:run", "needs the plugin 'greeter', which failed to load"),
        ("greeter_cli:absent", "needs the plugin 'greeter', which failed to load"),
        ("greeter_cli:odd", "the command 'hello' failed"),
        ("greeter_cli", "needs run='module:function'"),
    ],
)
def test_a_broken_command_is_named_and_stops_nothing_else(cli, add_command, run, message):
    add_command(run=run)
    outcome = cli("hello")
    assert (outcome.status, message in outcome.text) == (2, True)
    assert cli("--help").status == cli("limits 2450 -r fcc").status == 0


def test_a_plugin_cannot_replace_a_command_of_the_core(cli, add_command):
    add_command(name="limits")
    assert "Hello" not in cli("limits 2450 -r fcc").text
    assert "The command 'limits' of greeter cannot be used" in cli("plugins list").text


def test_two_plugins_with_one_command_are_both_named(cli, add_command):
    add_command()
    add_command(plugin="rival")
    outcome = cli("hello Ada")
    assert (outcome.status, "provided by both 'greeter' and 'rival'" in outcome.text) == (2, True)
