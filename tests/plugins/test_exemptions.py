import math
import re

import pytest

import rflimits
from case_files import each_case
from support import DAY, EXAMPLES, cases, codes, device, judge, printed

KDB = {"procedure": "kdb447498-v06"}
# FCC 19-126, Table 1, in mW at 5 to 50 mm. Beyond its first twelve cells the transcription is unverified.
P_TH = {
    300: "39 65 88 110 129 148 166 184 201 217",
    450: "22 44 67 89 112 135 158 180 203 226",
    835: "9.2 25 44 66 90 116 145 175 207 240",
    1900: "3 12 26 44 66 92 122 157 195 236",
    2450: "3 10 22 38 59 83 111 143 179 219",
    3600: "2 8 18 32 49 71 96 125 158 195",
    5800: "1 6 14 25 40 58 80 106 136 169",
}


def radio(frequency=2450, distance="5 mm", power="1 mW", **keys):
    return {
        "frequency": frequency,
        "distance": distance,
        "power": power,
        **({} if "RP" in power else {"gain": "0 dBi"}),
        **keys,
    }


def ask(*radios, regime="fcc", spacing_m=None, **options):
    return rflimits.exempt(device(*radios, antenna_spacing_m=spacing_m), regime, **{"on": DAY, **options}).evaluations[
        0
    ]


def route(rule, *radios, **options):
    [found] = [result.route for result in ask(*radios, **options).exemption.routes if result.rule == rule]
    return found


@pytest.mark.parametrize("mhz", P_TH)
def test_the_p_th_table(mhz):
    ours = [route("fcc-sar", radio(mhz, f"{mm} mm")).threshold_w * 1000 for mm in range(5, 55, 5)]
    assert ours == [printed(cell, 0) for cell in P_TH[mhz].split()]


@cases("sar_based_exemption")
def test_printed_p_th(case):
    inputs = case["inputs"]
    keys = {"power": f"{inputs.get('conducted_dBm', 0)} dBm", "gain": f"{inputs.get('gain_dBi', 0)} dBi"}
    found = route("fcc-sar", radio(inputs.get("f_MHz") or inputs["f_MHz_inferred"], f"{inputs['d_cm']} cm", **keys))
    assert (found.threshold_w * 1000, found.exempt) == (printed(case["printed"]["Pth_mW"]), True)
    assert found.power_w * 1000 == printed(case["printed"].get("conducted_mW", "1.000"))


@cases("mpe_based_exemption")
def test_printed_erp_thresholds(case):
    inputs = case["inputs"]
    threshold_w = route("fcc-erp", radio(inputs["f_MHz"], "1 m")).threshold_w
    ours = {"threshold_erp_W": threshold_w, "exempt_distance_m": math.sqrt(inputs.get("erp_W", 0) / threshold_w)}
    assert {key: ours[key] for key in case["printed"]} == {key: printed(v) for key, v in case["printed"].items()}


@cases("kdb447498_v06_step_a")
def test_printed_kdb_exclusions(case):
    inputs = case["inputs"]
    found = route("fcc-kdb-v06", radio(inputs["f_MHz"], f"{inputs['d_mm']} mm", f"{inputs['P_mW']} mW"), **KDB)
    assert (found.exempt, float(re.search(r"= ([0-9.]+)", found.reason)[1])) == (True, case["by_kdb_rounding"])
    # Most labs print the value without the KDB's rounding.
    assert 3 * found.power_w / found.threshold_w == printed(case["printed"]["value"])


@cases("kdb447498_v06_threshold")
def test_kdb_appendix_a(case):
    ours = [
        route("fcc-kdb-v06", radio(case["inputs"]["f_MHz"], f"{mm} mm"), **KDB).threshold_w * 1000
        for mm in case["inputs"]["d_mm"]
    ]
    assert ours == [printed(cell, 0) for cell in case["printed"]["threshold_mW"]]


@each_case(__file__, "thresholds")
def test_thresholds(case):
    found = route(case["rule"], case["transmitter"], **case.get("options", {}))
    assert found.threshold_w * 1000 == pytest.approx(case["threshold_mw"])


@each_case(__file__, "conditions")
def test_conditions(case):
    found = route(case["rule"], case["transmitter"], **case.get("options", {}))
    assert found.exempt is case.get("exempt")
    assert found.reason


def test_the_kdb_is_never_mixed_with_the_2019_routes():
    assert {result.rule for result in ask(radio()).exemption.routes} == {"fcc-1mw", "fcc-sar", "fcc-erp"}
    assert {result.rule for result in ask(radio(), **KDB).exemption.routes} == {"fcc-kdb-v06"}
    assert ask(radio(), regime="eu", **KDB).verdict == "exempt"


@pytest.mark.parametrize(("regime", "power"), [("fcc", "2 mW"), ("ised@issue-4", "15 mW"), ("eu", "15 mW")])
def test_radios_exempt_alone_need_not_be_exempt_together(regime, power):
    pair = [radio(power=power, radio=name) for name in "ab"]
    evaluation = judge(*pair, regime=regime)
    assert [result.verdict for result in evaluation.transmitters] == ["exempt", "exempt"]
    assert (evaluation.verdict, "sar-required" in codes(evaluation)) == ("inconclusive", True)
    assert ask(*pair, regime=regime).verdict == "not-exempt"
    assert judge(*(radio(power="1.2 mW", radio=name) for name in "ab"), regime=regime).verdict == "exempt"


