"""The Swiss installation limit at a site: 4 V/m for 900 MHz alone, 5 V/m with 1800 MHz, and 3 V/m with FM."""

import pytest

import rflimits
from support import DAY

SITE = """
[[antenna]]
name = "near"
frequency = 940
power = "270 W EIRP"
position = ["0 m", "0 m", "10 m"]
reflection = "none"
length = "0 m"

[[antenna]]
name = "other"
frequency = {frequency}
power = "{power} EIRP"
position = ["{east}", "0 m", "10 m"]
reflection = "none"
length = "0 m"

[[point]]
name = "home"
position = ["20 m", "0 m", "10 m"]
sensitive = true
"""


@pytest.mark.parametrize(
    ("frequency", "power", "east", "ratio"),
    [
        (1850, "1 mW", "5 km", 4.5**2 / 4**2),  # √(30 · 270) / 20 = 4.5 V/m
        (1850, "500 W", "5 km", 4.5**2 / 4**2),
        (100, "1 mW", "5 km", 4.5**2 / 4**2),
        (1850, "27 W", "40 m", 1.1 * 4.5**2 / 5**2),
        (100, "27 W", "40 m", 1.1 * 4.5**2 / 3**2),
    ],
)
def test_only_an_antenna_that_matters_at_the_point_has_a_say_in_the_limit(tmp_path, frequency, power, east, ratio):
    (path := tmp_path / "site.toml").write_text(SITE.format(frequency=frequency, power=power, east=east))
    [evaluation] = rflimits.site(rflimits.load_site(path), "ch", tier="sensitive", on=DAY).evaluations
    assert evaluation.ratio == pytest.approx(ratio, rel=1e-3)
    assert evaluation.verdict == ("fail" if ratio > 1 else "pass")
