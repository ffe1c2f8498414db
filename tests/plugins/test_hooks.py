"""Plugins from outside: the hooks, failures and clashes."""

import math
import re

import pytest

import rflimits
from rflimits.plugins.hooks import Hooks
from support import ROOT, limit_file

GUIDE = (ROOT / "docs" / "plugins.md").read_text("utf-8")
RADIO = "--frequency 2450 --power 1W --gain 0dBi --distance 1m"
HEAD = "import math, rflimits\nfrom rflimits import *\n"


def hook(name, expression):
    return f"{HEAD}@hookimpl\ndef rflimits_{name}():\n    return {expression}\n"


@pytest.fixture
def guide_plugin(install_plugin):
    """The plugin of docs/plugins.md, put together from the page's own code."""
    site = install_plugin("rflimits_atlantis", "\n".join(re.findall(r"```python\n(.*?)```", GUIDE, re.DOTALL)))
    (site / "atlantis.toml").write_text(re.findall(r"```toml\n(format.*?)```", GUIDE, re.DOTALL)[0], encoding="utf-8")


def test_the_guide_shows_every_hook():
    assert set(re.findall(r"def (rflimits_\w+)", GUIDE)) == {
        name for name in vars(Hooks) if name.startswith("rflimits_")
    }


def test_the_guides_limit_file_and_formula(cli, guide_plugin):
    [limit] = cli("limits 500-2000 -r atlantis --tier public --format json").json["limits"]
    assert (limit["frequency_mhz"], limit["s_w_m2"]) == (pytest.approx(1000, rel=1e-5), pytest.approx(5))
    assert cli("check --strict").status == 0


def test_the_guides_command(cli, guide_plugin):
    assert cli("wavelength 100") == (0, "2.998 m\n", "")


def test_the_guides_model(cli, guide_plugin):
    [result] = cli(f"evaluate {RADIO} -r fcc --model wall --format json").json["evaluations"][0]["transmitters"]
    assert (result["s_w_m2"], result["min_distance_m"]) == pytest.approx(
        (1 / (2 * math.pi), (1 / (20 * math.pi)) ** 0.5)
    )


def test_the_guides_exemption(cli, guide_plugin):
    statuses = [
        cli(f"evaluate --frequency 900 --power '{mw} mW EIRP' --distance 5mm -r atlantis").status for mw in (10, 11)
    ]
    assert statuses == [0, 3]
    assert "atlantis-low-power" not in cli(f"exempt {RADIO} -r fcc").text


def test_the_guides_selector(cli, guide_plugin, tmp_path):
    for rows, limit_w_m2 in ((1, 2), (2, 1)):
        (tmp_path / "site.csv").write_text("frequency,power\n" + "900,1 W EIRP\n" * rows)
        answer = cli("evaluate site.csv -r atlantis --tier sensitive --format json").json
        assert answer["evaluations"][0]["transmitters"][0]["limit_w_m2"] == limit_w_m2


def test_the_guides_reader(cli, guide_plugin, tmp_path):
    (tmp_path / "a.log").write_text("ATLANTIS\nFrequency (MHz)~EIRP (W)\n900~2\n")
    [evaluation] = cli("evaluate a.log --distance 1m -r fcc --format json").json["evaluations"]
    assert evaluation["ratio"] == pytest.approx(2 / (4 * math.pi) / 6)


def test_plugins_list_shows_who_provides_what(cli, guide_plugin):
    plugins = {plugin["name"]: plugin for plugin in cli("plugins list --format json").json["plugins"]}
    assert [plugins["rflimits_atlantis"][key] for key in ("editions", "formulas", "models")] == [
        ["atlantis@2026"],
        ["dip"],
        ["wall"],
    ]
    assert "fcc@2020" in plugins["rflimits_data"]["editions"]


