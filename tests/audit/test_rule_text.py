"""`audit` on a rule's own text. The figures are typed here as the rules print them, in tables of our own wording."""

import copy
import random
import re
import tomllib
from decimal import Decimal

import pytest

import documents
import rflimits
from case_files import each_case
from confirming import warnings_of
from documents import LEFT, PAGE
from rflimits_audit.limits.rule_text import compare, read_rule_text
from rflimits_tables.books import open_book
from support import DAY

LEVELS = ["Frequency range (MHz)", "Electric field (V/m rms)", "Magnetic field (A/m rms)"]
LEVELS += ["Power density (W/m^{2})", "Reference period (minutes)"]
FCC = [
    "The limits below are made up to look like a section of a regulation, and they hold for every source.",
    [
        [*LEVELS[:3], "Power density (mW/cm^{2})", "Averaging time (minutes)"],
        ["(i) Occupational or controlled exposure", LEFT, LEFT, LEFT, LEFT],
        ["0.3-3.0", "614", "1.63", "*(100)", "≤6"],
        ["3.0-30", "1842/f", "4.89/f", "*(900/f^{2})", "<6"],
        ["30-300", "61.4", "0.163", "1.0", "<6"],
        ["300-1,500", "", "", "f/300", "<6"],
        ["1,500-100,000", "", "", "5", "<6"],
        ["(ii) General population or uncontrolled exposure", LEFT, LEFT, LEFT, LEFT],
        ["0.3-1.34", "614", "1.63", "*(100)", "<30"],
        ["1.34-30", "824/f", "2.19/f", "*(180/f^{2})", "<30"],
        ["30-300", "27.5", "0.073", "0.2", "<30"],
        ["300-1,500", "", "", "f/1500", "<30"],
        ["1,500-100,000", "", "", "1.0", "<30"],
    ],
    "f = frequency in MHz. * = plane-wave equivalent.",
]
THRESHOLDS_MW = {
    "≤300": [71, 101, 132, 162, 193, 223, 254, 284, 315, 345],
    "450": [52, 70, 88, 106, 123, 141, 159, 177, 195, 213],
    "835": [17, 30, 42, 55, 67, 80, 92, 105, 117, 130],
    "1900": [7, 10, 18, 34, 60, 99, 153, 225, 316, 431],
    "2450": [4, 7, 15, 30, 52, 83, 123, 173, 235, 309],
    "3500": [2, 6, 16, 32, 55, 86, 124, 170, 225, 290],
    "5800": [1, 6, 15, 27, 41, 56, 71, 85, 97, 106],
}


def half_grid(start):
    distances = [f"At a separation of {5 * number + 5} mm" for number in range(start, start + 5)]
    rows = [[mhz, *(f"{mw} mW" for mw in row[start : start + 5])] for mhz, row in THRESHOLDS_MW.items()]
    return [["Frequency (MHz)", *distances], *rows]


