"""The starting point that `rflimits plugins new` writes."""

import datetime as dt
import re
import tempfile
from pathlib import Path
from string import Template

from rflimits.catalog.index import Catalog
from rflimits.catalog.sources import installed_entries
from rflimits.errors import InputError, quote
from rflimits.plugins.loading import Plugins

_FILES = {
    "pyproject.toml": """\
[build-system]
requires = ["hatchling"]
build-backend = "hatchling.build"

[project]
name = "rflimits-$regime"
version = "0.1.0"
requires-python = ">=3.11"
# Install rflimits first, from its own source.
dependencies = ["rflimits"]

[project.entry-points.rflimits]
$package = "$package"

[tool.hatch.build.targets.wheel]
packages = ["$package"]

[tool.pytest.ini_options]
testpaths = ["tests"]
""",
    "README.md": """\
# rflimits-$regime

A plugin for rflimits. Replace the placeholder figures in `$package/limits/`, then:

    pip install -e .
    rflimits check $package/limits
    pytest
""",
    "$package/__init__.py": '''\
"""The $regime regime for rflimits."""

from collections.abc import Callable
from pathlib import Path

import rflimits


def ramp(frequency_mhz: float) -> float:
    return frequency_mhz / 200


@rflimits.hookimpl
def rflimits_limit_files() -> list[Path]:
    return sorted(Path(__file__).with_name("limits").glob("*.toml"))


@rflimits.hookimpl
def rflimits_formulas() -> dict[str, Callable[[float], float]]:
    return {"$function": ramp}
''',
    "$package/limits/draft.toml": """\
format = 1
regime = "$regime"
edition = "draft"
title = "Placeholder limits for $regime"
effective = "unknown"
checked = $today

[[table]]
tier = "public"
kind = "whole-body"
citation = "Placeholder figures, not a real rule"
evidence = "unverified"
s_unit = "W/m2"
bands = [
  { mhz = [10, 400], s = 2, minutes = 6 },
  { mhz = [400, 2000], s = "$function(f)", minutes = 6 },
  { mhz = [2000, 300000], s = 10, minutes = 6 },
]
""",
    "tests/test_$package.py": """\
import pytest

import rflimits


def test_limit_at_900_mhz():
    # Take expected values from the printed rule, not from the code.
    assert rflimits.edition("$regime").table("public").power_density(900.0) == pytest.approx(4.5)
""",
}


def write_plugin(name: str, directory: Path) -> Path:
    """Write a starter plugin into the new folder `directory`/`name`, whole or not at all. Return that folder."""
    regime = re.sub(r"^rflimits-", "", name.replace("_", "-"))
    if not re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)*", regime) or regime == "all" or len(regime) > 40:
        raise InputError(f"{quote(name)} cannot name a plugin; use lower-case letters, digits and hyphens")
    stem = regime.replace("-", "_")
    folder = directory / name
    plugins = Plugins()
    if folder.exists():
        raise InputError(f"{folder} already exists; choose another name or --directory")
    if regime in Catalog(installed_entries(plugins), plugins).regimes or f"rflimits_{stem}" in plugins.providers:
        raise InputError(f"a regime or plugin called '{regime}' is already installed; choose another name")
    values = {"regime": regime, "package": f"rflimits_{stem}", "function": f"{stem}_ramp", "today": dt.date.today()}
    directory.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=directory) as scratch:
        draft = Path(scratch, name)
        for path, text in _FILES.items():
            file = draft / Template(path).substitute(values)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(Template(text).substitute(values), "utf-8")
        draft.rename(folder)
    return folder