def test_a_narrow_notch_is_found_in_ranges_and_arrays(install_plugin, tmp_path):
    import rflimits

    install_plugin("notch", hook("formulas", "{'notch': lambda f: 10 - 9 * math.exp(-(((f - 2437.3) / 2) ** 2))}"))
    catalog = rflimits.load_catalog(limits=limit_file(tmp_path, "{ mhz = [100, 6000], s = 'notch(f)' }"))
    [limit] = rflimits.limits("100-6000", "test", catalog=catalog).limits
    assert (limit.frequency_mhz, limit.s_w_m2) == pytest.approx((2437.3, 1))
    batch = rflimits.evaluate_batch(
        frequency_mhz=[900, 2437.3, 7000], eirp_w=1, distance_m=1, regime="test", catalog=catalog
    )
    assert batch.limit_w_m2.tolist() == pytest.approx([10, 1, math.nan], nan_ok=True)


@pytest.mark.parametrize(
    "source",
    [
        "import no_such_module",
        "print('noise')\nraise SystemExit(0)",
        "def broken(:",
        hook("limit_files", "1 / 0"),
        hook("limit_files", "['no-such-file.toml']"),
        hook("limit_file", "[]"),
        hook("exemptions", "['not a rule']"),
    ],
)
def test_a_broken_plugin_is_named_and_the_rest_works(cli, install_plugin, source):
    install_plugin("broken", source)
    outcome = cli(f"evaluate {RADIO} -r fcc --format json")
    assert (outcome.status, outcome.json["verdict"]) == (0, "pass")
    assert "'broken'" in outcome.json["evaluations"][0]["warnings"][-1]["message"]
    assert "'broken'" in outcome.err
    assert "broken failed" in cli("plugins list").text
    assert cli("--help").status == 0


def test_a_question_that_needed_a_broken_plugin_is_not_answered(cli, install_plugin, tmp_path):
    install_plugin("broken", "import no_such_module")
    (tmp_path / "own").mkdir()
    limit_file(tmp_path / "own", tail='[[exemption]]\nname = "lost"\ncitation = "x"\nevidence = "primary"')
    for command in (
        f"evaluate {RADIO} -r lost",
        f"evaluate {RADIO} --model lost",
        f"exempt {RADIO} -r test --limits own",
    ):
        outcome = cli(command)
        assert (outcome.status, outcome.out, "'broken'" in outcome.err) == (2, "", True)


def test_a_plugins_unusable_regime_does_not_pass_under_all(cli, install_plugin, tmp_path):
    install_plugin("half", hook("limit_files", repr([str(limit_file(tmp_path, "{ mhz = [1, 9000], s = 'lost(f)' }"))])))
    outcome = cli("evaluate --frequency 2450 --power '1 mW EIRP' --distance 9m -r all --on 2026-12-20")
    assert (outcome.status, "test could not be read" in outcome.text) == (3, True)
    assert (cli("limits 900 -r test").status, cli("limits 900 -r canada").status, cli("regimes").status) == (2, 0, 0)


def test_a_rule_that_raises_exempts_nothing(cli, install_plugin):
    install_plugin(
        "raising", hook("exemptions", "[Exemption(name='oops', editions=('cn',), check=lambda t, c: 1 / 0)]")
    )
    near = "--frequency 900 --power '1 mW EIRP' --distance 5mm -r cn"
    outcome = cli(f"evaluate {near}")
    assert (outcome.status, "'oops' failed" in outcome.text, cli(f"exempt {near}").status) == (3, True, 2)


@pytest.mark.parametrize("density", ["1 / 0", "math.nan", "-1"])
def test_a_model_that_misbehaves_gives_no_verdict(cli, install_plugin, density):
    install_plugin(
        "odd", hook("field_models", f"[FieldModel(name='odd', citation='', density_w_m2=lambda t, f, d: {density})]")
    )
    outcome = cli(f"evaluate {RADIO} --model odd")
    assert (outcome.status, "the model 'odd'" in outcome.err) == (2, True)