ISED = [
    "Table 1: Powers that need no SAR test",
    half_grid(0),
    half_grid(5),
    PAGE,
    "Table 4: Field strengths for the general public (uncontrolled environment)",
    [
        LEVELS,
        ["0.003-10", "83", "90", "-", "Instantaneous*"],
        ["0.1-10", "-", "0.73/ f", "-", "6**"],
        ["1.1-10", "87/ f ^{0.5}", "-", "-", "6**"],
        ["10-20", "27.46", "0.0728", "2", "6"],
        ["20-48", "58.07/ f ^{0.25}", "0.1540/ f ^{0.25}", "8.944/ f ^{0.5}", "6"],
        ["48-300", "22.06", "0.05852", "1.291", "6"],
        ["300-6000", "3.142 f ^{0.3417}", "0.008335 f ^{0.3417}", "0.02619f^{0.6834}", "6"],
        ["6000-15000", "61.4", "0.163", "10", "6"],
        ["15000-150000", "61.4", "0.163", "10", "616000/ f ^{1.2}"],
        ["150000-300000", "0.158 f ^{0.5}", "4.21 x 10^{-4} f ^{0.5}", "6.67 x 10^{-5} f", "616000/ f ^{1.2}"],
    ],
    "Note: f is frequency in MHz. *Against nerve stimulation. **Against heating.",
    PAGE,
    "Table 6: Field strengths for a controlled environment",
    [
        LEVELS,
        ["0.003-10", "170", "180", "-", "Instantaneous*"],
        ["0.1-10", "-", "1.6/ f", "-", "6**"],
        ["1.29-10", "193/ f ^{0.5}", "-", "-", "6**"],
        ["10-20", "61.4", "0.163", "10", "6"],
        ["20-48", "129.8/ f ^{0.25}", "0.3444/ f ^{0.25}", "44.72/ f ^{0.5}", "6"],
        ["48-100", "49.33", "0.1309", "6.455", "6"],
        ["100-6000", "15.60 f ^{0.25}", "0.04138 f ^{0.25}", "0.6455f^{0.5}", "6"],
        ["6000-15000", "137", "0.364", "50", "6"],
        ["15000-150000", "137", "0.364", "50", "616000/ f ^{1.2}"],
        ["150000-300000", "0.354 f ^{0.5}", "9.40 x 10^{-4} f ^{0.5}", "3.33 x 10^{-4} f", "616000/ f ^{1.2}"],
    ],
    "Note: f is frequency in MHz.",
    PAGE,
    "Table 7: Local exposure",
    [
        ["Frequency range (GHz)", "Uncontrolled (W/m^{2})", "Controlled (W/m^{2})", "Reference period (minutes)"],
        ["6-300", "55/f^{0.177}", "275/f^{0.177}", "6"],
    ],
    "Here f is in GHz.",
]
RULES = {"fcc@2020": FCC, "ised@issue-5": ISED}


def as_text(*parts, separator, caret):
    def line(cells):
        shown = ["" if cell == LEFT else re.sub(r"\^\{([^}]*)\}", rf"{caret}\1", cell) for cell in cells]
        return separator.join(shown if separator != " " else filter(None, shown))

    lines = [line(row) for part in parts if part != PAGE for row in ([[part]] if isinstance(part, str) else part)]
    return "\n".join(lines).encode()


WRITERS = {
    "pdf": documents.pdf,
    "docx": documents.docx,
    "html": documents.html,
    "tabs": lambda *parts: as_text(*parts, separator="\t", caret="^"),
    "copied": lambda *parts: as_text(*parts, separator=" ", caret=""),
}


def answer_for(data, key):
    return compare(read_rule_text(open_book(data)), rflimits.edition(key))


def outcomes(answer):
    return {table["part"]: table["outcome"] for table in answer["tables"]}


@pytest.mark.parametrize("format", WRITERS)
@pytest.mark.parametrize(("key", "figures"), [("fcc@2020", 32), ("ised@issue-5", 2 * (33 + 2 + 2) + 70)])
def test_a_correct_text_agrees(cli, tmp_path, key, figures, format):
    (tmp_path / "rule").write_bytes(WRITERS[format](*RULES[key]))
    outcome = cli(f"audit rule -r {key} --format json")
    answer = outcome.json
    assert (answer["findings"], answer["unchecked"], set(outcomes(answer).values())) == ([], [], {"agrees"})
    assert (outcome.status, answer["status"], answer["figures"]) == (0, "clean", figures)


def mutations(parts, chance):
    """Yields the document with one number of one table changed: its last digit, or else its size."""
    for part_index, table in enumerate(parts):
        for row_index, row in enumerate(table if isinstance(table, list) else ()):
            for index, cell in enumerate(row):
                if re.search(r"m\^", cell):
                    continue  # the square of a unit
                for number in re.finditer(r"[0-9]+(?:[.,][0-9]+)?", cell):
                    value = Decimal(number[0].replace(",", ""))
                    last_digit = Decimal(1).scaleb(value.as_tuple().exponent)
                    new = chance.choice([value + last_digit, value - last_digit, value * 3, value * 2]) or value * 2
                    changed = copy.deepcopy(parts)
                    changed[part_index][row_index][index] = f"{cell[: number.start()]}{new}{cell[number.end() :]}"
                    yield changed, changed[part_index][row_index], index


