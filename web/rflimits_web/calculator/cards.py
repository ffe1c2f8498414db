"""Lay out an answer as cards on the page. Every word about a verdict comes from the command's own views."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from rflimits.catalog.edition import Edition
from rflimits.exposure.results import Assessment, Request
from rflimits.output import wording
from rflimits.output.blocks import TONES, Banner, Block, Grid, Heading, Paragraph, leading_blocks
from rflimits.output.views.device import conclusion
from rflimits_web.calculator.entries import FIELDS, Entries, split_key
from rflimits_web.markup import Node, element, elements

_MOST_RULES = 6
_TRANSMITTERS_ACROSS_A_PAGE = 4


def verdict_reply(
    entries: Entries,
    assessment: Assessment,
    blocks: Sequence[Block],
    charts: Iterable[Node | None],
    reading_notes: Sequence[str],
) -> dict[str, Any]:
    """Lay out an evaluation, whose view is `blocks`. The verdict and the sentences under it make the first card."""
    opening = leading_blocks(blocks)
    banner = next(block for block in opening if isinstance(block, Banner))
    tone = TONES.get(banner.word, "")
    verdict_card = element(
        "div", _distance_to_keep(assessment), _view(opening), _rule_links(assessment), class_=f"card verdict {tone}"
    )
    how_it_was_read = None
    if reading_notes:
        notes = element("pre", "\n".join(reading_notes), class_="read")
        how_it_was_read = element("div", element("h2", "How it was read"), notes)
    details = _view(blocks[len(opening) :])
    nodes = [
        verdict_card,
        _inputs_card(entries),
        *_cards(how_it_was_read, details, *charts, _regime_names(entries, assessment.request)),
    ]
    sentence = next((block.text for block in opening if isinstance(block, Paragraph)), banner.text)
    return {"nodes": nodes, "summary": _summary(banner.word, tone, sentence)}


def limits_reply(entries: Entries, request: Request, blocks: Sequence[Block], chart: Node | None) -> dict[str, Any]:
    """Lay out the limits at a frequency, whose view is `blocks`, under their chart."""
    nodes = [_inputs_card(entries), *_cards(chart, _view(blocks), _regime_names(entries, request))]
    sentence = next((block.text for block in blocks if isinstance(block, Heading | Paragraph)), "")
    return {"nodes": nodes, "summary": _summary("Result", "", sentence)}


def problems_reply(messages: Mapping[str, str]) -> dict[str, Any]:
    """List the form's problems, given by the keys of their fields, each with a link to its field."""
    items = []
    for key, message in messages.items():
        if key:
            items.append(element("li", _field_link(_field_label(key), key), ": ", *_with_field_links(message)))
        else:
            items.append(element("li", *_with_field_links(message)))
    card = element("div", element("h2", "No result yet"), element("ul", *items), class_="card problems")
    first_key, first_message = next(iter(messages.items()))
    if first_key:
        first_message = f"{_field_label(first_key)}: {first_message}"
    return {"nodes": [card], "problems": messages, "summary": _summary("No result yet", "", first_message)}


def _summary(word: str, tone: str, text: str) -> Node:
    """Make the one-line summary of an answer: a bold word, coloured by the CSS class `tone`, and a sentence."""
    return element("span", element("strong", word, class_=f"word {tone}"), " ", text)


def _cards(*contents: Node | None) -> list[Node]:
    return [element("div", content, class_="card") for content in contents if content]


def _view(blocks: Iterable[Block]) -> Node:
    return element("div", *elements(blocks, inline=_with_field_links), class_="view")


def _distance_to_keep(assessment: Assessment) -> Node | None:
    """Show the distance to keep as a large figure with a caption; None where distance settles nothing."""
    distance = conclusion.distance_to_keep(assessment)
    if not distance:
        return None
    in_doubt = any(evaluation.doubts for evaluation in wording.applying(assessment.evaluations))
    caption = "to keep, under either reading" if in_doubt else "distance to keep"
    return element("div", element("strong", distance), caption, class_="keep")


