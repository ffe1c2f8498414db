import math

import pytest

import rflimits
from report_text import text_of
from rflimits.files.toml import dumps
from rflimits_reports.plots import curves
from support import DAY


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "ending", "start"),
    [
        (f"-r all --on {DAY}", "png", b"\x89PNG"),
        ("--quantity e -r fcc,ch --tier all", "svg", b"<?xml"),
        ("--quantity h --frequency 146 --power '5 W ERP'", "pdf", b"%PDF"),
        ("--quantity time -r ised,ru", "svg", b"<?xml"),
    ],
)
def test_plot_formats(cli, tmp_path, options, ending, start):
    assert cli(f"plot {options} -o p.{ending}").status == 0
    assert (tmp_path / f"p.{ending}").read_bytes().startswith(start)


@pytest.mark.slow
def test_plot_labels_stay_text(cli, tmp_path):
    radio = {"name": "_$x^$ Größe", "frequency": "2450 MHz", "power": "100 mW EIRP", "distance": "20 cm"}
    (tmp_path / "d.toml").write_text(dumps({"transmitter": [radio]}), "utf-8")
    cli("plot d.toml -r fcc -o p.pdf")
    text = text_of(tmp_path / "p.pdf")
    assert "_$x^$ Größe" in text
    assert "United States: 2.83 cm" in text  # √(0.1 W / (4π · 10 W/m²)) = 2.821 cm


@pytest.mark.slow
@pytest.mark.parametrize("power", ["", "--power '1 W EIRP'"])
def test_a_plot_frames_the_frequencies_given(cli, tmp_path, power):
    assert cli(f"plot -r fcc --frequency 2400-2500 {power} -o p.pdf").status == 0
    assert text_of(tmp_path / "p.pdf").startswith("1000 2000 5000 Frequency (MHz)")


def test_curves_have_true_steps_and_gaps():
    italy = dict(zip(*curves.limit_curve([rflimits.edition("it@2024").table()], "s"), strict=True))
    assert (italy[3000], italy[math.nextafter(3000, math.inf)]) == (1, 4)
    field = dict(zip(*curves.limit_curve([rflimits.edition("fcc@2020").table()], "e"), strict=True))
    assert field[300] == 27.5
    assert all(math.isnan(value) for f, value in field.items() if not 0.3 <= f <= 300)
