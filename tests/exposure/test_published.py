"""Results printed in filings, manuals and bulletins, and the mistakes that others have made."""

import pytest

import rflimits
from support import DAY, EXAMPLES, cases, codes, judge, one, printed, rows_of


def test_all_52_lab_rows():
    rows = rows_of("lab-reports.csv")
    got = [one(**{key: row[key] for key in ("frequency", "power", "gain", "distance")}).s_w_m2 / 10 for row in rows]
    assert len(rows) == 52
    assert got == pytest.approx([float(row["right_mw_cm2"]) for row in rows], rel=1e-5)


def test_the_two_radios_of_fr441804_04():
    [fcc] = rflimits.evaluate(rflimits.load_device(EXAMPLES / "access-point.toml"), "fcc", on=DAY).evaluations
    assert fcc.groups[0].ratio == pytest.approx(0.2694, abs=5e-5)


@pytest.mark.parametrize(
    "row", rows_of("published.csv"), ids=lambda row: f"{row['source'][-25:]}-{row['frequency_mhz']}"
)
def test_published_rows(row):
    result = one(
        row["regime"],
        row["tier"],
        frequency=row["frequency_mhz"],
        power=f"{row['power_dbm']} dBm",
        gain=f"{row['gain_dbi']} dBi",
        loss=row["loss_db"],
        duty=row["duty"],
        reflection=row["reflection"],
        **({"distance": f"{row['distance_cm']} cm"} if row["distance_cm"] else {}),
    )
    ours = {
        "printed_mw_cm2": result.s_w_m2 and result.s_w_m2 / 10,
        "printed_limit_mw_cm2": result.limit_w_m2 / 10,
        "printed_min_distance_cm": result.min_distance_m * 100,
        "printed_max_gain_dbi": result.max_gain_dbi,
    }
    given = [key for key in ours if row[key]]
    assert given
    assert [ours[key] for key in given] == [printed(row[key]) for key in given]


@cases("time_averaged_power")
def test_supplement_b_time_averages(case):
    on, off = {1: ("4 min", "2 min"), 2: ("7 min", "7 min"), 3: ("15 s", "105 s"), 4: ("5 min", "5 min")}[
        int(case["id"][-1])
    ]
    inputs = case["inputs"]
    for tier, key in (("occupational", "controlled_W"), ("public", "uncontrolled_W")):
        result = one(tier=tier, frequency=14, power="1 W EIRP", duty=inputs["mode_factor"], on_time=on, off_time=off)
        # The bulletin rounds 16/30 to 0.53.
        assert inputs["pep_W"] * result.governing.time_factor == printed(case["printed"][key], 0.007)


@cases("lambda_over_2pi")
def test_near_field_boundary(case):
    transmitter = one(frequency=case["inputs"]["f_MHz"], power="1 W EIRP").transmitter
    assert transmitter.near_field_m * 100 == printed(case["printed"]["distance_cm"])


@cases("directional_gain")
def test_directional_gain(case):
    gains = [f"{gain} dBi" for gain in case["inputs"]["gains_dBi"]]
    result = one(frequency=5200, power="20 dBm", gain=gains, correlated=case["model"].endswith("_correlated"))
    assert result.transmitter.gain_dbi == printed(case["printed"]["gain_dBi"], 0)


@cases("aperture")
def test_dishes(case):
    given = case["inputs"]
    keys = {"power": f"{given['P_W']} W", "gain": f"{given['gain_dBi']} dBi", "diameter": f"{given['D_m']} m"}
    regions = {region.name: region for region in one(frequency=given["f_MHz"], model="aperture", **keys).regions}
    ours = {
        "surface_W_m2": regions["surface"].s_w_m2,
        "efficiency": regions["near field"].s_w_m2 / regions["surface"].s_w_m2,
        "Snf_W_m2": regions["near field"].s_w_m2,
        "Rnf_m": regions["near field"].end_m,
        "Rff_m": regions["far field"].start_m,
    }
    assert {key: ours[key] for key in case["printed"]} == {key: printed(v) for key, v in case["printed"].items()}


def test_a_collinear_antenna():
    # Vytek manual 0006068662: a 9 dBd paging antenna, 3 m long.
    result = one(frequency=930, power="56.02 dBm", gain="9 dBd", loss="2 dB", model="cylindrical", height="3 m")
    assert result.min_distance_m == printed("2.16")


