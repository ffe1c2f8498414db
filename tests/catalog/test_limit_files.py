"""Limit files that users write: formulas, `check` and `--limits`."""

import pytest

import rflimits
from rflimits import Formula, InputError
from support import DAY, EXAMPLES, ROOT, limit_file

FCC = (ROOT / "data/limits/fcc/2020.toml").read_text("utf-8")


@pytest.mark.parametrize(
    ("cell", "at_4", "law"),
    [
        ("180/f^2", 11.25, (180, -2)),
        ("3*sqrt(f)", 6, (3, 0.5)),
        ("2/(f/16)**0.5", 4, (8, -0.5)),
        ("2^3^0.5*f^-1", 2 ** (3**0.5) / 4, (2 ** (3**0.5), -1)),
        ("f + 2*f", 12, (3, 1)),
        ("10 - f^2/8", 8, None),
        ("max(1, log10(25*f))", 2, None),
        (1e-3, 0.001, (0.001, 0)),
    ],
)
def test_formulas(cell, at_4, law):
    formula = Formula(cell)
    assert (formula(4.0), formula.law) == (pytest.approx(at_4), law and pytest.approx(law))


@pytest.mark.parametrize(
    "cell",
    ["f.real", "__import__('os')", "open(f)", "x", "9^9^9", "f^1000", "(f^9)^9", "1/0", "f if f else 1", "[f]", "f # 2",
     "1e999", "True", "f//2", "(-8)^0.5", "0x10", "1_0", "2j", "", "f,f", "(" * 95 + "f", "1+" * 200 + "1", "ｆ", "2f"],
)  # fmt: skip
def test_a_cell_is_arithmetic_and_nothing_else(cell):
    with pytest.raises(InputError):
        Formula(cell)


@pytest.mark.parametrize(
    ("typed", "slip", "words"),
    [
        ('"180/f^2"', '"180/f"', "table 1 (public whole-body): band 1.34–30 MHz: s = 180/f and e = 824/f disagree"),
        ('"f/1500"', '"f/150"', "band 300–1500 MHz: s: steps from 0.2 (0.2) to 2 (f/150) at 300 MHz"),
        ('"4.89/f"', '"16.3/f"', "table 2 (occupational whole-body): band 3–30 MHz"),
    ],
)
def test_check_flags_typing_slips(cli, tmp_path, typed, slip, words):
    (tmp_path / "fcc.toml").write_text(FCC.replace(typed, slip), encoding="utf-8")
    outcome = cli("check fcc.toml")
    assert (outcome.status, cli("check fcc.toml --strict").status) == (0, 1)
    assert words in outcome.text
    assert "fcc.toml" in outcome.text


