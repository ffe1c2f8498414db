import json
import shlex
import sys
from typing import NamedTuple

import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers

from rflimits.cli.app import run

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=200)
settings.register_profile("random", derandomize=False, deadline=None, database=None, max_examples=1000)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def text(self):
        """All output, with line wrapping undone."""
        return " ".join(f"{self.out} {self.err}".split())


@pytest.fixture(autouse=True, scope="session")
def _own_environment():
    with pytest.MonkeyPatch.context() as patch:
        for name in ("RFLIMITS_DB", "FORCE_COLOR"):
            patch.delenv(name, raising=False)
        patch.setenv("COLUMNS", "80")
        patch.setenv("RFLIMITS_DEBUG", "1")
        yield


@pytest.fixture(autouse=True, scope="session")
def _same_examples_in_every_run():
    """Hypothesis also draws the literals of the modules loaded so far, and those depend on which tests ran before."""
    if settings().derandomize and hasattr(providers, "Constants"):
        providers._get_local_constants = providers.Constants


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command in this process, in an empty folder. A string is split as a shell would; a path is not."""
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "user-data"))
    monkeypatch.chdir(tmp_path)

    def call(*parts):
        arguments = [word for part in parts for word in (shlex.split(part) if isinstance(part, str) else [str(part)])]
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            run(arguments)
        return Outcome(ended.value.code or 0, *capsys.readouterr())

    return call


@pytest.fixture
def install_plugin(tmp_path, monkeypatch):
    """Makes source code a plugin with a real entry point, for this test alone."""
    site, names = tmp_path / "site", []
    site.mkdir()

    def install(name, source):
        (site / f"{name}.py").write_text(source, encoding="utf-8")
        metadata = site / f"{name}-1.0.dist-info"
        metadata.mkdir()
        (metadata / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
        (metadata / "entry_points.txt").write_text(f"[rflimits]\n{name} = {name}\n")
        monkeypatch.syspath_prepend(site)
        names.append(name)
        return site

    yield install
    for name in names:
        sys.modules.pop(name, None)
