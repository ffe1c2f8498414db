"""The shipped limits against a second transcription and against printed figures."""

import datetime as dt
import itertools
import math
import re

import pytest

import reference
import rflimits
from rflimits.catalog.bands import level_at
from support import DAY, ROOT, codes, judge, one, printed, rows_of

CATALOG = rflimits.load_catalog()
EDITIONS = {edition.key: edition for regime in CATALOG.regimes for edition in CATALOG.editions(regime)}
STARTS = dict(
    zip(reference.STARTS.split()[::2], map(dt.date.fromisoformat, reference.STARTS.split()[1::2]), strict=True)
)


def tables_of(key):
    def name(table):
        return "heating sum" if table.sum_only and table.kind == "whole-body" else table.case or table.kind

    return {f"{table.tier} {name(table)}": table for table in EDITIONS[key].tables}


def read(table, frequency_mhz):
    level = level_at(table, frequency_mhz)
    return level and [level.e_v_m, level.h_a_m, level.b_ut, level.s_w_m2, level.averaging_min]


def close(values):
    return [value and pytest.approx(value, rel=1e-9) for value in values]


def test_every_shipped_table_has_a_reference():
    expected = dict.fromkeys([*reference.NO_FIGURES.split(), *reference.WITHOUT_TABLES], ()) | reference.TABLES
    assert {key: set(tables_of(key)) for key in EDITIONS} == {key: set(names) for key, names in expected.items()}
    assert STARTS.keys() == {key for key, edition in EDITIONS.items() if edition.effective.text != "unknown"}


def test_at_least_sixty_regimes_answer_today():
    assert len({limit.regime for limit in rflimits.limits(900, on=DAY).limits}) >= 60


@pytest.mark.parametrize(("key", "name"), [(key, name) for key, tables in reference.TABLES.items() for name in tables])
def test_both_sides_of_every_edge(key, name):
    table, expected = tables_of(key)[name], reference.TABLES[key][name]
    rows, scale = expected["rows"], expected["scale"]
    for low, high, cells in rows:
        for f in (low * (1 + 1e-9), math.sqrt(low * high), high * (1 - 1e-9)):
            assert read(table, f) == close(reference.values(cells, f, scale)), f
    for (_, edge, below), (_, _, above) in itertools.pairwise(rows):
        sides = {"lower": reference.values(below, edge, scale), "upper": reference.values(above, edge, scale)}
        stricter = [min(filter(None, pair), default=None) for pair in zip(*sides.values(), strict=True)]
        if not (sides["lower"][-1] and sides["upper"][-1]):
            stricter[-1] = None
        owner = expected["owner"].get(edge) if isinstance(expected["owner"], dict) else expected["owner"]
        assert read(table, edge) == close(sides.get(owner, stricter)), edge
    for end, cells, beyond in ((rows[0][0], rows[0][2], 1 - 1e-9), (rows[-1][1], rows[-1][2], 1 + 1e-9)):
        assert read(table, end * beyond) is None
        at_end = None if (key, name, end) in reference.OPEN_ENDS else close(reference.values(cells, end, scale))
        assert read(table, end) == at_end


@pytest.mark.parametrize("key", STARTS)
def test_both_sides_of_every_start_date(key):
    regime, day = key.partition("@")[0], STARTS[key]
    assert rflimits.edition(regime, on=day).key == key
    earlier = [other for other in STARTS if other.startswith(f"{regime}@") and STARTS[other] < day]
    if earlier:
        assert rflimits.edition(regime, on=day - dt.timedelta(1)).key == max(earlier, key=STARTS.get)
    else:
        with pytest.raises(rflimits.NotCoveredError):
            rflimits.edition(regime, on=day - dt.timedelta(1))


def test_an_edition_that_has_ended_covers_nothing():
    assert rflimits.limits(900, "ru", on="2027-03-01").limits
    assert not rflimits.limits(900, "ru", on="2027-03-02").limits


