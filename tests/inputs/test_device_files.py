"""Device files, their schema, and the options that go with them."""

import json
import tomllib

import jsonschema
import pytest

import rflimits
from case_files import each_case
from rflimits.devices.transmitter import BODIES, USES
from rflimits.inputs.devicefile import DEVICE_KEYS, REPORT_KEYS, SCOPES
from rflimits.inputs.transmitter import KEYS, check_values
from support import DATA, DAY, EXAMPLES, ROOT, far_field

DEVICE = '[[transmitter]]\nname = "{}"\nfrequency = "2450 MHz"\npower = "1 W"\ngain = "0 dBi"\ndistance = "1 m"\n'
SCHEMA = json.loads((ROOT / "schemas" / "device.schema.json").read_text("utf-8"))
VALIDATOR = jsonschema.Draft7Validator(SCHEMA)


def transmitters(outcome):
    return outcome.json["evaluations"][0]["transmitters"]


@each_case(__file__, "bad-device-files")
def test_bad_device_files(cli, tmp_path, case):
    text, change = DEVICE.format("Main"), case.get("change", [])
    for old, new in zip(change[::2], change[1::2], strict=True):
        text = text.replace(old, new)
    text = case.get("text", f"{case.get('top', '')}\n{text}{case.get('end', '')}")
    (tmp_path / "ap.toml").write_text(text, encoding="utf-8")
    outcome = cli("evaluate ap.toml -r fcc")
    assert (outcome.status, outcome.out) == (2, "")
    assert case["says"] in outcome.text
    assert "ap.toml: " in outcome.err or "needs an antenna gain" in outcome.text
    assert VALIDATOR.is_valid(tomllib.loads(text)) != case.get("schema", False)


@each_case(__file__, "notices")
def test_what_was_not_used_or_could_surprise_stands_under_the_verdict(cli, tmp_path, case):
    sections = (f"\n[[transmitter]]\nfrequency = 900\n{keys}" for keys in case.get("file", ()))
    (tmp_path / "ap.toml").write_text(case.get("top", "") + "".join(sections))
    subject = "ap.toml" if "file" in case else "--frequency 2450 --distance 1m"
    command = f"evaluate {subject} -r fcc {case.get('options', '')} --on {DAY}"
    second_paragraph = " ".join(cli(command).out.split("\n\n")[1].split())
    warnings = " ".join(w["message"] for w in cli(command, "--format json").json["evaluations"][0]["warnings"])
    assert [words for words in case.get("says", ()) if words not in second_paragraph or words not in warnings] == []
    assert second_paragraph.startswith("- ") == ("says" in case)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_device_files_from_windows_editors(cli, tmp_path, encoding):
    (tmp_path / "ap.toml").write_bytes(DEVICE.format("Größe").replace("\n", "\r\n").encode(encoding))
    assert transmitters(cli("evaluate ap.toml --format json"))[0]["name"] == "Größe"


def test_options_supply_only_what_a_file_lacks(cli, tmp_path):
    (tmp_path / "ap.toml").write_text('[[transmitter]]\nfrequency = 900\npower = "2 W EIRP"\nduty = 0.5')
    outcome = cli("evaluate ap.toml --gain 10dBi --duty 10% --distance 1m --format json")
    [result] = transmitters(outcome)
    assert (result["eirp_w"], result["duty"], result["distance_m"]) == (2, 0.5, 1)
    assert outcome.err.count("--gain was not used") == outcome.err.count("--duty was not used") == 1
    assert "--distance" not in outcome.err


@pytest.mark.parametrize(
    ("name", "text"),
    [("ap.toml", DEVICE.format("Main")), ("ap.csv", "MHz,Power (W),Gain (dBi),Distance (m)\n2450,1,0,1\n")],
)
def test_set_overrides_the_file(cli, tmp_path, name, text):
    (tmp_path / name).write_text(text)
    [result] = transmitters(cli(f"evaluate {name} --set distance=50cm --set Tune-Up=10dB --format json"))
    assert result["s_w_m2"] == pytest.approx(far_field(10, 0.5))
    [result] = transmitters(cli(f"evaluate {name} --set 'power=3 W EIRP' --format json"))
    assert result["eirp_w"] == 3


def test_chains_as_options_and_a_repeated_option(cli):
    outcome = cli("evaluate --frequency 146 --frequency 900 --power 0,5W,500mW --gain 1x,1x --correlated --format json")
    assert transmitters(outcome)[0]["eirp_w"] == pytest.approx(2)
    assert "only the last --frequency is used" in outcome.err


