"""Devices, surveys and sites are saved, shown, replayed and rechecked alike."""

import shutil

import pytest

from databases import flat
from support import EXAMPLES, limit_file

pytestmark = pytest.mark.slow
# 2000 W EIRP at 10 m, without reflection: 1.59 W/m².
SITE = """
reflection = "none"
[[antenna]]
name = "A1"
frequency = "900 MHz"
power = "2000 W EIRP"
position = ["0 m", "0 m", "10 m"]
[[point]]
name = "School"
position = ["10 m", "0 m", "10 m"]
sensitive = true
"""
QUESTIONS = {
    "site": "site mast.toml",
    "survey": "survey --frequency 900 --level '1.59 W/m2'",
    "device": "evaluate --frequency 900 --power '2000 W EIRP' --distance 10m",
}
SENSITIVE = f'[[table]]\ntier = "sensitive"\nkind = "whole-body"\ncitation = "Test"\nevidence = "primary"\ns_unit = "W/m2"\nbands = [{flat(1)}]'


@pytest.mark.parametrize("subject", QUESTIONS)
def test_a_record_is_shown_replayed_and_rechecked(cli, db, package, tmp_path, subject):
    (tmp_path / "mast.toml").write_text(SITE)
    limit_file(package, flat(2))
    cli("db import", db.option)
    question = f"{QUESTIONS[subject]} -r test {db.option}"
    saved = cli(question, "--save --format json")
    assert (saved.status, cli("history --format json", db.option).json["evaluations"][0]["subject"]) == (0, subject)
    assert cli("history 1 --format csv", db.option).out == cli(question, "--format csv").out
    assert "PASS Evaluation 1" in cli("history 1", db.option).text
    assert cli("recheck --format json", db.option).json["changes"] == []

    limit_file(package, flat(1))
    assert "installed limits are newer" in cli(question).text
    cli("db import", db.option)
    assert cli("history 1 --replay --format json", db.option).json == saved.json | {"matches_saved": True}
    [change] = cli("recheck --format json", db.option).json["changes"]
    assert (change["verdict"], change["margin_db"]) == ("fail", pytest.approx(-2.016, abs=0.005))
    assert "PASS 0.99 dB FAIL -2.02 dB" in cli("recheck", db.option).text


@pytest.mark.parametrize("question", [QUESTIONS["site"], f"{QUESTIONS['device']} --tier all"])
def test_recheck_applies_a_tier_that_the_rule_has_gained(cli, db, package, tmp_path, question):
    (tmp_path / "mast.toml").write_text(SITE)
    limit_file(package, flat(2))
    cli("db import", db.option)
    assert cli(question, "-r test --save", db.option).status == 0
    limit_file(package, flat(2), edition="2", effective="2024-01-01", tail=SENSITIVE)
    cli("db import", db.option)
    outcome = cli("recheck", db.option)
    assert (outcome.status, "sensitive no such tier FAIL" in outcome.text) == (1, True)


def test_a_saved_site_needs_none_of_its_files(cli, tmp_path):
    for name in ("roof.toml", "panel.msi"):
        shutil.copy(EXAMPLES / "sites" / name, tmp_path)
    cli("db import --db lab.db")
    saved = cli("site roof.toml -r all --save --format json --db lab.db")
    for name in ("roof.toml", "panel.msi"):
        (tmp_path / name).unlink()
    assert cli("history 1 --replay --format json --db lab.db").json == saved.json | {"matches_saved": True}
    rechecked = cli("recheck --format json --db lab.db").json
    assert (rechecked["changes"], rechecked["unchecked"]) == ([], [])


def test_a_search_is_saved_as_a_question_and_run_again(cli, db, package, tmp_path):
    # A schedule with a doubt of its own. 2000 W EIRP from 10 m above gives 1.59 W/m², and twice that passes too.
    (tmp_path / "mast.csv").write_text("Frequency (MHz),EIRP (W),Qty,Height (m),Reflection\n900,2000,2,12,none\n")
    limit_file(package, flat(4))
    cli("db import", db.option)
    saved = cli("site mast.csv -r test --save --format json", db.option)
    assert saved.json["evaluations"][0]["boundary"]["distance_m"] == pytest.approx(6.308, rel=2e-3)
    limit_file(package, flat(2))
    cli("db import", db.option)
    assert cli("history 1 --replay --format json", db.option).json == saved.json | {"matches_saved": True}
    assert "6.32 m out" in cli("history 1 --replay", db.option).text
    [change] = cli("recheck --format json", db.option).json["changes"]
    assert (change["verdict"], change["margin_db"]) == ("inconclusive", pytest.approx(0.992, abs=0.005))


def test_a_long_table_replays_row_by_row(cli, db, tmp_path):
    rows = "".join(f"{900 + n},{n + 1},10\n" for n in range(2600))
    (tmp_path / "long.csv").write_text("Frequency (MHz),EIRP (W),Distance (m)\n" + rows)
    cli("db import", db.option, limit_file(tmp_path, flat(2)))
    saved = cli("evaluate long.csv -r test --save --format json", db.option)
    replay = cli("history 1 --replay --format json", db.option)
    assert (saved.status, replay.status, replay.json["matches_saved"]) == (1, 1, True)
    assert len(replay.json["evaluations"][0]["transmitters"]) == 2600