@pytest.mark.parametrize("format", [pytest.param(name, marks=pytest.mark.slow) for name in ("html", "tabs", "copied")])
@pytest.mark.parametrize("key", RULES)
def test_no_changed_number_agrees(key, format):
    tried = 0
    for changed, row, index in mutations(RULES[key], random.Random(f"{key} {format}")):
        answer = answer_for(WRITERS[format](*changed), key)
        assert answer["status"] != "clean", row
        if not row[0].startswith("0.002-"):  # the edition is right from 3 kHz, where it starts
            assert set(outcomes(answer).values()) != {"agrees"}, row
        # Where the columns are kept, a changed limit is named as a difference, and not merely missed.
        if index and format != "copied" and "Frequency" not in row[0]:
            assert answer["status"] == "findings", row
        tried += 1
    assert tried > 50


@pytest.mark.slow
@pytest.mark.parametrize("format", ["pdf", "docx"])
def test_no_changed_number_agrees_in_a_sample_of_documents(format):
    chance = random.Random(format)
    for changed, row, _ in chance.sample(list(mutations(ISED, chance)), 8):
        assert set(outcomes(answer_for(WRITERS[format](*changed), "ised@issue-5")).values()) != {"agrees"}, row


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("mW/cm", "W/m"),
        ("range (MHz)", "range (kHz)"),
        ("frequency in MHz", "frequency in GHz"),
        ("(V/m rms)", "(kV/m rms)"),
        ("(minutes)", "(seconds)"),
        ("(i) Occupational or controlled", "(i) General public"),
        ("0.073", "-"),
        ("0.073", "0.073 or 0.08"),
    ],
)
@pytest.mark.parametrize("format", ["html", "copied"])
def test_no_changed_unit_or_caption_agrees(old, new, format):
    data = WRITERS[format](*FCC)
    assert old.encode() in data
    assert set(outcomes(answer_for(data.replace(old.encode(), new.encode()), "fcc@2020")).values()) != {"agrees"}


def test_a_difference_is_named_with_its_place(cli, tmp_path):
    (tmp_path / "rule.html").write_bytes(documents.html(*ISED).replace(b"0.02619", b"0.02618"))
    outcome = cli("audit rule.html -r ised@issue-5")
    assert (outcome.status, "[[confirmation]]" in outcome.out) == (1, False)
    assert cli("audit rule.html -r ised@issue-5 --format json").json["record"] is None
    assert outcome.out.startswith("DIFFERS from ised@issue-5 in 1 figure\n")
    assert "row 8 (public whole-body): The power density for 300-6000 MHz is printed as 0.02618f^0.6834" in outcome.text
    assert "ised@issue-5 has 0.02619*f^0.6834." in outcome.text


def test_the_printed_record_confirms_what_agreed_and_no_more(cli, tmp_path):
    (tmp_path / "rule.html").write_bytes(documents.html(*ISED[4:7]))
    outcome = cli(f"audit rule.html -r ised --on {DAY}")
    assert (outcome.status, max(map(len, outcome.out.splitlines())) <= 80) == (3, True)
    record = outcome.out[outcome.out.index("[[confirmation]]") :]
    assert list(tomllib.loads(record)["confirmation"][0]["figures"]) == ["public whole-body", "public stimulation"]
    (tmp_path / "record.toml").write_text(record, "utf-8")
    assert "the key 'by' is missing or empty" in cli("check record.toml").text
    (tmp_path / "record.toml").write_text(record.replace('by = ""', 'by = "Example Lab"'), "utf-8")
    limits = "limits 900 -r ised --limits record.toml --format json --tier"
    assert warnings_of(cli(limits, "public")).keys() & {"confirmed", "unverified"} == {"confirmed"}
    assert warnings_of(cli(limits, "occupational")).keys() & {"confirmed", "unverified"} == {"unverified"}
    (tmp_path / "record.toml").write_text(record.replace('""', '"Example Lab"').replace('# "', '"'), "utf-8")
    assert cli("check --strict record.toml").status == 0


