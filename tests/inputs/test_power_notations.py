"""Powers that are stated as a density at a distance, or per bandwidth."""

import math

import pytest

from rflimits import InputError
from rflimits.inputs.transmitter import read_transmitter
from rflimits.quantities.units import parse_power
from support import DAY, watts

SPHERE_3_M = 4 * math.pi * 9


@pytest.mark.parametrize(
    ("power", "eirp_w"),
    [
        ("0.27 uW/cm2 @ 3 m", 0.0027 * SPHERE_3_M),
        ("0,27 µW/cm² at 300 cm", 0.0027 * SPHERE_3_M),
        ("90 pW/cm^2 (3 m)", 9e-7 * SPHERE_3_M),
        ("2 mW/m2@3m", 0.002 * SPHERE_3_M),
        ("-41.3 dBm/MHz EIRP", watts(-41.3) * 500),
        ("EIRP −41.3 dBm / 1 MHz", watts(-41.3) * 500),
        ("0 dBm/50MHz e.i.r.p.", 0.01),
        ("1 uW/100 kHz ERP", 0.005 * 10**0.215),
        ("1 mW/GHz EIRP", 0.001),  # the range is narrower than the reference bandwidth
    ],
)
def test_a_density_becomes_an_eirp(power, eirp_w):
    assert read_transmitter({"frequency": "6240-6740", "power": power}).eirp_w == pytest.approx(eirp_w)


@pytest.mark.parametrize(
    ("power", "says"),
    [
        ("-41.3 dBm/MHz EIRP", "needs the frequency as a range"),
        ("0.27 uW/cm2", "needs the distance"),
        ("1 MW/cm2 @ 3 m", "milliwatts or megawatts"),
        ("-1 uW/cm2 @ 3 m", "above zero"),
    ],
)
def test_a_density_that_gives_no_power_is_refused(power, says):
    with pytest.raises(InputError, match=says):
        read_transmitter({"frequency": 6500, "power": power})


def test_a_spectral_density_is_never_taken_for_the_whole_power():
    with pytest.raises(InputError, match="per bandwidth"):
        parse_power("10 dBm/MHz")


def test_each_band_has_its_own_width(cli):
    answer = cli(f"evaluate --on {DAY} -r fcc --bands 6000-6500,7000-7100 --power '1 mW/MHz EIRP' --format json").json
    assert [row["eirp_w"] for row in answer["evaluations"][0]["transmitters"]] == pytest.approx([0.5, 0.1])


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ({"efficiency": "0.55%"}, "efficiency: a dish has"),
        ({"frequency": 24}, "too small for a dish"),
        ({"distance": "<20 cm"}, "no least distance"),
    ],
)
def test_a_slip_that_would_lower_the_exposure_of_a_dish_is_refused(keys, says):
    with pytest.raises(InputError, match=says):
        read_transmitter({"frequency": 2400, "power": "5 W", "diameter": "50 cm", "efficiency": "55%"} | keys)
