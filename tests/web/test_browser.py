"""The site in Chromium. The tests are in one file, so that they share one build, browser and started calculator."""

import html
import io
import re
import tomllib
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

pytestmark = pytest.mark.slow

CASES = tomllib.loads((Path(__file__).parent / "cases" / "agreement.toml").read_text("utf-8"))
DEVICES = {
    name: case for name, case in CASES.items() if "evaluate" in case["command"] and "[[" not in case.get("table", "")
}
PASSING = "frequency=146&power=10W&gain=0dBd&distance=2m&reflection=none&regime=fcc"
WIDE, NARROW = {"width": 1280, "height": 900}, {"width": 320, "height": 640}
PATIENCE_MS = 120_000
expect.set_options(timeout=PATIENCE_MS)


class Calculator:
    def __init__(self, page):
        self.page, self.requests, self.errors = page, [], []
        self.result, self.word = page.locator("#result"), page.locator("#result .banner .word")
        page.set_default_timeout(PATIENCE_MS)
        page.context.on("request", lambda request: self.requests.append(request.url))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))

    def follow(self, address):
        """As a link would, but without starting Python again."""
        script = """address => new Promise(done => {
            history.replaceState(null, "", "#-");
            addEventListener("hashchange", () => done(), { once: true });
            location.hash = address;
        })"""
        self.page.evaluate(script, address)
        return self.text()

    def text(self):
        expect(self.result).to_have_attribute("aria-busy", "false")
        return " ".join(self.result.inner_text().split())

    def field(self, key):
        return self.page.locator(f"[name='{key}']:visible")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    @property
    def entries(self):
        return dict(parse_qsl(self.page.evaluate("location.hash.slice(1)")))


@pytest.fixture(scope="module")
def started(browser, site_url):
    calculator = Calculator(browser.new_page(viewport=WIDE))
    calculator.page.goto(f"{site_url}calculator.html#{PASSING}")
    assert calculator.text().count("PASS")
    return calculator


@pytest.fixture
def calculator(started, site_url):
    """Whatever a test does, the page asks nothing of another site, sends nothing typed, and logs no error."""
    started.page.set_viewport_size(WIDE)
    started.page.emulate_media(color_scheme="light")
    yield started
    errors, started.errors[:] = started.errors[:], []
    assert errors == []
    assert any(url.endswith(".wasm") for url in started.requests)  # so the worker's requests are seen too
    own = rf"{re.escape(site_url)}[\w./-]+"
    assert [url for url in started.requests if not re.fullmatch(own, url)] == []


def address_of(case):
    return case["address"] + (f"&{urlencode({'table': case['table']})}" if "table" in case else "")


def words(markdown):
    text = re.sub(r"^(#+|-) |^\|[-:| ]+$|(?<!\\)\|", " ", markdown, flags=re.MULTILINE)
    text = re.sub(r"^\*\*(.*?)\*\*:", r"\1", text, flags=re.MULTILINE)
    return html.unescape(re.sub(r"\\(.)", r"\1", text)).split()


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_the_page_says_what_the_command_says(calculator, cli, tmp_path, case):
    for name in ("table.csv", "device.toml"):
        (tmp_path / name).write_text(case.get("table") or case.get("file", ""), "utf-8")
    outcome = cli(case["command"], "--format markdown")
    assert outcome.status != 2, outcome.err
    shown = calculator.follow(address_of(case))
    assert " ".join(calculator.result.locator(".view").all_inner_texts()).split() == words(outcome.out)
    assert [figure for figure in case.get("shows", ()) if figure not in shown] == []


@pytest.mark.parametrize("case", DEVICES.values(), ids=DEVICES)
def test_the_saved_file_gives_the_same_result(calculator, cli, tmp_path, case):
    def results(command):
        keys = ("regime", "edition", "tier", "verdict", "ratio", "min_distance_m")
        return [pytest.approx({key: e[key] for key in keys}) for e in cli(command, "--format json").json["evaluations"]]

    for name in ("table.csv", "device.toml"):
        (tmp_path / name).write_text(case.get("table") or case.get("file", ""), "utf-8")
    expected = results(case["command"])
    calculator.follow(address_of(case) + "&title=Saved")
    with calculator.page.expect_download() as download:
        calculator.button("Save device file").click()
    path = tmp_path / download.value.suggested_filename
    download.value.save_as(path)
    command = path.read_text("utf-8").splitlines()[0].removeprefix("# rflimits ")
    assert path.name in command
    assert [result.expected for result in results(command)] == expected


