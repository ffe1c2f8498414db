"""A lab's record that it compared an edition with the rule's text."""

import re

import pytest

import rflimits
from confirming import STATEMENT, record_file, warnings_of
from report_text import text_of
from rflimits.catalog.confirmations import confirmation_of, fingerprints
from support import DATA, DAY, EXAMPLES, ROOT, codes, device, judge

ISED = "ised@issue-6"
FAR = f"evaluate --frequency 2440 --power 5W --gain 0dBi --distance 1m --on {DAY} --format json"
NEAR = f"--frequency 2440 --power 1mW --gain 0dBi --distance 5mm -r ised --on {DAY} --format json"
SAMPLE = DATA / "format-3"
SAMPLE_TEXT = (SAMPLE / "limits.toml").read_text("utf-8")


def test_the_statement_stands_in_place_of_the_warning_and_no_evidence_changes(cli, tmp_path):
    before = cli(FAR, "-r ised")
    after = cli(FAR, "-r ised --limits", record_file(tmp_path, ISED, "public whole-body"))
    assert "unverified" in warnings_of(before)
    assert "unverified" not in warnings_of(after)
    assert warnings_of(after)["confirmed"].startswith(f"{STATEMENT}: RSS-102 Issue 6, Table")
    [old], [new] = before.json["evaluations"], after.json["evaluations"]
    assert (new["revision"], new["verdict"], new["transmitters"]) == (old["revision"], "pass", old["transmitters"])


@pytest.mark.parametrize(
    "command",
    [
        f"{FAR} -r ised --tier occupational",
        f"evaluate {NEAR}",
        f"exempt {NEAR}",
        "limits 28GHz -r ised --tier public --format json",  # the local table applies there too
    ],
)
def test_a_record_covers_only_what_it_names(cli, tmp_path, command):
    assert "unverified" in warnings_of(cli(command, "--limits", record_file(tmp_path, ISED, "public whole-body")))
    found = warnings_of(cli(command, "--limits", record_file(tmp_path, ISED)))
    assert ("unverified" in found, found["confirmed"].startswith(STATEMENT)) == (False, True)


@pytest.mark.parametrize(("command", "file"), [("site", "sites/roof.toml"), ("survey", "surveys/street.csv")])
def test_sites_and_surveys_carry_it(cli, tmp_path, command, file):
    found = warnings_of(cli(command, EXAMPLES / file, "-r ised --format json --limits", record_file(tmp_path, ISED)))
    assert ("RSS-102" in found.get("unverified", ""), STATEMENT in found["confirmed"]) == (False, True)


def test_a_record_does_not_pass_to_an_edition_that_adopts_the_table(cli, tmp_path):
    found = warnings_of(cli(FAR, "-r ised --limits", record_file(tmp_path, "ised@issue-5")))
    assert ("unverified" in found, "confirmed" in found) == (True, False)


def test_the_rule_for_adding_sources_needs_a_line_of_its_own(tmp_path):
    def warnings(*parts):
        limits = [SAMPLE / "limits.toml", record_file(tmp_path, "third@1", *parts, limits=SAMPLE / "limits.toml")]
        radios = [{"name": name, "frequency": 900, "power": "1 W EIRP", "distance": "1 m"} for name in "ab"]
        together = device(*radios, simultaneous=(("a", "b"),))
        catalog = rflimits.load_catalog(limits=limits)
        return rflimits.evaluate(together, "third", on=DAY, catalog=catalog).evaluations[0].warnings

    [unverified] = [notice.message for notice in warnings("public whole-body") if notice.code == "unverified"]
    assert ("for adding sources" in unverified, "table 1" in unverified) == (True, False)
    assert "unverified" not in [notice.code for notice in warnings("public whole-body", "summation")]


def sample_with(tmp_path, text):
    (tmp_path / "limits.toml").write_text(text, "utf-8")
    return rflimits.load_catalog(limits=[tmp_path / "limits.toml", SAMPLE / "confirmations.toml"])


def lapsed_parts(catalog):
    edition = catalog.exact("third@1")
    return [name for name, _ in edition.confirmations[0].figures if not confirmation_of(edition, name)]


