"""Any mix of plausible and absurd values gives an answer that can be shown, or an InputError."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import rflimits
from points import check_view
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


@given(st.lists(st.sampled_from(list(COLUMNS)[2:]), max_size=3, unique=True), st.data())
def test_surveys(tmp_path_factory, others, data):
    headings = [*list(COLUMNS)[:2], *others]
    rows = data.draw(
        st.lists(st.tuples(*(st.sampled_from(COLUMNS[each]) for each in headings)), min_size=1, max_size=5)
    )
    (path := tmp_path_factory.getbasetemp() / "fuzz.csv").write_text("\n".join(map(",".join, [headings, *rows])))
    with suppress(rflimits.InputError):
        loaded = rflimits.load_survey(path, far_field=data.draw(st.booleans()))
        check_view(survey.view(rflimits.survey(loaded, "fcc,icnirp,cz,ch", tier="all", on=DAY)))
