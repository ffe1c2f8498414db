"""A site file with every key of the first release opens whole."""

import math

import pytest

import rflimits
from support import DATA, DAY

TOP_M = (0, 0, 20)
TRANSMITTERS = {
    "Panel": {
        "radio": "Base station",
        "frequency_mhz": 900,
        "power_w": 20,
        "gain_dbi": 15,  # the pattern file's 12.85 dBd
        "tune_up_db": 1,
        "loss_db": 2,
        "carriers": 2,
        "duty": 0.5,
        "service": "mobile",
        "use": "fixed",
        "reflection": 1,
    },
    # Four correlated antennas with two streams add 10 log(4 / 2) dB.
    "Array": {"frequency_mhz": 3400, "frequency_high_mhz": 3500, "gain_dbi": 10 + 10 * math.log10(2)},
    "Wire": {"power_kind": "eirp", "included_gain_dbi": 2, "on_time_s": 60, "off_time_s": 120, "reflection": 2.56},
    "Radar": {"power_w": 1000, "duty": 0.001, "model": "aperture", "diameter_m": 1.2, "efficiency": 0.45},
    "Collinear": {"gain_dbi": 8, "model": "cylindrical", "height_m": 3},
}
ANTENNAS = {
    "Panel": {
        "position_m": TOP_M,
        "length_m": 2,
        "azimuth_deg": 90,
        "downtilt_deg": (0, 4),
        "mirrored": True,
        "flipped": False,
        "max_pattern_loss_db": 15,
    },
    "Array": {"azimuth_deg": 210, "downtilt_deg": (-3, -3), "tilts_up": True, "electrical_tilt_deg": (6, 6)},
    "Wire": {"position_m": TOP_M, "ends_m": ((0, -5, 20), (0, 5, 20))},
    "Radar": {"length_m": 0},
    "Collinear": {"length_m": 3},
}


@pytest.fixture(scope="module")
def site():
    return rflimits.load_site(DATA / "format-2" / "site.toml")


def test_the_keys_at_the_top_arrive(site):
    assert (site.name, site.scope, site.identifiers) == ("Water tower", "sites", {"Site ID": "T-042"})
    assert site.report == {
        "model": "WT-1",
        "applicant": "Example Networks",
        "lab": "Example Lab",
        "number": "R-17",
        "date": "2026-12-01",
    }


@pytest.mark.parametrize("name", ANTENNAS)
def test_the_keys_of_an_antenna_arrive(site, name):
    [antenna] = (each for each in site.antennas if each.name == name)
    assert {key: getattr(antenna, key) for key in ANTENNAS[name]} == ANTENNAS[name]
    assert {key: getattr(antenna.transmitter, key) for key in TRANSMITTERS[name]} == pytest.approx(TRANSMITTERS[name])


def test_the_pattern_file_and_the_beamwidths_arrive(site):
    panel, array = site.antennas[0].pattern, site.antennas[1].pattern
    assert (panel.frequency_mhz, dict(panel.horizontal)[30], dict(panel.vertical)[30]) == ((900, 900), 3, 12)
    assert array.source == "a beam 65° wide and 10° high, tilted 6° down"


def test_only_the_keys_for_devices_are_named_as_not_used(site):
    [message] = (notice.message for notice in site.notices if "not used" in notice.message)
    assert message.startswith("The keys body and evaluated_ratio of Wire were not used")


def test_the_keys_of_the_points_arrive(site):
    school, gallery = site.points
    assert (school.name, school.position_m, school.tier) == ("School", (200, 0, 20), "sensitive")
    assert (school.pattern_loss_db, school.building_loss_db) == (dict.fromkeys(ANTENNAS, 3), {"Panel": 7})
    assert (gallery.name, gallery.position_m, gallery.tier) == ("Gallery", (0, 40, 18), "occupational")
    assert (gallery.pattern_loss_db, gallery.building_loss_db) == ({"Array": 5}, dict.fromkeys(ANTENNAS, 1))


def test_the_share_at_the_school_is_that_of_the_far_field_formula(site):
    # Each antenna's mean EIRP in W, and the public limit of 47 CFR 1.1310 in W/m². 200 m is in every far field.
    sources = [
        (20 * 2 * 0.5 * 10 ** ((1 - 2 + 15 - 7) / 10), 900 / 150),  # with the building's 7 dB
        (10 * 20, 10),
        (100 / 3 * 2.56, 1800 / 14.2**2),
        (1000 * 0.001 * 10**3.8, 10),
        (25 * 10**0.8, 450 / 150),
    ]
    shares = [eirp_w / 10**0.3 / (4 * math.pi * 200**2) / limit_w_m2 for eirp_w, limit_w_m2 in sources]
    answer = rflimits.site(site, "fcc", on=DAY)
    [school] = answer.evaluations[0].points
    assert [antenna.ratio for antenna in school.antennas] == pytest.approx(shares, rel=1e-3)
    assert (answer.verdict, school.ratio) == ("pass", pytest.approx(sum(shares), rel=1e-3))