@pytest.mark.parametrize(
    ("regime", "tier", "frequency", "w_m2"),
    [
        ("fcc", "public", 14.2, "8.927"),
        ("fcc", "occupational", 14.2, "44.63"),
        ("fcc", "public", 1.9, "498.6"),
        ("fcc", "occupational", 1.9, "1000"),
        ("fcc", "public", 100_000, "10"),
        ("ised@issue-4", "public", 902, "6.01"),
        ("ised@issue-5", "public", 902, "2.74"),
        ("ised@issue-6", "public", 902, "2.74"),
        ("ised@issue-6", "controlled", 2450, "31.95"),
        ("ised@issue-6", "uncontrolled", 2450, "5.42"),
    ],
)
def test_pitfall_limits(regime, tier, frequency, w_m2):
    assert rflimits.limits(frequency, regime, tier=tier).limits[0].s_w_m2 == printed(w_m2, 0)


@pytest.mark.parametrize("frequency", [0.1, 122_250])
def test_pitfall_ends_of_the_table(frequency):
    answer = rflimits.limits(frequency, "fcc")
    assert (len(answer.limits), len(answer.not_covered)) == (0, 2)


@pytest.mark.parametrize(
    ("keys", "metres"),
    [
        ({"regime": "ised@issue-4", "frequency": 902, "power": "1 W", "gain": "6 dBi"}, "0.230"),
        ({"regime": "ised@issue-6", "frequency": 902, "power": "1 W", "gain": "6 dBi"}, "0.340"),
        ({"frequency": "146-445", "power": "50 W", "gain": "0 dBd"}, "1.81"),
        ({"frequency": 146, "power": "100 W", "gain": "-3 dBi"}, "1.41"),
        ({"frequency": 146, "power": "100 W ERP"}, "2.55"),
        ({"frequency": 146, "power": "100 W ERP", "reflection": "ground"}, "4.09"),
        ({"frequency": 1.9, "power": "100 W", "gain": "0 dBd", "reflection": "ground"}, "0.26"),
        ({"frequency": 2450, "power": "100 mW", "gain": "15 dBi"}, "0.159"),
    ],
)
def test_pitfall_distances(keys, metres):
    assert one(**keys).min_distance_m == printed(metres, 0.002)


@pytest.mark.parametrize(
    ("regime", "tier", "frequency", "on", "off", "share"),
    [
        ("ised@issue-6", "public", 28_000, 1, 5, "0.352"),
        ("fcc", "occupational", 146, 6, 4, "1.000"),
        ("fcc", "public", 146, 6, 4, "0.600"),
        ("fcc", "public", 146, 30, 0, "1.000"),
    ],
)
def test_pitfall_averaging(regime, tier, frequency, on, off, share):
    result = one(
        regime, tier, frequency=frequency, power="1 W", gain="0 dBi", on_time=f"{on} min", off_time=f"{off} min"
    )
    assert (result.eirp_w, result.governing.time_factor) == (1, printed(share, 0))


def test_pitfall_gains():
    assert one(frequency=146, power="1 W", gain="6 dBd").eirp_w == printed("6.53", 0)
    with pytest.raises(rflimits.InputError, match="ERP already includes the gain"):
        one(frequency=146, power="100 W ERP", gain="6 dBd")


def test_pitfall_exemption_ignores_gain():
    evaluation = judge({"frequency": 444, "power": "5 W", "gain": "15 dBi", "distance": "1 m"})
    [route] = [result.route for result in evaluation.exemption.routes if result.rule == "fcc-erp"]
    assert (route.power_w, route.threshold_w, route.exempt) == (printed("96"), printed("5.68"), False)
    assert (evaluation.ratio, evaluation.verdict) == (printed("4.25"), "fail")


def test_pitfall_near_field_and_mobile_floor(cli):
    near = judge({"frequency": 1.9, "power": "100 W", "gain": "0 dBd", "reflection": "ground"})
    assert "near-field" in codes(near)
    assert "25.1 m" in near.warnings[0].message
    text = cli("evaluate --frequency 2450 --power 100mW --gain 15dBi -r fcc --detail").text
    assert "Minimum distance 15.9 cm Distance to keep 20 cm" in text


def test_pitfall_failure_has_a_way_out_and_its_assumptions(cli):
    outcome = cli("evaluate --frequency 146 --power 100W --gain 0dBd --distance 2m -r fcc --detail")
    assert outcome.status == 1
    # 2.555 m and 61.28 W, each rounded to the safe side.
    for words in ("163.2 %", "move to 2.56 m", "61.2 W", "Public tier", "fcc@2020", "no reflection", "duty 100 %"):
        assert words in outcome.text


def test_pitfall_42_configurations_in_one_run(cli, tmp_path):
    rows = [f"{f},5 W,{gain} dBi,3 m" for f in (144, 222, 432, 902, 1296, 2304, 3400) for gain in range(6)]
    (tmp_path / "all.csv").write_text("\n".join(["frequency,power,gain,distance", *rows]))
    assert len(cli("evaluate all.csv -r fcc --format json").json["evaluations"][0]["transmitters"]) == 42