def test_every_example_gives_an_answer(calculator):
    addresses = calculator.page.locator(".examples a").evaluate_all("links => links.map(link => link.hash.slice(1))")
    assert addresses
    for address in addresses:
        calculator.follow(address)
        assert calculator.button("Print record").is_enabled(), address


def test_by_keyboard_the_verdict_and_the_address_follow(calculator):
    calculator.follow("")
    calculator.field("frequency").focus()
    for text in ("146", "100 W", "0 dBd", "2 m"):
        calculator.page.keyboard.type(text)
        calculator.page.keyboard.press("Tab")
    assert "FAIL" in calculator.text()
    assert calculator.entries == {"frequency": "146", "power": "100 W", "gain": "0 dBd", "distance": "2 m"}
    assert "FAIL" in calculator.page.locator("#glance").text_content()


def test_a_verdict_goes_at_once_and_an_overtaken_answer_never_shows(calculator):
    assert "PASS" in calculator.follow(PASSING)
    # 11 W passes too, and is already with the engine when 1100 W is typed.
    script = """() => new Promise(done => {
        const result = document.getElementById("result"), glance = document.getElementById("glance"), seen = [];
        const look = () => seen.push(result.innerText + glance.innerText);
        new MutationObserver((_, observer) => {
            look();
            if (result.ariaBusy === "false") observer.disconnect(), done(seen);
        }).observe(result, { childList: true, attributes: true });
        const power = document.querySelector("#transmitters [name=power]");
        for (power.value of ["11W", "1100W"]) {
            power.dispatchEvent(new Event("input", { bubbles: true }));
            look();
        }
    })"""
    *meanwhile, last = calculator.page.evaluate(script)
    assert ({text.strip() for text in meanwhile}, "FAIL" in last) == ({""}, True)


def test_an_error_stands_at_its_field_and_takes_the_verdict_away(calculator):
    calculator.follow(PASSING)
    calculator.field("power").fill("10")
    assert "PASS" not in calculator.text()
    expect(calculator.field("power")).to_have_accessible_description(re.compile("unit"))
    assert calculator.page.locator("[aria-invalid=true]:visible").evaluate_all("all => all.map(x => x.name)") == [
        "power"
    ]
    assert not calculator.button("Save device file").is_enabled()
    calculator.field("power").fill("10 W")
    assert "PASS" in calculator.text()
    assert calculator.field("power").get_attribute("aria-invalid") == "false"


@pytest.mark.parametrize(
    "extra", ["tuneup=20dB", "power=1kW", "set=power%3D1kW", "__proto__=1", "mode=table", "elements=1", "=1"]
)
def test_what_the_form_cannot_hold_blocks_the_verdict_until_it_is_removed(calculator, extra):
    assert "PASS" not in calculator.follow(f"{PASSING}&{extra}")
    calculator.page.locator(".stray").get_by_role("button").click()
    assert "PASS" in calculator.text()
    assert calculator.entries == dict(parse_qsl(PASSING))


def test_a_value_that_a_list_lacks_is_shown_and_judged(calculator):
    assert "48.96 %" in calculator.follow(PASSING.replace("none", "3"))  # 3 × 16.41 W / (4π × 4 m²), against 2
    assert calculator.field("reflection").input_value() == "3"


def test_a_doubt_leads_to_the_field_that_settles_it(calculator):
    calculator.follow(CASES["a pass that rests on no reflection is in doubt"]["address"])
    calculator.page.locator(".verdict").get_by_role("button", name="--reflection").first.click()
    expect(calculator.field("reflection")).to_be_focused()
    calculator.field("reflection").select_option("ground")
    expect(calculator.word).to_have_text("FAIL")
    calculator.follow(CASES["two transmitters that may be on at once are in doubt"]["address"])
    calculator.page.locator(".verdict").get_by_role("button", name="simultaneous").click()
    expect(calculator.field("simultaneous")).to_be_focused()


def test_transmitters_are_added_and_removed(calculator):
    calculator.follow(PASSING)
    calculator.button("Add a transmitter").click()
    assert "PASS" not in calculator.text()
    calculator.page.keyboard.type("440")
    calculator.field("power.2").fill("1 kW EIRP")
    assert "FAIL" in calculator.text()
    calculator.button("Remove transmitter 1").click()
    assert calculator.entries == {
        "frequency": "440",
        "power": "1 kW EIRP",
        "distance": "2m",
        "reflection": "none",
        "regime": "fcc",
    }


