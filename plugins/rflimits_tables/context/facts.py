"""Frequencies, gains and distances that stand outside a table: in prose, a remark or another table."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from rflimits.errors import InputError
from rflimits.quantities.units import normalise
from rflimits_tables.blocks import Block, Place, SheetLine, Value
from rflimits_tables.labels import Label, read_as
from rflimits_tables.layouts.pairs import ticked
from rflimits_tables.lexer import NUMBER
from rflimits_tables.technologies import Subject, at_frequency, subject_of
from rflimits_tables.terms import EXPOSURE_RESULTS, given_terms

KEYS = ("frequency", "gain", "distance", "power", "tune_up", "duty", "loss", "reflection", "test_range")
_N = rf"(?<![\w.,]){NUMBER}"
_SPAN = rf"{_N} ?(?:[kmg]hz)? ?(?:-|~|to) ?{NUMBER} ?[kmg]hz"
_LENGTH = rf"{_N} ?(?:mm|cm|m|centimet(?:er|re)s?|met(?:er|re)s?|inch(?:es)?|ft|feet)(?![\w^/])"
# Key: the value; what its sentence must hold; what must not stand just before it.
_IN_PROSE = {
    "frequency": (
        rf"{_SPAN}|{_N} ?[km]hz|{_N}[0-9] ?ghz",
        "",
        r"spacing|separation|width|\bbw|(?:above|below)\D*$|step|between $",
    ),
    "gain": (
        rf"(?:(?<![\w.])[-+] ?)?{_N} ?db[id]\b",
        "gain|ant",
        r"[>≥] ?$|exceed|greater|more than|higher than|above|over",
    ),
    "distance": (
        _LENGTH,
        r"distance|separat|away|\b[rd] ?=|(?:from|to) (?:the |all |any )?(?:user|body|human|person|people)",
        r"[<≤] ?$|within|less than|up to|below|closer|reached"
        r"|between .{0,8}antennas|antenna[- ](?:to[- ]antenna|spacing)",
    ),
    "tune_up": (rf"(?:[+±] ?)?{_N} ?db\b(?! ?\(?[um]v)", r"toleran|tune|\badd(?:ed)?\b", r"uncertaint|- ?$"),
    "test_range": (rf"{_N} ?(?:m|met(?:er|re)s?)(?![\w^/])", r"db ?\(?uv|field strength|measur\w+ distance", "$^"),
}
_OF_THE_LAB = r"measur|\btest|chamber|receiv|turntable|\beut\b|site|height|cable"
_OPERATING = (
    r"^mode\b.{0,25}, $|(?:operat|transmi|tx|carrier|cent).* freq|freq\w*(?: is|:| of| ?=)"
    r"|(?:dbm|[0-9 ]m?w|gain|wavelength|operat\w+|transmit\w*)\)? ?(?:@|at) ?(?:[0-9.]+ ?[mg]hz(?:,| and) )?$"
)
_REFLECTED = r"ground[- ]reflection|reflection factor"
_REGION = r"(?:far|near)[- ](?:field|zone)"  # of a dish: where it starts is no separation
_LONGEST, _NARROW = 2000, 1.5  # a wider range is the scope of a rule or an instrument


class StatedFact(NamedTuple):
    key: str
    text: str
    place: Place
    quotation: str
    subject: Subject
    block: int  # which block states it
    weight: int  # 2 under a label in a list of data, 1 in a sentence, 0 in another table of results


def gather(blocks: Sequence[Block]) -> list[StatedFact]:
    """Collect what a file states about frequencies, gains and the like, in its prose and in its tables."""
    facts: list[StatedFact] = []
    heading = (None, Subject())
    for number, block in enumerate(blocks):
        limits_only = block.kind != "form" and block.of("threshold", "limit") and not block.of("power")
        if block.kind in ("limits", "unsure") or block.headings_placed == "nowhere" or limits_only:
            continue
        headings: dict[int, Subject] = {}  # the section that each line is in
        for before, line in zip((None, *block.lines), block.lines[:_LONGEST], strict=False):
            if is_title(line) and (subject := subject_of(line.text)):
                heading = (line.place.sheet, subject)  # type: ignore[assignment]
            headings[line.place.row] = heading[1] if heading[0] == line.place.sheet else Subject()
            facts += _in_line(line, before, headings[line.place.row], number)
        weight = 0 if block.of("power") and block.of(*EXPOSURE_RESULTS, "threshold") else 2
        own = ("tune_up", "duty", "loss") if block.of("power") else ()  # these go with the block's own powers
        for value in (*block.stated, *block.restated):
            facts += _of_value(
                value, subject_of(value.label.subject).within(headings.get(value.place.row, Subject())), number, 2
            )
        for record in map(block.record, range(len(block))[:250]) if len(blocks) > 1 else ():
            words = " ".join(value.cell for value in record.values if value.label.role != "input")
            if block.kind == "rows" and re.search(_REGION, words.lower()):
                continue
            about = subject_of(words)
            for value in (value for value in record.values if value.label.field not in own):
                wider = headings.get(value.place.row, Subject()) if block.kind == "form" else subject_of(block.title)
                subject = subject_of(f"{value.label.subject} {value.label.heading}").within(about).within(wider)
                for frequency in record.of("frequency")[:1] if block.kind != "form" else ():
                    with suppress(InputError):
                        subject = _placed(subject, frequency.text)
                facts += _of_value(value, subject, number, weight)
    return facts


def is_title(line: SheetLine) -> bool:
    """Tell whether a line may title what follows. Neither a sentence nor a row of figures does."""
    if len(re.findall(r"(?<!\S)-?[0-9.,]+(?!\S)", line.text[:100])) > 2:
        return False
    return len(line.filled) == 1 and len(line.text) < 80 and not re.search(r"\b(?:is|are|was|has|shall)\b", line.text)


def _placed(subject: Subject, frequency: str) -> Subject:
    ends_mhz = given_terms("frequency", frequency).get("frequency")
    return at_frequency(subject, *ends_mhz) if ends_mhz else subject


def _of_value(value: Value, subject: Subject, block: int, weight: int) -> Iterator[StatedFact]:
    key = value.label.field or ""
    if key in KEYS:
        with suppress(InputError):
            label = replace(value.label, role="input")
            quotation = " ".join(f"{label.heading}: {value.cell}".split())
            yield from _checked(
                StatedFact(key, value._replace(label=label).text, value.place, quotation, subject, block, weight)
            )


def _in_line(line: SheetLine, before: SheetLine | None, heading: Subject, block: int) -> Iterator[StatedFact]:
    text = normalise(ticked(": ".join(cell.rstrip(":") for cell in line.filled)[:_LONGEST]).replace("\n", "; "))
    if (reflected := re.search(_REFLECTED, text.lower())) and not re.search(r"(?i)\b(?:no|not|without)\b", text):
        yield StatedFact("reflection", "ground", line.place, _around(text, reflected), heading, block, 1)
    if not re.search("[0-9]", text):
        return
    # A sentence may have begun on the line before.
    lead = normalise(before.text[-100:]).lower() + " " if before and not re.search(r"[.0-9]$|hz$", before.text) else ""
    for key, (pattern, needed, barred) in _IN_PROSE.items():
        start = 0
        for match in re.finditer(pattern, text, re.IGNORECASE):
            left, right = (lead + text[: match.start()].lower())[-150:], text[match.end() : match.end() + 60].lower()
            left, right = re.split(r"(?<=[a-z)])\. ", left)[-1], re.split(r"(?<=[a-z)])\. ", right)[0]
            about, start = text[start : match.start()][-60:], match.end()
            if after := re.match(r" ?\([^()]*\)| (?:for|at|@) .*?(?=[,;]| and |$)", right):
                about, start = about + after[0], start + after.end()
            if not re.search(needed, left + right) or re.search(barred, left[-40:]):
                continue
            value, labelled = re.sub("(?i)centimet.*", "cm", match[0]), ":" in text[: match.start()]
            if key == "frequency" and not (re.fullmatch(_SPAN, value, re.IGNORECASE) or re.search(_OPERATING, left)):
                continue
            of_the_lab = re.search(_OF_THE_LAB, left[-45:] + right[:25]) and not re.search("[cm]m$", value)
            if key == "distance" and of_the_lab and not re.search("separation|user|body", left + right):
                continue
            if key == "distance" and re.search(f"(?:to|of) the {_REGION}", left):
                continue
            quotation = _around(text, match)
            weight = 1 + (labelled and (key != "frequency" or "freq" in text.lower()))
            label = read_as(Label(0, key, mark=None), "distance" if key == "test_range" else key)
            with suppress(InputError):
                read = Value(label, value, line.place).text
                yield from _checked(
                    StatedFact(key, read, line.place, quotation, subject_of(about).within(heading), block, weight)
                )


def _around(text: str, match: re.Match[str]) -> str:
    """Quote the words beside a value."""
    before, after = text[: match.start()].split(" ")[-7:], re.split("[,;]", text[match.end() :])[0].split(" ")[:4]
    return (" ".join(before) + match[0] + " ".join(after)).strip()


def _checked(fact: StatedFact) -> Iterator[StatedFact]:
    terms = given_terms("distance" if fact.key == "test_range" else fact.key, fact.text)
    if fact.key == "frequency" and terms:
        low_mhz, high_mhz = terms["frequency"]
        if high_mhz < low_mhz * _NARROW:
            yield fact._replace(subject=at_frequency(fact.subject, low_mhz, high_mhz))
    elif terms:
        yield fact
