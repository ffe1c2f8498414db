"""The domain rules: verdicts, averaging, sums, gains and models."""

import math

import pytest

import rflimits
from case_files import each_case
from support import DAY, codes, device, far_field, judge, limit_file, one

WIFI = {"frequency": 2450, "power": "1 W EIRP", "distance": "1 m"}


def at_ratio(ratio, limit_w_m2=10.0, metres=1, **keys):
    return {**WIFI, "power": f"{ratio * limit_w_m2 / far_field(1, metres)!r} W EIRP", "distance": f"{metres} m", **keys}


@each_case(__file__, "verdicts")
def test_verdicts(case):
    evaluation = judge(case["transmitter"])
    assert (evaluation.verdict, codes(evaluation)) == (case.get("verdict"), case.get("warning", "").split())


def test_the_near_field_can_be_accepted_but_is_still_mentioned():
    evaluation = judge({**WIFI, "frequency": 14}, accept_near_field=True)
    assert (evaluation.verdict, codes(evaluation)) == ("pass", ["near-field"])


@pytest.mark.parametrize(
    "options", [{"regime": "cn", "tier": "occupational"}, {"on": "1990-01-01"}, {"tier": "sensitive"}]
)
def test_a_missing_tier_or_date_is_never_a_pass(options):
    tiny = {**WIFI, "power": "0.1 mW", "gain": "0 dBi", "distance": "5 mm"}
    for evaluation in (judge(WIFI, **options), judge(tiny, **options)):
        assert (evaluation.verdict, evaluation.ratio) == ("inconclusive", None)
        assert "not-covered" in codes(evaluation)


def test_a_row_without_distance_keeps_the_device_from_passing():
    evaluation = judge(WIFI, {"frequency": 900, "power": "1 kW EIRP"})
    assert (evaluation.verdict, "no-distance" in codes(evaluation)) == ("inconclusive", True)


def test_fail_outranks_inconclusive_across_regimes():
    assert rflimits.evaluate(device({**WIFI, "frequency": 146}), "fcc,in", on=DAY).verdict == "inconclusive"
    assert rflimits.evaluate(device({**WIFI, "frequency": 146}), "fcc,in,ru", on=DAY).verdict == "fail"


def test_an_exemption_away_from_the_body_does_not_replace_the_verdict():
    # Issue 4 exempts 2.5 W at any frequency under 1.5 GHz, though at 20 cm that is 4.97 W/m² against 3.
    evaluation = judge({"frequency": 450, "power": "2.5 W EIRP", "distance": "20 cm"}, regime="ised@issue-4")
    assert (evaluation.exemption.exempt, evaluation.verdict) == (True, "fail")


def test_every_figure_of_a_transmitter():
    result = one(
        frequency=900,
        power="30 dBm",
        tune_up="1 dB",
        loss="2 dB",
        gain="4 dBi",
        duty="50%",
        reflection="full",
        distance="2 m",
    )
    s_w_m2 = 4 * 0.5 * far_field(10**0.3, 2)
    margin_db = 10 * math.log10(6 / s_w_m2)
    assert (result.eirp_w, result.s_w_m2, result.limit_w_m2) == pytest.approx((10**0.3, s_w_m2, 6))
    assert (result.e_v_m, result.h_a_m) == pytest.approx((math.sqrt(377 * s_w_m2), math.sqrt(s_w_m2 / 377)))
    assert (result.margin_db, result.max_gain_dbi, result.max_power_dbm) == pytest.approx(
        (margin_db, 4 + margin_db, 30 + margin_db)
    )


def test_the_worst_point_may_lie_inside_a_range():
    result = one(regime="ised@issue-5", frequency="20-900", power="1 W EIRP")
    assert (result.frequency_mhz, result.limit_w_m2) == (48, pytest.approx(8.944 / 48**0.5))


def test_without_a_printed_density_the_tighter_field_governs():
    assert one("ised@issue-4", frequency=100, power="1 W EIRP").limit_w_m2 == pytest.approx(377 * 0.073**2)
    assert one("ised@issue-4", frequency=100.001, power="1 W EIRP").limit_w_m2 == 2
    assert one("eu", "occupational", frequency=2450, power="1 W EIRP").limit_w_m2 == pytest.approx(
        377 * (0.45 / (0.4 * math.pi)) ** 2
    )