def test_a_note_acknowledges_a_warning(cli, tmp_path):
    bands = "{{ mhz = [1, 10], s = 1 }}, {{ mhz = [10, 20], s = 5{} }}"
    assert cli("check --strict", limit_file(tmp_path, bands.format(""))).status == 1
    assert cli("check --strict", limit_file(tmp_path, bands.format(', note = "As printed."'))).status == 0


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"bands": "{ mhz = [1, 10], s = 1 }, { mhz = [20, 30], s = 1 }"}, "band 20–30 MHz: mhz: a gap at 10–20 MHz"),
        ({"bands": "{ mhz = [1, 10], s = 1 }, { mhz = [5, 30], s = 1 }"}, "1–10 MHz and 5–30 MHz overlap"),
        (
            {"bands": "{ mhz = [1, 10], s = 1, minute = 6 }"},
            "band 1 ([1, 10] MHz): unknown key 'minute'. Did you mean 'minutes'?",
        ),
        ({"bands": "{ mhz = [10, 1], s = 1 }"}, "mhz: expected [low, high]"),
        ({"bands": "{ mhz = [1, 10], minutes = 6 }"}, "sets no limit"),
        ({"bands": "{ mhz = [1, 10], s = 0 }"}, "s: '0' is not finite and positive"),
        ({"bands": "{ mhz = [1, 10], s = nan }"}, "s: 'nan'"),
        ({"bands": "{ mhz = [1, 10], s = '5 - f' }"}, "not finite and positive at 10 MHz"),
        ({"bands": "{ mhz = [1, 10], s = '(f - 5)^2 - 0.01' }"}, "band 1–10 MHz: s: '(f - 5)^2 - 0.01' is not finite"),
        ({"bands": "{ mhz = [1, 10], s = '1/(f - 5)^2' }"}, "not finite and positive"),
        ({"bands": "{ mhz = [1, 1000], s = 'f^f' }"}, "not finite and positive"),
        ({"bands": "{ mhz = [1, 10], s = 'wiggle(f)' }"}, "no plugin provides the formula 'wiggle'"),
        ({"head": "ends = 2019-01-01"}, "ends: 2019-01-01 is before effective"),
        ({"head": "no_figures = true"}, "no_figures: the file has limits"),
        ({"head": "as_of = 2017"}, "as_of: write 2024-12-15"),
        ({"table": "selector = 'x'"}, "selector: needs case"),
        (
            {"tail": '[[referral]]\nscope = "devices"\nto = "eu"\ncitation = "x"\nevidence = "primary"'},
            "give the edition a scope that leaves it out",
        ),
        ({"head": "colour = 1"}, "unknown key 'colour'"),
        ({"effective": "'soon'"}, "effective: write 2024-12-15"),
        ({"regime": "fcc", "effective": "2020-06-01"}, "clashes with fcc@2020"),
        ({"regime": "fcc", "effective": "2010-01-01", "head": "ends = 2022-01-01"}, "into fcc@2020"),
        ({"tail": '[[adopt]]\nedition = "test@1"\ncitation = "x"'}, "break the circle"),
        ({"tail": '[[adopt]]\nedition = "icnirp@1997"\ncitation = "x"'}, "Did you mean 'icnirp@1998'"),
        (
            {"tail": '[[exemption]]\nname = "none"\ncitation = "x"\nevidence = "primary"'},
            "no plugin provides the exemption",
        ),
    ],
)
def test_check_names_each_error(cli, tmp_path, parts, words):
    path = limit_file(tmp_path, **parts)
    outcome = cli("check --format json", path)
    assert outcome.status == 2
    assert any(words in fault["message"] and fault["file"] == str(path) for fault in outcome.json["findings"])


@pytest.mark.parametrize("key", ["citation", "evidence", "s_unit"])
def test_keys_that_may_not_be_left_out(cli, tmp_path, key):
    path = limit_file(tmp_path)
    path.write_text(path.read_text().replace(f"{key} =", "# "))
    for outcome in (cli("check", path), cli("limits 900 -r fcc --limits", tmp_path)):
        assert outcome.status == 2
        assert f"table 1 (public whole-body): the key '{key}' is missing" in outcome.text


def test_a_format_in_quotes_is_no_reason_to_upgrade(cli, tmp_path):
    path = limit_file(tmp_path)
    path.write_text(path.read_text().replace("format = 1", 'format = "1"'))
    assert "without quotes" in cli("check", path).text


def test_a_new_regime_is_one_file(cli):
    outcome = cli("limits 900 -r company --format json --limits", EXAMPLES / "limits")
    [limit] = outcome.json["limits"]
    assert (limit["s_w_m2"], limit["e_v_m"], limit["averaging_min"]) == pytest.approx((2.25, 41.25 * 0.5**0.5, 6))


def test_a_local_file_can_be_a_newer_edition(tmp_path):
    limit_file(tmp_path, regime="fcc", edition="draft", effective="2030-01-01")
    catalog = rflimits.load_catalog(limits=tmp_path)
    assert [rflimits.edition("us", on=on, catalog=catalog).edition for on in (DAY, "2030-01-01")] == ["2020", "draft"]


