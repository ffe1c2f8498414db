"""Any mix of plausible and absurd values gives an answer that can be shown, or an InputError."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import rflimits
from points import msi
from rflimits.output import plain
from rflimits_sites import view as site
from rflimits_sites.reading.msi import read_msi
from rflimits_sites.reading.sitefile import read_site
from rflimits_surveys import view as survey
from support import DAY

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error")]
LEVELS = ["0", "1.5", "11", "200", "<1", ">20", "", "1e-300", "-3", "3 A/m"]
COLUMNS = {
    "Frequency (MHz)": ["100", "100", "110", "120", "0.127", "0.1-6000", "28000", "1e9", "1e-12"],
    "E (V/m)": LEVELS[:7],
    "H (dBuA/m)": LEVELS,
    "S max (W/m2)": LEVELS,
    "Top (uT)": LEVELS,
    "900 MHz (V/m)": LEVELS,
    "Point": ["A", "B", "", "Measurement", "Total"],
    "Height (m)": ["1", "2", ""],
    "Service": ["FM", "Total", ""],
    "Time": ["10:00", "10:00:01", "10:03", "23:59", "", "5", "1e12"],
    "Time (ms)": ["0", "1e-9", "1", "60000", "1e15"],
    "Date": ["1/2/26", "2026-01-02", "13/2/26", "9999-12-31", ""],
    "RBW (MHz)": ["20", "1e-9", "1e9", ""],
    "Uncertainty (dB)": ["3", "0", ""],
}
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


def show(view):
    assert plain.json_text(view.json()) and plain.markdown(view.blocks())
    assert all(row["ratio"] is None or row["ratio"] >= 0 for row in view.csv_rows())


@given(st.lists(st.sampled_from(list(COLUMNS)[2:]), max_size=3, unique=True), st.data())
def test_surveys(tmp_path_factory, others, data):
    headings = [*list(COLUMNS)[:2], *others]
    rows = data.draw(
        st.lists(st.tuples(*(st.sampled_from(COLUMNS[each]) for each in headings)), min_size=1, max_size=5)
    )
    (path := tmp_path_factory.getbasetemp() / "fuzz.csv").write_text("\n".join(map(",".join, [headings, *rows])))
    with suppress(rflimits.InputError):
        loaded = rflimits.load_survey(path, far_field=data.draw(st.booleans()))
        show(survey.view(rflimits.survey(loaded, "fcc,icnirp,cz,ch", tier="all", on=DAY)))


@given(
    st.lists(st.lists(st.sampled_from([(key, value) for key in ANTENNA for value in ANTENNA[key]]), max_size=4), min_size=1, max_size=2),
    tables({"frequency": [1900, "80m", "1 Hz", "60 GHz"], "power": ["100 W", "1e15 W ERP", "1e-24 W"], "position": POSITIONS}, {}),
    st.lists(tables({"position": POSITIONS}, POINT), max_size=2),
)  # fmt: skip
def test_sites(antennas, shared, points):
    document = {**shared, "gain": "5 dBi", "antenna": list(map(dict, antennas)), "point": points}
    with suppress(rflimits.InputError):
        loaded = read_site(document, lambda name: read_msi(msi(tilt=-3), name))
        show(site.view(rflimits.site(loaded, "fcc,ch", on=DAY), detail=True))