@pytest.mark.parametrize(
    ("regime", "on", "expected"),
    [
        ("ised", "2024-12-14", ["transition", "unverified"]),
        ("ised", "2024-12-15", ["unverified"]),
        ("ised", "2015-09-15", ["transition", "superseded"]),
        ("ised", "2015-09-16", ["superseded"]),
        ("ised", "2010-03-15", ["date-uncertain", "superseded"]),
        ("fcc@1996", DAY, ["superseded"]),
        ("fcc@2020", "2019-01-01", ["not-in-force"]),
        ("fcc", DAY, []),
        ("fcc", "2030-01-01", ["stale"]),
    ],
)
def test_dates_bring_their_warnings(regime, on, expected):
    assert codes(rflimits.limits([900, 2450], regime, on=on)) == expected


@pytest.mark.parametrize("row", rows_of("printed-limits.csv"), ids=lambda row: "-".join(list(row.values())[:5]))
def test_printed_limits(row):
    answer = rflimits.limits(row["frequency_mhz"], row["edition"], tier=row["tier"])
    [limit] = [limit for limit in answer.limits if limit.kind == row["kind"]]
    assert getattr(limit, row["quantity"]) == printed(row["printed"], float(row["tolerance"]))


def test_printed_limits_that_name_no_single_cell():
    def density(edition, tier, frequency):
        return rflimits.limits(frequency, edition, tier=tier).limits[0].s_w_m2

    # Le Soir, 19 April 2022.
    assert math.sqrt(377 * density("be-brussels@2023", "public", 900)) == printed("14.57")
    assert math.sqrt(377 * density("be-brussels@2023", "sensitive", 900)) == printed("9.19")
    # ARPANSA's survey prints lower bounds.
    for band, bound_w_m2 in (("870-890", 4.25), ("935-960", 4.5), ("1805-1880", 9), ("2110-2170", 10)):
        assert bound_w_m2 <= density("au@rps-3", "public", band) <= bound_w_m2 * 1.04
    # Press reports of India's revision.
    assert (density("in@2025", "public", 3500), density("in@2025", "5g-provisional", 3500)) == (1, 5)
    # Ofcom's worked example.
    ofcom = one("uk@2021", frequency=450, power="200 W EIRP", on_time="2 min", off_time="4 min", reflection="ground")
    assert (ofcom.min_distance_m, ofcom.limit_w_m2) == (printed("2.46"), 2.25)


@pytest.mark.parametrize(
    ("rows", "limit_v_m"),
    [
        ([{"frequency": 800}, {"frequency": "925-960"}], 4),
        ([{"frequency": 1850}, {"frequency": 3600}], 6),
        ([{"frequency": 940}, {"frequency": 1850}], 5),
        ([{"frequency": 1470}], 5),
        ([{"frequency": 1}], 8.5),
        ([{"frequency": 100}], 3),
        ([{"frequency": 940}, {"frequency": 100}], 3),
        ([{"frequency": 868, "service": "other"}], 3),
        ([{"frequency": 2800, "service": "radar"}], 5.5),
    ],
)
def test_the_swiss_limit_follows_the_set_of_bands(rows, limit_v_m):
    evaluation = judge(
        *({"power": "100 W ERP", "distance": "60 m", **row} for row in rows), regime="ch", tier="sensitive"
    )
    assert [result.limit_w_m2 for result in evaluation.transmitters] == pytest.approx([limit_v_m**2 / 377] * len(rows))
    assert "table-selected" in codes(evaluation)


@pytest.mark.parametrize(
    ("alias", "regimes"),
    [("IC", "ised"), ("Canada", "ised"), ("us", "fcc"), ("GB", "uk"), ("DEU", "de"), ("South Korea", "kr"),
     ("españa", "es"), ("Belgium", "be-brussels be-flanders")],
)  # fmt: skip
def test_aliases(alias, regimes):
    assert {limit.regime for limit in rflimits.limits(900, alias, on=DAY).limits} == set(regimes.split())


@pytest.mark.slow
def test_shipped_data_is_clean_under_check(cli):
    outcome = cli("check --strict --format json")
    assert (outcome.status, outcome.json["findings"], outcome.json["files"]) == (0, [], len(EDITIONS))


@pytest.mark.slow
def test_the_core_names_no_country():
    names = {edition.name for edition in EDITIONS.values()} - {"ICNIRP", "IEEE"}
    pattern = re.compile(rf"\b({'|'.join(names)}|Swiss)\b")
    assert [path for path in (ROOT / "core").rglob("*.py") if pattern.search(path.read_text("utf-8"))] == []
