"""A pass is earned."""

import math
from collections import deque
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rflimits
from case_files import each_case
from rflimits import Device, Doubt, InputError, Transmitter
from rflimits.exposure.doubts.comparison import Outcome, doubt_result
from support import DAY, ROOT

WIFI = Transmitter(frequency_mhz=2450, power_w=40 * math.pi * 0.6, power_kind="eirp", distance_m=1)  # 60 %


@each_case(__file__, "earned")
def test_cases(cli, tmp_path, case):
    check(cli, tmp_path, case)


@each_case(__file__, "fails")
def test_fails_and_allowances(cli, tmp_path, case):
    check(cli, tmp_path, case)


def check(cli, tmp_path, case):
    words = [f"evaluate --on {DAY}", case.get("run", ""), "-r fcc" * ("-r " not in case.get("run", ""))]
    for key, name in (("file", "device.toml"), ("table", "rows.csv")):
        if key in case:
            (tmp_path / name).write_text(case[key], "utf-8")
            words.append(name)
    answer, shown = cli(*words, "--format json").json, cli(*words, "--detail").out
    evaluation = answer["evaluations"][0]
    assert answer["verdict"] == case.get("verdict")
    found = {
        "ratio": evaluation["ratio"],
        "exempt": evaluation["exempt"],
        "other": max((doubt["ratio"] or 0 for doubt in evaluation["doubts"]), default=None),
        "sum": next((route["ratio"] for route in evaluation["exemptions"] if route["group"]), None),
    }
    expected = {key: case[key] for key in found if key in case}
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-3)
    assert case.get("says", "") in " ".join(" ".join(shown.split("\n\n")[: 1 + ("\n\n- " in shown[:400])]).split())
    assert case.get("warns", "") in " ".join(shown.split())
    assert case.get("never", "\0") not in " ".join(shown.split())
    if answer["verdict"] == "pass":
        assert (evaluation["doubts"], evaluation["ratio"] <= 1) == ([], True)
    assert case.get("step", "") in (answer["next_step"] or "")
    assert answer["verdict"] != "inconclusive" or answer["next_step"]
    if "exempt" in case:
        assert (cli("exempt", words[0].removeprefix("evaluate"), *words[1:]).status == 0) == case["exempt"]


ROUTER = Device(transmitters=(replace(WIFI, power_w=2, distance_m=0.2),))  # 40 % of 10 W/m², 73 % of Canada's 5.42


def test_a_router_under_every_rule_gets_both_answers():
    answer = rflimits.evaluate(ROUTER, "all", on=DAY)
    [italy] = [each for each in answer.evaluations if each.regime == "it"]
    [doubt] = italy.doubts
    assert (answer.verdict, italy.verdict, doubt.verdict) == ("inconclusive", "fail", "pass")
    assert (doubt.option, doubt.ratio) == ("--scope devices", pytest.approx(0.7336, abs=1e-3))


@pytest.mark.parametrize(
    "changes", [{"use": "fixed"}, {"power_w": 6}, {"power_w": 200, "distance_m": 2}], ids=["station", "both", "strong"]
)
def test_what_is_no_passing_product_fails_under_every_rule(changes):
    assert rflimits.evaluate(replace(ROUTER.transmitters[0], **changes), "all", on=DAY).verdict == "fail"


def louder(factor, code="louder", attribute="power_w"):
    return Doubt(code=code, reading=f"If {code}", settle="say", changes={attribute: getattr(WIFI, attribute) * factor})


def evaluated(*items, regime="fcc", **keys):
    return rflimits.evaluate(Device(transmitters=items, **keys), regime, on=DAY).evaluations[0]


