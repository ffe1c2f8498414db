"""The array path."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rflimits
from rflimits import Device, Transmitter
from support import DAY

CATALOG = rflimits.load_catalog()


EDITIONS = [edition for regime in CATALOG.regimes for edition in CATALOG.editions(regime)]


ALL_RULES = [(edition.key, tier) for edition in EDITIONS for tier in edition.tiers]


RULES = st.sampled_from(ALL_RULES)


EDGES = sorted({end for edition in EDITIONS for table in edition.tables for band in table.bands for end in band.mhz})


def logs(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


FREQUENCIES = logs(0.001, 400_000) | st.sampled_from(EDGES)


def evaluated(rule, *items, **options):
    return rflimits.evaluate(Device(transmitters=items), rule[0], tier=rule[1], on=DAY, **options).evaluations[0]


ROWS = st.tuples(FREQUENCIES, logs(1e-4, 1e4), logs(1e-3, 1e3) | st.just(0.2), st.just(1.0) | logs(1e-5, 1))


@pytest.mark.slow
@settings(max_examples=400)
@given(
    RULES,
    st.lists(ROWS, min_size=1, max_size=12),
    st.sampled_from([None, "fixed", "mobile", "portable"]),
    st.booleans(),
    st.booleans(),
)
def test_the_array_path_agrees_with_evaluate(rule, rows, use, accept, placed):
    assert_agrees_with_evaluate(rule, rows, use, accept, placed)


@pytest.mark.slow
@pytest.mark.parametrize("use", [None, "fixed", "mobile", "portable"])
def test_the_array_path_agrees_with_evaluate_under_every_rule(use):
    rows = [(f, p, d, 1.0) for f in (14, 900, 10_000) for p, d in ((0.001, 0.01), (1, 0.1), (1, 0.2), (15, 0.21))]
    for rule in ALL_RULES:
        assert_agrees_with_evaluate(rule, rows, use, accept=False, placed=True)


def test_a_portable_row_is_judged_under_its_countrys_rule_for_products():
    # India's limit for stations would be met: 1 W / (4π · 0.2²) = 2 W/m², against 10 W/m².
    row = {"frequency_mhz": 10_000, "eirp_w": 1, "distance_m": 0.2, "regime": "in@2008", "on": DAY}
    assert rflimits.evaluate_batch(**row, use="fixed").verdict == "pass"
    assert rflimits.evaluate_batch(**row, use="portable").verdict == "inconclusive"


def test_a_threshold_for_small_stations_exempts_no_row_that_may_be_a_product():
    # 15 W / (4π · 0.21²) = 27 W/m², against the 10 W/m² to which a product is held in Luxembourg.
    row = {"frequency_mhz": 2450, "eirp_w": 15, "distance_m": 0.21, "regime": "lu", "on": DAY}
    assert rflimits.evaluate_batch(**row, use="fixed").verdict == "exempt"
    assert rflimits.evaluate_batch(**row).verdict == "inconclusive"


def assert_agrees_with_evaluate(rule, rows, use, accept, placed):
    f, p, d, duty = np.array(rows).T
    options = {"use": use, **({"reflection": 2.56} if accept else {})}
    batch = rflimits.evaluate_batch(
        frequency_mhz=f, eirp_w=p, distance_m=d if placed else None, duty=duty, regime=rule[0], tier=rule[1], on=DAY,
        accept_near_field=accept, **options,
    )  # fmt: skip
    for index, (mhz, watts, metres, share) in enumerate(rows):
        keys = {"frequency_mhz": mhz, "power_w": watts, "distance_m": metres if placed else None, "duty": share}
        evaluation = evaluated(rule, Transmitter(power_kind="eirp", **keys, **options), accept_near_field=accept)
        [result] = evaluation.transmitters
        assert batch.verdict[index] == evaluation.verdict, (rule, keys)
        for name in ("ratio", "min_distance_m"):
            expected = getattr(result, name) or math.nan
            assert getattr(batch, name)[index] == pytest.approx(expected, rel=1e-9, nan_ok=True), (rule, keys)


@pytest.mark.parametrize("edition", EDITIONS, ids=lambda edition: edition.key)
def test_power_density_agrees_for_floats_arrays_and_lookups(edition):
    points = [f for edge in EDGES for f in (math.nextafter(edge, 0), edge, math.nextafter(edge, math.inf), edge * 1.3)]
    answers = rflimits.limits(points[1::4] + points[3::4], edition.key, on=DAY).limits
    for table in (table for table in edition.tables if not table.sum_only):
        for f, limit in zip(points, table.power_density(np.array(points)), strict=True):
            if math.isnan(limit):
                with pytest.raises(rflimits.NotCoveredError):
                    table.power_density(f)
            else:
                assert table.power_density(f) == pytest.approx(limit, rel=1e-12)
        own = [x for x in answers if (x.tier, x.kind, x.case) == (table.tier, table.kind, table.case)]
        assert [table.power_density(x.frequency_mhz) for x in own] == pytest.approx(
            [x.limit_w_m2 for x in own], rel=1e-12
        )


def test_bad_array_rows_are_marked_and_never_pass():
    bad = [math.nan, math.inf, -1.0, 0.0]
    for name in ("frequency_mhz", "eirp_w", "distance_m", "duty", "reflection"):
        given_values = {"frequency_mhz": 900, "eirp_w": 1, "distance_m": 1, name: [*bad, 900 if name[0] == "f" else 1]}
        result = rflimits.evaluate_batch(**given_values)
        assert result.verdict.tolist() == ["invalid"] * 4 + ["pass"]
        assert np.isnan([result.ratio[:4], result.min_distance_m[:4], result.s_w_m2[:4]]).all()


def test_arrays_broadcast_across_blocks():
    f = np.linspace(300, 1500, 140_001)[:, None]
    result = rflimits.evaluate_batch(frequency_mhz=f, eirp_w=4 * math.pi, distance_m=[1, 2])
    np.testing.assert_allclose(result.ratio, 150 / f / np.array([1, 4]))
    assert rflimits.evaluate_batch(frequency_mhz=[], eirp_w=[], distance_m=[]).verdict.shape == (0,)
    assert rflimits.evaluate_batch(frequency_mhz=900, eirp_w=1, distance_m=1).verdict == "pass"
    with pytest.raises(rflimits.InputError, match="differ in shape"):
        rflimits.evaluate_batch(frequency_mhz=[1, 2], eirp_w=[1, 2, 3])