@pytest.mark.parametrize("edition", ["2020", "ours"])
def test_a_local_file_can_supply_figures_that_are_not_on_record(cli, tmp_path, edition):
    path = limit_file(tmp_path, regime="mx", edition=edition, effective="2019-01-01")
    assert [x["s_w_m2"] for x in cli("limits 900 -r mexico --format json --limits", path).json["limits"]] == [2]
    assert cli("check --strict", path).status == 0


def test_a_gap_in_a_local_file_is_not_a_pass(cli, tmp_path):
    limit_file(tmp_path, "{ mhz = [100, 900], s = 2 }, { mhz = [910, 2000], s = 2 }")
    assert cli("evaluate --frequency 800-1000 --power '1 mW EIRP' --distance 1m -r test --limits .").status == 3


def test_layout_does_not_change_a_revision(tmp_path):
    def revision(bands):
        return rflimits.edition("test", catalog=rflimits.load_catalog(limits=limit_file(tmp_path, bands))).revision

    assert (
        revision("{ mhz = [1, 9], s = 2 }")
        == revision("\n# so\n{s=2.0, mhz=[1.0, 9]},\n")
        != revision("{ mhz = [1, 9], s = 3 }")
    )


@pytest.mark.parametrize(
    ("regime", "edition", "effective"), [("sg", "undated", "2020-01-01"), ("pe", "mine", "1999-01-01")]
)
def test_a_regime_written_before_it_was_shipped_still_answers(tmp_path, regime, edition, effective):
    limit_file(tmp_path, "{ mhz = [1, 9000], s = 0.5 }", regime=regime, edition=edition, effective=effective)
    catalog = rflimits.load_catalog(limits=tmp_path)
    assert [limit.s_w_m2 for limit in rflimits.limits(900, regime, on=DAY, catalog=catalog).limits] == [0.5]


def test_shared_responsibility_and_method_belong_to_the_editions_that_state_them():
    catalog = rflimits.load_catalog()
    fcc, eu = catalog.exact("fcc@2020"), catalog.exact("eu@1999")
    assert fcc.shared_responsibility == (0.05, "47 CFR 1.1307(b)(5)", "primary")
    assert (fcc.method.citation, fcc.method.far_field) == ("OET Bulletin 65", "equations 4 to 7")
    assert (eu.shared_responsibility, eu.method) == (None, None)


def test_a_share_typed_as_a_percentage_is_refused(cli, tmp_path):
    (tmp_path / "fcc.toml").write_text(FCC.replace("share = 0.05", "share = 5"), encoding="utf-8")
    outcome = cli("check fcc.toml")
    assert outcome.status == 2
    assert "shared_responsibility: share: must be under 1, not 5; write 0.05 for 5 %" in outcome.text


def test_show_and_diff_know_shared_responsibility_and_method(cli, tmp_path):
    mine = FCC.replace('"2020"', '"2030"').replace("share = 0.05", "share = 0.01").replace('Bulletin 65"\n', 'B"\n')
    (tmp_path / "fcc.toml").write_text(mine, encoding="utf-8")
    assert cli("show fcc@2030 --limits fcc.toml --format json").json["shared_responsibility"]["share"] == 0.01
    other = cli("diff fcc@2020 fcc@2030 --limits fcc.toml --format json").json["other"]
    assert other == ["shared responsibility", "the prediction method"]


def test_show_prints_the_sections_that_decide_no_verdict(cli):
    text = cli("show fcc").text
    for words in ("OET Bulletin 65, equations 4 to 7", "above 5 % of its limit", "1.1307(b)(5)", "97.13(c)"):
        assert words in text


def test_diff_notices_another_averaging_time_for_whole_body_sar(cli, tmp_path):
    sar = '[[sar]]\ntier = "public"\ncitation = "Test"\nevidence = "primary"\nwhole_body_w_kg = 0.08\nminutes = 6\n'
    limit_file(tmp_path, regime="one", tail=sar)
    limit_file(tmp_path, regime="two", tail=f"{sar}whole_body_minutes = 30")
    assert "Also different: SAR limits." in cli("diff one two --limits", tmp_path).text
