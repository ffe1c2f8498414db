import re

import pytest

from points import msi
from rflimits import InputError
from rflimits_sites.pattern import from_beamwidths
from rflimits_sites.reading.msi import read_msi

PLAIN = msi(turn=32, tilt=4)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace(" ", "\t"),
        "\n\n" + PLAIN.lower() + "\n\n",
        PLAIN.replace(".", ","),
        PLAIN.replace(" ", ";").replace(".", ","),
        PLAIN.replace(" ", ","),
        PLAIN.replace("NAME test", "TILT MECHANICAL\nFRONT_TO_BACK -33.2\nCOMMENT peak at (90,0) deg"),
        re.sub(r"(?m)^([0-9]+) ", r"\1.0 -", PLAIN),
        re.sub(r"(?m)^(2[0-9]{2}|3[0-9]{2}) ", lambda found: f"{int(found[1]) - 360} ", PLAIN),
    ],
    ids=[
        "tabs",
        "lower case",
        "decimal commas",
        "semicolons",
        "commas",
        "other keys",
        "negative values",
        "signed angles",
    ],
)
def test_makers_variants_give_the_same_pattern(text):
    pattern, gain_dbi, _ = read_msi(text, "beam.msi")
    horizontal, vertical = dict(pattern.horizontal), dict(pattern.vertical)
    assert (gain_dbi, pattern.tilt_deg, pattern.frequency_mhz) == (10, 4, (1900, 1900))
    assert (horizontal[32], horizontal[0], horizontal[328], vertical[0], vertical[-4]) == (0, 6.4, 12.8, 4, 8)


@pytest.mark.parametrize(
    ("gain", "gain_dbi"), [("3.10 dBd", 5.25), ("3.1", 5.25), ("3,1 dB", 5.25), ("(dBi) 9.1", 9.1), ("-2dBi", -2)]
)
def test_a_gain_is_in_dbd_unless_it_says_dbi(gain, gain_dbi):
    assert read_msi(msi(head=f"GAIN {gain}"), "beam.msi").gain_dbi == pytest.approx(gain_dbi)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN[:-900], "VERTICAL: lists 270 of its 360 angles"),
        (PLAIN.replace("VERTICAL 360", "VERTICAL")[:-900], "VERTICAL: has nothing between 269° and 360°"),
        (PLAIN.partition("VERTICAL")[0], "has no VERTICAL list"),
        (PLAIN + PLAIN, "line 727: GAIN comes a second time"),
        (PLAIN.replace("\n5 5.40", "\n5 -5.40"), "has values above and below zero"),
        (PLAIN.replace("\n5 5.40", "\n5 nan"), "line 10: expected an angle and a loss"),
        (msi(head="GAIN 15 or 17"), "GAIN: cannot read"),
        ("0\n-1\n-3\n", "has no HORIZONTAL list; export the pattern in the MSI/Planet format"),
    ],
    ids=["cut short", "no count", "one cut", "two patterns", "mixed signs", "no number", "two gains", "other format"],
)
def test_a_faulty_file_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_msi(text, "beam.msi")


def test_beamwidths_give_the_envelope_of_f1336():
    pattern = from_beamwidths(60, 10, (2, 6))
    horizontal, vertical = dict(pattern.horizontal), dict(pattern.vertical)
    assert [horizontal[angle] for angle in (0, 30, 330, 60, 180)] == pytest.approx([0, 3, 3, 9.777, 25], abs=1e-3)
    assert [vertical[angle] for angle in (-3, 2, 6, 11, 46)] == pytest.approx([3, 0, 0, 3, 12.835], abs=1e-3)
