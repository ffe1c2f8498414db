"""What must hold for every rule and transmitter."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import rflimits
from rflimits import Device, Transmitter
from support import DAY, one

pytestmark = pytest.mark.slow

CATALOG = rflimits.load_catalog()


EDITIONS = [edition for regime in CATALOG.regimes for edition in CATALOG.editions(regime)]


RULES = st.sampled_from([(edition.key, tier) for edition in EDITIONS for tier in edition.tiers])


FIXED_RULES = RULES.filter(lambda rule: rule != ("ch@2000", "sensitive"))


EDGES = sorted({end for edition in EDITIONS for table in edition.tables for band in table.bands for end in band.mhz})


def logs(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


FREQUENCIES = logs(0.001, 400_000) | st.sampled_from(EDGES)


@st.composite
def transmitters(draw):
    low_mhz, patterned = draw(FREQUENCIES), draw(st.booleans())
    return Transmitter(
        frequency_mhz=low_mhz,
        frequency_high_mhz=low_mhz * draw(st.just(1) | logs(1, 30)),
        power_w=draw(logs(1e-3, 1e3)),
        gain_dbi=draw(st.floats(-10, 20)),
        tune_up_db=draw(st.floats(0, 3)),
        duty=draw(st.just(1.0) | logs(1e-4, 1)),
        on_time_s=draw(logs(0.1, 1000)) if patterned else None,
        off_time_s=draw(logs(0.1, 1000)) if patterned else None,
        distance_m=draw(logs(0.2, 100)),
        reflection=draw(st.sampled_from([1, 2.56, 4])),
        use="fixed",
    )


def evaluated(rule, *items, **options):
    return rflimits.evaluate(Device(transmitters=items), rule[0], tier=rule[1], on=DAY, **options).evaluations[0]


@given(RULES, transmitters())
def test_the_ratio_is_one_at_each_solved_value(rule, transmitter):
    [result] = evaluated(rule, transmitter).transmitters
    assume(result.ratio and abs(result.max_gain_dbi) < 100 and result.min_distance_m > 1e-6)
    for change in (
        {"distance_m": result.min_distance_m},
        {"gain_dbi": result.max_gain_dbi},
        {"power_w": 10 ** (result.max_power_dbm / 10 - 3)},
    ):
        assert 1 - 1e-9 < evaluated(rule, replace(transmitter, **change)).ratio <= 1


@given(FIXED_RULES, transmitters(), st.lists(st.floats(0, 1), min_size=8, max_size=8))
def test_no_point_of_a_range_is_worse_than_the_one_reported(rule, transmitter, shares):
    [result] = evaluated(rule, transmitter).transmitters
    assume(result.ratio)
    low, high = transmitter.range_mhz

    def ratio_at(frequency_mhz):
        return evaluated(rule, replace(transmitter, frequency_mhz=frequency_mhz, frequency_high_mhz=None)).ratio or 0

    assert ratio_at(result.frequency_mhz) == pytest.approx(result.ratio)
    points = [min(low * (high / low) ** share, high) for share in shares] + [e for e in EDGES if low <= e <= high]
    assert max(map(ratio_at, points)) <= result.ratio * (1 + 1e-9)


@pytest.mark.parametrize(("on_s", "off_s"), [(10, 20), (1, 60), (0.01, 0.05), (45, 45)])
def test_a_window_that_shrinks_with_frequency_is_searched(on_s, off_s):
    f = np.geomspace(15_000, 150_000, 400_001)
    window_s = np.minimum(616000 / f**1.2, 6) * 60
    share = (window_s // (on_s + off_s) * on_s + np.minimum(window_s % (on_s + off_s), on_s)) / window_s
    result = one("ised@issue-4", frequency="15-150 GHz", power="1 W EIRP", on_time=f"{on_s} s", off_time=f"{off_s} s")
    assert share.max() <= result.governing.time_factor * (1 + 1e-9) <= share.max() * 1.0001


@settings(max_examples=100)
@given(FIXED_RULES, st.lists(transmitters(), min_size=2, max_size=4))
def test_adding_a_transmitter_never_lowers_a_sum(rule, items):
    fewer, more = (evaluated(rule, *some, simultaneous=True) for some in (items[:-1], items))
    assert (more.ratio or 0) >= (fewer.ratio or 0) * (1 - 1e-12)
    assert (more.min_distance_m or 0) >= (fewer.min_distance_m or 0) * (1 - 1e-12)


@given(st.integers(1, 99_999), st.floats(-20, 50), st.floats(-10, 20), st.integers(1, 5000), st.data())
def test_equal_quantities_in_other_units_give_equal_results(mhz, dbm, dbi, cm, data):
    mw = 10 ** (dbm / 10)
    spellings = {
        "frequency": [f"{mhz}MHz", f"{mhz / 1000} GHz", f"{mhz * 1000} kHz", f"{mhz * 10**6} Hz"],
        "power": [f"{dbm} dBm", f"{dbm - 30} dBW", f"{mw} mW", f"{mw / 1000} W", f"{mw * 1000} µW", f"{dbm - 1}±1 dBm"],
        "gain": [f"{dbi} dBi", f"{dbi - 2.15} dBd", f"{10 ** (dbi / 10)}x"],
        "distance": [f"{cm} cm", f"{cm * 10} mm", f"{cm / 100} m", f"{cm / 2.54} in", f"{cm / 30.48} ft"],
        "duty": ["25%", 0.25, "0,25"],
    }
    if 30 <= mhz < 7000:  # outside these, a bare number may also be read in GHz or kHz
        spellings["frequency"].append(mhz)
    first = one(**{key: options[0] for key, options in spellings.items()})
    other = one(**{key: data.draw(st.sampled_from(options)) for key, options in spellings.items()})
    assert (other.ratio, other.verdict) == (pytest.approx(first.ratio, rel=1e-9), first.verdict)
    radiated = one(frequency=mhz, power=f"{dbm + dbi - 2.15} dBm ERP", distance=f"{cm} cm", duty=0.25)
    assert radiated.ratio == pytest.approx(first.ratio, rel=1e-9)
