"""Saved evaluations: history, replay and recheck."""

import json
import sys
from dataclasses import replace

import numpy as np
import pytest

import rflimits
from databases import LIMITS, RADIO, flat
from rflimits.devices.columns import Columns
from rflimits.devices.doubt import Doubt
from rflimits.devices.transmitter import UNSAID_REFLECTION
from rflimits.errors import InputError, Notice
from rflimits.store.encoding import decode, encode
from rflimits.store.replay import differences
from support import DAY, EXAMPLES, limit_file

ON_LINUX = pytest.mark.skipif(sys.platform != "linux", reason="the data folder is redirected through XDG_DATA_HOME")
TRANSMITTER = rflimits.Transmitter(frequency_mhz=900.0, power_w=1.0, power_kind="eirp", distance_m=1.0)


def round_trip(device):
    return decode(rflimits.Device, json.loads(json.dumps(encode(device), allow_nan=False)))


def test_a_device_comes_back_whole():
    doubt = Doubt(code="eirp", reading="With 2 W", settle="correct it", changes={"power_w": 2.0, "terms": ("a",)})
    first = replace(TRANSMITTER, name="inf", radio="r", doubts=(doubt,), terms=("20m",), carriers=2, reflection=1.0)
    notices = (Notice("unused", "Not used.", headline=True),)
    device = rflimits.Device(
        transmitters=(first, TRANSMITTER), simultaneous=(("r", "transmitter"),), report={"a": "b"}, notices=notices, scope="sites"
    )  # fmt: skip
    back = round_trip(device)
    assert back == device
    assert [t.reflection is UNSAID_REFLECTION for t in back.transmitters] == [False, True]


def test_columns_come_back_as_their_rows():
    numbers = {"power_w": np.array([1.0, 2.0, 3.0]), "distance_m": np.array([1.0, np.nan, 1.0])}
    columns = Columns(TRANSMITTER, numbers, {"name": ["a", "b", "c"]}, {2: replace(TRANSMITTER, reflection=1.0)})
    rows = round_trip(rflimits.Device(transmitters=columns)).transmitters
    assert [(t.name, t.power_w, t.distance_m) for t in rows] == [("a", 1, 1), ("b", 2, None), ("transmitter", 1, 1)]
    assert [t.reflection is UNSAID_REFLECTION for t in rows] == [True, True, False]


@pytest.mark.parametrize(("reflection", "unsaid"), [(1.0, True), (2.56, False)])
def test_the_first_format_did_not_say_whether_reflection_was_given(reflection, unsaid):
    saved = {"frequency_mhz": 900.0, "power_w": 1.0, "power_kind": "eirp", "reflection": reflection}
    back = decode(rflimits.Transmitter, saved).reflection
    assert (back, back is UNSAID_REFLECTION) == (reflection, unsaid)


def test_an_input_of_a_newer_release_is_not_dropped():
    with pytest.raises(InputError, match="newer release, with 'beams'"):
        decode(rflimits.Transmitter, encode(TRANSMITTER) | {"beams": 4})


def test_differences_name_the_place_and_pass_over_wording_and_additions():
    def answer(verdict, *transmitters, **more):
        heading = {"regime": "x", "edition": "1", "tier": "public", "verdict": verdict}
        return {"evaluations": [heading | {"transmitters": list(transmitters), **more}], "verdict": verdict}

    a, b = {"name": "a", "ratio": 0.5, "reasons": []}, {"name": "b", "ratio": 0.25}
    saved = answer("pass", a, b, warnings=["old"])
    assert differences(saved, answer("pass", b, a | {"reasons": ["new"], "more": 1}, {"name": "c"}, warnings=[])) == []
    assert differences({"credits": ["old"]}, {"credits": ["new"]}) == []
    assert differences(saved, answer("fail", a | {"ratio": 1.5})) == [
        ("", "verdict", "pass", "fail"),
        ("x@1 public", "verdict", "pass", "fail"),
        ("x@1 public, a", "ratio", 0.5, 1.5),
        ("x@1 public", "transmitters", "b", None),
    ]