@pytest.mark.parametrize("what", ["edition", "formula", "model"])
def test_two_providers_are_an_error_that_names_both(cli, install_plugin, tmp_path, what):
    path = limit_file(tmp_path, "{ mhz = [1, 9000], s = '%s' }" % ("twin(f)" if what == "formula" else "2"))
    source, options = {
        "edition": (hook("limit_files", repr([str(path)])), "-r test"),
        "formula": (hook("formulas", "{'twin': abs}"), f"-r test --limits '{path}'"),
        "model": (hook("field_models", "[FieldModel(name='twin', citation='', density_w_m2=max)]"), "--model twin"),
    }[what]
    for name in ("first", "second"):
        install_plugin(name, source)
    outcome = cli(f"evaluate {RADIO} {options}")
    assert (outcome.status, outcome.out) == (2, "")
    assert "'first'" in outcome.err
    assert "'second'" in outcome.err
    assert cli(f"evaluate {RADIO} -r fcc").status == 0
    assert "provided by first and second" in cli("plugins list").text


def test_a_local_file_does_not_silently_replace_an_installed_edition(cli, tmp_path):
    limit_file(tmp_path, regime="icnirp", edition="1998", effective="'1998'")
    for regime in ("icnirp@1998", "eu", "all"):
        outcome = cli(f"limits 900 -r {regime} --limits .")
        assert (outcome.status, "rflimits_data" in outcome.err, "icnirp-1998.toml" in outcome.err) == (2, True, True)


@pytest.mark.parametrize("name", ["../up", "Caps", "all", "fcc", "data", "taken"])
def test_plugins_new_refuses_unusable_names(cli, tmp_path, name):
    (tmp_path / "taken").mkdir()
    assert cli("plugins new", name).status == 2
    assert [path.name for path in tmp_path.rglob("*")] == ["taken"]


def rule(answer, editions='("fcc",)'):
    return hook("exemptions", f"[Exemption(name='mine', editions={editions}, check=lambda t, c: {answer})]")


NEAR = "--frequency 2450 --power 1W --gain 0dBi --distance 5mm -r fcc --format json"


@pytest.mark.parametrize(
    "answer", ["Route(exempt='no', reason='')", "True", "Route(exempt=True, reason='', ratio=math.nan)", "exit()"]
)
def test_a_rule_with_a_wrong_answer_is_at_fault_and_exempts_nothing(cli, install_plugin, answer):
    install_plugin("wrong", rule(answer))
    outcome = cli("evaluate", NEAR)
    [evaluation] = outcome.json["evaluations"]
    assert (evaluation["verdict"], evaluation["exempt"]) == ("inconclusive", False)
    assert any("rule 'mine' failed" in warning["message"] for warning in evaluation["warnings"])
    assert outcome.err.count("Traceback") == 1  # RFLIMITS_DEBUG is set


def test_a_rule_may_print_and_may_name_one_edition_without_a_comma(cli, install_plugin):
    install_plugin("loud", rule("print('hello') or Route(exempt=True, reason='')", "('fcc@2020')"))
    outcome = cli("evaluate", NEAR)
    assert (outcome.json["verdict"], "hello" in outcome.err) == ("exempt", True)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (rule("None", "('fcc@2021',)"), "unknown edition 'fcc@2021'"),
        (rule("None").replace("@rflimits.hookimpl", "").replace("@hookimpl", ""), "lacks its marker"),
    ],
)
def test_a_rule_that_would_never_run_is_named(cli, install_plugin, source, words):
    install_plugin("idle", source)
    assert words in cli("evaluate", NEAR).text
    assert words in cli("plugins list").text


def test_a_rule_without_an_array_form_also_serves_arrays(install_plugin):
    install_plugin("plain", rule("Route(exempt=t.eirp_w < 2, reason='')"))
    rows = rflimits.evaluate_batch(frequency_mhz=2450, eirp_w=[1, 3], distance_m=0.005, catalog=rflimits.load_catalog())
    assert rows.verdict.tolist() == ["exempt", "inconclusive"]
