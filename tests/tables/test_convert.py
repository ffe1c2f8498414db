import pytest

HEADINGS = "Frequency (MHz),Power (dBm),Gain (dBi),Distance (mm),Radio"


@pytest.mark.parametrize(
    ("column", "cell", "options"),
    [("", "", "--evaluated-ratio 0.1"), (",SAR", ",0.1", "--column SAR=evaluated_ratio --set gain=0.5dBi")],
    ids=["one result for two radios", "a result from before --set"],
)
def test_converting_does_not_make_a_doubted_measurement_certain(cli, tmp_path, column, cell, options):
    (tmp_path / "modes.csv").write_text(f"{HEADINGS}{column}\n2450,3.5,0,5,a{cell}\n2450,3.5,0,5,b{cell}\n")
    assert cli("evaluate modes.csv -r fcc", options).status == 3
    outcome = cli("convert modes.csv -o device.toml", options)
    assert (outcome.status, "To settle it" in outcome.err, (tmp_path / "device.toml").exists()) == (2, True, False)
