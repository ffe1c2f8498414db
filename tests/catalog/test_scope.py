"""Which rule judges a product, a site or a worker."""

import datetime as dt
import itertools
import tomllib
from pathlib import Path

import pytest

import rflimits
from rflimits.catalog.index import Catalog, tiers_for
from rflimits.catalog.sources import file_entry
from rflimits.exposure.results import Options
from rflimits.exposure.scope import in_scope
from support import DAY, device, limit_file

CASES = tomllib.loads((Path(__file__).parent / "cases/scope.toml").read_text("utf-8"))
CATALOG = rflimits.load_catalog()
MEMBERS = "AT BE BG HR CY CZ DK EE FI FR DE GR HU IE IT LV LT LU MT NL PL PT RO SK SI ES SE IS LI NO CH GB"


def radio(use=None, distance="30 cm", **options):
    keys = {"frequency": 900, "power": "2 W EIRP", "distance": distance, "reflection": "none"}
    return device(keys | ({"use": use} if use else {}), **options)


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_scope(case):
    subject = radio(case.get("use"), case.get("distance", "30 cm"), scope=case.get("device_scope"))
    answer = rflimits.evaluate(subject, **{"on": DAY, **case["asked"]})
    judged = [f"{e.market + '>' if e.market else ''}{e.regime} {e.tier} {e.verdict}" for e in answer.evaluations]
    warnings = [warning for e in answer.evaluations for warning in e.warnings]
    assert (answer.verdict, judged) == (case["verdict"], case.get("judged", judged))
    assert set(case.get("deciding", ())) <= {e.regime for e in answer.evaluations if e.applies}
    assert set(case.get("aside", ())) <= {e.regime for e in answer.evaluations if not e.applies}
    assert case.get("says", "") in " ".join(warning.message for warning in warnings)
    assert case.get("headline") in [None, *(warning.message for warning in warnings if warning.headline)]


def test_rules_set_aside_keep_their_figures_but_do_not_govern():
    answer = rflimits.evaluate(radio("mobile"), "all", on=DAY)
    [italy] = [e for e in answer.evaluations if e.regime == "it"]
    assert (italy.verdict, italy.ratio) == ("fail", pytest.approx(1.768, abs=1e-3))
    assert answer.governing.regime == "ised"
    assert not {"mx", "hr", "co"} & {e.regime for e in answer.evaluations}


def test_one_fixed_transmitter_makes_the_whole_no_mere_product():
    mixed = rflimits.Device(transmitters=(*radio("mobile").transmitters, *radio("fixed").transmitters))
    assert rflimits.evaluate(mixed, "all", on=DAY).verdict == "fail"


def test_every_european_market_answers_for_products():
    answer = rflimits.evaluate(radio(), MEMBERS.split(), scope="devices", on=DAY)
    assert {(e.regime, e.verdict) for e in answer.evaluations} == {("eu", "pass")}
    assert len({e.market for e in answer.evaluations}) == len(MEMBERS.split()) + 2  # Belgium has three regions


def alone(path):
    return Catalog([file_entry(path, CATALOG.plugins)], CATALOG.plugins)


def test_where_no_rule_applies_nothing_passes(tmp_path):
    catalog = alone(limit_file(tmp_path, head='scope = ["sites"]'))
    answer = rflimits.evaluate(radio("mobile"), "all", on=DAY, catalog=catalog)
    assert (answer.verdict, answer.evaluations[0].warnings[0].code) == ("inconclusive", "not-covered")


def test_a_rule_that_states_no_scope_is_for_everything(tmp_path):
    assert rflimits.evaluate(radio(), "all", scope="devices", catalog=alone(limit_file(tmp_path))).verdict == "pass"


@pytest.mark.parametrize("target", ["nowhere", "cn", "test"])
def test_a_referral_that_leads_nowhere_is_no_pass(cli, tmp_path, target):
    referral = f'[[referral]]\nscope = "devices"\nto = "{target}"\ncitation = "x"\nevidence = "primary"'
    path = limit_file(tmp_path, head='scope = ["sites"]', tail=referral)
    catalog = rflimits.load_catalog(limits=path)
    assert rflimits.evaluate(radio(distance="9 m"), "test", scope="devices", catalog=catalog).verdict == "inconclusive"
    assert f"'{target}' is no regime with a rule for devices" in cli("check", path).text


@pytest.mark.parametrize("names", ["all", "it,hr,jp,bo,se,id,all"])
def test_scoping_twice_changes_nothing(names):
    choices = CATALOG.choose(names, dt.date(2027, 6, 1))
    for use, scope, tier in itertools.product(
        [None, "mobile", "fixed"], [None, "devices", "sites", "workers"], ["public", "all"]
    ):
        once = in_scope(tiers_for(tier, choices), radio(use), Options(scope=scope))
        assert in_scope(once, radio(use), Options(scope=scope)) == once, (use, scope, tier)


def test_limits_follow_a_scope():
    answer = rflimits.limits(900, "it,de", scope="devices", tier="public", on=DAY)
    assert [(x.regime, x.s_w_m2) for x in answer.limits if x.kind == "whole-body"] == [("eu", 4.5)]
    assert all("devices" in limit.scope for limit in rflimits.limits(900, scope="devices", on=DAY).limits)
    with pytest.raises(rflimits.InputError, match="Did you mean 'devices'"):
        rflimits.limits(900, scope="device")


@pytest.mark.parametrize(("band", "asked"), [("20m", False), ("70cm", False), ("433.92 MHz", True), ("B13", True)])
def test_a_station_on_a_named_amateur_band_is_not_taken_for_a_product(band, asked):
    station = device({"frequency": band, "power": "10 W EIRP", "distance": "30 m"})
    for names in ("de", "all"):
        warnings = [w for e in rflimits.evaluate(station, names, on=DAY).evaluations for w in e.warnings]
        assert any("--scope devices" in warning.message for warning in warnings) == asked


def test_each_market_without_an_answer_gives_its_own_reason(cli):
    options = "--frequency 900 --power 1W --gain 0dBi --distance 1m --scope devices -r it,mx,tw,bo,ru,hr"
    text = " ".join(cli("evaluate", *options.split()).text.split())
    assert "Likewise" not in text
    assert all(words in text for words in ("IFT-012-2019", "Bolivia (bo): no rule", "SanPiN 1.2.3685-21 is for sites"))
