"""The searches for the highest share and for the boundary, against brute force and against arithmetic."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest

import rflimits
from points import msi
from rflimits_sites.geometry import Margin
from rflimits_sites.grid import SiteField
from rflimits_sites.reading.msi import read_msi
from rflimits_sites.reading.sitefile import read_site
from rflimits_sites.site import Point
from support import DATA, DAY

SEEDS = [seed if seed < 3 else pytest.param(seed, marks=pytest.mark.slow) for seed in range(20)]


def metres(*values):
    return [f"{value:.6f} m" for value in values]


def lobed_pattern(seed):
    """Make a pattern file with a dozen narrow lobes in each cut, a few of them nearly as strong as the beam."""
    rng = random.Random(seed)
    text = "GAIN 15 dBi\n"
    for cut in ("HORIZONTAL", "VERTICAL"):
        lobes = {rng.randrange(10): 0} | {rng.randrange(10, 360): rng.uniform(0, 20) for _ in range(12)}
        text += f"{cut} 360\n" + "".join(f"{angle} {lobes.get(angle, 35):.2f}\n" for angle in range(360))
    return text


def site_with(antennas, files=None, **top):
    return read_site({**top, "antenna": antennas}, lambda name: read_msi(files[name], name))


def random_site(seed):
    """Make a site of panels, pencil beams, lobed patterns, whips, wires and dishes, on up to three masts."""
    rng = random.Random(seed)
    masts = [(rng.uniform(-30, 30), rng.uniform(-30, 30)) for _ in range(rng.randint(1, 3))]
    files = {"lobes.msi": lobed_pattern(seed), "panel.msi": (DATA / "nec" / "panel.msi").read_text()}
    antennas = []
    for _ in range(rng.randint(1, 6)):
        east, north = rng.choice(masts)
        up, tilt = rng.uniform(5, 40), rng.uniform(0, 25)
        keys = {"frequency": rng.choice([7, 100, 900, 3500]), "power": f"{10 ** rng.uniform(2, 4.5):.2f} W EIRP"}
        placed = {"position": metres(east, north, up), "length": f"{rng.choice([0, 0.5, 2.5])} m"}
        aimed = placed | {"azimuth": rng.uniform(0, 360), "downtilt": rng.choice([0, tilt, [tilt, tilt + 3]])}
        aimed["max_pattern_loss"] = rng.choice([12, 30, 60])
        keys |= rng.choice(
            [
                aimed | {"beamwidth": 65, "vertical_beamwidth": rng.uniform(4, 12), "electrical_tilt": rng.uniform(0, 10)},
                aimed | {"beamwidth": rng.uniform(0.5, 3), "vertical_beamwidth": rng.uniform(0.5, 3)},
                aimed | {"pattern": "lobes.msi"},
                aimed | {"pattern": "panel.msi"},
                placed | {"vertical_beamwidth": rng.uniform(2, 20), "electrical_tilt": tilt, "max_pattern_loss": 30},
                placed | {"radio": "rig"},
                {"ends": [metres(east - 15, north, up / 2), metres(east, north, up), metres(east + 9, north + 9, 4)]},
                placed | {"frequency": "14 GHz", "power": "30 W", "gain": "43 dBi", "model": "aperture", "diameter": "1.2 m"},
            ]
        )  # fmt: skip
        antennas.append(keys)
    return site_with(antennas, files), rng.choice(["fcc", "eu"])


def field_of(answer):
    return SiteField(answer.subject, answer.request.asked, answer.request)


def masts_of(site):
    return {antenna.position_m[:2] for antenna in site.antennas}


@pytest.mark.parametrize("seed", SEEDS)
def test_the_highest_share_is_at_most_one_percent_under_a_fine_grid_and_under_no_point(seed):
    site, regime = random_site(seed)
    places = np.random.default_rng(seed).uniform(-40, 40, (5, 2)).tolist()
    by_hand = tuple(Point(name=str(at), position_m=(*at, 2.0)) for at in places)
    answer = rflimits.site(replace(site, points=by_hand), regime, at_height="2 m", on=DAY)
    *others, highest = answer.evaluations[0].points
    # Around each mast, a ray every 0.5° with a place every 1.5 % of the way out to 2 km.
    radii, bearings = np.geomspace(0.1, 2000, 660)[:, None], np.radians(np.arange(0, 360, 0.5))
    grids = [(east + radii * np.sin(bearings), north + radii * np.cos(bearings), np.array(2.0)) for east, north in masts_of(site)]  # fmt: skip
    assert highest.ratio >= 0.99 * max(field_of(answer).at(grid)[0].max() for grid in grids)
    assert highest.ratio >= max(point.ratio for point in others)
    # It is a real place: a point that is put there by hand gets the same share.
    there = Point(name="There", position_m=highest.position_m)
    assert rflimits.site(replace(site, points=(there,)), regime, on=DAY).governing.ratio == pytest.approx(highest.ratio)


def distance_from_nearest_m(site, east, north):
    parts = []
    for antenna in site.antennas:
        corners = np.array(antenna.ends_m or [antenna.position_m] * 2)
        parts += [np.linspace(start, end, 200 if antenna.ends_m else 1) for start, end in itertools.pairwise(corners)]  # fmt: skip
    return np.min([np.hypot(east - part[0], north - part[1]) for part in np.vstack(parts)], axis=0)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_place_over_the_limit_lies_over_one_percent_beyond_the_boundary(seed):
    site, regime = random_site(seed)
    answer = rflimits.site(site, regime, boundary=True, on=DAY)
    boundary, field, rng = answer.evaluations[0].boundary, field_of(answer), np.random.default_rng(seed)
    for antenna in site.antennas:  # places in all directions, most of them near the distance found
        directions = rng.normal(size=(3, 60_000)) * [[1], [1], [0.4]]
        radii = boundary.distance_m * rng.lognormal(0, 0.3, 60_000)
        places = np.array(antenna.position_m)[:, None] + directions / np.linalg.norm(directions, axis=0) * radii
        east, north, up = places[:, field.at(tuple(places))[0] > 1]
        beyond = distance_from_nearest_m(site, east[-5000:], north[-5000:])
        assert beyond.max(initial=0) <= boundary.distance_m * 1.01
        assert up.min(initial=math.inf) >= boundary.lowest_m - 0.01 * boundary.distance_m
    for position in (boundary.farthest_position_m, boundary.lowest_position_m):
        assert field.at(tuple(np.array(position)))[0] > 1
    assert distance_from_nearest_m(site, *boundary.farthest_position_m[:2]) == pytest.approx(boundary.distance_m, rel=0.01)  # fmt: skip


@pytest.mark.parametrize("seed", SEEDS)
def test_no_place_in_a_cell_exceeds_the_bound_of_that_cell(seed):
    site, regime = random_site(seed)
    field, rng = field_of(rflimits.site(site, regime, on=DAY)), np.random.default_rng(seed)
    centres = rng.uniform((-50, -50, 0), (50, 50, 45), (3000, 3)).T
    for half_m, half_up_m in ((8, 0), (8, 8), (0.5, 0), (0.5, 0.5)):
        [bounds] = field.at(tuple(centres), Margin(half_m * math.sqrt(2), half_up_m))
        offsets = rng.uniform(-1, 1, (3, 10, 3000)) * np.array([half_m, half_m, half_up_m])[:, None, None]
        [inside] = field.at(tuple(centres[:, None, :] + offsets))
        assert (inside / bounds).max() < 1.001


PENCIL = {"frequency": 3500, "length": "0 m", "reflection": "none", "max_pattern_loss": 60}


def test_a_lobe_one_degree_wide_is_found_where_it_meets_the_ground():
    # The beam points 5° down from 30 m above head height, so it lands 342.9 m out, at a range of 344.2 m.
    cuts = ({0: 0, 1: 60, 359: 60}, {5: 0})
    text = "".join(f"{name} 360\n" + "".join(f"{a} {cut.get(a, 60)}\n" for a in range(360)) for name, cut in zip(("HORIZONTAL", "VERTICAL"), cuts, strict=True))  # fmt: skip
    antenna = PENCIL | {"power": "1e6 W EIRP", "pattern": "p", "position": metres(0, 0, 32), "azimuth": 37.3}
    [point] = rflimits.site(site_with([antenna], {"p": text}), "fcc", at_height="2 m", on=DAY).governing.points
    range_m, out_m = 30 / math.sin(math.radians(5)), 30 / math.tan(math.radians(5))
    assert point.ratio == pytest.approx(1e6 / (4 * math.pi * range_m**2) / 10, rel=5e-3)
    bearing = math.radians(37.3)
    assert point.position_m == pytest.approx((out_m * math.sin(bearing), out_m * math.cos(bearing), 2), rel=1e-3)


def test_the_boundary_of_a_point_source_is_a_sphere_in_each_tier():
    # 12 566 W EIRP gives 10 W/m² at 10 m, and the occupational 50 W/m² at 4.472 m.
    antenna = {"frequency": 1900, "power": "12566.4 W EIRP", "position": metres(500, -20, 25), "length": "0 m"}
    [evaluation] = rflimits.site(site_with([antenna], reflection="none"), "fcc", boundary=True, on=DAY).evaluations
    public, occupational = evaluation.boundaries
    assert (evaluation.verdict, evaluation.boundary, occupational.tier) == (None, public, "occupational")
    assert 10 <= public.distance_m < 10.03 and 14.97 < public.lowest_m <= 15
    assert (occupational.distance_m, occupational.lowest_m) == pytest.approx((4.472, 20.528), abs=0.02)


def test_the_boundary_of_a_wire_is_measured_from_the_wire():
    wire = {"frequency": 1900, "power": "1256.64 W EIRP", "ends": [metres(-20, 0, 10), metres(20, 0, 6)]}
    [evaluation] = rflimits.site(site_with([wire], reflection="none"), "fcc", boundary=True, on=DAY).evaluations
    assert (evaluation.boundary.distance_m, evaluation.boundary.lowest_m) == pytest.approx((3.162, 2.838), abs=0.02)


def test_each_rule_has_its_peak_in_its_own_place():
    # 100 MHz has a limit of 2 W/m² under both rules. At 900 MHz the FCC allows 6 W/m², and the EU 4.5.
    antennas = [
        {"frequency": 100, "power": "1000 W EIRP", "position": metres(0, 0, 12)},
        {"frequency": 900, "power": "2600 W EIRP", "position": metres(5000, 0, 12)},
    ]
    answer = rflimits.site(site_with(antennas, reflection="none", length="0 m"), "fcc,eu", at_height="2m", on=DAY)
    fcc, eu = (evaluation.points[0] for evaluation in answer.evaluations)
    assert (fcc.position_m, eu.position_m) == (
        pytest.approx((0, 0, 2), abs=0.01),
        pytest.approx((5000, 0, 2), abs=0.01),
    )
    assert (fcc.ratio, eu.ratio) == pytest.approx((0.3979, 0.4598), rel=1e-3)


def test_another_reading_is_judged_at_its_own_peak():
    # As written the beam points 30° up, and the highest share is at the foot: 30 dB under 100 kW at 10 m. Tilted down,
    # it lands 17.3 m out at a range of 20 m, where 100 kW gives 19.9 W/m². At the foot that reading passes too.
    antenna = PENCIL | {"frequency": 1900, "power": "100 kW EIRP", "pattern": "p", "position": metres(0, 0, 12)}
    site = site_with([antenna | {"azimuth": 0, "downtilt": -30, "max_pattern_loss": 30}], {"p": msi()})
    [evaluation] = rflimits.site(site, "fcc", at_height="2 m", on=DAY).evaluations
    [doubt] = evaluation.doubts
    assert (evaluation.verdict, doubt.code) == ("inconclusive", "tilt-sign")
    assert (evaluation.ratio, doubt.ratio) == pytest.approx((0.007958, 1.989), rel=5e-3)


def test_the_worst_mix_of_readings_is_found_where_no_single_reading_has_its_peak():
    # Both beams land 14.14 m away, where each gives 0.597. Read alike they lie 120° apart, and at worst they cross.
    shared = PENCIL | {"frequency": 1900, "power": "15 kW EIRP", "pattern": "p", "position": metres(0, 0, 12)}
    site = site_with([{"azimuth": 330}, {"azimuth": 30}], {"p": msi(turn=30, tilt=45)}, **shared)
    [evaluation] = rflimits.site(site, "fcc", at_height="2 m", on=DAY).evaluations
    [doubt] = evaluation.doubts
    assert (evaluation.verdict, doubt.code, doubt.ratio) == ("inconclusive", "doubts-together", pytest.approx(1.194, rel=5e-3))  # fmt: skip


def test_a_near_field_elsewhere_at_that_height_withholds_the_pass():
    antennas = [
        {"frequency": 900, "power": "2000 W EIRP", "position": metres(0, 0, 12)},
        {"frequency": 3.6, "power": "1 W EIRP", "position": metres(100, 0, 8)},  # λ/2π is 13.3 m
    ]
    site = site_with(antennas, length="0 m")
    [evaluation] = rflimits.site(site, "fcc", at_height="2 m", on=DAY).evaluations
    assert (evaluation.verdict, evaluation.warnings[0].code) == ("inconclusive", "near-field")
    assert rflimits.site(site, "fcc", at_height="2 m", accept_near_field=True, on=DAY).verdict == "pass"


def test_another_reading_that_moves_the_boundary_is_told():
    # 1257 W EIRP reaches 3.16 m from a point, and from each end of a panel: 0.886 λ / 4° is 2.0 m long at 1900 MHz.
    panel = {"frequency": 1900, "power": "1256.64 W EIRP", "position": metres(0, 0, 20), "vertical_beamwidth": 4}
    site = site_with([panel], reflection="none", max_pattern_loss=0)
    [evaluation] = rflimits.site(site, "fcc", boundary=True, on=DAY).evaluations
    [message] = (notice.message for notice in evaluation.warnings if notice.code == "boundary-doubt")
    assert "reaches down to 15.8 m, not 16.8 m. To settle it, give `length`" in message


def test_a_limit_that_depends_on_the_bands_present_is_that_of_each_mast():
    # At the feet, √(30 · EIRP) / 10 m is 4.5 V/m at 900 MHz and 4.9 V/m at 1800 MHz. Switzerland allows 4 and 6 V/m for
    # each alone, and 5 V/m for both together, by which the second mast would seem the worse.
    antennas = [
        {"frequency": 900, "power": "67.5 W EIRP", "position": metres(0, 0, 12)},
        {"frequency": 1830, "power": "80 W EIRP", "position": metres(5000, 0, 12)},
    ]
    site = site_with(antennas, reflection="none", length="0 m", service="mobile")
    [evaluation] = rflimits.site(site, "ch", tier="sensitive", at_height="2 m", boundary=True, on=DAY).evaluations
    assert (evaluation.verdict, evaluation.ratio) == ("fail", pytest.approx((4.5 / 4) ** 2, rel=2e-3))
    assert evaluation.boundary.distance_m == pytest.approx(11.25, rel=3e-3)


def test_a_sum_of_fields_sets_the_boundary_where_it_is_stricter_than_the_sum_of_powers():
    # Each antenna gives √(30 · 2523) / 10 m = 27.51 V/m at the foot. At 1 MHz the EU's limits on E for stimulation and
    # for heating are both 87 V/m, and stimulation adds the fields.
    antennas = [{"frequency": 1, "power": "2523 W EIRP", "position": metres(0, 0, 12)}] * 2
    site = site_with(antennas, reflection="none", length="0 m")
    [evaluation] = rflimits.site(site, "eu", boundary=True, on=DAY).evaluations
    assert evaluation.boundary.distance_m == pytest.approx(10 * 2 * 27.51 / 87, rel=5e-3)
