"""Any mix of plausible and absurd values gives an answer that can be shown, or an InputError."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import rflimits
from points import check_view, msi
from rflimits_sites import view as site
from rflimits_sites.reading.msi import read_msi
from rflimits_sites.reading.sitefile import read_site
from support import DAY

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error")]
POSITIONS = [["0 m", "0 m", "10 m"], ["0 m", "0 m", "0 m"], ["3 m", "1 ft", "10 m"], ["1e8 m", "-1e8 m", "1e8 m"]]
ANTENNA = {
    "pattern": ["beam.msi"],
    "gain": ["10 dBi", "-100 dBi"],
    "length": ["0 m", "2 m", "1e8 m", 5],
    "ends": [POSITIONS[:2], [POSITIONS[0]] * 2, POSITIONS],
    "azimuth": [0, "-360 deg", "90 deg"],
    "downtilt": [90, -90, "5 deg up", [-3, 4], [True]],
    "beamwidth": [0.01, 65, 360],
    "vertical_beamwidth": [0.01, 7, 360],
    "electrical_tilt": [90, -90, [-90, 90], 4],
    "max_pattern_loss": [0, 100],
    "radio": ["rig", "antenna 1"],
    "model": ["cylindrical", "aperture"],
    "diameter": ["1.2 m"],
    "duty": ["SSB", 1e-9],
    "use": ["portable", ["fixed"]],
}
POINT = {"sensitive": [True], "controlled": [True], "pattern_loss": [100, {"antenna 1": 0}], "building_loss": [100]}


def tables(required, optional):
    return st.fixed_dictionaries(
        {key: st.sampled_from(values) for key, values in required.items()},
        optional={key: st.sampled_from(values) for key, values in optional.items()},
    )


@given(
    st.lists(st.lists(st.sampled_from([(key, value) for key in ANTENNA for value in ANTENNA[key]]), max_size=4), min_size=1, max_size=2),
    tables({"frequency": [1900, "80m", "1 Hz", "60 GHz"], "power": ["100 W", "1e15 W ERP", "1e-24 W"], "position": POSITIONS}, {}),
    st.lists(tables({"position": POSITIONS}, POINT), max_size=2),
    st.sampled_from([None, None, None, "2 m", "10 m"]),
)  # fmt: skip
def test_sites(antennas, shared, points, height):
    document = {**shared, "gain": "5 dBi", "antenna": list(map(dict, antennas)), "point": points}
    with suppress(rflimits.InputError):
        loaded = read_site(document, lambda name: read_msi(msi(tilt=-3), name))
        if any((antenna.length_m or 0) > 1e3 or len(antenna.ends_m) > 2 for antenna in loaded.antennas):
            height = None  # searching along an antenna that spans continents takes minutes
        answer = rflimits.site(loaded, "fcc,ch", at_height=height, boundary=bool(height), on=DAY)
        check_view(site.view(answer))
        check_view(site.view(answer, detail=True))
