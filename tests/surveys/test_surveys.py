import numpy as np
import pytest

import rflimits
from points import check_survey, point_cases
from rflimits_surveys.logs import Clock
from support import DAY, EXAMPLES, judge


@point_cases("surveys/cases/verdicts.toml")
def test_case(cli, tmp_path, case):
    check_survey(cli, tmp_path, case)


@pytest.mark.parametrize("seed", range(5))
def test_the_worst_window_is_the_one_that_a_search_by_seconds_finds(seed):
    random = np.random.default_rng(seed)
    holds_s, values = random.integers(6, 9, 200), random.exponential(1, 200) ** 2
    clock = Clock(np.append(0.0, np.cumsum(holds_s[:-1])))
    by_second = np.repeat(values, [*holds_s[:-1], 7])
    assert clock.means(values, 360).max() == pytest.approx(np.convolve(by_second, np.ones(360), "valid").max() / 360)


def test_the_python_functions_take_a_file_or_one_reading():
    answer = rflimits.survey(rflimits.load_survey(EXAMPLES / "surveys" / "street.csv"), "eu", on=DAY)
    assert (answer.verdict, answer.governing.worst.name) == ("pass", "Roof terrace")
    one = rflimits.survey(rflimits.load_survey(frequency=100, level="14 V/m"), "eu", on=DAY)
    assert one.evaluations[0].ratio == pytest.approx(0.25)
    with pytest.raises(rflimits.InputError, match="load_survey"):
        rflimits.survey(EXAMPLES / "surveys" / "street.csv")


@pytest.mark.parametrize("regime", ["fcc", "ised", "icnirp@1998", "icnirp@2020"])
def test_a_plane_wave_that_is_measured_comes_out_as_one_that_is_predicted(regime):
    densities_w_m2 = {0.9: 2.0, 14.2: 1.5, 3500: 0.7}
    radios = (
        {"frequency": f, "power": f"{s * 4e8 * np.pi} W EIRP", "distance": "10 km"} for f, s in densities_w_m2.items()
    )
    predicted = judge(*radios, regime=regime, simultaneous=True)
    levels = [f"{s} W/m2" for s in densities_w_m2.values()]
    survey = rflimits.load_survey(frequency=list(densities_w_m2), level=levels, far_field=True)
    assert rflimits.survey(survey, regime, on=DAY).evaluations[0].ratio == pytest.approx(predicted.ratio, rel=0.02)
