"""An answer's layout. Every word about a verdict comes in the blocks of the command's own views."""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from rflimits.catalog.edition import Edition
from rflimits.exposure.results import Assessment, Request
from rflimits.output import wording
from rflimits.output.blocks import TONES, Banner, Block, Bullets, Grid, Heading, Paragraph
from rflimits.output.views import conclusion
from rflimits_web.calculator.entries import FIELDS, Entries, split_key
from rflimits_web.markup import Node, element, elements

_MOST_RULES = 6


def verdict(
    entries: Entries,
    assessment: Assessment,
    blocks: Sequence[Block],
    charts: Iterable[Node | None],
    notes: Sequence[str],
) -> dict[str, Any]:
    """The banner and the sentences under it make the first card."""
    opening = list(itertools.takewhile(lambda block: isinstance(block, Banner | Paragraph | Bullets), blocks))
    banner = next(block for block in opening if isinstance(block, Banner))
    sentence = next((block.text for block in opening if isinstance(block, Paragraph)), banner.text)
    tone, keep = TONES.get(banner.word, ""), conclusion.distance_to_keep(assessment)
    doubted = any(evaluation.doubts for evaluation in assessment.evaluations if evaluation.applies)
    caption = "to keep, under either reading" if doubted else "distance to keep"
    distance = element("div", element("strong", keep), caption, class_="keep") if keep else None
    read = element("div", element("h2", "How it was read"), element("pre", "\n".join(notes), class_="read"))
    nodes = [
        element("div", distance, _view(opening), _rules(assessment), class_=f"card verdict {tone}"),
        *_record(entries),
        *_cards(read if notes else None, _view(blocks[len(opening) :]), *charts, _key(assessment.request)),
    ]
    return {"nodes": nodes, "summary": _summary(banner.word, tone, sentence)}


def lookup(entries: Entries, request: Request, blocks: Sequence[Block], chart: Node | None) -> dict[str, Any]:
    nodes = [*_record(entries), *_cards(chart, _view(blocks), _key(request))]
    heading = next((block.text for block in blocks if isinstance(block, Heading)), "")
    return {"nodes": nodes, "summary": _summary("Result", "", heading)}


def problems(messages: Mapping[str, str]) -> dict[str, Any]:
    items = [
        element("li", _link(_label(key), key), ": ", *_linked(message)) if key else element("li", *_linked(message))
        for key, message in messages.items()
    ]
    card = element("div", element("h2", "No result yet"), element("ul", *items), class_="card problems")
    key, message = next(iter(messages.items()))
    summary = _summary("No result yet", "", f"{_label(key)}: {message}" if key else message)
    return {"nodes": [card], "problems": messages, "summary": summary}


def _summary(word: str, tone: str, text: str) -> Node:
    return element("span", element("strong", word, class_=f"word {tone}"), " ", text)


def _cards(*contents: Node | None) -> list[Node]:
    return [element("div", content, class_="card") for content in contents if content]


def _view(blocks: Iterable[Block]) -> Node:
    return element("div", *elements(blocks, inline=_linked), class_="view")


def _rules(assessment: Assessment) -> Node | None:
    """A link to each rule's page, so that weak evidence shows beside the verdict. Of many, the one that governs."""
    applying = [evaluation for evaluation in assessment.evaluations if evaluation.applies]
    if len({evaluation.regime for evaluation in applying}) > _MOST_RULES:
        applying = [assessment.governing] if assessment.governing else []
    weak = {evaluation.rule for evaluation in applying if wording.is_unverified(evaluation)}
    links = [
        element(
            "span",
            _page_of(rule, f"{rule.key}: {rule.name or rule.title}"),
            " ",
            element("span", "unverified", class_="tag unverified") if rule in weak else None,
        )
        for rule in dict.fromkeys(evaluation.rule for evaluation in applying)
        if rule
    ]
    return element("p", *links, class_="rules") if links else None


def _key(request: Request) -> Node | None:
    """Many regimes go by their codes, which few people know."""
    rules = {choice.regime: choice.edition for choice, _ in request.asked if choice.edition}
    items = [
        element("li", element("code", code), " ", _page_of(rule, rule.name or code))
        for code, rule in sorted(rules.items())
    ]
    return (
        element("div", element("h2", "Regimes"), element("ul", *items, class_="key"))
        if len(items) > _MOST_RULES
        else None
    )


def _page_of(rule: Edition, text: str) -> Node:
    # In a new tab, because coming back would start Python again.
    return element("a", text, href=f"regimes/{rule.regime}.html", target="_blank")


def _label(key: str) -> str:
    option, number = split_key(key)
    return f"{FIELDS[option]['label']}{f', transmitter {number}' * (number > 1)}" if option in FIELDS else key


def _link(text: str, key: str) -> Node:
    return element("button", text, type="button", class_="option", data_field=key)


def _linked(text: str) -> Iterator[Node | str]:
    """The views name the command's --options and a file's `keys`. Here each leads to its field."""
    for part in re.split(r"(--[a-z][a-z-]*|`[^`]*`)", text):
        named = re.match(r"(?:--|`)([a-z_-]+)", part)
        option = named[1].replace("_", "-") if named else ""
        yield _link(part, option) if option in FIELDS else part


def _record(entries: Entries) -> Iterator[Node]:
    """The inputs as typed, which stand in for the form in print."""

    def shown(option: str, text: str) -> str:
        label: str = dict(FIELDS[option].get("choices", ())).get(text, text)
        return label

    columns = [entries.transmitters[number] for number in sorted(entries.transmitters)]
    blocks: list[Block] = [Heading("Inputs")]
    # Four transmitters fit across a page.
    for first in range(0, len(columns), 4):
        part = columns[first : first + 4]
        rows = [
            [field["label"], *(shown(option, column[option]) if option in column else "" for column in part)]
            for option, field in FIELDS.items()
            if any(option in column for column in part)
        ]
        head = [f"Transmitter {first + n + 1}" * (len(columns) > 1) for n in range(len(part))]
        blocks.append(Grid(["", *head], rows, "w" * (len(part) + 1)))
    settings = [[FIELDS[key]["label"], shown(key, text)] for key, text in entries.settings.items() if key != "table"]
    blocks += [Grid(["", ""], settings, "ww")] if settings else []
    table = entries.settings.get("table", "").expandtabs(4)
    yield element("div", *elements(blocks), element("pre", table) if table else None, class_="card record")