def test_two_doubts_that_each_pass_can_fail_together():
    doubts = louder(1.5), louder(0.8, "nearer", "distance_m")
    assert [evaluated(replace(WIFI, doubts=(doubt,))).verdict for doubt in doubts] == ["pass", "pass"]
    evaluation = evaluated(replace(WIFI, doubts=doubts))
    [doubt] = evaluation.doubts
    assert (evaluation.verdict, doubt.ratio) == ("inconclusive", pytest.approx(0.6 * 1.5 / 0.64))
    assert doubt.message.startswith("If louder, and if nearer, the share of the limit is 140.6 %, not 60 %")


def test_a_doubt_marks_only_its_own_row_even_beside_a_failure():
    rows = replace(WIFI, doubts=(louder(2),)), WIFI, replace(WIFI, distance_m=0.5)
    evaluation = evaluated(*rows, independent=True)
    assert [result.verdict for result in evaluation.transmitters] == ["inconclusive", "pass", "fail"]
    assert evaluation.verdict == "fail"


def test_a_doubt_reaches_the_sum():
    other = replace(WIFI, radio="b", distance_m=math.sqrt(2))
    evaluation = evaluated(replace(WIFI, radio="a", doubts=(louder(1.5),)), other)
    assert (evaluation.groups[0].verdict, evaluation.doubts[0].ratio) == ("inconclusive", pytest.approx(1.2))


@pytest.mark.parametrize(
    ("doubts", "ratio"),
    [
        pytest.param((louder(2), louder(1.1)), 0.6 * 2, id="worded alike"),
        pytest.param(
            (louder(0.1, "slower", "duty"), louder(1.5), louder(0.8, "nearer", "distance_m")),
            0.6 * 1.5 / 0.64,
            id="beside a milder one",
        ),
        pytest.param(
            (louder(1.01, "a little"), louder(1.5), louder(0.8, "nearer", "distance_m")),
            0.6 * 1.5 / 0.64,
            id="beside another of the same value",
        ),
        pytest.param((Doubt(code="x", reading="If", settle="say", changes={"distance_m": 0}),), None, id="touching"),
        pytest.param((Doubt(code="x", reading="If", settle="say", changes={"distance_m": None}),), None, id="nowhere"),
    ],
)
def test_no_doubt_hides_another_or_escapes(doubts, ratio):
    worst = replace(WIFI, power_w=WIFI.power_w * 1.6, use="fixed")  # 96 % in every reading
    evaluation = evaluated(replace(WIFI, use="fixed", doubts=doubts), worst, independent=True)
    assert [result.verdict for result in evaluation.transmitters] == ["inconclusive", "pass"]
    assert (evaluation.verdict, [doubt.ratio for doubt in evaluation.doubts]) == (
        "inconclusive",
        [pytest.approx(ratio)],
    )


def test_in_a_sum_each_radio_takes_its_own_worst_reading():
    def radio(name, *factors):  # 30 %
        doubts = tuple(louder(factor / 2, f"{name} {factor}") for factor in factors)
        return replace(WIFI, radio=name, power_w=WIFI.power_w / 2, doubts=doubts)

    evaluation = evaluated(radio("a", 1.1, 1.8), radio("b", 1.8, 1.1))
    assert (evaluation.verdict, [doubt.ratio for doubt in evaluation.doubts]) == ("inconclusive", [pytest.approx(1.08)])


def test_a_rules_factor_multiplies_a_doubted_power():
    quiet = replace(WIFI, power_w=WIFI.power_w / 2)  # 30 % of 10 W/m²
    assert evaluated(quiet, regime="cz").verdict == "pass"
    [doubt] = evaluated(replace(quiet, doubts=(louder(1),)), regime="cz").doubts
    assert doubt.ratio == pytest.approx(0.3 * 2 * 2.1)


def test_a_reading_meets_the_doubts_that_the_rule_has_of_it():
    paused = replace(WIFI, power_w=WIFI.power_w * 2, on_time_s=60, off_time_s=240, use="fixed")
    mobile = Doubt(code="mobile", reading="If mobile", settle="say", changes={"use": "mobile"})
    assert evaluated(paused).verdict == "pass"
    assert [doubt.ratio for doubt in evaluated(replace(paused, doubts=(mobile,))).doubts] == [pytest.approx(1.2)]


