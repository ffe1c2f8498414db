"""Rules for products: exempt under a power or beyond a distance, and otherwise a named test."""

import pytest

import reference
import rflimits
from rflimits.catalog.restrictions import needed_test
from support import DAY, codes, device, judge, limit_file


def radio(frequency, power, distance="5 mm", **keys):
    return {"frequency": frequency, "power": power, "gain": "0 dBi", "distance": distance, **keys}


def product(regime, *radios, **options):
    return judge(*radios, regime=regime, scope="devices", **options)


@pytest.mark.parametrize(("key", "tier", "mhz", "head", "limb"), reference.PRODUCT_TESTS)
def test_the_test_that_each_rule_asks_for(key, tier, mhz, head, limb):
    edition = rflimits.edition(key)
    assert [needed_test(edition, tier, (mhz, mhz), body) for body in ("head-trunk", "limb")] == [head, limb]


@pytest.mark.parametrize(
    ("regime", "exempt", "not_exempt"),
    [
        ("kr", radio(2450, "20 mW"), radio(2450, "20.1 mW")),
        ("kr", radio(7000, "20 mW", "5 cm"), radio(7000, "100 mW", "5 cm")),
        ("kr", radio(28000, "20 mW", "19 cm", gain="10 dBi"), radio(28000, "21 mW", "19 cm")),
        ("jp", radio(6000, "40 mW", duty="50%"), radio(6000, "41 mW", duty="50%")),
        ("jp", radio(6001, "8 mW"), radio(6001, "8.1 mW")),
        ("jp", radio("5925-7125", "8 mW"), radio("5925-7125", "8.1 mW")),
        ("jp", radio(30000, "8 mW"), radio(30001, "8 mW")),
        ("jp", radio(60000, "2 mW"), radio(60000, "2.1 mW")),
        ("jp", radio(28000, "1 W", "20 cm"), radio(28000, "1 W", "19.9 cm")),
        ("jp", radio(900, "1 W", "30 cm"), radio(900, "1 W", "30 cm", use="portable")),
        ("jp", radio(403, "1 mW"), radio(403, "1 mW", body="implant")),
        ("cn", radio(900, "1 W", "20 cm"), radio(900, "1 mW", "19.9 cm")),
        ("in", radio(900, "1 W", "20 cm"), radio(900, "1 mW", "19.9 cm")),
        ("vn", radio(2450, "20 mW"), radio(2450, "20 mW", gain="0.1 dBi")),
        ("vn", radio(30, "20 mW"), radio(29.9, "20 mW")),
        ("vn", radio(6000, "20 mW"), radio(6001, "20 mW")),
        ("vn", radio(900, "1 W", "20 cm"), radio(900, "1 W", "19.9 cm")),
        ("id", radio(2450, "20 mW"), radio(2450, "20.1 mW")),
        ("id", radio(900, "1 W", "20 cm"), radio(900, "1 W", "19.9 cm")),
        ("th", radio(2450, "100 mW"), radio(2450, "101 mW")),
        ("br", radio(2450, "19.9 mW"), radio(2450, "20 mW")),
        ("br", radio(2450, "19.9 W", duty="0.01%"), radio(2450, "20 W", duty="0.01%")),
        ("br", radio(4, "1 mW"), radio(3.9, "1 mW")),
        ("br", radio(6000, "1 mW"), radio(6001, "1 mW")),
    ],
)
def test_both_sides_of_each_threshold(regime, exempt, not_exempt):
    assert [product(regime, keys).verdict for keys in (exempt, not_exempt)] == ["exempt", "inconclusive"]


@pytest.mark.parametrize(
    ("regime", "keys", "before", "since"),
    [
        ("jp", radio(900, "5 mW"), "2002-05-31", "2002-06-01"),
        ("jp", radio(28000, "5 mW"), "2019-05-19", "2019-05-20"),
        ("cn", radio(900, "1 W", "1 m"), "2023-12-31", "2024-01-01"),
        ("in", radio(900, "1 W", "1 m"), "2012-08-31", "2012-09-01"),
        ("vn", radio(900, "5 mW"), "2025-02-14", "2025-02-15"),
        ("id", radio(900, "5 mW"), "2024-03-31", "2024-04-01"),
        ("br", radio(900, "5 mW"), "2021-04-05", "2021-04-06"),
    ],
)
def test_both_sides_of_each_start(regime, keys, before, since):
    assert [product(regime, keys, on=day).verdict for day in (before, since)] == ["inconclusive", "exempt"]