def test_the_frozen_record_still_confirms_every_part(cli):
    catalog = rflimits.load_catalog(limits=[SAMPLE / "limits.toml", SAMPLE / "confirmations.toml"])
    assert (lapsed_parts(catalog), len(fingerprints(catalog.exact("third@1")))) == ([], 5)
    assert cli("check --strict", SAMPLE).status == 0


def test_changing_any_figure_lapses_exactly_one_part(tmp_path):
    start = SAMPLE_TEXT.index("[[table]]")
    changed = 0
    for number in re.compile(r"(?<![\w.-])[0-9.]+(?![\w.])").finditer(SAMPLE_TEXT, start):
        line = SAMPLE_TEXT[SAMPLE_TEXT.rindex("\n", 0, number.start()) :]
        if not line.startswith("\ncitation"):
            lower = f"{SAMPLE_TEXT[: number.start()]}{float(number[0]) * 0.999:g}{SAMPLE_TEXT[number.end() :]}"
            try:
                assert len(lapsed_parts(sample_with(tmp_path, lower))) == 1, line[:80]
                changed += 1
            except rflimits.InputError as error:
                assert "overlap" in str(error)
    assert changed > 20


@pytest.mark.parametrize(
    ("old", "new", "lapsed"),
    [
        ('s_unit = "W/m2"', 's_unit = "mW/cm2"', ["public whole-body"]),
        ('edges = "upper"', 'edges = "lower"', ["public whole-body"]),
        (', excludes = "high"', "", ["public whole-body"]),
        ('edges = "upper"', 'edges = "upper"\nsum = "field"', ["summation"]),
        ("w_m2 = 20", "w_m2 = 20\nabsorbed = true", ["public power-density"]),
        ('evidence = "unverified"', 'evidence = "secondary"\nnote = "Reworded."', []),
        ("Third rule", "The same rule", []),
        ("checked = 2026-12-20", 'checked = 2026-12-22\nnote = "New."', []),
        ("s = 2,", 's = "2.0", note = "A note.",', []),
        ('s = "f/200"', 's = "0.005 * f"', []),
        ("threshold_mw = 1 }", 'threshold_mw = 1.0 }\ntitle = "Title"\nmethod = "A sentence."', []),
    ],
)
def test_meaning_lapses_a_record_and_wording_does_not(tmp_path, old, new, lapsed):
    assert old in SAMPLE_TEXT
    assert lapsed_parts(sample_with(tmp_path, SAMPLE_TEXT.replace(old, new))) == lapsed


def test_a_lapse_is_said_until_the_new_figures_are_confirmed(cli, tmp_path):
    catalog = sample_with(tmp_path, SAMPLE_TEXT.replace("e = 28", "e = 27"))
    evaluation = judge({"frequency": 900, "power": "1 W EIRP", "distance": "1 m"}, regime="third", catalog=catalog)
    assert {"unverified", "confirmation-lapsed", "confirmed"} & {*codes(evaluation)} == {
        "unverified",
        "confirmation-lapsed",
    }
    files = ("limits.toml --limits", SAMPLE / "confirmations.toml")
    shown = cli("evaluate --frequency 900 --power 1W --gain 0dBi --distance 1m -r third --limits", *files).text
    assert "on 2026-12-21 has lapsed for public whole-body: the figures have changed" in shown
    checked = cli("check --strict limits.toml", SAMPLE / "confirmations.toml")
    assert (checked.status, fingerprints(catalog.exact("third@1"))["public whole-body"] in checked.text) == (1, True)
    renewed = record_file(tmp_path, "third@1", "public whole-body", limits=tmp_path / "limits.toml")
    assert warnings_of(cli(FAR, "-r third --limits", *files, "--limits", renewed)).keys() & {
        "unverified",
        "confirmation-lapsed",
        "confirmed",
    } == {"confirmed"}


