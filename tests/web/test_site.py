"""The generated pages, and what the build refuses."""

import datetime as dt
import json
import posixpath
import re
import sqlite3

import lxml.html
import pytest

import rflimits
from rflimits_web.__main__ import build
from rflimits_web.charts import Axis, ChartLine, Marks, chart
from rflimits_web.markup import html
from rflimits_web.site.downloads import data_version, downloads
from rflimits_web.site.pages import pages
from rflimits_web.site.runtime import pyodide_files
from support import DAY, ROOT, limit_file

HOSTILE = "<script>alert(1)</script> & <b>"


@pytest.fixture(scope="module")
def catalog(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    limit_file(folder, head=f'name = "{HOSTILE}"\nnote = "{HOSTILE}"\nends = 2021-01-01')
    return rflimits.load_catalog(limits=folder)


@pytest.fixture(scope="module")
def site(catalog):
    return {path: lxml.html.fromstring(text) for path, text in pages(catalog, dt.date.fromisoformat(DAY), "runtime", 1)}


@pytest.fixture(scope="module")
def files(catalog):
    return dict(downloads(catalog))


def rows(part):
    return [[" ".join(cell.text_content().split()) for cell in row] for row in part.iter("tr")]


@pytest.mark.slow
class TestPages:
    def test_the_index_leads_to_every_regime(self, site, catalog):
        assert sorted(site["index.html"].xpath("//tbody//th/a/@href")) == sorted(
            f"regimes/{r}.html" for r in catalog.regimes
        )
        assert ["United States", "fcc@2020", "devices, sites, workers", "binding", "primary"] in rows(
            site["index.html"]
        )

    def test_a_regime_has_its_editions_tables_plot_and_sources(self, site):
        current, former = site["regimes/fcc.html"].iter("details")
        assert ("open" in current.attrib, "open" in former.attrib) == (True, False)
        assert ["30–300", "27.5", "0.073", "0.2", "30"] in rows(current)  # 47 CFR 1.1310, Table 1
        assert "Sources" in [row[0] for row in rows(current)]
        assert len(current.xpath(".//svg[@role='img']//path[contains(@class, 'line')]")) == 2
        assert "2" in current.xpath(".//td/sup/text()")

    def test_a_rule_without_figures_or_out_of_force_does_not_look_usable(self, site):
        assert site["index.html"].xpath("//h2[.='No figures on record']/following::a[@href='regimes/mx.html']")
        assert not site["regimes/mx.html"].xpath("//figure | //main//a[contains(@href, 'calculator')]")
        assert "No edition on record is in force" in site["regimes/test.html"].text_content()

    def test_old_sources_do_not_look_current(self, site):
        assert "old or undated" in site["index.html"].xpath("//tr[th/a='Zambia']")[0].text_content()
        assert "in force on" not in site["regimes/zm.html"].text_content()
        assert f"in force on {DAY}" in site["regimes/fcc.html"].text_content()

    def test_only_the_calculator_has_a_script_and_data_stays_text(self, site):
        assert [path for path, page in site.items() for _ in page.iter("script", "b")] == ["calculator.html"]
        assert site["regimes/test.html"].findtext(".//h1") == HOSTILE

    def test_each_edition_is_offered_as_json_with_the_version(self, site, files, catalog):
        index = json.loads(files["data/index.json"])
        assert len(index["editions"]) == sum(len(catalog.editions(regime)) for regime in catalog.regimes)
        for listed in index["editions"]:
            edition = json.loads(files[f"data/{listed['path']}"])
            assert (edition["revision"], edition["data_version"]) == (listed["revision"], index["data_version"])
        [public] = (t for t in json.loads(files["data/fcc/2020.json"])["tables"] if t["tier"] == "public")
        assert public["bands"][3] == {"mhz": [300, 1500], "s": "f/1500", "minutes": 30}  # 47 CFR 1.1310, Table 1
        assert index["data_version"] in site["index.html"].xpath("//code/text()")
        assert index["data_version"] != data_version(rflimits.load_catalog())  # this catalog has one more edition
        assert "../data/fcc/2020.json" in site["regimes/fcc.html"].xpath("//a/@href")

    def test_the_database_answers_sql_and_the_command(self, cli, tmp_path, files):
        (tmp_path / "limits.sqlite").write_bytes(files["data/limits.sqlite"])
        connection = sqlite3.connect(tmp_path / "limits.sqlite")
        [(version,)] = connection.execute("SELECT data_version FROM download")
        revisions = {revision for (revision,) in connection.execute("SELECT hash FROM current_revision")}
        connection.close()
        index = json.loads(files["data/index.json"])
        assert version == index["data_version"]
        assert revisions == {listed["revision"] for listed in index["editions"] if listed["regime"] != "test"}
        answer = cli("limits 900 -r fcc --tier public --db limits.sqlite --format json").json
        assert (answer["limits"][0]["s_w_m2"], answer["warnings"]) == (pytest.approx(6), [])

    def test_a_product_rule_without_tables_has_a_page_without_a_chart(self, site):
        page = site["regimes/jp-devices.html"]
        assert (page.xpath("//svg[@role='img']"), "W/kg" in page.text_content()) == ([], True)

    def test_links_are_relative_and_lead_somewhere(self, site, files):
        known = {*site, *files, *(f"static/{path.name}" for path in (ROOT / "web" / "static").iterdir())}
        targets = {
            posixpath.normpath(posixpath.join(posixpath.dirname(path), link.partition("#")[0]))
            for path, page in site.items()
            for element, _, link, _ in page.iterlinks()
            if not link.startswith("#") and not (element.tag == "a" and link.startswith("https:"))
        }
        assert targets - known == set()


def test_a_chart_is_logarithmic_and_leaves_a_gap_where_there_is_no_limit():
    points = [(1, 1), (10, 10), (20, float("nan")), (50, 100), (100, 100)]
    drawn = lxml.html.fromstring(
        html(chart("", Axis("x", 1, 100), Axis("y", 1, 100), [ChartLine("a", points)], Marks()))
    )
    first, second = drawn.xpath("//path[title]/@d")[0].split("M")[1:]
    (x0, y0), (x1, y1), _, (x2, y2) = (map(float, p) for p in re.findall(r"([\d.]+),([\d.]+)", f"{first} {second}"))
    assert (x1, y1) == pytest.approx(((x0 + x2) / 2, (y0 + y2) / 2), abs=0.1)
    assert (x0 < x2, y0 > y2) == (True, True)


def test_a_runtime_that_is_not_the_pinned_one_is_refused():
    with pytest.raises(rflimits.RflimitsError, match="not the pinned one"):
        pyodide_files(b"another package")


def test_a_folder_of_other_files_is_left_alone(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(rflimits.InputError, match="something other than this site"):
        build(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_without_npm_the_build_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(rflimits.RflimitsError, match=r"install Node\.js"):
        build(tmp_path / "site")


def test_a_broken_plugin_stops_the_build_rather_than_go_missing(tmp_path, install_plugin):
    install_plugin("broken", "raise ValueError('no')")
    with pytest.raises(rflimits.RflimitsError, match="'broken' failed to load"):
        build(tmp_path / "out")


def test_pages_are_not_built_from_limits_that_the_calculator_lacks(tmp_path, monkeypatch):
    monkeypatch.setenv("RFLIMITS_DB", str(tmp_path / "limits.db"))
    with pytest.raises(rflimits.InputError, match="unset RFLIMITS_DB"):
        build(tmp_path / "out")
