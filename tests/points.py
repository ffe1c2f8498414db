"""Runs the cases of sites and surveys, and makes pattern files for them."""

import tomllib
from unittest.mock import patch

import pytest

from rflimits.api.catalogs import default_catalog
from rflimits.output import plain
from support import DAY, ROOT


def point_cases(path):
    cases = tomllib.loads((ROOT / "tests" / path).read_text("utf-8"))["case"]
    return pytest.mark.parametrize("case", cases, ids=lambda case: case["name"])


def holds(found, expected, where="answer"):
    """Tables match in the keys given, lists item by item, and numbers within 0.1 %."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            holds(found[key], value, f"{where}.{key}")
    elif isinstance(expected, list):
        assert len(found) == len(expected), where
        for number, pair in enumerate(zip(found, expected, strict=True)):
            holds(*pair, f"{where}[{number}]")
    else:
        assert found == (expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-3, abs=1e-9)), where


@patch("rflimits.cli.options.load_catalog", lambda **_: default_catalog())  # read once, not for every case
def check(cli, command, case):
    """A case gives an `error`; or keys of the first evaluation, with `doubts` and `warns` as codes. The rule is the FCC's unless it names one."""
    options = case.get("options", "")
    outcome = cli(command, options, "-r fcc" * ("-r " not in options), f"--on {DAY} --format json")
    if "error" in case:
        assert (outcome.status, outcome.out) == (2, "")
        assert case["error"] in outcome.text
        return
    assert outcome.status != 2, outcome.err
    evaluation = outcome.json["evaluations"][0]
    holds(evaluation, {key: case[key] for key in ("verdict", "ratio", "points") if key in case})
    holds(outcome.json, case.get("answer", {}))
    assert [doubt["code"] for doubt in evaluation["doubts"]] == case.get("doubts", [])
    assert set(case.get("warns", [])) <= {warning["code"] for warning in evaluation["warnings"]}
    assert outcome.status == {"pass": 0, "fail": 1, "inconclusive": 3}[outcome.json["verdict"]]
    if "says" in case:
        shown = cli(command, options, "-r fcc" * ("-r " not in options), f"--on {DAY}")
        assert case["says"] in " ".join(shown.out.partition("\nWhere ")[0].split())


def msi(turn=0, tilt=0, head="GAIN 10 dBi\nFREQUENCY 1900", floor=0.0):
    """A beam that loses 0.2 dB a degree sideways and 1 dB a degree vertically, up to 30 dB."""

    def cut(peak, per_degree):
        return "".join(
            f"{a} {floor + min(abs((a - peak + 180) % 360 - 180) * per_degree, 30):.2f}\n" for a in range(360)
        )

    return f"NAME test\n{head}\nHORIZONTAL 360\n{cut(turn, 0.2)}VERTICAL 360\n{cut(tilt, 1)}"


def check_survey(cli, folder, case):
    table, options = case.get("table"), case.get("options", "")
    if "log" in case:
        samples = ((time, level) for first, last, step, level in case["log"] for time in range(first, last + 1, step))
        table = "Time (s),E (V/m)\n" + "".join(f"{time},{level}\n" for time, level in samples)
        options += " --frequency 100" * ("--frequency" not in options)
    if table:
        (folder / "survey.csv").write_text(table, "utf-8")
    check(cli, "survey survey.csv" if table else "survey", case | {"options": options})


def check_view(view):
    """Check that a view can be written as JSON and Markdown, and that no ratio in its CSV is negative."""
    assert plain.json_text(view.json()) and plain.markdown(view.blocks())
    assert all(row["ratio"] is None or row["ratio"] >= 0 for row in view.csv_rows())
