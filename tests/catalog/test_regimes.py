"""What is peculiar to some national rules, and finding a country by name."""

import csv
import math
from pathlib import Path

import pycountry
import pytest

import rflimits
from rflimits.catalog.names import country_named, split_names
from support import DAY, codes, judge, limit_file, one

with (Path(__file__).parent / "cases/national-values.csv").open(encoding="utf-8") as stream:
    VALUES = list(csv.DictReader(stream))  # computed by a model from the sources that each row names


def source(frequency, e_v_m, name="a"):
    """A fixed transmitter that gives this field at 1 km."""
    eirp_w = e_v_m**2 / 377 * 4 * math.pi * 1000**2
    return {"radio": name, "frequency": frequency, "power": f"{eirp_w} W EIRP", "distance": "1000 m", "use": "fixed"}


@pytest.mark.parametrize("row", VALUES, ids=lambda row: "-".join(list(row.values())[:5]))
def test_national_values(row):
    limits = rflimits.limits(row["frequency_mhz"], row["regime"], tier=row["tier"], on=DAY).limits
    values = [getattr(limit, row["quantity"]) for limit in limits if (limit.case or "") == row["case"]]
    assert min(filter(None, values)) == pytest.approx(float(row["value"]), rel=1e-4)


def test_the_same_figures_may_have_opposite_edges():
    assert [rflimits.limits(30, regime, on=DAY).limits[0].e_v_m for regime in ("bg", "ru")] == [3, 10]


@pytest.mark.parametrize(("e_v_m", "verdict"), [(28, "pass"), (29, "inconclusive"), (41, "inconclusive"), (42, "fail")])
def test_a_czech_pass_must_hold_under_both_sums(e_v_m, verdict):
    # At 900 MHz the sum of S allows 41.2 V/m; that of the fields, ((E/90)² + (E/300/0.3)²)/0.2, allows 28.5.
    assert judge(source(900, e_v_m) | {"reflection": "none"}, regime="cz").verdict == verdict


def test_the_czech_heating_sum_runs_across_10_mhz():
    # Workers: (100/122)² + (0.333/0.4)² = 1.37 at 5 MHz for 100 V/m, so 0.49 for 60; and 50²/377/10 = 0.66.
    assert judge(source(5, 60), source(100, 50, "b"), regime="cz", tier="occupational").verdict == "fail"


def test_the_czech_public_has_a_fifth_of_each_sum():
    # Stimulation: (E/170 + B/100)/0.2, with B = E/300 µT. Heating at 5 MHz: ((E/122)² + (B/0.4)²)/0.2.
    assert one("cz", **source(0.05, 30)).ratio == pytest.approx(((30 / 170 + 0.1 / 100) / 0.2) ** 2, rel=1e-3)
    tables = {each.table.kind: each.ratio for each in one("cz", **source(5, 30)).tables}
    assert tables["whole-body"] == pytest.approx(((30 / 122) ** 2 + (0.1 / 0.4) ** 2) / 0.2, rel=1e-3)
    table = rflimits.edition("cz").table(case="below 10 MHz")
    assert table.power_density(5.0) == pytest.approx(30**2 / 377 / tables["whole-body"])


@pytest.mark.parametrize(
    ("regime", "fields_v_m", "verdict"),
    [
        ("lu", [2.9, 2.9, 2.9], "pass"),
        ("lu", [3.1, 1], "fail"),
        ("be-wal@2009", [2.9, 2.9], "pass"),
        # 8.25 V/m for one device and 28.875 V/m for all: thirteen at 8.1 make 29.2.
        ("tr", [8.1] * 12, "pass"),
        ("tr", [8.1] * 13, "fail"),
        ("tr", [8.4], "fail"),
    ],
)
def test_limits_for_one_antenna_enter_no_sum(regime, fields_v_m, verdict):
    sources = [source(900, e_v_m, f"radio {number}") for number, e_v_m in enumerate(fields_v_m)]
    assert judge(*sources, regime=regime).verdict == verdict


@pytest.mark.parametrize(("regime", "divisor_v_m"), [("pe", 87), ("lv", 87 / 0.5**0.5)])
def test_heating_sums_below_1_mhz_follow_each_rule(regime, divisor_v_m):
    [group] = judge(source(0.5, 40), source(900, 10, "b"), regime=regime).groups
    [heating] = [total for total in group.sums if total.kind == "whole-body"]
    assert heating.ratio == pytest.approx((40 / divisor_v_m) ** 2 + 10**2 / 377 / 4.5)


@pytest.mark.parametrize(
    ("regime", "ratio", "doubted"), [("es", 0.7, True), ("de", 0.693, True), ("lv", 1.386, False), ("ch", 0.694, False)]
)
def test_the_two_readings_of_the_peak_factor(regime, ratio, doubted):
    evaluation = judge(source(3000, (0.7 * 10_000 * 377) ** 0.5) | {"duty": "0.01 %"}, regime=regime)
    assert (evaluation.ratio, "peak-reading" in codes(evaluation)) == (pytest.approx(ratio, rel=0.03), doubted)


