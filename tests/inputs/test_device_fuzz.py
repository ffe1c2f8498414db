"""Any device file gives an answer or a clear error, and the schema accepts whatever the reader does.

Most files hold values that suit their keys, so that they get past the reader to the assertions. The rest also have
hostile values. `--hypothesis-show-statistics` shows the share of each outcome.
"""

import json

import jsonschema
import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st

import rflimits
from fuzzing import NUMBERS, QUANTITY_SOUP, one_of, written
from rflimits.files.toml import dumps
from rflimits.inputs.transmitter import KEYS
from support import DAY, ROOT

SCHEMA = json.loads((ROOT / "schemas" / "device.schema.json").read_text("utf-8"))
EXAMPLES = [example for definition in SCHEMA["definitions"].values() for example in definition.get("examples", ())]
CELLS = st.sampled_from(["900", "2", "0", "", "-", "12±1", "1,500", "28,28dBm", "20M", "Fixed ", *EXAMPLES])
HOSTILE_CELLS = CELLS | QUANTITY_SOUP
HOSTILE_VALUES = HOSTILE_CELLS | st.floats() | st.booleans() | st.integers() | st.lists(HOSTILE_CELLS, max_size=2)


def examples(key):
    return st.sampled_from(SCHEMA["definitions"][key]["examples"])


def keys(**strategies):
    return st.fixed_dictionaries(strategies)


LENGTHS = written(NUMBERS, one_of("mm|cm|m|ft"))
TIMES = written(NUMBERS, one_of("ms|s|min"))
GAINS = written(st.integers(-20, 45).map(str), one_of("dBi|dBd"))
# Keys that are valid only together are drawn together.
SUITABLE_KEYS = st.one_of(
    keys(name=st.text(max_size=5), radio=st.text(max_size=5)),
    keys(frequency=examples("frequency") | one_of("20M|2412,2462|B2|2,45") | written(NUMBERS, one_of("|kHz|MHz|GHz"))),
    keys(power=one_of("12±1 dBm|100 W PEP|4x40 W|28,28dBm") | written(NUMBERS, one_of("uW|mW|W"))),
    keys(power=one_of("100 W ERP|4x1 W EIRP|86.9 dBuV/m @ 3 m"), gain=st.none(), included_gain=st.none() | GAINS),
    keys(gain=examples("gain") | GAINS),
    keys(gain=st.lists(GAINS, min_size=2, max_size=4), correlated=st.booleans(), streams=st.none() | st.integers(1, 2)),
    keys(distance=examples("distance") | LENGTHS),
    keys(on_time=TIMES, off_time=TIMES),
    keys(pulse_width=one_of("1 us|20 ns|0.5 ms"), pulse_rate=one_of("1 kHz|2 Hz|300 pps")),
    keys(use=one_of("Fixed |mobile|portable"), body=one_of("head-trunk|limb|implant")),
    keys(model=st.just("cylindrical"), height=LENGTHS, beamwidth=st.integers(1, 360)),
    keys(model=st.just("aperture"), diameter=LENGTHS, efficiency=examples("efficiency"), gain=st.just("40 dBi")),
    *(
        keys(**{key: examples(key)})
        for key in ("tune_up", "loss", "duty", "reflection", "evaluated_ratio", "carriers", "service")
    ),
)


@st.composite
def transmitters(draw):
    """Draw the keys of a transmitter. A suitable value of None takes its key out."""
    transmitter = {"frequency": 900, "power": "1 W", "gain": "0 dBi"}
    for drawn in draw(st.lists(SUITABLE_KEYS, max_size=4)):
        transmitter |= drawn
    if draw(st.sampled_from([False] * 14 + [True])):
        transmitter |= draw(st.dictionaries(st.sampled_from(KEYS), HOSTILE_VALUES, min_size=1, max_size=3))
    return {key: value for key, value in transmitter.items() if value is not None}


@pytest.mark.slow
@settings(max_examples=1000)
@given(transmitters())
def test_device_files(tmp_path_factory, transmitter):
    path = tmp_path_factory.getbasetemp() / "fuzz.toml"
    document = {"transmitter": [transmitter]}
    path.write_text(dumps(document), "utf-8")
    try:
        device = rflimits.load_device(path)
        jsonschema.Draft7Validator(SCHEMA).validate(document)
        verdict = rflimits.evaluate(device, on=DAY).verdict
    except rflimits.InputError:
        event("refused")
        return
    assert verdict in (None, "pass", "fail", "inconclusive", "exempt")
    event("reached the assertion")