def test_a_replay_that_differs_says_how(cli, db, tmp_path):
    cli("db import", db.option, limit_file(tmp_path, flat(5)))
    cli(f"evaluate {RADIO} -r test --save", db.option)
    results = json.dumps(cli("history 1 --format json", db.option).json["results"]).replace('"fail"', '"pass"')
    db.sql("UPDATE evaluation SET results = '{}'".format(results.replace("'", "''")))
    replay = cli("history 1 --replay --format json", db.option)
    assert (replay.status, replay.json["matches_saved"], "DIFFERS" in replay.err) == (1, False, True)
    assert replay.json["differences"][0] == {"where": "", "key": "verdict", "saved": "pass", "now": "fail"}
    assert "Overall verdict pass fail" in cli("history 1 --replay", db.option).text
    [change] = cli("recheck --format json", db.option).json["changes"]
    assert change["cause"] == "program"


@pytest.mark.slow
def test_recheck_finds_the_product_that_a_rule_change_affects(cli, db):
    cli("db import", db.option, LIMITS / "ised", LIMITS / "fcc")
    for regime in ("ised@issue-4", "fcc@1996"):
        assert cli(f"evaluate {RADIO} -r {regime} --save", db.option).status == 0
    assert cli("recheck --on 2014-01-01 --format json", db.option).json["changes"] == []
    outcome = cli(f"recheck --on {DAY} --format json", db.option)
    [change] = outcome.json["changes"]
    assert (outcome.status, change["id"], change["edition"], change["verdict"]) == (1, 1, "issue-6", "fail")
    assert "PASS 2.01 dB FAIL -0.66 dB" in cli("recheck", db.option).text


@ON_LINUX
def test_what_cannot_be_rechecked_is_named_and_stops_nothing_else(cli, tmp_path):
    own, common = limit_file(tmp_path, flat(10), regime="own"), limit_file(tmp_path, flat(10))
    for regimes in ("own", "own,test"):
        cli(f"evaluate {RADIO} -r {regimes} --save --limits {own.name} --limits {common.name}")
    unchanged = cli("recheck --format json --limits", common)
    assert (unchanged.status, unchanged.json["changes"]) == (3, [])
    assert [(item["id"], item["regime"]) for item in unchanged.json["unchecked"]] == [(1, "own"), (2, "own")]
    stricter = cli("recheck --limits", limit_file(tmp_path, flat(5)))
    assert (stricter.status, "1 of 2 saved evaluations changed" in stricter.text) == (1, True)
    assert "Evaluation 1 (2440 MHz) was not checked under own" in stricter.text


def test_recheck_finds_an_exemption_that_is_lost(cli, db, tmp_path):
    def imported(threshold_mw):
        rule = f'[[exemption]]\nname = "fcc-1mw"\ncitation = "Test"\nevidence = "primary"\nvalues = {{ threshold_mw = {threshold_mw} }}'
        cli("db import", db.option, limit_file(tmp_path, tail=rule))

    imported(5)
    cli("evaluate --frequency 2440 --power 3mW --gain 0dBi --distance 30cm -r test --save", db.option)
    imported(1)
    [change] = cli("recheck --format json", db.option).json["changes"]
    assert [change[key] for key in ("verdict", "exempt_before", "exempt", "cause")] == ["pass", True, False, "revision"]
    assert "not exempt" in cli("recheck", db.option).text


def market(folder, to):
    referral = f'[[referral]]\nscope = "devices"\nto = "{to}"\ncitation = "Test"\nevidence = "primary"'
    return limit_file(folder, flat(1), regime="market", head='scope = ["sites"]', tail=referral)