def test_the_text_of_another_edition_is_told_apart(cli, tmp_path):
    (tmp_path / "rule.html").write_bytes(documents.html("RSS-102, Issue 5", *ISED))
    outcome = cli(f"audit rule.html -r ised --on {DAY} --format json")
    found = outcomes(outcome.json)
    assert (outcome.status, found["ised-sar"], found["public whole-body"]) == (1, "differs", "agrees")
    assert "give -r ised@issue-5" in warnings_of(outcome)["other-edition"]


def test_what_is_not_found_is_named_with_neighbouring_bands_joined(cli, tmp_path):
    (tmp_path / "rule.html").write_bytes(documents.html([FCC[1][0], *FCC[1][7:11]]))
    missing = "public whole-body: power density for 300–100000 MHz and averaging time for 300–100000 MHz."
    assert missing in cli("audit rule.html -r fcc").text


def test_one_tier_can_be_compared_alone(cli, tmp_path):
    (tmp_path / "rule.html").write_bytes(documents.html([FCC[1][0], *FCC[1][7:]]))
    assert [cli("audit rule.html -r fcc", option).status for option in ("", "--tier public")] == [3, 0]


def test_an_exhibit_with_unread_results_does_not_pass_on_its_limits(cli, tmp_path):
    (tmp_path / "exhibit.html").write_bytes(
        documents.html(*FCC, "The results, for a 3 dBi antenna, are in the picture.")
    )
    assert [cli("audit exhibit.html -r fcc", option).status for option in ("", "--rule-text")] == [2, 0]


def test_without_a_regime_it_asks_for_one(cli, tmp_path):
    (tmp_path / "rule.html").write_bytes(documents.html(*FCC))
    outcome = cli("audit rule.html")
    assert (outcome.status, "name that with -r" in outcome.text) == (2, True)


@each_case(__file__, "rule_texts")
def test_layouts(cli, tmp_path, case):
    (tmp_path / "rule.txt").write_text(case["text"], "utf-8")
    answer = cli("audit rule.txt --format json", case["options"]).json
    assert {part: outcome for part, outcome in outcomes(answer).items() if outcome != "not-found"} == case["outcomes"]
    assert [finding["printed"] for finding in answer["findings"]] == case.get("differences", [])
    assert len(answer["unchecked"]) == case.get("unchecked", 0)


def test_an_exhibit_copied_as_text_has_its_reprinted_limits_checked(cli, tmp_path):
    limits = WRITERS["copied"](*FCC).decode().replace("180/f2", "180/f")
    results = "Frequency (MHz)\tPower (dBm)\tGain (dBi)\tDistance (cm)\tPower density (mW/cm2)\n2450\t20\t0\t20\t0.0199"
    sentences = "This exhibit is made up, and it says nothing about any product that is on sale.\n" * 3
    (tmp_path / "exhibit.txt").write_text(f"{sentences}{limits}\n\n{results}\n", "utf-8")
    answer = cli("audit exhibit.txt -r fcc --format json").json
    assert (answer["rows"], [finding["cause"] for finding in answer["findings"]]) == (1, ["square-left-out"])


@pytest.mark.parametrize("format", ["html", "copied"])
def test_the_figures_in_a_rules_sentences_do_not_make_it_an_exhibit(cli, tmp_path, format):
    sentences = [
        "A SAR test is needed if the separation distance is 20 cm or less and the output power is above Table 1.",
        "For an implant, the output power may be 1 mW. Between 48 MHz and 300 MHz, the e.i.r.p. may be 0.6 W.",
        "Example: a device at 2450 MHz with an output power of 5 mW and a separation distance of 10 mm is exempt.",
        "At 6 GHz and above, the power density limit is 10 W/m2, and the e.i.r.p. may be 5 W at 20 cm.",
    ]
    (tmp_path / "rule").write_bytes(WRITERS[format](*sentences, *ISED))
    outcome = cli("audit rule -r ised@issue-5")
    assert (outcome.status, outcome.out[:6]) == (0, "AGREES")
