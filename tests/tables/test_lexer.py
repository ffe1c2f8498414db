"""Finding the quantities in a line."""

import pytest

from rflimits.quantities.units import normalise
from rflimits_tables.lexer import scan


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("g 1 15.07 -2.46", [(1, 0.5, None), (15.07, 0.005, None), (-2.46, 0.005, None)]),
        ("20 100 mW", [(20, 0.5, None), (100, 0.5, "mW")]),
        ("S = 0.0199 (mW/cm²)", [(0.0199, 0.00005, "mW/cm2")]),
        ("4.21 × 10⁻⁴ W/m^2 or 4.2 x 10-4", [(4.21e-4, 5e-7, "W/m2"), (4.2e-4, 5e-6, None)]),
        ("33,05 dBm", [(33.05, 0.005, "dBm")]),
        ("2412-2462MHz", [(2412, 0.5, None), (2462, 0.5, "MHz")]),
        ("2 x 10 W", [(2, 0.5, None), (10, 0.5, "W")]),
        ("HT20 in section 4.3.1", []),
    ],
)
def test_values_their_rounding_and_units(text, expected):
    found = [(one.value, one.half_digit, one.unit) for one in scan(normalise(text))]
    assert found == [(pytest.approx(value), pytest.approx(half), unit) for value, half, unit in expected]


def test_a_quantity_knows_its_place_and_the_words_of_its_sentence():
    text = "It is small. The gap is < 5 mm at most. Nothing follows."
    [gap] = scan(text)
    assert (text[gap.start : gap.end], gap.bound, gap.before, gap.after) == ("< 5 mm", "<", "The gap is ", " at most")
