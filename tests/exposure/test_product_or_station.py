"""A rule for stations neither clears a product nor orders a test of one, and an exemption hides no excess."""

import pytest

import rflimits
from support import DAY

# 30 dBm and 6 dBi give 3.981 W, or 7.92 W/m² at 20 cm. The EU allows (1.375 √915)² / 377 = 4.589 W/m²: 172.6 %.
READER = f"evaluate --frequency 915 --power 30dBm --gain 6dBi --distance 20cm --on {DAY}"


@pytest.mark.parametrize("use", ["", "--use mobile"])
def test_a_threshold_for_stations_does_not_clear_what_fails_as_a_product(cli, use):
    answer = cli(READER, "-r lu --format json", use).json
    [doubt] = answer["evaluations"][0]["doubts"]
    assert (answer["verdict"], doubt["verdict"]) == ("inconclusive", "fail")
    assert doubt["ratio"] == pytest.approx(1.726, rel=0.005)
    assert "--scope devices" in answer["next_step"]


def test_a_small_station_is_exempt_but_is_told_of_the_excess(cli):
    outcome = cli(READER, "-r lu --use fixed")
    assert (outcome.status, "The estimate is over the limit" in outcome.text) == (0, True)


def test_a_product_that_is_clear_either_way_is_not_held_up(cli):
    # 100 mW at 20 cm is 0.2 W/m²: over 3 V/m, and 4 % of the EU's limit.
    assert cli(f"evaluate --frequency 915 --power '100 mW EIRP' --distance 20cm -r lu --on {DAY}").status == 0


@pytest.mark.parametrize("market", ["uk", "de"])
def test_no_test_is_ordered_for_a_product_that_its_own_rule_exempts(cli, market):
    # 10 mW is under the 20 mW of EN 62479.
    headset = f"evaluate --frequency 2450 --power 10dBm --gain 0dBi --distance 5mm -r {market} --on {DAY}"
    next_step = cli(headset, "--format json").json["next_step"]
    assert ("--scope devices" in next_step, "SAR" in next_step) == (True, False)


def test_an_exemption_by_distance_does_not_hide_an_excess_over_the_levels(cli):
    # 100 W EIRP gives 198.9 W/m² at 20 cm, and reaches Japan's 10 W/m² at 89.21 cm.
    outcome = cli(f"evaluate --frequency 2450 --power 10W --gain 10dBi --distance 20cm --use mobile -r jp --on {DAY}")
    assert outcome.status == 0
    assert "1989 % of the limit for stations" in outcome.text
    assert "out to 89.3 cm" in outcome.text


def test_a_product_that_fails_a_rule_for_sites_is_first_told_of_its_own_rule(cli):
    # 1 W at 20 cm is 1.989 W/m²: over Italy's 1 W/m² for sites, and 19.89 % of the EU's 10 W/m².
    answer = cli(f"evaluate --frequency 2450 --power '1 W EIRP' --distance 20cm -r it --on {DAY} --format json").json
    assert answer["next_step"].startswith("As a product it passes, at 19.89 % of the limit: give --scope devices")


def test_every_market_includes_the_countries_without_figures(cli):
    text = cli(READER, "-r all --use mobile").text
    assert ("Mexico" in text, "Saudi Arabia" in text) == (True, True)


def test_a_station_that_needs_the_threshold_for_one_radio_is_exempt_and_no_pass():
    # At 1 m, 1 mW is 0.17 V/m and 10 W is 17 V/m, against Luxembourg's 3 V/m.
    keys = {"frequency_mhz": 2450, "gain_dbi": 0, "distance_m": 1, "use": "fixed"}
    radios = [rflimits.Transmitter(radio=f"{power_w} W", power_w=power_w, **keys) for power_w in (0.001, 10)]
    assert rflimits.evaluate(rflimits.Device(transmitters=radios), "lu", on=DAY).verdict == "exempt"