def test_a_caution_follows_only_the_tier_that_was_adopted():
    radar = source(9000, (0.7 * 50_000 * 377) ** 0.5) | {"duty": "0.01 %"}
    evaluation = judge(radar, regime="eu", tier="occupational")  # the Directive's own peak table
    assert (evaluation.ratio, "peak-reading" in codes(evaluation)) == (pytest.approx(0.7), False)


@pytest.mark.parametrize(("watts", "verdict"), [([9.9], "exempt"), ([10], "not-exempt"), ([6, 6], "not-exempt")])
def test_germanys_threshold_holds_for_the_whole_site(watts, verdict):
    rows = [
        rflimits.Transmitter(radio=f"r{n}", frequency_mhz=145, power_w=w, gain_dbi=0, distance_m=5, use="fixed")
        for n, w in enumerate(watts)
    ]
    assert rflimits.exempt(rflimits.Device(transmitters=tuple(rows)), "de", on=DAY).verdict == verdict


@pytest.mark.parametrize(
    ("frequency", "regime", "expected"),
    [
        (2450, "fcc", [("whole-body", 0.08, None, 30), ("head-trunk", 1.6, 1, 30), ("limbs", 4, 10, 30)]),
        (2450, "ieee", [("whole-body", 0.08, None, 30), ("head-trunk", 2, 10, 6), ("limbs", 4, 10, 6)]),
        ("28 GHz", "icnirp", [("absorbed-power-density", 20, 4, 6)]),
        ("28 GHz", "eu", [("power-density", 10, 20, None)]),
        ("28 GHz", "fcc", []),
        (0.2, "fcc", [("whole-body", 0.08, None, 30), ("head-trunk", 1.6, 1, 30), ("limbs", 4, 10, 30)]),
    ],
)
def test_basic_restrictions(frequency, regime, expected):
    found = [
        (x.part, x.limit_w_kg, x.mass_g, x.averaging_min) if x.quantity == "sar" else (x.quantity, x.limit_w_m2, x.area_cm2, x.averaging_min)
        for x in rflimits.limits(frequency, regime, tier="public", on=DAY).restrictions
    ]  # fmt: skip
    assert found == expected


@pytest.mark.parametrize(
    ("frequency", "regime", "code", "shown"),
    [(900, "nz", "icnirp-based", True), (100, "ru", "disputed", True), (900, "ru", "disputed", False), (900, "fcc", "usage-averaging", False)],
)  # fmt: skip
def test_limits_gives_the_cautions_on_its_figures(frequency, regime, code, shown):
    assert (code in codes(rflimits.limits(frequency, regime, on=DAY))) == shown


@pytest.mark.parametrize(
    ("as_of", "on", "stale"),
    [('"2017"', "2019-07-02", False), ('"2017"', "2019-07-03", True), ('"unknown"', DAY, True), ("2026-06-01", DAY, False)],
)  # fmt: skip
def test_an_old_source_read_today_is_still_old(tmp_path, as_of, on, stale):
    catalog = rflimits.load_catalog(limits=limit_file(tmp_path, effective="2010-01-01", head=f"as_of = {as_of}"))
    assert codes(rflimits.limits(900, "test", on=on, catalog=catalog)) == ["stale"] * stale


@pytest.mark.parametrize(
    ("name", "regime"),
    [("Sweden", "se"), ("SWE", "se"), ("Kingdom of Sweden", "se"), ("Türkiye", "tr"), ("Czech Republic", "cz"), ("korea", "kr"),
     ("Niger", "ne"), ("North Korea", "kp"), ("SV", "sv"), ("brunei darussalam", "bn"), ("Cote d'Ivoire", "ci"),
     ("EL", "gr"), ("U.K.", "uk"), ("Korea, Republic of", "kr"), ("Congo, The Democratic Republic of the", "cd"), ("AND", "ad"),
     ("St. Lucia", "lc"), ("Trinidad & Tobago", "tt"), ("Republic of China", "tw"), ("Republic of Ireland", "ie")],
)  # fmt: skip
def test_a_country_is_never_taken_for_another(name, regime):
    answer = rflimits.limits(900, name, on=DAY)
    assert {item.regime for item in (*answer.limits, *answer.not_covered)} == {regime}
    assert answer.limits or "no rule on record" in answer.not_covered[0].reason


@pytest.mark.parametrize(
    ("name", "words"),
    [("swedn", "Did you mean 'sweden'"), ("bolivai", "Did you mean 'bolivia'"), ("brunei", "Did you mean 'Brunei Darussalam'"),
     ("fc", "Did you mean 'fcc'"), *((name, "No rule on record has") for name in ("swaziland", "burma", "EEA", "DR Congo", "..."))],
)  # fmt: skip
def test_an_unknown_name_is_an_error(name, words):
    with pytest.raises(rflimits.InputError, match=words):
        rflimits.limits(900, name)


