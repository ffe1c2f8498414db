import math
import statistics
from dataclasses import replace

import numpy as np
import pytest

import rflimits
from points import check, msi, point_cases
from rflimits.files.toml import dumps
from rflimits_sites.geometry import sight_lines
from rflimits_sites.grid import SiteField
from rflimits_sites.site import Point
from support import DATA, DAY, EXAMPLES, rows_of

ANTENNA = {"name": "A", "frequency": "1900 MHz", "power": "1000 W EIRP", "position": ["0 m", "0 m", "10 m"], "length": "0 m", "reflection": "none"}  # fmt: skip


def metres(*values):
    return [f"{value} m" for value in values]


def site_of(folder, antennas, points=(), **top):
    (path := folder / "site.toml").write_text(dumps({**top, "antenna": antennas, "point": list(points)}), "utf-8")
    return rflimits.load_site(path)


@point_cases("sites/cases/sites.toml")
def test_case(cli, tmp_path, case):
    antenna = ANTENNA | case.get("antenna", {})
    if "pattern" in case:
        (tmp_path / "beam.msi").write_text(msi(**case["pattern"]))
        antenna["pattern"] = "beam.msi"
    points = [{"name": "P", "position": metres(*case["at"]), **case.get("point", {})}] if "at" in case else []
    document = {"antenna": [{key: value for key, value in antenna.items() if value != ""}], "point": points}
    (tmp_path / "site.toml").write_text(dumps(document) + case.get("more", ""), "utf-8")
    check(cli, "site site.toml", case)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("panel", {"frequency": 900, "position": metres(0, 0, 0), "length": "2.04 m", "reflection": "none"}),
        ("yagi", {"frequency": 146, "position": metres(0, 0, 6), "reflection": "ground"}),
    ],
)
def test_no_point_is_over_1_db_under_nec2_and_the_median_is_at_most_12_db_over(tmp_path, name, keys):
    rows = rows_of(f"nec/{name}.csv")
    antenna = {"power": "100 W", "pattern": str(DATA / "nec" / f"{name}.msi"), "azimuth": "90 deg", **keys}
    points = ({"position": metres(row["x_m"], row["y_m"], row["z_m"])} for row in rows)
    [evaluation] = rflimits.site(site_of(tmp_path, [antenna], points), "fcc", on=DAY).evaluations
    computed = (max(float(row["e_v_m"]), 377 * float(row["h_a_m"])) for row in rows)
    over_db = [20 * math.log10(point.e_v_m / e) for point, e in zip(evaluation.points, computed, strict=True)]
    assert min(over_db) > -1
    assert statistics.median(over_db) <= 12


# Swisscom's site data sheet ABRU (Alpthal), revision 1.22 of 2022: position, printed losses, printed total in V/m.
SWISS = [
    ((0, 0, 1.5), (15, 15, 15, 15, 15, 15), 13.25),
    ((-40.67, -19.88, 9.20), (15, 5.3, 11.8, 15, 4.6, 10.2), 5.00),
    ((-42.02, -19.20, 11.90), (15, 5.2, 11.9, 15, 4.7, 9.9), 4.92),
    ((-39.08, 68.55, 12.24), (15, 15, 0.1, 15, 15, 0), 4.95),
    ((-5.24, 70.13, 5.87), (9.4, 15, 2.7, 6.7, 15, 2.0), 4.95),
]


def test_a_swiss_data_sheet_comes_out_from_its_printed_losses(tmp_path):
    antennas = [
        {"name": str(n), "frequency": "738-960" if n < 3 else "1805-3800", "power": f"{erp_w} W ERP", "position": metres(0, 0, (9.7, 12.5, 9.7)[n % 3])}
        for n, erp_w in enumerate((1000, 570, 1000, 2510, 1480, 1950))
    ]  # fmt: skip
    points = ({"position": metres(*at), "pattern_loss": {str(n): db for n, db in enumerate(losses)}} for at, losses, _ in SWISS)  # fmt: skip
    [public] = rflimits.site(site_of(tmp_path, antennas, points, reflection="none"), "ch", on=DAY).evaluations
    assert [point.e_v_m for point in public.points] == pytest.approx([total for *_, total in SWISS], rel=0.01)
    assert [round(point.antennas[0].bearing_deg) for point in public.points[1:]] == [244, 245, 330, 356]
    assert math.sqrt(public.points[0].ratio) == pytest.approx(0.272, rel=0.01)


def test_no_source_along_an_antenna_is_worse_than_the_one_found():
    antenna = rflimits.load_site(EXAMPLES / "sites" / "roof.toml").antennas[0]
    antenna = replace(antenna, position_m=(0, 0, 0), max_pattern_loss_db=30)
    places = tuple(np.random.default_rng(1).uniform(-6, 6, (3, 300)))
    parts = (replace(antenna, position_m=(0, 0, up_m), length_m=0) for up_m in np.linspace(-1, 1, 101))
    searched = np.min([sight_lines(part, places).spread_m2 for part in parts], axis=0)
    assert (sight_lines(antenna, places).spread_m2 / searched).max() < 1.1


@pytest.mark.slow
@pytest.mark.parametrize("regime", ["fcc", "eu", "icnirp", "ised", "tr"])
def test_a_map_shows_what_a_point_there_is_given(tmp_path, regime):
    others = [
        {"frequency": "7.1 MHz", "power": "400 W EIRP", "ends": [metres(0, -10, 9), metres(0, 10, 9)], "radio": "rig"},
        {"frequency": "3.6 MHz", "power": "900 W EIRP", "position": metres(5, 5, 8), "radio": "rig", "duty": "CW"},
        {"frequency": "0.9 MHz", "power": "500 W EIRP", "position": metres(-20, 0, 8)},
        {"frequency": "14 GHz", "power": "8 W", "gain": "43 dBi", "model": "aperture", "diameter": "1.2 m", "position": metres(9, 9, 3)},
    ]  # fmt: skip
    places = np.random.default_rng(2).uniform(-40, 40, (3, 12))
    site = replace(
        rflimits.load_site(EXAMPLES / "sites" / "roof.toml"),
        points=tuple(Point(name=str(n), position_m=tuple(at)) for n, at in enumerate(places.T.tolist())),
    )
    for antennas in (site.antennas, site_of(tmp_path, others).antennas):
        answer = rflimits.site(replace(site, antennas=antennas), regime, on=DAY)
        [mapped] = SiteField(answer.subject, answer.request.asked, answer.request).at(tuple(places))
        assert mapped == pytest.approx([point.ratio for point in answer.evaluations[0].points], rel=2e-3)


def test_a_site_with_no_point_has_no_verdict(tmp_path):
    answer = rflimits.site(site_of(tmp_path, [ANTENNA]), "fcc", on=DAY)
    assert (answer.verdict, [notice.code for notice in answer.evaluations[0].warnings]) == (None, ["no-points"])


def test_a_rules_factor_multiplies_a_doubted_power(tmp_path):
    site = site_of(tmp_path, [ANTENNA], [{"position": metres(10, 0, 10)}])
    [antenna], louder = site.antennas, rflimits.Doubt(code="x", reading="If", settle="say", changes={"power_w": 8000})
    doubted = replace(antenna, transmitter=replace(antenna.transmitter, doubts=(louder,)))
    [evaluation] = rflimits.site(replace(site, antennas=(doubted,)), "cz", on=DAY).evaluations
    assert [doubt.ratio for doubt in evaluation.doubts] == [pytest.approx(8 * 0.7958 / 9.5 * 2.1, rel=1e-3)]