def test_a_rules_doubt_about_pauses_leaves_a_steady_transmitter_alone(tmp_path):
    text = (ROOT / "data/limits/fcc/1996.toml").read_text("utf-8").replace('when = "consumer-pattern"\nt', "t")
    (tmp_path / "own.toml").write_text(text.replace('regime = "fcc"', 'regime = "own"'), "utf-8")
    catalog = rflimits.load_catalog(limits=[tmp_path / "own.toml"])
    assert rflimits.evaluate(WIFI, "own@1996", catalog=catalog).verdict == "pass"


def test_a_reading_that_no_dish_could_have_is_not_an_error():
    more = Doubt(
        code="more", reading="In dBd", settle="say", changes={"gain_dbi": 43.15}
    )  # a 1 m dish has 42 dBi at most
    keys = {"gain_dbi": 41, "model": "aperture", "diameter_m": 1, "distance_m": 100, "use": "fixed"}
    assert evaluated(Transmitter(frequency_mhz=12_000, power_w=1, doubts=(more,), **keys)).verdict == "pass"


def test_a_verdict_that_rests_on_an_exemption_is_doubted_though_another_row_has_none():
    worn = Transmitter(frequency_mhz=900, power_w=1e-3, gain_dbi=10, distance_m=0.005)  # within 1 mW, at 530 %
    rows = worn, replace(WIFI, power_w=WIFI.power_w * 1.5)  # 69 W ERP, against a threshold of 19.2 W
    assert (evaluated(*rows, independent=True).verdict, evaluated(*rows).verdict) == ("exempt", "inconclusive")
    assert [doubt.code for doubt in evaluated(*rows).doubts] == ["together-unsaid"]


@pytest.mark.parametrize("collection", [list, set, deque, iter, lambda rows: dict(enumerate(rows)).values()])
def test_a_device_takes_any_collection(collection):
    rows = replace(WIFI, radio="a"), replace(WIFI, radio="b")
    assert evaluated(*rows, simultaneous=collection([("a", "b")])).ratio == pytest.approx(1.2)
    assert rflimits.evaluate(Device(transmitters=collection(rows)), "fcc").governing.ratio == pytest.approx(1.2)


def test_a_warning_counts_the_rows_that_it_does_not_name():
    rows = [replace(WIFI, name=f"n{number}", frequency_mhz=200_000) for number in range(25)]
    assert "n0, n1, n2 and 22 more (25 rows)" in evaluated(*rows, independent=True).warnings[0].message


def test_arrays_raise_the_rules_doubts_too():
    rows = {"frequency_mhz": 156, "eirp_w": 41, "distance_m": [1, 1.5, 2.1], "regime": "uk"}
    assert rflimits.evaluate_batch(**rows).verdict.tolist() == ["fail", "inconclusive", "pass"]
    assert rflimits.evaluate_batch(**rows, reflection=1).verdict.tolist() == ["fail", "pass", "pass"]


# For each kind of doubt: the rule, a device that raises it, and the two ways to settle it.
def _pattern(t):
    t = replace(t, on_time_s=60, off_time_s=240)
    return "fcc", [t], [replace(t, use="fixed")], [replace(t, on_time_s=None, off_time_s=None)]


def _reflection(t):
    return "uk", [t], [replace(t, reflection=1)], [replace(t, reflection=2.56)]


def _together(t):
    pair = [t, replace(t, frequency_mhz=t.frequency_mhz * 2)]
    return (
        "eu",
        pair,
        *([replace(x, radio=name) for x, name in zip(pair, names, strict=True)] for names in ("aa", "ab")),
    )


def _sector(t):
    t = replace(t, frequency_mhz=1900, power_kind="conducted", gain_dbi=18, model="cylindrical", height_m=1.3)
    return "fcc", [t], [replace(t, beamwidth_deg=360)], [replace(t, beamwidth_deg=65)]