def _rule_links(assessment: Assessment) -> Node | None:
    """Link to the page of each rule applied, and tag the unverified ones. Of many rules, show only the governing."""
    evaluations = wording.applying(assessment.evaluations)
    if len({evaluation.regime for evaluation in evaluations}) > _MOST_RULES:
        evaluations = [assessment.governing] if assessment.governing else []
    unverified = {evaluation.rule for evaluation in evaluations if wording.is_unverified(evaluation)}
    links = []
    for rule in dict.fromkeys(evaluation.rule for evaluation in evaluations if evaluation.rule):
        tag = element("span", "unverified", class_="tag unverified") if rule in unverified else None
        links.append(element("span", _regime_link(rule, rule.name or rule.title), " ", tag))
    return element("p", *links, class_="rules") if links else None


def _regime_names(entries: Entries, request: Request) -> Node | None:
    """List the name behind each regime's code, for the detailed answer under many regimes, which gives only codes."""
    rules = {choice.regime: choice.edition for choice, _ in request.asked if choice.edition}
    if len(rules) <= _MOST_RULES or not entries.flag("detail"):
        return None
    items = [
        element("li", element("code", code), " ", _regime_link(rule, rule.name or code))
        for code, rule in sorted(rules.items())
    ]
    return element("div", element("h2", "Regimes"), element("ul", *items, class_="key"))


def _regime_link(rule: Edition, text: str) -> Node:
    # It opens in a new tab, because coming back to the calculator would start Python again.
    return element("a", text, href=f"regimes/{rule.regime}.html", target="_blank")


def _field_label(key: str) -> str:
    """Name a field as the form does: the key "power.2" gives "Power, transmitter 2"."""
    option, number = split_key(key)
    if option not in FIELDS:
        return key
    label: str = FIELDS[option]["label"]
    return f"{label}, transmitter {number}" if number > 1 else label


def _field_link(text: str, key: str) -> Node:
    """Make a button that takes the user to the form's field with this key."""
    return element("button", text, type="button", class_="option", data_field=key)


def _with_field_links(text: str) -> Iterator[Node | str]:
    """Yield `text` in pieces, with each --option or `key` that the form has a field for turned into a link to it."""
    for piece in re.split(r"(--[a-z][a-z-]*|`[^`]*`)", text):
        match = re.match(r"(?:--|`)([a-z_-]+)", piece)
        option = match[1].replace("_", "-") if match else ""
        yield _field_link(piece, option) if option in FIELDS else piece


def _inputs_card(entries: Entries) -> Node:
    """Make the card with the inputs as they were typed, which stands in for the form when the page is printed."""
    blocks: list[Block] = [Heading("Inputs")]
    transmitters = [entries.transmitters[number] for number in sorted(entries.transmitters)]
    titles = [f"Transmitter {index + 1}" for index in range(len(transmitters))] if len(transmitters) > 1 else [""]
    for start in range(0, len(transmitters), _TRANSMITTERS_ACROSS_A_PAGE):
        end = start + _TRANSMITTERS_ACROSS_A_PAGE
        blocks.append(_transmitters_grid(titles[start:end], transmitters[start:end]))
    settings = [
        [FIELDS[option]["label"], _as_displayed(option, text)]
        for option, text in entries.settings.items()
        if option != "table"
    ]
    if settings:
        blocks.append(Grid(["", ""], settings, "ww"))
    table = entries.settings.get("table", "").expandtabs(4)
    return element("div", *elements(blocks), element("pre", table) if table else None, class_="card record")


def _transmitters_grid(titles: Sequence[str], transmitters: Sequence[Mapping[str, str]]) -> Grid:
    """Tabulate what was typed, with a column for each transmitter and a row for each field that any of them fills."""
    rows = []
    for option, field in FIELDS.items():
        if any(option in typed for typed in transmitters):
            texts = [_as_displayed(option, typed[option]) if option in typed else "" for typed in transmitters]
            rows.append([field["label"], *texts])
    return Grid(["", *titles], rows, "w" * (len(transmitters) + 1))


def _as_displayed(option: str, text: str) -> str:
    """Return a field's value as the form shows it, which for a list of choices is the choice's label."""
    labels: dict[str, str] = dict(FIELDS[option].get("choices", ()))
    return labels.get(text, text)
