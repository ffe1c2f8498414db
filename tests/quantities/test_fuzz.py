"""Any text gives a value or a clear error.

Most examples are well formed, with ordinary or extreme numbers, so that they get past the parser to the assertion.
The rest are damaged or random. `--hypothesis-show-statistics` shows the share of each outcome.
"""

import math

import pytest
from hypothesis import event, example, given, settings
from hypothesis import strategies as st

import rflimits
from fuzzing import NUMBERS, QUANTITY_SOUP, mostly, one_of, soup, written
from rflimits.quantities import units

PARSERS = {name: getattr(units, name) for name in dir(units) if name.startswith("parse_") and name != "parse_number"}
LENGTHS = written(NUMBERS, one_of("mm|cm|m|km|in|ft|metres|'"))
POWERS = written(NUMBERS, one_of("W|mW|µW|kW|watts")) | written(one_of("23|-10|−4,5|0|60|2999"), one_of("dBm|dBW"))
WELL_FORMED = st.one_of(
    written(NUMBERS, one_of("|Hz|kHz|MHz|GHz|dB|dBi|dBd|x|%|deg|°|us|ms|s|min|h")),
    written(one_of("0.1|,5|1e-3"), one_of("-|–|to|~"), NUMBERS, one_of("|MHz|GHz")),
    LENGTHS,
    written(one_of("0|5|12"), one_of("ft|'"), NUMBERS, one_of('in|"')),
    written(one_of("|EIRP|4x"), POWERS, one_of("|PEP|EIRP")),
    written(POWERS, one_of("±|+/-"), NUMBERS, one_of("|dB|%")),
    written(NUMBERS, one_of("dBuV/m|V/m|mV/m"), one_of("@|at"), LENGTHS),
    written(NUMBERS, one_of("/|:"), NUMBERS),
    one_of("none|Ground|full|4|4.0"),
)

FORMULA_SOUP = soup("f|1|0|9|.5|e9|+|-|*|/|^|(|)|sqrt(|log10(|min(|,| ", 14)
FORMULAS = st.recursive(
    one_of("f|1|9|.5|180|1.5e3|2e-9|1e150"),
    lambda part: st.one_of(
        written(part, one_of("+|*|/|-"), part),
        st.builds("({})^{}".format, part, one_of("2|0.5|-1|0.3417|20|f")),
        st.builds("{}({})".format, one_of("sqrt|log10|"), part),
        st.builds("{}({}, {})".format, one_of("min|max"), part, part),
    ),
    max_leaves=6,
)


@pytest.mark.slow
@settings(max_examples=2000)
@given(mostly(WELL_FORMED, QUANTITY_SOUP))
@example("1e-320 W ± 1e300")
@example("10²")
def test_unit_parsers(text):
    outcome = "refused"
    for name, parse in PARSERS.items():
        try:
            value = parse(text)
        except rflimits.InputError:
            continue
        assert not math.isnan(value[0] if isinstance(value, tuple) else value)
        event(name)
        outcome = "reached the assertion"
    event(outcome)


@pytest.mark.slow
@settings(max_examples=2000)
@given(mostly(FORMULAS, FORMULA_SOUP), st.floats(1e-3, 1e6))
@example("sqrt(1,f)", 1.0)
@example("min(f)", 1.0)
def test_formula_parser(text, frequency_mhz):
    try:
        value = rflimits.Formula(text)(frequency_mhz)
    except rflimits.InputError:
        event("refused")
        return
    assert 0 < value < math.inf
    event("reached the assertion")
