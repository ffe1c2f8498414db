"""A log is read and averaged as arrays. These tests hold that to plain arithmetic on one sample at a time."""

import datetime as dt
import json

import numpy as np
import pytest

import rflimits
from rflimits.store.encoding import decode, encode
from rflimits_surveys.logs import Clock
from rflimits_surveys.survey import Survey

START = dt.datetime(2026, 12, 31, 11, 58)


def loaded(tmp_path, lines, **options):
    (path := tmp_path / "log.csv").write_text("\n".join(lines), "utf-8")
    return rflimits.load_survey(path, **{"frequency": 100} | options)


@pytest.mark.parametrize(
    ("heading", "notation"),
    [
        ("Time", "%Y-%m-%d %H:%M:%S.%f"),
        ("Time", "%Y-%m-%dT%H:%M:%S.%f+02:00"),
        ("Time", "%m/%d/%Y %I:%M:%S.%f %p"),
        ("Time", "%H:%M:%S,%f"),
        ("Date;Time", "%d.%m.%Y;%H:%M:%S.%f"),
        ("Date;Time", "%Y-%m-%d 00:00:00;%H:%M:%S.%f"),
    ],
)
def test_every_time_of_a_long_log_is_read(tmp_path, heading, notation):
    elapsed_s = np.cumsum(np.random.default_rng(1).choice([0.25, 1, 7.5, 60], 4000))
    times = ((START + dt.timedelta(seconds=each)).strftime(notation) for each in elapsed_s)
    survey = loaded(tmp_path, [f"{heading};E (V/m)", *(f"{time};1" for time in times)])
    times_s = np.array(survey.points[0].readings[0].times_s)
    assert times_s - times_s[0] == pytest.approx(elapsed_s - elapsed_s[0], abs=1e-3)


def test_the_cells_of_a_log_may_be_written_in_any_way(tmp_path):
    cells = ["1,5", "<0,2", "", "2000 mV/m", "1e1", "n.d.", ">3", "0,5 A/m"]
    survey = loaded(tmp_path, ["Time (s);E (V/m)", *(f"{time};{cell}" for time, cell in enumerate(cells))])
    electric, magnetic = survey.points[0].readings
    assert (electric.levels, electric.times_s, electric.over_range) == ((1.5, 0.2, 2, 10, 3), (0, 1, 3, 4, 6), True)
    assert (magnetic.quantity, magnetic.levels) == ("h", (0.5,))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("10:25:07,-1", "row 3: column B .*: -1 is below zero"),
        ("10:25:07,inf", "row 3: column B .*: cannot read 'inf'"),
        ("2026-02-30 10:25:07,1", "row 3: column A .*: '2026-02-30 10:25:07' is no day"),
    ],
)
def test_a_fault_in_a_log_is_named_with_its_row(tmp_path, line, message):
    with pytest.raises(rflimits.InputError, match=message):
        loaded(tmp_path, ["Time,E (V/m)", "10:25:06,1", line, "10:25:08,1"])


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("gaps_stay_high", [False, True])
def test_the_worst_window_of_a_log_with_gaps_is_found(seed, gaps_stay_high):
    random = np.random.default_rng(seed)
    intervals_s, values = random.choice([5, 5, 5, 40], 200), random.exponential(1, 200) ** 2
    by_second = []
    for interval_s, value, following in zip(intervals_s[:-1], values, values[1:], strict=False):
        by_second += [value] * 5 + [max(value, following) if gaps_stay_high else np.nan] * (interval_s - 5)
    windows = np.lib.stride_tricks.sliding_window_view([*by_second, *[values[-1]] * 5], 360)
    clock = Clock(np.append(0.0, np.cumsum(intervals_s[:-1])))
    assert clock.means(values, 360, gaps_stay_high).max() == pytest.approx(np.nanmean(windows, axis=1).max())


def test_a_survey_with_every_new_detail_is_saved_and_read_again(tmp_path):
    lines = ["Offset: 1 dB", "Time,Max avg (%),Lat,Lon", "0,<1,48,11", "60,20,48.1,11"]
    survey = loaded(tmp_path, lines, frequency="1-6000", percent_of="fcc:public", service="mobile")
    [reading] = survey.points[0].readings
    assert survey.doubts and reading.reference and reading.moves_s == (60,) and reading.mean_over_min == 6
    assert decode(Survey, json.loads(json.dumps(encode(survey)))) == survey