def test_a_table_without_averaging_gives_no_credit():
    keys = {
        "frequency": 3.5,
        "power": "1 kW EIRP",
        "distance": "20 m",
        "duty": "10%",
        "on_time": "1 min",
        "off_time": "9 min",
    }
    result = one("ised", **keys)
    assert (result.governing.table.kind, result.ratio) == (
        "stimulation",
        pytest.approx(far_field(1000, 20) / (83**2 / 377)),
    )


def test_a_pulsed_radar_is_held_by_the_peak_limit():
    keys = {"frequency": 9400, "power": "2000 kW EIRP", "duty": "0.001%", "distance": "3 m"}
    result = one("eu", **keys)
    assert (result.governing.table.kind, result.verdict) == ("peak", "fail")
    assert "pulsed" in codes(judge(keys))


def test_the_local_table_can_govern():
    result = one(
        "icnirp@2020", frequency="60 GHz", power="10 W EIRP", on_time="6 min", off_time="60 min", distance="1 m"
    )
    assert (result.governing.table.kind, result.limit_w_m2) == ("local", pytest.approx(55 / 60**0.177))


def test_a_short_burst_within_the_averages_is_not_a_pass():
    # 1 s at 5000 W/m² is 5 kJ/m²; ICNIRP 2020 allows 14.4 · (0.05 + 0.95 · √(1/360)) = 1.44.
    burst = at_ratio(500, on_time="1 s", off_time="30 min")
    evaluation = judge(burst, regime="icnirp@2020")
    assert (evaluation.ratio < 1, evaluation.verdict, codes(evaluation)) == (True, "inconclusive", ["brief-exposure"])
    weaker = at_ratio(100, on_time="1 s", off_time="30 min")
    assert judge(weaker, regime="icnirp@2020").verdict == "pass"
    assert judge(weaker, weaker, regime="icnirp@2020", simultaneous=True).verdict == "inconclusive"


def test_usage_averaging_is_flagged_under_the_fcc():
    assert codes(judge({**WIFI, "on_time": "1 min", "off_time": "1 min"})) == ["usage-averaging"]
    assert codes(judge({**WIFI, "duty": "50%"})) == []


def test_each_radio_adds_its_worst_mode():
    modes = [
        at_ratio(0.2, radio="a", name="a1"),
        at_ratio(0.6, radio="a", name="a2"),
        at_ratio(0.5, radio="b", name="b1"),
    ]
    evaluation = judge(*modes)
    [group] = evaluation.groups
    assert (group.members, group.ratio, group.min_distance_m) == (
        ("a2", "b1"),
        pytest.approx(1.1),
        pytest.approx(1.1**0.5),
    )
    assert [result.verdict for result in evaluation.transmitters] == ["pass"] * 3
    assert evaluation.verdict == "fail"


def test_groups_say_which_radios_transmit_together():
    radios = [at_ratio(ratio, radio=name) for name, ratio in zip("abcd", (0.6, 0.6, 0.3, 0.9), strict=True)]
    [evaluation] = rflimits.evaluate(device(*radios, simultaneous=(("a", "c"), ("b", "c"))), "fcc", on=DAY).evaluations
    assert [group.ratio for group in evaluation.groups] == pytest.approx([0.9, 0.9])
    assert (evaluation.verdict, codes(evaluation)) == ("pass", ["radio-alone"])


def test_rows_without_radios_are_judged_alone_unless_asked():
    alone, together = (judge(at_ratio(0.6), at_ratio(0.6), simultaneous=flag) for flag in (False, True))
    assert (alone.verdict, alone.groups, codes(alone)) == ("pass", (), ["rows-add", "rows-independent"])
    assert (together.verdict, together.ratio) == ("fail", pytest.approx(1.2))


def test_a_row_without_a_radio_is_added_to_those_with_one():
    assert judge(at_ratio(0.4, radio="a"), at_ratio(0.4), at_ratio(0.4)).ratio == pytest.approx(1.2)


def test_stimulation_adds_fields():
    sources = [at_ratio(0.36, 83**2 / 377, 500, frequency=f, radio=str(f), duty="1%") for f in (0.2, 0.5)]
    [group] = judge(*sources, regime="ised").groups
    assert (group.sums[0].kind, group.ratio, group.verdict) == ("stimulation", pytest.approx(1.2**2), "fail")
    assert group.min_distance_m == pytest.approx(600)


def test_the_1998_stimulation_constants_bind_sums_only():
    sources = [at_ratio(1.1, 87**2 / 377, 50, frequency=f, radio=str(f), duty="1%") for f in (4, 5)]
    assert judge(sources[0], regime="eu").verdict == "pass"
    assert judge(*sources, regime="eu").ratio == pytest.approx(4.4)