@pytest.mark.parametrize(("said", "verdict"), [("", "inconclusive"), ("false", "pass"), ("true", "fail")])
def test_a_file_says_whether_its_radios_transmit_together(tmp_path, said, verdict):
    """Each is at 63.7 % of the limit."""
    rows = "".join(f"[[transmitter]]\nfrequency = {mhz}\n" for mhz in (2450, 5500))
    top = f"power = '80 W EIRP'\ndistance = '1 m'\n{said and 'simultaneous = ' + said}\n"
    (tmp_path / "ap.toml").write_text(top + rows)
    assert rflimits.evaluate(rflimits.load_device(tmp_path / "ap.toml"), "fcc", on=DAY).verdict == verdict


def test_a_transmitter_without_power_earns_no_pass(tmp_path):
    (tmp_path / "ap.toml").write_text(DEVICE.format("a") + DEVICE.format("b").replace('power = "1 W"', ""))
    device = rflimits.load_device(tmp_path / "ap.toml")
    assert rflimits.evaluate(device, "fcc", on=DAY).verdict in (None, "inconclusive")


def test_the_length_unit_can_be_chosen(cli):
    radio = "evaluate -r fcc --frequency 146 --power '100 W ERP' --detail"  # 2.555 m
    assert "Minimum distance 8.39 ft" in cli(radio, "--length-unit ft").text
    assert "Minimum distance 8.39 ft" in cli(radio, "--distance 10ft").text
    assert "Minimum distance 2.56 m" in cli(radio, "--distance 10ft --length-unit m").text


def test_the_schema_has_the_keys_and_choices_of_the_reader():
    jsonschema.Draft7Validator.check_schema(SCHEMA)
    top, definitions = SCHEMA["properties"], SCHEMA["definitions"]
    assert set(top) == set(DEVICE_KEYS)
    assert set(top["transmitter"]["items"]["properties"]) == {*KEYS, "doubt"}
    assert set(top["report"]["properties"]) == {*REPORT_KEYS, "identifiers"}
    choices = top["scope"]["enum"], definitions["use"]["anyOf"][0]["enum"], definitions["body"]["anyOf"][0]["enum"]
    assert tuple(map(tuple, choices)) == (SCOPES, USES, BODIES)
    for key, definition in definitions.items():
        for example in definition.get("examples", ()):
            check_values({key: example})
            VALIDATOR.validate({"transmitter": [{key: example}]})


@pytest.mark.parametrize(
    "path", [*sorted(EXAMPLES.glob("*.toml")), DATA / "format-1" / "device.toml"], ids=lambda p: p.name
)
def test_the_schema_accepts_the_examples(path):
    document = tomllib.loads(path.read_text("utf-8"))
    VALIDATOR.validate(json.loads(json.dumps(document, default=str)))  # JSON has no dates


def test_a_radio_does_not_leave_its_group_by_its_capitals(tmp_path):
    """Each is at 63.7 % of the limit."""
    rows = "".join(f"[[transmitter]]\nradio = '{radio}'\n" for radio in ("wifi", "Wi-Fi", "lte"))
    top = "frequency = 2450\npower = '80 W EIRP'\ndistance = '1 m'\nsimultaneous = [{ radios = ['wifi', 'lte'] }]\n"
    (tmp_path / "ap.toml").write_text(top + rows)
    assert rflimits.load_device(tmp_path / "ap.toml").simultaneous == (("wifi", "lte", "Wi-Fi"),)


@pytest.mark.parametrize(
    ("top", "own", "options", "status"),
    [
        ("", "evaluated_ratio = 0.45", "", 0),
        ("evaluated_ratio = 0.45", "", "", 3),
        ("", "", "--evaluated-ratio 0.45", 3),
        ("", "evaluated_ratio = 0.45", "--set power=5W", 3),
    ],
)
def test_a_measurement_exempts_only_the_transmitter_that_was_measured(cli, tmp_path, top, own, options, status):
    rows = "".join(f"[[transmitter]]\nradio = '{mhz}'\nfrequency = {mhz}\n{own}\n" for mhz in (2450, 5500))
    (tmp_path / "ap.toml").write_text(f"power = '1 W'\ngain = '0 dBi'\ndistance = '5 mm'\n{top}\n{rows}")
    for command in ("evaluate", "exempt"):
        outcome = cli(command, f"ap.toml -r fcc --on {DAY}", options)
        assert (outcome.status, "To settle it" in outcome.text) == (status, bool(status))