def test_a_correction_to_an_adopted_table_lapses_the_adopters_record(cli, tmp_path):
    corrected = (ROOT / "data/limits/ised/issue-5.toml").read_text("utf-8").replace("e = 22.06", "e = 22.05")
    (tmp_path / "corrected.toml").write_text(corrected, "utf-8")
    checked = cli("check --strict corrected.toml", record_file(tmp_path, ISED))
    assert (checked.status, re.findall("'([^']*)' has lapsed", checked.text)) == (1, ["public whole-body"])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('by = "Example Lab"', 'by = " "', "the key 'by' is missing or empty"),
        ("date = 2026-12-21", 'date = "yesterday"', "date: expected a date"),
        ("document =", "documents =", "Did you mean 'document'?"),
        (ISED, "ised", "write regime@edition"),
        (ISED, "ised@issue-9", "unknown edition"),
        (ISED, "canada@issue-6", "write 'ised@issue-6'"),
        ('body" = "', 'body" = "x', "is no fingerprint"),
        ("[[confirmation]]", "[confirmation]", "each headed [[confirmation]]"),
        ("[[confirmation]]", 'regime = "mine"\n[[confirmation]]', "a file of its own"),
    ],
)
def test_a_faulty_record_is_refused_with_its_file_and_the_fix(cli, tmp_path, old, new, message):
    path = record_file(tmp_path, ISED, "public whole-body")
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    for command in ("check", "limits 900 -r ised --limits", "db import --db lab.db"):
        outcome = cli(command, "record.toml")
        assert (outcome.status, message in outcome.text, "record.toml" in outcome.text) == (2, True, True), command
    assert not (tmp_path / "lab.db").exists()


def test_check_warns_of_an_unknown_part_and_a_future_date(cli, tmp_path):
    path = record_file(tmp_path, ISED, "public whole-body", date="2999-01-01")
    path.write_text(path.read_text("utf-8").replace("whole-body", "wholebody"), "utf-8")
    outcome = cli("check --strict", path)
    assert (outcome.status, "Did you mean 'public whole-body'?" in outcome.text) == (1, True)
    assert "2999-01-01 has not come yet" in outcome.text


def test_a_plugin_can_ship_a_record(cli, tmp_path, install_plugin):
    path = record_file(tmp_path, ISED)
    source = f"import rflimits\n@rflimits.hookimpl\ndef rflimits_limit_files():\n    return [{str(path)!r}]\n"
    install_plugin("our_lab", source)
    assert warnings_of(cli(FAR, "-r ised")).keys() & {"confirmed", "unverified", "plugin-failed"} == {"confirmed"}
    assert "unusable" not in cli("plugins list --format json").out


@pytest.mark.slow
@pytest.mark.parametrize("file", ["ble-tag.toml", "access-point.toml"])
def test_a_confirmed_exhibit_carries_the_statement_and_nothing_unverified(cli, tmp_path, file):
    cli("report -r ised -o plain.html", EXAMPLES / file)
    cli("report -r ised -o confirmed.html --limits", record_file(tmp_path, ISED), EXAMPLES / file)
    plain, confirmed = (text_of(tmp_path / f"{name}.html") for name in ("plain", "confirmed"))
    assert [bool(re.search("(?i)unverified|not (been )?verified", text)) for text in (plain, confirmed)] == [
        True,
        False,
    ]
    assert "Stated by the laboratory" in confirmed
    assert "compared by Example Lab on 2026-12-21 with The printed rule" in confirmed


@pytest.mark.parametrize("detail", ["", "--detail"])
@pytest.mark.parametrize("command", [FAR, f"evaluate {NEAR}", f"exempt {NEAR}"])
def test_a_confirmed_answer_says_so_and_never_unverified(cli, tmp_path, command, detail):
    text = cli(
        command.removesuffix("--format json"),
        "-r ised" * (command == FAR),
        detail,
        "--limits",
        record_file(tmp_path, ISED),
    ).text
    assert ("Example Lab" in text, "unverified" in text.lower(), "Not compared" in text) == (True, False, False)


def test_show_prints_what_is_to_be_compared_by_eye_and_who_did(cli, tmp_path):
    text = cli("show ised@issue-5 --limits", record_file(tmp_path, "ised@issue-5", "ised-sar")).text
    assert "ised-sar: compared by Example Lab" in text
    assert ("2450 4 7 15 30 52 83 123 173 235 309" in text, "limb_factor = 2.5" in text) == (True, True)