def test_each_rule_sums_in_its_own_quantity():
    china = judge(*(at_ratio(0.49, 0.4, frequency=f, radio=str(f)) for f in (900, 1800)), regime="cn")
    assert (china.ratio, china.verdict) == (pytest.approx(0.98 * 0.4 / (12**2 / 377), rel=1e-3), "fail")
    s_w_m2 = far_field(100, 10)
    low = [{"frequency": 20, "power": "100 W EIRP", "distance": "10 m", "radio": name} for name in "ab"]
    each = s_w_m2 * 377 / (300 / 20**0.7) ** 2 + s_w_m2 / 377 / (2.2 / 20) ** 2
    evaluation = judge(*low, regime="icnirp@2020")
    assert (evaluation.ratio, codes(evaluation)) == (pytest.approx(2 * each), ["wire-antenna", "unverified"])


def test_an_uncovered_member_makes_the_group_inconclusive():
    assert (
        judge({**WIFI, "radio": "a"}, {**WIFI, "radio": "b", "frequency": "122 GHz"}).groups[0].verdict
        == "inconclusive"
    )


def test_fifty_radios_of_fifty_modes():
    modes = [at_ratio((mode + 1) / 5000, radio=f"r{radio}") for radio in range(50) for mode in range(50)]
    assert judge(*modes).ratio == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("keys", "gain"),
    [
        ({"gain": "3x"}, 3),
        ({"gain": "3x", "correlated": True}, 12),
        ({"gain": ["3x"] * 4, "correlated": False}, 3),
        ({"gain": ["3x"] * 4}, 12),
        ({"gain": ["3x"] * 4, "streams": 2}, 6),
        ({"gain": ["1x", "1x", "4x", "4x"], "correlated": True}, 9),
        ({"gain": ["1x", "1x", "4x", "4x"], "correlated": False}, 2.5),
        ({"gain": ["1x", "1x", "4x", "4x"], "streams": 2}, 8),
    ],
)
def test_four_chains(keys, gain):
    assert one(frequency=5200, power=["250 mW"] * 4, **keys).eirp_w == pytest.approx(gain)


def test_unequal_powers_are_not_flattered_by_the_mean_gain():
    assert one(frequency=5200, power=["0.9 W", "0.1 W"], gain=["10x", "1x"], correlated=False).eirp_w == pytest.approx(
        9.1
    )


def test_a_sector_antenna():
    keys = {
        "frequency": 2100,
        "power": "40 W",
        "gain": "50x",
        "model": "cylindrical",
        "height": "1.2 m",
        "beamwidth": 60,
    }
    assert one(**keys, distance="2 m").s_w_m2 == pytest.approx(180 / 60 * 40 / (math.pi * 2 * 1.2))
    assert one(**keys, distance="6 m").s_w_m2 == pytest.approx(far_field(2000, 6))  # the two meet at 5 m


def test_a_dish_is_solved_for_its_farthest_crossing():
    wavelength_m = 299.792458 / 14250
    far_start_m, gain = 0.6 * 1.2**2 / wavelength_m, 10**4.35
    power_w = 10.1 / far_field(gain, far_start_m)  # 1 % over just beyond the step, and under just before it
    keys = {"frequency": 14250, "power": f"{power_w} W", "gain": "43.5 dBi", "model": "aperture", "diameter": "1.2 m"}
    assert one(**keys, distance=f"{far_start_m * 0.999} m").ratio < 1
    assert one(**keys).min_distance_m == pytest.approx(far_start_m * 1.01**0.5)
    assert judge({**keys, "radio": "a"}, {**keys, "radio": "b"}).min_distance_m == pytest.approx(
        far_start_m * 2.02**0.5
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"model": "aperture"}, "needs diameter"),
        ({"model": "aperture", "diameter": "10 cm"}, "cannot have 40 dBi"),
        ({"model": "cylindric"}, "Did you mean 'cylindrical'"),
    ],
)
def test_models_refuse_what_they_cannot_use(keys, words):
    with pytest.raises(rflimits.InputError, match=words):
        one(frequency=14000, power="1 W", gain="40 dBi", **keys)


def test_data_can_choose_the_governing_column(tmp_path):
    limit_file(tmp_path, "{ mhz = [1, 9000], e = 20, s = 4 }", table='governs = "strictest"')
    evaluation = judge(WIFI, regime="test", catalog=rflimits.load_catalog(limits=tmp_path))
    assert evaluation.transmitters[0].limit_w_m2 == pytest.approx(400 / 377)
