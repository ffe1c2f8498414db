"""Databases of each released format, and those shared with other programs."""

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

import postgres
import rflimits
from databases import RADIO, Database, outcomes
from rflimits.store.formats import FORMATS, VERSION_TABLE
from rflimits.store.origins import file_hash, first_release
from rflimits.store.schema import StoreRow
from support import DATA, DAY, ROOT, limit_file

pytestmark = pytest.mark.slow
READS = ("db log", "limits 900 -r old", "history", "history 1", "history 1 --replay", "db export out")
ALEMBIC = (
    "CREATE TABLE alembic_version (version_num VARCHAR(32), CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num))"
)


@pytest.mark.parametrize("start", [None, "format-1", "format-2", "format-3"])
def test_the_migrations_build_the_declared_schema(cli, db, tmp_path, start):
    if start:
        db.restore(start)
    cli("db import", db.option, limit_file(tmp_path))
    with db.engine.connect() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
        assert compare_metadata(context, StoreRow.metadata) == []
    scripts = ScriptDirectory(str(ROOT / "core/rflimits/store/migrations"))
    assert [script.revision for script in scripts.walk_revisions()][::-1] == list(FORMATS)


def test_a_database_in_the_first_format_opens_whole(cli, db):
    db.restore("format-1")
    log = cli("db log --format json", db.option).json["revisions"]
    assert [(r["regime"], r["current"]) for r in log] == [("ised", True), ("vn", True), ("old", False), ("old", True)]
    for revision in log:
        assert cli(f"show {revision['revision']} --format json", db.option).json["revision"] == revision["revision"]
    assert cli("limits 900 -r old --tier public --format json", db.option).json["limits"][0]["s_w_m2"] == pytest.approx(
        900 / 250
    )
    assert cli("history 1 --replay --format json", db.option).json["matches_saved"]
    assert [change["regime"] for change in cli(f"recheck --on {DAY} --format json", db.option).json["changes"]] == [
        "old"
    ]
    assert cli(f"evaluate {RADIO} -r ised --save", db.option).status == 0
    assert len(cli("history --format json", db.option).json["evaluations"]) == 2


def test_a_database_in_the_second_format_opens_whole(cli, db):
    db.restore("format-2")
    log = cli("db log --format json", db.option).json["revisions"]
    origins = {f"{r['regime']}@{r['edition']}": r["origin"] for r in log if r["current"]}
    assert ({key for key in origins if origins[key] == "local"}, len(origins)) == ({"vn@2022", "new@1"}, 8)
    for revision in log:
        assert cli(f"show {revision['revision']} --format json", db.option).json["revision"] == revision["revision"]
    assert outcomes(cli("db import --format json", db.option, DATA / "format-2" / "limits.toml")) == {
        "new@1": "unchanged"
    }
    saved = cli("history --format json", db.option).json["evaluations"]
    assert [(r["subject"], r["verdict"]) for r in saved] == [
        ("device", "inconclusive"),  # with the rule's echo
        ("device", "inconclusive"),  # with the printed EIRP
        ("survey", "inconclusive"),  # under a regime without figures
        ("site", "pass"),
    ]
    for record in saved:
        assert cli(f"history {record['id']}", db.option).status == 0
        assert cli(f"history {record['id']} --replay --format json", db.option).json["matches_saved"]
    rechecked = cli(f"recheck --on {DAY} --format json", db.option).json
    assert (rechecked["changes"], rechecked["unchecked"]) == ([], [])


def test_files_in_the_first_format_open(cli):
    folder = DATA / "format-1"
    answer = cli("evaluate -r old --format json --limits", folder / "limits.toml", folder / "device.toml").json
    # Two chains of 100 mW, +1 dB, −1 dB, two correlated antennas of 1x.
    assert [t["eirp_w"] for t in answer["evaluations"][0]["transmitters"]] == pytest.approx([0.4, 10**0.215, 10**4])


def test_reading_leaves_an_older_format_alone_and_upgrading_changes_no_answer(cli, db):
    db.restore("format-1")
    content, before = db.content(), [cli(command, db.option) for command in READS]
    assert ({outcome.status for outcome in before}, db.content()) == ({0}, content)
    assert "now has format 3" in cli("db upgrade", db.option).out
    assert [cli(command, db.option) for command in READS] == before
    assert "already has format 3" in cli("db upgrade", db.option).out
    assert "alembic_version" not in db.content()