def test_regimes_are_chosen_by_ticking_and_each_tab_keeps_its_own_inputs(calculator):
    calculator.follow(PASSING)
    calculator.page.locator(".chips").get_by_label("eu").check()
    assert "European Union" in calculator.text()
    calculator.page.get_by_label("Look up limits").check()
    calculator.field("frequency").fill("900")
    assert "PASS" not in calculator.text()
    assert calculator.entries == {"frequency": "900", "regime": "fcc,eu"}
    assert calculator.result.locator(".legend li").all_inner_texts() == ["United States", "European Union"]
    calculator.page.get_by_label("Transmitters", exact=True).check()
    assert "PASS" in calculator.text()


@pytest.mark.parametrize("key", ["name", "title", "radio", "regime", "use", None])
def test_text_from_a_link_stays_text(calculator, key):
    hostile = '"><img src=x onerror=alert(1)></svg><b>bold'
    entries = {"frequency": "146", "power": "1W EIRP", "distance": "2m", key or hostile: hostile}
    calculator.follow(urlencode(entries))
    assert calculator.page.locator("main img, main b, main script").count() == 0
    assert hostile in calculator.result.text_content()
    assert calculator.entries == entries


def test_text_from_a_table_stays_text(calculator):
    hostile = "<i>x</i>&amp;"
    assert hostile in calculator.follow(urlencode({"table": f"Mode,Frequency (MHz),EIRP (W)\n{hostile},900,1"}))


def test_it_prints_as_a_record(calculator):
    calculator.follow(f"{PASSING}&title=Roof+dipole")
    sheets = PdfReader(io.BytesIO(calculator.page.pdf())).pages
    text = " ".join(" ".join(sheet.extract_text() for sheet in sheets).split())
    wanted = ["PASS", "Roof dipole", "Power 10W", "16.32", "47 CFR 1.1310", "model-transcribed", "calculator.html#"]
    assert [part for part in wanted if part not in text] == []
    assert [part for part in ("Copy link", "Add a transmitter") if part in text] == []
    assert len(sheets) <= 2


def test_a_phone_shows_the_verdict_beside_the_form_and_never_scrolls_sideways(calculator):
    calculator.page.set_viewport_size(NARROW)
    for case in ("a product is judged in every market", "a Wi-Fi module passes in the three default markets"):
        calculator.follow(CASES[case]["address"])
        assert calculator.page.evaluate("document.documentElement.scrollWidth") <= NARROW["width"]
    calculator.field("power").focus()
    calculator.page.locator("#glance").get_by_text("PASS").click()
    expect(calculator.word).to_be_in_viewport()


def test_it_follows_dark_mode(calculator):
    def brightness(part):
        return int(re.findall(r"\d+", calculator.page.evaluate(f"getComputedStyle(document.body).{part}"))[1])

    assert brightness("color") < 60 < 200 < brightness("backgroundColor")
    calculator.page.emulate_media(color_scheme="dark")
    assert brightness("backgroundColor") < 60 < 200 < brightness("color")


def test_every_control_has_a_label_of_its_own(calculator):
    calculator.follow(CASES["two transmitters at once add up"]["address"])
    script = "all => all.filter(control => control.labels.length !== 1).map(control => control.outerHTML)"
    assert calculator.page.locator("input, select, textarea").evaluate_all(script) == []


def test_loading_shows_progress_and_a_failure_is_told(browser, site_url):
    with browser.new_context(viewport=NARROW) as context:
        held = []
        context.route("**/*.wasm", lambda route: held.append(route))
        page = context.new_page()
        with context.expect_event("request", lambda request: request.url.endswith(".wasm"), timeout=PATIENCE_MS):
            page.goto(f"{site_url}calculator.html#{PASSING}")
        expect(page.get_by_role("progressbar")).to_have_accessible_name(re.compile(r"Loading: [1-9]"))
        expect(page.get_by_role("progressbar")).to_be_in_viewport()
        assert page.locator("[name=power]:visible").input_value() == "10W"
        held[0].fulfill(status=404)
        expect(page.get_by_role("alert")).to_contain_text("pyodide.asm.wasm: the server answered 404")


def test_the_pages_work_without_javascript(browser, site_url):
    with browser.new_context(java_script_enabled=False, viewport=NARROW) as context:
        page = context.new_page()
        page.goto(f"{site_url}calculator.html")
        expect(page.get_by_text("needs JavaScript")).to_be_visible()
        page.get_by_role("link", name="tables of limits").click()
        expect(page.get_by_role("link", name="atlantis")).to_be_visible()
        page.get_by_role("link", name="United States").click()
        expect(page.get_by_role("cell", name="f/1500").first).to_be_visible()
        expect(page.get_by_role("img", name="Limits against frequency").first).to_be_visible()