def test_every_iso_name_and_code_finds_its_own_country():
    for entry in pycountry.countries:
        for name in (entry.name, entry.alpha_2, entry.alpha_3, getattr(entry, "official_name", entry.name)):
            assert (split_names(name), country_named(name).code) == ([name], entry.alpha_2.lower())


def test_a_comma_between_two_countries_parts_them():
    assert split_names("south korea, niger") == ["south korea", "niger"]


@pytest.mark.parametrize("regime", ["at", "dk", "fi", "hu", "no@2016", "ph", "pt", "ro", "se"])
def test_a_rule_adopted_whole_has_its_limit_on_pulses(regime):
    # 15 kW/m² in the pulse is 1.5 times the peak limit; the mean, 1.5 W/m², is well within 10.
    assert judge(source(3000, (15_000 * 377) ** 0.5) | {"duty": "0.01 %"}, regime=regime).verdict == "fail"


@pytest.mark.parametrize(("regime", "words"), [("tw", "57 dBm"), ("il", "Homes"), ("li", "mobile"), ("za", "pulses")])
def test_a_pass_says_what_it_leaves_out(regime, words):
    evaluation = judge(source(900, 1), regime=regime)
    assert evaluation.verdict == "pass"
    assert words in " ".join(warning.message for warning in evaluation.warnings)


def test_a_laxer_limit_is_not_used_for_the_months_before_it_was_made():
    assert not rflimits.limits(900, "ua", on="2020-06-01").limits


def test_limits_points_from_a_country_without_figures_to_its_rule_for_products():
    assert "--scope devices gives eu" in rflimits.limits(900, "croatia", on=DAY).not_covered[0].reason


@pytest.mark.parametrize("aliases", ['["Lab Ünö"]', "[\n  'lab_uno',\n]", '["\\u004Cab uno"]', '["""lab-uno"""]'])
def test_an_alias_is_found_however_it_is_written(tmp_path, aliases):
    catalog = rflimits.load_catalog(limits=limit_file(tmp_path, head=f"aliases = {aliases}"))
    assert rflimits.edition("LAB-UNO", catalog=catalog).regime == "test"


@pytest.mark.parametrize(
    ("text", "phrase", "regime"),
    [("as 447498 D01 v06 asks", "447498 D01", "fcc"), ("KDB Publication 447498", "KDB Publication 447498", "fcc"),
     ("Standard: BS EN IEC 62311:2020", "BS EN IEC 62311", "eu")],
)  # fmt: skip
def test_a_report_is_held_to_the_rule_for_products_that_it_cites(cli, tmp_path, text, phrase, regime):
    path = tmp_path / "report.csv"
    path.write_text(f"{text}\n\nFrequency (MHz),EIRP (W),Distance (cm),Power density (W/m2)\n900,1,20,1.989\n")
    said = " ".join(cli("audit", path).text.split())
    assert f"it cites {phrase}" in said
    assert cli("audit --format json", path).json["rule"].startswith(f"{regime}@")


@pytest.mark.parametrize(
    ("regime", "on", "frequency", "level", "outcome"),
    [
        ("eu", DAY, "50 kHz", "6.25 uT", "within"),
        ("eu", DAY, "50 kHz", "6.27 uT", "over"),
        ("icnirp", "2010-11-30", "50 kHz", "27 uT", "over"),
        ("icnirp", "2010-12-01", "50 kHz", "27 uT", "within"),
        ("icnirp", DAY, "50 kHz", "83 V/m", "within"),
        ("icnirp", DAY, "50 kHz", "84 V/m", "over"),
        ("no", "2020-02-29", "10 MHz", "34.6 V/m", "over"),
        ("no", "2020-03-01", "10 MHz", "34.6 V/m", "within"),
        ("mt", DAY, "900 MHz", "41 V/m", "within"),
        ("sa", "2021-12-31", "900 MHz", "1 V/m", "within"),
        ("sa", "2022-01-01", "900 MHz", "1 V/m", None),
    ],
)
def test_a_reading_on_either_side_of_a_change(cli, regime, on, frequency, level, outcome):
    answer = cli(f"survey --frequency '{frequency}' --level '{level}' -r {regime} --on {on} --format json").json
    ratio = answer["evaluations"][0]["ratio"]
    assert (ratio and ("within" if ratio <= 1 + 1e-9 else "over")) == outcome


@pytest.mark.parametrize(
    ("on", "e_v_m", "verdict"), [("2021-12-31", 15.5, "pass"), ("2022-01-01", 15.5, "fail"), (DAY, 9.1, "pass"), (DAY, 9.3, "fail")]
)  # fmt: skip
def test_an_operator_in_flanders_has_a_fifth_of_the_limit(on, e_v_m, verdict):
    assert judge(source(900, e_v_m), regime="be-flanders", on=on).verdict == verdict