def test_a_failed_write_leaves_the_older_format(cli, db, tmp_path, monkeypatch):
    db.restore("format-1")
    content = db.content()

    def interrupted(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr("rflimits.store.importing.store_revision", interrupted)
    assert (cli("db import", db.option, limit_file(tmp_path)).status, db.content()) == (130, content)


def test_a_released_database_upgrades_whole(cli, db, tmp_path):
    def replays():
        return [cli(f"history {number} --replay --format json", db.option).json for number in range(1, 7)]

    def origins():
        revisions = cli("db log --format json", db.option).json["revisions"]
        return {f"{r['regime']}@{r['edition']}": r["origin"] for r in revisions if r["current"]}

    db.restore_release(tmp_path)
    found, before = origins(), replays()
    assert {key for key in found if found[key] == "local"} == {"icnirp@1998", "company@1"}
    assert (found["fr@2002"], found["fcc@2020"]) == ("mixed", "installed")
    catalog = rflimits.load_catalog(db=db.url)
    for key in first_release().keys() - {"icnirp@1998"}:
        assert file_hash(catalog.exact(key)) == first_release()[key]["file"]

    assert [replay["matches_saved"] for replay in before] == [True, True, True, False, True, True]
    # The two radios of the fourth make 118 % together, which 0.1.0 passed.
    assert before[3]["differences"][0] == {"where": "", "key": "verdict", "saved": "pass", "now": "inconclusive"}
    assert cli("limits 900", db.option).text.count("installed limits are newer") == 1
    assert "be-wal" in cli("limits 900 -r belgium --detail", db.option).text

    imported = cli("db import --format json", db.option)
    assert [warning["code"] for warning in imported.json["warnings"]] == ["revision-kept"]
    assert [key for key, outcome in outcomes(imported).items() if outcome == "kept"] == ["icnirp@1998"]
    assert cli("limits 804 -r fr --tier public --format json", db.option).json["limits"][0]["s_w_m2"] == 804 / 201
    assert "installed limits are newer" not in cli("limits 900", db.option).text
    assert replays() == before
    # Only the newer data knows that the United Kingdom's method adds reflection.
    assert {"id": 5, "verdict": "inconclusive", "cause": "revision"} in [
        {key: change[key] for key in ("id", "verdict", "cause")}
        for change in cli(f"recheck --on {DAY} --format json", db.option).json["changes"]
    ]
    for number, replay in enumerate(before, 1):
        saved = cli(f"history {number} --format json", db.option).json["results"]
        assert [e["revision"] for e in replay["evaluations"]] == [e["revision"] for e in saved["evaluations"]]

    cli("db import --force", db.option)
    installed, stored = rflimits.load_catalog(), rflimits.load_catalog(db=db.url)
    assert stored.regimes == sorted([*installed.regimes, "company"])
    for regime in installed.regimes:
        assert [e.revision for e in stored.editions(regime)] == [e.revision for e in installed.editions(regime)]


def test_a_newer_database_is_refused_and_left_alone(cli, db, tmp_path):
    cli("db import", db.option, limit_file(tmp_path))
    db.sql(f"UPDATE {VERSION_TABLE} SET version_num = 'rflimits_99'")
    before = db.content()
    for command in ("db import", "db log", "db upgrade", "limits 900", "history", f"evaluate {RADIO} --save"):
        outcome = cli(command, db.option)
        assert (outcome.status, "newer release" in outcome.err) == (2, True)
        assert postgres.PASSWORD not in outcome.text
    assert db.content() == before


def test_another_programs_tables_are_left_alone(cli, db):
    db.sql("CREATE TABLE band (guitarist TEXT)")
    assert ("another program's" in cli("db import", db.option).err, db.content()) == (True, {"band": []})


@pytest.mark.parametrize("first", ["the other program", "format 1", "both in one table"])
def test_postgresql_is_shared_with_another_alembic_program(cli, new_postgresql, tmp_path, first):
    db, theirs = new_postgresql(), "INSERT INTO alembic_version VALUES ('3f2a')"
    if first == "the other program":
        db.sql(ALEMBIC, theirs)
    else:
        db.restore("format-1")
    if first == "both in one table":
        db.sql(theirs)
    assert cli("db import", db.option, limit_file(tmp_path)).status == 0
    if first == "format 1":
        db.sql(ALEMBIC, theirs)
    assert cli(f"evaluate {RADIO} -r test --save", db.option).status == 1
    assert db.sql("SELECT * FROM alembic_version") == [("3f2a",)]


def test_a_reader_role_reads_before_and_after_the_owner_upgrades(cli, new_postgresql, tmp_path):
    db = new_postgresql()
    db.restore("format-1")
    db.sql(
        f"CREATE ROLE reader LOGIN PASSWORD '{postgres.PASSWORD}'",
        "GRANT SELECT ON ALL TABLES IN SCHEMA public TO reader",
        "CREATE VIEW their_own AS SELECT regime FROM current_limit",
    )
    reader = Database(db.url.replace("//lab:", "//reader:"))
    for advice in ("its owner must run `rflimits db upgrade`", "this role lacks a privilege"):
        assert {cli(command, reader.option).status for command in READS} == {0}
        assert reader.sql("SELECT * FROM current_limit")
        refused = cli(f"evaluate {RADIO} -r ised --save", reader.option)
        assert (refused.status, advice in refused.text) == (2, True)
        assert cli("db upgrade", db.option).status == 0


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1"])
def test_postgresql_in_another_encoding(cli, new_postgresql, tmp_path, encoding):
    db = new_postgresql(f"ENCODING '{encoding}' TEMPLATE template0")
    assert cli("db import", db.option, limit_file(tmp_path, head='note = "Müller"')).status == 0
    assert "Müller" in cli("show test", db.option).out
    greek = cli("db import", db.option, limit_file(tmp_path, head='note = "λ/2π"'))
    if encoding == "SQL_ASCII":
        assert "λ/2π" in cli("show test", db.option).out
    else:
        assert (greek.status, "ENCODING 'UTF8'" in greek.text) == (2, True)
