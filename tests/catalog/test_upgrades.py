"""What users had before the data grew keeps answering: their databases, and their own files for a country."""

import gzip
import sqlite3
from contextlib import closing

import pytest

import rflimits
from support import DATA, DAY, device, limit_file

pytestmark = pytest.mark.slow
CHANGED_COUNTRIES = ["kr", "jp", "cn", "in", "vn", "id", "br", "th", "uk", "no", "mt", "sa", "be-flanders"]


def released_database(folder, release):
    path = folder / "released.db"
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(gzip.decompress((DATA / f"release-{release}" / "sqlite.sql.gz").read_bytes()).decode())
    return path


def test_a_database_of_the_second_release_answers_as_it_did_and_then_upgrades_whole(cli, tmp_path):
    db = f"--db {released_database(tmp_path, '0.2.0')}"

    def replays():
        return [cli(f"history {number} --replay --format json {db}").json["verdict"] for number in (1, 2)]

    assert replays() == ["pass", "exempt"]
    station = "--frequency 146 --power '9 W EIRP' --distance 5m --use fixed"
    assert cli(f"exempt {station} -r uk,de --format json {db}").json["verdict"] == "exempt"

    assert cli(f"db import --format json {db}").json["warnings"] == []
    installed, stored = rflimits.load_catalog(), rflimits.load_catalog(db=str(tmp_path / "released.db"))
    assert stored.regimes == installed.regimes
    for regime in installed.regimes:
        assert [e.revision for e in stored.editions(regime)] == [e.revision for e in installed.editions(regime)]
    assert replays() == ["pass", "exempt"]
    changes = cli(f"recheck --on {DAY} --format json {db}").json["changes"]
    assert [(change["regime"], change["verdict"]) for change in changes] == [("kr", "inconclusive")]


@pytest.mark.parametrize("where", ["files", "0.1.0", "0.2.0"])
def test_a_users_own_file_for_a_country_keeps_answering(cli, tmp_path, where):
    """Each file starts after the newest edition that the releases had, or else that one would have answered."""
    own = tmp_path / "own"
    own.mkdir()
    starts = {"in": "2025-06-01", "vn": "2024-01-01", "br": "2024-06-01", "uk": "2022-01-01"}
    for regime in CHANGED_COUNTRIES:
        limit_file(own, "{ mhz = [1, 9000], s = 7 }", regime, "own", effective=starts.get(regime, "2019-06-01"))
    if where == "files":
        catalog = rflimits.load_catalog(limits=own)
    else:
        path = released_database(tmp_path, where)
        assert [cli(f"db import {what} --db {path}").status for what in (own, "")] == [0, 0]
        catalog = rflimits.load_catalog(db=str(path))
    product = device({"frequency": 900, "power": "1 W EIRP", "distance": "1 m", "use": "mobile"})
    for scope in (None, "devices"):
        answer = rflimits.evaluate(product, CHANGED_COUNTRIES, scope=scope, on=DAY, catalog=catalog)
        assert {(e.edition, e.transmitters[0].limit_w_m2) for e in answer.evaluations} == {("own", 7)}
