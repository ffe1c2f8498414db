"""The highest gain and power of a radio hold with the radios that it transmits with still on."""

import math
from dataclasses import replace

import pytest

import rflimits
from support import DAY, device, far_field, judge, watts

LTE = {"radio": "lte", "frequency": "704-716", "power": "24 dBm", "gain": "5 dBi", "distance": "20 cm"}
WIFI = {"radio": "wifi", "frequency": "2412-2462", "power": "30 dBm", "gain": "2 dBi", "distance": "20 cm"}
LTE_SHARE = far_field(watts(29), 0.2) / (704 / 150)
WIFI_SHARE = far_field(watts(32), 0.2) / 10


def test_each_radio_gets_what_the_other_leaves():
    lte, wifi = judge(LTE, WIFI).transmitters
    assert (lte.max_gain_dbi, lte.max_gain_together_dbi) == pytest.approx((9.72, 8.08), abs=0.01)
    assert wifi.max_power_together_dbm == pytest.approx(30 + 10 * math.log10((1 - LTE_SHARE) / WIFI_SHARE))


def test_a_radio_that_is_alone_has_no_such_figures():
    for result in judge(LTE, {**WIFI, "radio": "lte"}).transmitters:
        assert (result.transmits_with_others, result.max_power_together_dbm) == (False, None)


@pytest.mark.parametrize("other", [{"power": "36 dBm"}, {"distance": "1 cm", "power": "-10 dBm"}])
def test_nothing_is_promised_beside_a_radio_that_is_over_the_limit_or_has_no_estimate(other):
    lte, _ = judge(LTE, WIFI | other).transmitters
    assert (lte.transmits_with_others, lte.max_gain_together_dbi, lte.max_power_together_dbm) == (True, None, None)


def test_a_measured_result_takes_its_share():
    lte, _ = judge(LTE, WIFI | {"distance": "1 cm", "evaluated_ratio": 0.5}).transmitters
    assert lte.max_gain_together_dbi == pytest.approx(5 + 10 * math.log10(0.5 / LTE_SHARE))


def test_a_missing_power_is_solved_for_with_the_other_radio_on():
    lte, _ = judge({key: value for key, value in LTE.items() if key != "power"}, WIFI).transmitters
    assert lte.max_power_together_dbm == pytest.approx(24 + 10 * math.log10((1 - WIFI_SHARE) / LTE_SHARE))


def test_the_tightest_group_counts():
    radios = device(LTE, WIFI, WIFI | {"radio": "bt", "power": "0 dBm"}, simultaneous=(("lte", "bt"), ("lte", "wifi")))
    lte = rflimits.evaluate(radios, "fcc", on=DAY).evaluations[0].transmitters[0]
    assert lte.max_gain_together_dbi == pytest.approx(8.08, abs=0.01)


@pytest.mark.parametrize("regime", ["fcc", "ised", "eu", "icnirp@2020", "cn", "ieee", "it", "de", "jp"])
@pytest.mark.parametrize("frequencies", [(900, 2450), (1, 5), (3.6, 145), (3500, 28_000)])
def test_the_figure_typed_back_in_just_reaches_the_limit(regime, frequencies):
    shared = {"power": "1 W", "gain": "0 dBi", "distance": "60 m", "use": "fixed", "reflection": "none"}
    first, second = device(*({"radio": str(f), "frequency": f, **shared} for f in frequencies)).transmitters

    def evaluated(transmitter):
        return rflimits.evaluate(rflimits.Device(transmitters=(transmitter, second)), regime, on=DAY).evaluations[0]

    gain_dbi = evaluated(first).transmitters[0].max_gain_together_dbi
    assert 1 - 1e-9 < evaluated(replace(first, gain_dbi=gain_dbi)).ratio <= 1