@pytest.mark.slow
@settings(max_examples=80)
@given(st.sampled_from([_pattern, _reflection, _together, _sector]), st.floats(300, 5000), st.floats(3, 150))
def test_settling_a_doubt_gives_one_of_the_two_figures_shown(kind, frequency_mhz, power_w):
    regime, *devices = kind(replace(WIFI, frequency_mhz=frequency_mhz, power_w=power_w))
    unsaid, mild, strict = (evaluated(*items, regime=regime) for items in devices)
    assert (mild.doubts, strict.doubts) == ((), ())
    assert unsaid.ratio == pytest.approx(mild.ratio)
    if mild.verdict == strict.verdict:
        assert (unsaid.verdict, unsaid.doubts) == (mild.verdict, ())
    else:
        assert (unsaid.verdict, [doubt.ratio for doubt in unsaid.doubts]) == (
            "inconclusive",
            [pytest.approx(strict.ratio)],
        )


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: replace(WIFI, reflection=True), "reflection"),
        (lambda: replace(WIFI, duty=None), "duty"),
        (lambda: replace(WIFI, carriers=1.5), "carriers"),
        (lambda: Device(transmitters=(WIFI,), simultaneous=("a", "b")), "groups of radios"),
        (lambda: Device(transmitters=(WIFI,), independent="no"), "True or False"),
        (lambda: rflimits.evaluate(WIFI, None), "regimes"),
        (lambda: rflimits.evaluate_batch(frequency_mhz=900, eirp_w=1, reflection=[True]), "reflection"),
        (lambda: Device(transmitters=WIFI), "tuple of Transmitter"),
        (lambda: Device(transmitters=({"frequency": 900},)), "tuple of Transmitter"),
        (lambda: rflimits.evaluate(WIFI, simultaneous=("a", "b")), "True or False"),
        (lambda: rflimits.evaluate(WIFI, accept_near_field="no"), "True or False"),
        (lambda: rflimits.evaluate("device.toml"), "load_device"),
        (lambda: rflimits.evaluate(replace(WIFI, distance_m=0, use="fixed")), "distance"),
        (lambda: rflimits.evaluate(replace(WIFI, power_kind="conducted")), "needs an antenna gain"),
        (lambda: rflimits.evaluate_batch(frequency_mhz=900, eirp_w=1, reflection=True), "reflection"),
        (lambda: rflimits.evaluate_batch(frequency_mhz=900, eirp_w=1, reflection=np.array([True])), "reflection"),
    ],
)
def test_python_values_that_would_flatter_are_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_a_bare_transmitter_is_a_device():
    assert rflimits.evaluate(WIFI, "fcc", on=DAY).evaluations[0].ratio == pytest.approx(0.6)


def test_a_size_without_a_model_is_named():
    [warning] = evaluated(replace(WIFI, diameter_m=1)).warnings
    assert (warning.code, warning.headline) == ("not-used", True)


def test_a_share_that_the_doubt_does_not_move_is_not_quoted():
    told = doubt_result(louder(2), Outcome("inconclusive", 3), Outcome("fail", 3))
    assert told.message == "If louder, it fails. To settle it, say."


@pytest.mark.parametrize("count", [2, pytest.param(2400, marks=pytest.mark.slow)])
def test_one_measurement_exempts_no_table_of_several_radios(cli, tmp_path, count):
    rows = "".join(f"{'ab'[row % 2]},2450,20,0,5\n" for row in range(count))
    (tmp_path / "rows.csv").write_text("Radio,Frequency (MHz),Power (dBm),Gain (dBi),Distance (mm)\n" + rows)
    [evaluation] = cli("evaluate rows.csv -r fcc --evaluated-ratio 0.45 --format json").json["evaluations"]
    assert (evaluation["verdict"], evaluation["doubts"][0]["code"]) == ("inconclusive", "measured-elsewhere")
