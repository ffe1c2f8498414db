"""The rules "threshold" and "sum", which a limit file gives by data alone."""

import itertools

import numpy as np
import pytest

import rflimits
from support import DAY, device, limit_file


def exemption(values, name="low", rule="threshold"):
    named_rule = f'rule = "{rule}"' if rule else ""
    return f'[[exemption]]\nname = "{name}"\n{named_rule}\ncitation = "Test"\nevidence = "primary"\nvalues = {values}\n'


def radio(power="10 mW", **keys):
    gain = {} if "RP" in power else {"gain": "0 dBi"}
    return {"frequency": 2450, "distance": "1 cm", "power": power, **gain, **keys}


def ask(tmp_path, exemptions, *radios, **options):
    catalog = rflimits.load_catalog(limits=limit_file(tmp_path, tail=exemptions))
    return rflimits.exempt(device(*radios), "test", on=DAY, catalog=catalog, **options).evaluations[0]


EIRP = 'power = ["eirp"], mw = 20'
BANDS = 'power = ["eirp"], bands = [{ mhz = [100, 1000], w = 0.05 }, { mhz = [1000, 6000], w = "20/f" }]'
PAUSES = {"on_time": "1 min", "off_time": "5 min"}


@pytest.mark.parametrize(
    ("values", "holds", "does_not"),
    [
        (EIRP, radio("20 mW"), radio("20.1 mW")),
        (f"{EIRP}, strict = true", radio("19.9 mW"), radio("20 mW")),
        (EIRP, radio("39 mW", gain="-3 dBi"), radio("11 mW", gain="3 dBi")),
        ('power = ["erp"], mw = 20', radio("32 mW EIRP"), radio("33 mW EIRP")),
        ('power = ["conducted"], mw = 20', radio("20 mW", gain="9 dBi"), radio("21 mW", gain="-9 dBi")),
        ('power = ["conducted", "eirp"], mw = 20', radio("20 mW"), radio("21 mW", gain="-9 dBi")),
        ('power = ["conducted", "eirp"], mw = 20', radio("20 mW"), radio("20 mW EIRP")),
        (EIRP, radio("20 mW", duty="50%"), radio("21 mW", duty="50%")),
        (f"{EIRP}, mean = true", radio("40 mW", duty="50%"), radio("40 mW", **PAUSES)),
        (f"{EIRP}, pattern_minutes = 6", radio("120 mW", **PAUSES), radio("121 mW", **PAUSES)),
        (f"{EIRP}, mean = true, peak_w = 1", radio("1 W", duty="1%"), radio("1.1 W", duty="1%")),
        (f"{EIRP}, mhz = [30, 6000]", radio(frequency="30-6000"), radio(frequency="5900-6001")),
        (f"{EIRP}, max_cm = 20", radio(distance="20 cm"), radio(distance="20.1 cm")),
        (f"{EIRP}, min_cm = 20", radio(distance="20 cm"), radio(distance="19.9 cm")),
        ("min_cm = 20", radio("1 kW", distance="20 cm"), radio(distance="30 cm", use="portable")),
        (f"{EIRP}, limb_factor = 2", radio("40 mW", body="limb"), radio("21 mW")),
        (EIRP, radio(), radio(body="implant")),
        (f'{EIRP}, uses = ["fixed"]', radio(use="fixed"), radio(use="mobile")),
        (BANDS, radio("10 mW", frequency="900-2000"), radio("10 mW", frequency="900-2100")),
        (BANDS, radio("20 mW", frequency=1000), radio("21 mW", frequency=1000)),
        (f'{BANDS}, edges = "lower"', radio("50 mW", frequency=1000), radio("50 mW", frequency=1001)),
        (f'{EIRP}, spares = "licence"', radio(use="fixed"), radio()),
    ],
)
def test_both_sides_of_each_condition(tmp_path, values, holds, does_not):
    verdicts = [ask(tmp_path, exemption(f"{{ {values} }}"), keys).verdict for keys in (holds, does_not)]
    assert verdicts == ["exempt", "not-exempt"]


@pytest.mark.parametrize(
    ("powers_mw", "strict", "verdict"),
    [((10, 10), "false", "exempt"), ((10, 10), "true", "not-exempt"), ((10, 10.1), "false", "not-exempt")],
)
def test_radios_that_transmit_together_share_one_threshold(tmp_path, powers_mw, strict, verdict):
    low = exemption(f"{{ {EIRP} }}")
    total = exemption(f'{{ routes = ["low"], strict = {strict} }}', "total", "sum")
    radios = [radio(f"{mw} mW", radio=f"radio {number}") for number, mw in enumerate(powers_mw)]
    assert ask(tmp_path, low + total, *radios).verdict == verdict
    assert ask(tmp_path, low, *radios).verdict == "not-exempt"


