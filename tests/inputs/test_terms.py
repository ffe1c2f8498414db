"""Bands, modes, cables and the other ways in which people state a transmitter."""

import itertools
import re

import pytest

import rflimits
from case_files import each_case
from rflimits.inputs.terms import bands, feedlines, modes
from rflimits.inputs.transmitter import read_transmitter, with_defaults
from rflimits.inputs.typed_values import typed_device
from support import DAY, judge, printed

BASE = {"frequency": 146, "power": "1 W", "gain": "0 dBi"}


def read(case, text):
    base = {key: value for key, value in BASE.items() if key not in case.get("without", ())}
    return read_transmitter(with_defaults({**case.get("beside", {}), case["key"]: text}, base))


@each_case(__file__, "terms")
def test_terms(case):
    for text, expected in case["reads"].items():
        transmitter = read(case, text)
        wanted = expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-3)
        assert getattr(transmitter, case["gives"]) == wanted, text
        assert case.get("echo", "") in " ".join(transmitter.terms), text
        assert transmitter.power_given == ("power" not in case.get("without", ()))


@each_case(__file__, "refused-terms")
def test_refused_terms(case):
    for text, words in case["refused"].items():
        with pytest.raises(rflimits.InputError, match=f"^{case['key']}: .*{re.escape(words)}"):
            read(case, text)


@each_case(__file__, "second-readings")
def test_a_second_reading_that_fails_withholds_the_pass(case):
    doubted = judge(case["keys"])
    [doubt] = doubted.doubts
    assert (doubted.verdict, doubt.code) == ("inconclusive", case["code"])
    assert (doubted.ratio, doubt.ratio) == pytest.approx((case["ratio"], case["other"]), rel=2e-3)
    settled = judge(case["keys"] | case["settled"])
    assert (settled.verdict, settled.ratio) == ("pass", pytest.approx(doubted.ratio))
    assert judge(case["keys"] | {"distance": "100 m"}).verdict == "pass"


@pytest.mark.parametrize(
    "keys",
    [
        {"power": "20,37 dBm", "gain": "7,5 dBd"},
        {"power": "1.995 mW"},
        {"frequency": "40m", "duty": "CW", "reflection": 2.56},
        {"frequency": "B13", "power": "25 dBm"},
        {"frequency": "B13", "power": "40 W", "use": "fixed"},
        {"frequency": "80M", "duty": "SSB"},
        {"frequency": "70cm", "duty": "CW"},
        {"frequency": 14.05, "duty": "CW"},
        {"frequency": 14250, "power": "8 W", "gain": "43 dBi"},
        {"frequency": 13.56},
        {"frequency": 1296, "duty": "SSB"},
    ],
    ids=str,
)
def test_ordinary_values_raise_no_doubt(keys):
    assert read_transmitter(BASE | keys).doubts == ()


def test_a_bare_low_band_may_be_one_of_wifi():
    [doubt] = read_transmitter(BASE | {"frequency": "Band 4"}).doubts
    assert doubt.changes == {"frequency_mhz": 5150, "frequency_high_mhz": 5925}


@each_case(__file__, "german-exam")
def test_german_exam_answers(cli, case):
    command = f"evaluate -r de --use fixed --on {DAY} {case['options']}"
    by_e = re.search(r"the limit on H governs.*? would be ([0-9.]+) m", cli(command, "--detail").text)
    assert float(by_e[1]) == printed(case["published_m"])
    by_h = cli(command, "--format json").json["evaluations"][0]["min_distance_m"]
    assert by_h * 377 * case["h_a_m"] / case["e_v_m"] == printed(case["published_m"])


def test_bands_are_modes_of_one_radio_each_with_its_own_loss():
    device = typed_device({"power": "100 W", "gain": "0 dBd", "loss": "100 ft LMR-400"}, "15m-10m, 2m")
    assert [mode.name for mode in device.transmitters] == ["15 m", "12 m", "10 m", "2 m"]
    assert len({mode.radio for mode in device.transmitters} - {None}) == 1
    losses_db = [0.12229 * mhz**0.5 + 0.00026 * mhz for mhz in (21, 24.89, 28, 144)]
    assert [mode.loss_db for mode in device.transmitters] == pytest.approx(losses_db)


def test_no_name_stands_for_two_bands():
    for band, names in bands._bands_with_names():
        assert {bands.read_frequency(name).name for name in names} == {band.title}
        assert all(0 < low < high for low, high in band.spans_mhz.values())


def test_every_name_that_is_offered_can_be_read():
    assert all(map(bands.names_band, bands.band_names()))
    assert all(modes.read_duty(name).term.startswith((name, "D-STAR")) for name in modes.mode_names())


@pytest.mark.parametrize("cable", feedlines.cable_names())
def test_a_cable_loses_least_at_the_lowest_frequency(cable):
    """This is what makes the loss at a range's lower end safe for all of it."""
    losses_db = [feedlines.read_loss(f"10 m {cable}", 0.1 * 1.3**step).loss_db for step in range(48)]
    assert all(0 < lower < higher for lower, higher in itertools.pairwise(losses_db))
