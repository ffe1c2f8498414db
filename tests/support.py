"""Helpers shared by the tests."""

import csv
import json
import math
import os
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

import rflimits
from rflimits.inputs.transmitter import read_transmitter

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
EXAMPLES = ROOT / "examples"
DAY = "2026-12-20"  # fixed, so that a rule's later start or end does not change a test
COMMAND = [sys.executable, "-m", "rflimits"]


def rows_of(name):
    with (DATA / name).open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def printed(text, tolerance=0.005):
    """A figure agrees within 0.5 % or half its last printed digit, whichever is wider."""
    half = 0.5 * 10.0 ** Decimal(str(text)).as_tuple().exponent
    return pytest.approx(float(text), rel=tolerance, abs=half * (1 + 1e-9))


def far_field(eirp_w, distance_m):
    return eirp_w / (4 * math.pi * distance_m**2)


def watts(dbm):
    return 10 ** (dbm / 10) / 1000


def device(*transmitters, **options):
    return rflimits.Device(transmitters=tuple(map(read_transmitter, transmitters)), **options)


def judge(*transmitters, regime="fcc", **options):
    """The one evaluation of these transmitters, each a dict of device-file keys."""
    [evaluation] = rflimits.evaluate(device(*transmitters), regime, **{"on": DAY, **options}).evaluations
    return evaluation


def one(regime="fcc", tier="public", **keys):
    return judge(keys, regime=regime, tier=tier).transmitters[0]


def codes(answer):
    return [warning.code for warning in answer.warnings]


def process(*arguments, **options):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, check=False, **options)


def missing_service(reason):
    if os.environ.get("RFLIMITS_REQUIRE_SERVICES"):
        pytest.fail(reason)
    pytest.skip(reason)


def limit_file(folder, bands="{ mhz = [1, 100000], s = 2, minutes = 6 }", regime="test", edition="1", **parts):
    path = folder / f"{regime}-{edition}.toml"
    path.write_text(
        f'format = 1\nregime = "{regime}"\nedition = "{edition}"\ntitle = "Test"\n'
        f"effective = {parts.get('effective', '2020-01-01')}\nchecked = {DAY}\n{parts.get('head', '')}\n"
        '[[table]]\ntier = "public"\nkind = "whole-body"\ncitation = "Test, table 1"\nevidence = "primary"\n'
        f's_unit = "W/m2"\n{parts.get("table", "")}\nbands = [{bands}]\n{parts.get("tail", "")}\n',
        encoding="utf-8",
    )
    return path


CASES = json.loads((DATA / "exemptions-and-models.json").read_text())


def cases(model):
    return pytest.mark.parametrize("case", [c for c in CASES if c["model"].startswith(model)], ids=lambda c: c["id"])