def test_recheck_asks_again_for_the_market_with_the_saved_scope(cli, db, package):
    limit_file(package, flat(10), regime="lax", head='scope = ["devices"]')
    limit_file(package, flat(5), regime="strict", head='scope = ["devices"]')
    market(package, "lax")
    cli("db import", db.option)
    saved = cli(f"evaluate {RADIO} -r market --scope devices --save --format json", db.option)
    assert (saved.status, cli("recheck --format json", db.option).json["changes"]) == (0, [])
    market(package, "strict")
    cli("db import", db.option)
    [change] = cli("recheck --format json", db.option).json["changes"]
    assert [change[key] for key in ("market", "regime_before", "regime", "verdict")] == [
        "market",
        "lax",
        "strict",
        "fail",
    ]
    assert cli("history 1 --replay --format json", db.option).json == saved.json | {"matches_saved": True}


@pytest.mark.slow
def test_a_rule_that_was_set_aside_decides_a_recheck_only_once_it_applies(cli, db, package):
    limit_file(package, flat(10), head='scope = ["devices"]')
    limit_file(package, flat(1), regime="masts", head='scope = ["sites"]')
    cli("db import", db.option)
    assert cli(f"evaluate {RADIO} -r all --use mobile --save", db.option).status == 0
    assert cli("history 1 --replay", db.option).status == 0
    for scope, applies in (('["sites"]', False), ('["sites", "devices"]', True)):
        limit_file(package, flat(0.5), regime="masts", head=f"scope = {scope}")
        cli("db import", db.option)
        outcome = cli("recheck --format json", db.option)
        assert (outcome.status, [change["applies"] for change in outcome.json["changes"]]) == (int(applies), [applies])
        assert "(fail)" in cli("recheck", db.option).text


@ON_LINUX
@pytest.mark.slow
def test_the_default_store_needs_no_set_up(cli, tmp_path):
    assert (cli("history").status, cli("recheck").status, (tmp_path / "user-data").exists()) == (0, 0, False)
    saved = cli("evaluate --save --format json -r fcc,ised,in --on 2007-01-01", EXAMPLES / "amateur-station.toml")
    record = cli("history 1 --format json").json
    assert {"schema": 1, **record["results"]} == saved.json
    assert (record["program_version"], len(record["inputs"]["device"]["transmitters"])) == (rflimits.__version__, 2)
    assert cli("history 1 --replay --format json").json == saved.json | {"matches_saved": True}
    for command in ("history", "history 1", "recheck --format csv"):
        assert "Amateur station" in cli(command).text
    assert "2 m FM" in cli("history 1 --format csv").out
    assert cli("history 2").status == 2
    # Saving stores the revisions used, but must not make an old edition look like the law.
    assert "holds no imported limits" in cli("limits 900 --db", tmp_path / "user-data/rflimits/rflimits.db").err


@ON_LINUX
def test_recheck_points_to_a_correction_that_it_did_not_use(cli, tmp_path):
    cli(f"evaluate {RADIO} -r vn --save")
    cli("db import", limit_file(tmp_path, regime="vn", edition="2022"))
    assert "the store has other figures for vn@2022" in cli("recheck").text


@pytest.mark.parametrize(
    ("arguments", "verdict"),
    [
        # 4 W / (4π · 0.3²) = 3.5 W/m²: within every limit for products, and over Italy's 1 W/m² for sites.
        ("--power '4W EIRP' --distance 30cm -r all", "inconclusive"),
        ("--power '4W EIRP' --distance 30cm -r italy", "fail"),
        # 15 W / (4π · 0.21²) = 27 W/m²: under Luxembourg's 50 W for stations, and over the 10 W/m² for products.
        ("--power '15W EIRP' --distance 21cm -r lu", "inconclusive"),
        ("--power '40W EIRP' --distance 30cm --use mobile -r japan", "exempt"),
        ("--power '40W EIRP' --distance 30cm --use mobile -r all", "fail"),
    ],
)
def test_a_replay_weighs_product_and_station_as_the_saved_evaluation_did(cli, arguments, verdict):
    saved = cli("evaluate --frequency 2450 --format json --save", arguments).json
    assert saved["verdict"] == verdict
    assert cli("history 1 --replay --format json").json == saved | {"matches_saved": True}
