"""Confirmation records in a database."""

import pytest

import postgres
import rflimits
from confirming import STATEMENT, record_file, warnings_of
from databases import Database
from support import DATA, DAY

SAMPLE = DATA / "format-3"
EVALUATE = f"evaluate --frequency 900 --power 5W --gain 0dBi --distance 1m --on {DAY} --format json"


def record_outcomes(outcome):
    return [record["outcome"] for record in outcome.json["confirmations"]]


def test_a_record_brings_its_edition_and_survives_an_export(cli, db, tmp_path):
    record = record_file(tmp_path, "ised@issue-6")
    assert record_outcomes(cli("db import --format json", db.option, record)) == ["added"]
    content = db.content()
    assert record_outcomes(cli("db import --format json", db.option, record)) == ["unchanged"]
    assert db.content() == content
    assert rflimits.load_catalog(db=db.url).exact("ised@issue-6").revision == rflimits.edition("ised@issue-6").revision
    cli("db export copy", db.option)
    cli("db import copy --db second.db")
    for source in (db.option, "--db second.db", "--limits copy/confirmations.toml"):
        found = warnings_of(cli(EVALUATE, "-r ised", source))
        assert ("unverified" in found, found["confirmed"].startswith(STATEMENT)) == (False, True)
    assert cli("check --strict", db.option).status == 0


def test_a_correction_lapses_a_record_and_a_replay_keeps_the_statement(cli, db, tmp_path):
    cli("db import", db.option, SAMPLE)
    saved = warnings_of(cli(EVALUATE, "-r third --save", db.option))
    (tmp_path / "new.toml").write_text((SAMPLE / "limits.toml").read_text("utf-8").replace("e = 28", "e = 27"), "utf-8")
    assert "has lapsed for public whole-body" in cli("db import new.toml", db.option).text
    assert {"unverified", "confirmation-lapsed"} <= warnings_of(cli(EVALUATE, "-r third", db.option)).keys()
    assert cli("check --strict", db.option).status == 1
    replay = cli("history 1 --replay --format json", db.option)
    assert (replay.json["matches_saved"], warnings_of(replay), "confirmed" in saved) == (True, saved, True)
    cli("db import", db.option, SAMPLE / "limits.toml")
    assert warnings_of(cli(EVALUATE, "-r third", db.option)) == saved


def test_a_saved_evaluation_keeps_the_records_of_its_day(cli, tmp_path):
    record = record_file(tmp_path, "ised@issue-6")
    cli(EVALUATE, "-r ised --save")
    cli(EVALUATE, "-r ised --save --limits", record)
    cli("db import", record)
    record.unlink()
    first, second = (warnings_of(cli(f"history {number} --replay --format json")) for number in (1, 2))
    assert [("unverified" in each, "confirmed" in each) for each in (first, second)] == [(True, False), (False, True)]
    assert "Example Lab" in cli("history 2").text


def test_importing_a_record_without_its_figures_withdraws_it(cli, db, tmp_path):
    record = record_file(tmp_path, "ised@issue-6")
    cli("db import", db.option, record)
    record.write_text(record.read_text("utf-8").partition('\n"')[0], "utf-8")
    assert record_outcomes(cli("db import --format json", db.option, record)) == ["replaced"]
    assert warnings_of(cli(EVALUATE, "-r ised", db.option)).keys() & {"unverified", "confirmed"} == {"unverified"}
    assert len(db.content()["edition_confirmation"]) == 2


def test_a_database_in_the_third_format_opens_whole(cli, db):
    db.restore("format-3")
    statement = "Z. Müller (Example Lab) states that on 2026-12-21"
    replay = cli("history 1 --replay --format json", db.option)
    assert (replay.json["matches_saved"], statement in warnings_of(replay)["confirmed"]) == (True, True)
    assert statement in warnings_of(cli(EVALUATE, "-r third", db.option))["confirmed"]
    imported = cli("db import --format json", db.option, SAMPLE)
    assert (record_outcomes(imported), imported.json["imported"][0]["outcome"]) == (["unchanged"], "unchanged")


@pytest.mark.slow
def test_postgresql_roles_keep_their_rights_over_the_upgrade(cli, new_postgresql):
    db = new_postgresql()
    db.restore("format-2")
    db.sql(
        f"""CREATE ROLE "Lab 5%: importer" LOGIN PASSWORD '{postgres.PASSWORD}'""",
        f"""CREATE ROLE importer LOGIN PASSWORD '{postgres.PASSWORD}' IN ROLE "Lab 5%: importer" """,
        'GRANT SELECT, INSERT ON ALL TABLES IN SCHEMA public TO "Lab 5%: importer"',
        'GRANT USAGE ON ALL SEQUENCES IN SCHEMA public TO "Lab 5%: importer"',
    )
    importer = Database(db.url.replace("//lab:", "//importer:"))
    assert "its owner must run `rflimits db upgrade`" in cli("db import", importer.option, SAMPLE).text
    cli("db upgrade", db.option)
    assert record_outcomes(cli("db import --format json", importer.option, SAMPLE)) == ["added"]
    assert not db.sql("SELECT has_table_privilege('importer', 'edition_confirmation', 'DELETE')")[0][0]
