"""Looking up and comparing limits."""

import re

import pytest

from support import DAY, EXAMPLES

RADIO = "--frequency 2450 --power 1W --gain 0dBi --distance 1m"


@pytest.mark.slow
@pytest.mark.parametrize("frequency", ["14.2", "900", "2450", "28GHz"])
def test_limits_of_all_regimes_fit_one_screen(cli, frequency):
    lines = cli(f"limits {frequency} --on {DAY}").out.splitlines()
    assert len(lines) <= 50
    assert max(map(len, lines)) <= 80


@pytest.mark.slow
def test_regimes_that_agree_share_a_row_and_none_is_left_out(cli):
    outcome, limits = cli(f"limits 2450 --on {DAY}"), cli(f"limits 2450 --on {DAY} --format json").json["limits"]
    assert "Bulgaria, Russia – 0.1 – –" in outcome.text
    table = outcome.out.split("\n\n")[1].splitlines()
    first_column = " ".join(re.split(r"\s{2,}", line)[0] for line in table)
    names = {regime["regime"]: regime["name"] for regime in cli("regimes --format json").json["regimes"]}
    assert [limit["regime"] for limit in limits if names[limit["regime"]] not in first_column] == []
    densities = [limit["limit_w_m2"] for limit in limits]
    assert densities == pytest.approx(sorted(densities))


def test_each_rule_keeps_its_unit_unless_overridden(cli):
    assert "S in mW/cm² S in W/m²" in cli(f"evaluate {RADIO} -r fcc,eu --detail").text
    assert "(µW/cm²) (min)" in cli("limits 28 GHz -r fcc --units uW/cm2").text


def markets_by_task(out):
    """Read the table of what to do in which markets, both of whose columns wrap."""
    head, _, *lines = out[out.index("What to do") :].partition("\n\n")[0].splitlines()
    width = head.index("Markets")
    rows = []
    for line in lines:
        if line.startswith(("Nothing", "Fails", "Keep", "Test", "Take", "Find out")):
            rows.append(["", ""])
        rows[-1] = [f"{rows[-1][0]} {line[:width]}", f"{rows[-1][1]} {line[width:]}"]
    return {" ".join(task.split()): set(" ".join(markets.split()).split(", ")) for task, markets in rows}


@pytest.mark.slow
def test_all_markets_are_summed_up_by_verdict(cli):
    outcome = cli(f"evaluate --frequency 146 --power 10W --gain 0dBi --distance 1m -r all --on {DAY} --detail")
    markets = markets_by_task(outcome.out)
    # 10 W against 3 V/m: √(10 · 377 / 4π) / 3 = 5.774 m.
    assert markets["Fails: move to 5.78 m"] == {"Bulgaria", "Russia"}
    assert "3333" in outcome.text
    assert {"Mexico", "Wallonia"} <= markets["Find out: no figures on record"]
    assert markets["Find out: no limit here"] == {"Chile", "India", "Israel", "Luxembourg", "Turkey"}
    assert "give --scope devices for a product" in outcome.text


@pytest.mark.slow
def test_a_product_is_summed_up_by_market(cli):
    outcome = cli("evaluate", EXAMPLES / "lte-module.toml", f"-r all --on {DAY} --detail")
    markets = markets_by_task(outcome.out)
    referred = {"Italy", "Croatia", "Malta", "Norway", "United Kingdom"}
    assert referred <= markets["Nothing: it passes at the distance given"]
    assert {"Israel", "Taiwan", "Russia"} <= markets["Find out: no rule for products on record"]
    assert re.search(r"Whole device +\S+ +\S+ +bg@1991\n─+\nVerdict .*\(fail\)\n", outcome.out)


@pytest.mark.slow
@pytest.mark.parametrize("options", ["", "--scope sites", "--scope devices"])
@pytest.mark.parametrize("name", ["lte-module", "access-point", "amateur-station", "ble-tag", "link-60ghz"])
def test_all_markets_fit_one_screen(cli, name, options):
    outcome = cli("evaluate", EXAMPLES / f"{name}.toml", f"-r all --on {DAY} {options}")
    assert 10 < len(outcome.out.splitlines()) <= 50


def test_show_prints_basic_restrictions(cli):
    assert "SAR, head and trunk 0.1–6000 1.6 W/kg over 1 g 30" in cli("show fcc").text


def test_force_and_age_are_shown(cli):
    text = cli(f"limits 900 -r za --on {DAY}").text
    assert "(sites, workers; advisory)" in text
    assert "rests on sources of 2017" in text
    [sweden] = [regime for regime in cli("regimes --format json").json["regimes"] if regime["regime"] == "se"]
    assert (sweden["editions"][0]["force"], sweden["referrals"]["devices"]) == ("advisory", "eu")


def test_csv_keeps_its_columns_in_place(cli):
    assert (
        cli("limits 900 -r se --format csv")
        .out.partition("\n")[0]
        .endswith("citation,evidence,not_covered,force,confirmed")
    )


@pytest.mark.parametrize("command", ["limits 900 -r mexico", f"evaluate {RADIO} -r mexico"])
def test_an_instrument_without_figures_is_named_and_inconclusive(cli, command):
    outcome = cli(command)
    assert (outcome.status, "IFT-007-2019" in outcome.text) == (3, True)


def test_an_instrument_without_figures_can_be_shown_but_not_compared(cli):
    assert cli("show mx --format json").json["tables"] == []
    assert "nothing to compare" in cli("diff mx eu").text


@pytest.mark.parametrize(
    ("words", "expected_mhz"),
    [("28 GHz 900", [28000, 900]), ("20 m 146", [14, 146]), ("LTE B13 downlink", [746]), ("B13 900", [777, 900])],
)
def test_unquoted_frequencies_and_bands(cli, words, expected_mhz):
    limits = cli(f"limits {words} -r eu --tier public --format json").json["limits"]
    assert [limit["frequency_mhz"] for limit in limits if limit["kind"] == "whole-body"] == expected_mhz


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        # 400-1500 MHz: f/150 against f/200 is 1.25 dB; the FCC averages over 30 minutes, the EU over 6.
        (
            "fcc",
            "eu",
            {
                "quantity": "limit",
                "stricter": "b",
                "low_mhz": 400,
                "high_mhz": 1500,
                "max_db": pytest.approx(1.2494, abs=1e-4),
            },
        ),
        ("fcc", "eu", {"quantity": "averaging", "stricter": "b", "low_mhz": 0.3, "a_min": [30, 30], "b_min": [6, 6]}),
        ("fcc", "eu", {"quantity": "coverage", "stricter": "b", "low_mhz": 100_000, "high_mhz": 300_000}),
        # 0.02619 · f^0.6834 reaches 10 W/m² just under 6 GHz.
        ("ised@issue-4", "ised@issue-6", {"stricter": "b", "high_mhz": pytest.approx((10 / 0.02619) ** (1 / 0.6834))}),
        (
            "gr@2006",
            "gr@2025",
            {"stricter": "a", "low_mhz": 10, "high_mhz": 300_000, "min_db": pytest.approx(1.549, abs=1e-3)},
        ),
    ],
)
def test_diff(cli, a, b, expected):
    found = cli(f"diff {a} {b} --tier public --format json").json["differences"]
    assert expected in [{key: item[key] for key in expected} for item in found]


def test_diff_of_editions_with_the_same_figures(cli):
    answer = cli("diff fcc@1996 fcc@2020 --format json").json
    assert (answer["differences"], "exemption thresholds" in answer["other"]) == ([], True)