@pytest.mark.parametrize(
    ("power", "spacing_m", "exempt"),
    [
        ("0.49 mW", None, True),
        ("0.5 mW", None, False),
        ("1 mW", 0.02, True),
        ("1 mW", 0.019, False),
        ("1.1 mW", 1, False),
    ],
)
def test_several_sources_of_one_milliwatt(power, spacing_m, exempt):
    pair = [radio(7000, power=power, radio=name) for name in "ab"]  # above 6 GHz there is no other route
    assert ask(*pair, spacing_m=spacing_m).exemption.exempt is exempt


def test_an_existing_evaluation_enters_the_fcc_sum():
    pair = [radio(distance="30 cm", power="1530 mW", radio="a"), radio(power="1 W", radio="b", evaluated_ratio=0.4)]
    assert (route("fcc-sum", *pair).ratio, ask(*pair).verdict) == (pytest.approx(0.9), "exempt")


@pytest.mark.parametrize(("regime", "keys"), [("ised", radio(6.78)), ("uk", radio(power="5 W"))])
def test_a_route_that_leaves_something_open_does_not_exempt(regime, keys):
    evaluation = judge(keys, regime=regime)
    assert any(result.route.exempt and result.route.remains for result in evaluation.exemption.routes)
    assert evaluation.verdict == "inconclusive"


def test_a_ble_tag_in_one_command(cli):
    outcome = cli(f"exempt --on {DAY} --format json", EXAMPLES / "ble-tag.toml")
    holding = {e["rule"]: e["threshold_w"] * 1000 for e in outcome.json["exemptions"] if e["exempt"]}
    assert (outcome.status, outcome.json["verdict"]) == (0, "exempt")
    assert holding == {"fcc-sar": printed("2.72"), "ised-sar": pytest.approx(3 - 30 / 1050), "eu-low-power": 20}
    louder = cli(f"exempt --on {DAY} --frequency 2402-2480 --power 8dBm --gain 0dBi --distance 5mm --detail")
    assert louder.status == 3
    for words in ("NOT EXEMPT fcc@2020", "NOT EXEMPT ised@issue-6", "EXEMPT eu@2013", "must be evaluated"):
        assert words in louder.text


@pytest.mark.parametrize(
    ("regime", "keys", "verdict"),
    [
        # Earbuds. P_th at 2480 MHz and 5 mm is 2.717 mW, which is 4.34 dBm.
        ("fcc", radio("2402-2480", "0 mm", "3 dBm", gain="-2 dBi", use="portable"), "exempt"),
        ("fcc", radio("2402-2480", "0 mm", "4.4 dBm", gain="-2 dBi", use="portable"), "inconclusive"),
        # A watch. 2.5 times that is 8.32 dBm.
        ("fcc", radio("2402-2480", "5 mm", "6 dBm", gain="-3 dBi", body="limb"), "exempt"),
        ("fcc", radio("2402-2480", "0 mm", "8.3 dBm", gain="-3 dBi", body="limb"), "exempt"),
        ("fcc", radio("2402-2480", "5 mm", "8.4 dBm", gain="-3 dBi", body="limb"), "inconclusive"),
        ("fcc", radio("2402-2480", "5 mm", "6 dBm", gain="-3 dBi"), "inconclusive"),
        ("fcc", radio("2402-2480", "1 mm", "2 mW", body="implant"), "inconclusive"),
        # The European threshold for limbs comes from SAR, which ends at 10 GHz.
        ("eu", radio("10 GHz", power="35 mW", body="limb"), "exempt"),
        ("eu", radio("10.1 GHz", power="35 mW", body="limb"), "inconclusive"),
        ("eu", radio("60 GHz", power="35 mW", body="limb"), "inconclusive"),
        ("eu", radio("60 GHz", power="20 mW", body="limb"), "exempt"),
    ],
)
def test_devices_on_the_skin_and_on_limbs(regime, keys, verdict):
    assert judge(keys, regime=regime).verdict == verdict


def test_the_factor_for_limbs_is_unverified_only_where_it_is_needed():
    assert ["unverified" in codes(judge(radio(power=power, body="limb"))) for power in ("2 mW", "4 mW")] == [
        False,
        True,
    ]


@pytest.mark.parametrize(
    ("power", "duty", "verdict"),
    [("6.1 W ERP", 1, "exempt"), ("6.11 W ERP", 1, "not-exempt"), ("61 W ERP", 0.05, "exempt"), ("61.1 W ERP", 0.05, "not-exempt")],
)  # fmt: skip
def test_ofcoms_threshold_may_be_met_in_erp(power, duty, verdict):
    assert ask(radio(146, "5 m", power, duty=duty), regime="uk").verdict == verdict


def test_a_german_site_of_exactly_ten_watts_is_not_exempt():
    assert ask(*(radio(146, "5 m", "5 W", radio=name) for name in "ab"), regime="de").verdict == "not-exempt"


@pytest.mark.parametrize(
    ("keys", "words"),
    [(radio(distance="0 mm", power="2 mW", use="portable"), "taken as 5 mm"), (radio(power="4 mW", body="limb"), "2.5 times")],
)  # fmt: skip
def test_a_verdict_says_when_it_needs_the_practice_of_labs(keys, words):
    [caveat] = [warning for warning in judge(keys).warnings if warning.code == "exemption-caveat"]
    assert (words in caveat.message, caveat.headline) == (True, True)
    assert "exemption-caveat" not in codes(judge(keys | {"power": "1 mW"}))


def test_a_sum_that_needs_the_factor_for_limbs_is_unverified():
    evaluation = judge(*(radio(power="2 mW", body="limb", radio=name) for name in "ab"))
    assert (evaluation.verdict, {"unverified", "exemption-caveat"} <= set(codes(evaluation))) == ("exempt", True)