def test_arrays_of_rows_get_the_same_verdicts(tmp_path):
    values = f"{{ {BANDS}, mean = true, peak_w = 0.1, strict = true, max_cm = 3 }}"
    catalog = rflimits.load_catalog(limits=limit_file(tmp_path, tail=exemption(values)))
    rows = list(itertools.product([50, 900, 2000, 7000], [0.005, 0.01, 0.05, 0.2], [0.01, 0.04], [0.01, 1]))
    frequency_mhz, eirp_w, distance_m, duty = np.array(rows).T
    batch = rflimits.evaluate_batch(
        frequency_mhz=frequency_mhz, eirp_w=eirp_w, distance_m=distance_m, duty=duty, regime="test", catalog=catalog
    )
    threshold_w = {900: 0.05, 2000: 0.01}
    expected = [w < 0.1 and w * share < threshold_w.get(mhz, 0) and m <= 0.03 for mhz, w, m, share in rows]
    assert list(batch.verdict == "exempt") == expected


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (f"{EIRP}, maxcm = 20", "unknown key 'maxcm'"),
        ("mw = 20", "'power' is missing"),
        ('power = ["eirp"], min_cm = 20', "give the threshold once"),
        ("mhz = [1, 10]", "gives no threshold"),
        ('power = "eirp", mw = 20', "power: expected"),
        ('power = ["eirp"], mw = "20/f"', "put a formula in f under bands"),
        (f'{EIRP}, strict = "no"', "true or false"),
        (f'{EIRP}, from = "2024"', "a day in quotes"),
        ('power = ["eirp"], bands = [{ mhz = [1, 2], w = 1 }, { mhz = [3, 4], w = 1 }]', "does not start where"),
        ('power = ["eirp"], bands = [{ mhz = [1, 2], w = 1 }, { mhz = [2, 4], mw = 1 }]', "in all of them"),
    ],
)
def test_faulty_values_are_refused_by_check_and_when_used(cli, tmp_path, values, words):
    path = limit_file(tmp_path, tail=exemption(f"{{ {values} }}"))
    for command in ("check", "evaluate --frequency 900 --power '1 mW EIRP' --distance 1cm -r test --limits"):
        outcome = cli(command, path)
        assert (outcome.status, "exemption 'low'" in outcome.text, words in outcome.text) == (2, True, True)


MOBILE = '{ edges = "lower", bands = [{ mhz = [0.3, 1500], erp_w = 1.5 }, { mhz = [1500, 100000], erp_w = 3 }] }'
EUROPEAN = "{ mhz = [10, 300000], pattern_minutes = 6, public_mw = { head-trunk = 20, limb = 40 } }"
CANADIAN = "{ max_cm = 20, controlled_factor = 5, bands = [{ mhz = [2200, 3000], mw = 20 }] }"
OFCOM = "{ mean_w = 10, peak_w = 100, pattern_minutes = 6 }"
FAR = {"distance": "5 m"}


@pytest.mark.parametrize(
    ("name", "values", "holds", "does_not"),
    [
        ("fcc-1mw", "{ threshold_mw = 1 }", radio("2 mW", duty="50%", body="implant"), radio("1.1 mW")),
        ("fcc-mobile", MOBILE, radio("2.9 W ERP", **FAR), radio("3 W ERP", **FAR)),
        ("fcc-mobile", MOBILE, radio(distance="20 cm"), radio(distance="20 cm", use="fixed")),
        ("ised-sar", CANADIAN, radio("20 mW"), radio("21 mW")),
        ("ised-eirp", "{ min_cm = 20, bands = [{ mhz = [1, 9000], w = 5 }] }", radio("5 W", **FAR), radio("5 W")),
        ("ised-1mw", "{ mhz = [2000, 3000], threshold_mw = 1 }", radio("1 mW"), radio("1 mW", gain="1 dBi")),
        ("eu-low-power", EUROPEAN, radio("40 mW EIRP", body="limb"), radio("21 mW EIRP")),
        ("uk-ofcom", OFCOM, radio("100 W", duty="10%", **FAR), radio("101 W", duty="1%", **FAR)),
        ("de-bemfv", "{ peak_w = 10 }", radio("9.9 W", **FAR), radio("10 W", duty="1%", **FAR)),
    ],
)
def test_files_that_name_the_rules_of_earlier_releases_keep_answering(tmp_path, name, values, holds, does_not):
    verdicts = [ask(tmp_path, exemption(values, name, None), keys).verdict for keys in (holds, does_not)]
    assert verdicts == ["exempt", "not-exempt"]