@pytest.mark.parametrize("regime", ["kr", "jp", "vn", "id", "br"])
def test_radios_in_one_housing_add(regime):
    verdicts = [product(regime, *(radio(2450, mw, radio=name) for name in "ab")).verdict for mw in ("9 mW", "11 mW")]
    assert verdicts == ["exempt", "inconclusive"]


def test_a_measured_result_over_the_limit_outweighs_a_threshold():
    evaluation = product("jp", radio(2450, "5 mW", evaluated_ratio=1.2))
    assert (evaluation.verdict, "evaluated-over" in codes(evaluation)) == ("inconclusive", True)


def test_a_radio_beyond_the_distance_adds_nothing():
    assert product("jp", radio(2450, "19 mW", radio="a"), radio(900, "1 W", "1 m", radio="b")).verdict == "exempt"


@pytest.mark.parametrize(
    ("regime", "distance", "said"), [("jp", "1 m", True), ("kr", "5 mm", True), ("kr", "1 m", False), ("eu", "5 mm", False)]
)  # fmt: skip
def test_a_verdict_says_when_its_rule_names_classes_of_product(regime, distance, said):
    assert ("product-classes" in codes(product(regime, radio(2450, "5 mW", distance)))) == said


@pytest.mark.parametrize(("on", "unverified"), [("2024-02-29", False), ("2024-03-01", True)])
def test_that_brazil_kept_its_threshold_is_unverified(on, unverified):
    assert ("unverified" in codes(product("br", radio(900, "5 mW"), on=on))) == unverified


def test_without_a_distance_a_mobile_product_gets_no_verdict():
    mobile = device({"frequency": 900, "power": "1 W EIRP", "use": "mobile"})
    assert [rflimits.evaluate(mobile, names, on=DAY).verdict for names in ("jp", "all")] == [None, None]


def test_limits_gives_the_restrictions_of_a_countrys_rule_for_products():
    [found] = rflimits.limits("60 GHz", "japan", on=DAY).restrictions
    assert (found.limit_w_m2, found.area_cm2) == (20, 1)


@pytest.mark.parametrize("command", ["survey --frequency 900 --level '1 V/m'", "evaluate --frequency 900 --power '1 W EIRP' --distance 1m --scope sites"])  # fmt: skip
def test_a_rule_without_tables_passes_no_place(cli, command):
    assert cli(command, "-r jp-devices --format json").json["verdict"] == "inconclusive"


def test_another_country_costs_no_code(tmp_path):
    path = limit_file(tmp_path, head='scope = ["devices"]')
    cited = 'citation = "Test"\nevidence = "primary"'
    path.write_text(
        path.read_text().partition("[[table]]")[0] + f'[[sar]]\ntier = "public"\n{cited}\nhead_trunk_w_kg = 3\n'
        f'[[exemption]]\nname = "low"\nrule = "threshold"\n{cited}\nvalues = {{ power = ["eirp"], mw = 7 }}\n'
    )
    catalog = rflimits.load_catalog(limits=path)
    verdicts = [product("test", radio(900, power), catalog=catalog).verdict for power in ("7 mW", "8 mW")]
    assert verdicts == ["exempt", "inconclusive"]
    path.write_text(path.read_text().replace('["devices"]', '["sites"]'))
    with pytest.raises(rflimits.InputError, match="has no limits"):
        rflimits.limits(900, "test", catalog=rflimits.load_catalog(limits=path))


def station(power, **keys):
    return {"frequency": 869.5, "power": power, "distance": "1 m", "use": "fixed", "reflection": "none", **keys}


@pytest.mark.parametrize(
    ("regime", "radios", "verdict"),
    [
        ("lu", [station("0.5 W ERP")], "exempt"),
        ("lu", [station("50 W EIRP")], "exempt"),
        ("lu", [station("51 W EIRP")], "fail"),
        ("lu", [station("60 W", gain="-3 dBi")], "fail"),
        ("lu", [station("0.1 W EIRP")], "pass"),
        ("lu", [station("25 W EIRP", radio=name) for name in "ab"], "exempt"),
        ("lu", [station("26 W EIRP", radio=name) for name in "ab"], "fail"),
        ("be-wal@2009", [station("4 W EIRP")], "exempt"),
        ("be-wal@2009", [station("4.1 W EIRP")], "fail"),
        ("jp", [station("20 mW", gain="40 dBi")], "exempt"),
        ("jp", [station("21 mW", gain="40 dBi")], "fail"),
    ],
)
def test_a_limit_does_not_bind_the_stations_that_its_rule_leaves_out(regime, radios, verdict):
    evaluation = judge(*radios, regime=regime)
    assert (evaluation.verdict, "exemption-caveat" in codes(evaluation)) == (verdict, verdict == "exempt")
