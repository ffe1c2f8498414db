"""Which rows transmit together: by a `Simultaneous` column, or by what a document says in words."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from rflimits.devices.doubt import Doubt
from rflimits.errors import quote
from rflimits.quantities.units import normalise
from rflimits_tables.blocks import Block
from rflimits_tables.context.gaps import antennas_of
from rflimits_tables.labels import Label, plain_label
from rflimits_tables.notation import is_blank
from rflimits_tables.technologies import Subject, subject_of
from rflimits_tables.terms import printed_in

_TOGETHER = re.compile(r"simultaneous|co-?l+ocat|concurrent|at the same time|co-?transmi", re.IGNORECASE)
_DENIED = re.compile(r"\bnot\b|\bno\b(?![.:])|n['’]t\b|cannot|\bnever\b|\bn/a\b", re.IGNORECASE)
_NO = re.compile(r"\s*(?:no?|false|0|none|not\b.*|standalone|alone)\s*", re.IGNORECASE)
_SHARE = r"\(?[0-9]+[.,][0-9]+ ?(?:%|m?W/c?m\^?2)?(?: ?/ ?[0-9.,]+)?\)?"
_WRITTEN_SUM = re.compile(rf"(?<![0-9.,]){_SHARE}(?: ?\+ ?{_SHARE})+ ?= ?[0-9](?![0-9.,]* ?dB)")
_SUM_WORD = re.compile(r"\bsum\b|\btotal\b|[Σ∑]", re.IGNORECASE)
_SHARES = ("density", "ratio", "exclusion")
_EVERY = r"(?i)\b(?:both|all|two)(?: of)?(?: the)? "
_MOST_LINES, _MOST_ROWS = 2000, 250
Radios = dict[int, tuple[Label, list[str], Doubt | None]]  # a column for each block


class Statement(NamedTuple):
    text: str
    affirmed: bool  # that the radios transmit together
    subject: Subject
    terms: int = 0  # of a printed sum, at least


def marked_rows(block: Block) -> list[bool | None]:
    """Read each record's `Simultaneous` cell. Anything but a plain no is a yes."""
    cells = block.cells[block.of("simultaneous")[0].index]
    answers = {cell: None if is_blank(cell) else not _NO.fullmatch(cell) for cell in set(cells)}
    return [answers[cell] for cell in cells]


def with_radios(blocks: Sequence[Block], chosen: Mapping[int, Iterable[Subject]], document: bool) -> list[Block]:
    """Name a radio for each record of the chosen blocks, where the file says which transmit together."""
    done = {
        number: _with_rows_of_one_radio(block) if number in chosen else block for number, block in enumerate(blocks)
    }
    lacking = [number for number in chosen if not blocks[number].of("radio", "simultaneous")]
    radios = _listed(blocks, lacking)
    if not radios and len(lacking) == len(chosen):
        said, sums = list(_statements(blocks)), list(_sums(blocks, chosen))
        # A user's own rows are judged one by one, so there a printed sum is only a second reading.
        radios = _told(blocks, chosen, [*said, *sums], doubtful=not (document or any(one.affirmed for one in said)))
        radios = radios or {number: found for number in chosen if (found := _doubted(blocks[number]))}
    return list((done | {number: blocks[number].with_label(*column) for number, column in radios.items()}).values())


def _with_rows_of_one_radio(block: Block) -> Block:
    """Tell apart the rows that are marked simultaneous, if all are of one radio: they can only mean each other."""
    if not (block.of("radio") and block.of("simultaneous")):
        return block
    index, marks = block.of("radio")[0].index, marked_rows(block)
    marked = [radio.strip() for radio, mark in zip(block.cells[index], marks, strict=True) if mark]
    if len(marked) < 2 or len(set(marked)) > 1 or not marked[0]:
        return block
    numbers = iter(range(1, len(marked) + 1))
    columns = list(block.cells)
    columns[index] = [
        f"{marked[0]} {next(numbers)}" if mark else cell for cell, mark in zip(columns[index], marks, strict=True)
    ]
    return replace(block, cells=columns)


def _radio(source: str, names: list[str], doubtful: bool = False) -> tuple[Label, list[str], Doubt | None]:
    reading = f"With rows transmitting together ({source})"
    doubt = Doubt(code="other-radio", reading=reading, settle="add a Radio column, or give --simultaneous")
    return plain_label("radio", source=source), names, doubt if doubtful else None


def _listed(blocks: Sequence[Block], chosen: Sequence[int]) -> Radios:
    """Take the radios from another table that gives the radio of every name."""
    for block in (block for block in blocks if block.kind == "rows" and block.of("radio") and block.of("name")):
        radios = dict(zip(block.names(), block.cells[block.of("radio")[0].index], strict=True)) if chosen else {}
        if all(name in radios for number in chosen for name in blocks[number].names()):
            source = f"the table at {block.start}"
            return {number: _radio(source, [radios[name] for name in blocks[number].names()]) for number in chosen}
    return {}


def _statements(blocks: Sequence[Block]) -> Iterator[Statement]:
    """Yield each sentence that speaks of transmitting together, and names two radios or more."""
    lines = list(dict.fromkeys(text for block in blocks if block.kind != "limits" for text in _texts(block)))
    for number, text in enumerate(lines):
        for sentence in filter(_TOGETHER.search, re.split(r"(?<=[a-z)])\. ", text[:1000])):
            # A title names its radios in the lines below it.
            below = lines[number + 1 : number + 3] if not subject_of(sentence) and len(text) < 80 else []
            whole = " ".join([sentence, *below])
            subject = subject_of(whole)
            if len(subject.technologies) > 1 or len(subject.bands) > 1 or re.search(_EVERY + "bands", sentence):
                yield Statement(sentence, not _DENIED.search(whole), subject)


def _texts(block: Block) -> Iterator[str]:
    """Yield a block's lines. In a table of results, "WLAN + LTE" also says that the two transmit together."""
    has_sums = block.of(*_SHARES)
    headings = [" ".join(dict.fromkeys(row)) for row in block.header]
    sections = {line.place for line in block.sections}
    for text in (*headings, *(line.text for line in block.lines[:_MOST_LINES] if line.place not in sections)):
        adds = has_sums and re.search(r"\w ?\+ ?\w", text) and not _TOGETHER.search(text)
        yield f"{text} (simultaneous)" if adds else text


def _sums(blocks: Sequence[Block], chosen: Collection[int]) -> Iterator[Statement]:
    """Yield the printed sums of shares, which show how many radios transmit together though they may name none."""
    results = [blocks[number] for number in chosen if len(blocks[number]) <= _MOST_ROWS]
    printed = {cell.strip() for one in results for label in one.of(*_SHARES) for cell in one.column(label)}
    for number, block in ((number, block) for number, block in enumerate(blocks) if block.kind != "limits"):
        for text in (normalise(line.text[:600]) for line in block.lines[:_MOST_LINES] if "+" in line.text):
            if (written := _WRITTEN_SUM.search(text)) and not _DENIED.search(text[: written.start()]):
                figures = re.findall(r"[0-9.,]+", written[0])
                if "/" in written[0] or _TOGETHER.search(text) or printed.issuperset(figures[:2]):
                    yield Statement(text, True, subject_of(text), written[0].count("+") + 1)
        for label in block.labels if block.kind == "rows" and block.of(*_SHARES) else ():
            if _SUM_WORD.search(label.heading) and (label.field in _SHARES or not (label.field or label.units)):
                # Among the results, a total for each row is that of its own antennas.
                merged = len(block) > 1 and len(set(block.column(label)[:_MOST_ROWS]) - {""}) == 1
                yield from [Statement(label.heading, True, Subject(), 2)] if merged or number not in chosen else []
    for block in (block for block in results if block.kind == "rows"):
        for line, label in product(block.lines, block.of(*_SHARES)):
            total, step = printed_in(label, line.cell(label.index) if _SUM_WORD.search(line.text) else "")
            rows = [printed_in(label, cell) for cell in block.column(label)] if total else []
            if rows and total > max(rows)[0]:
                of_all = total + step >= sum(value - step for value, step in rows)
                yield Statement(line.text, True, Subject(), len(block) if of_all else 2)


def _doubted(block: Block) -> tuple[Label, list[str], Doubt | None] | None:
    """Try each row as a radio, where a remark says only that "both" or "all" transmit together."""
    texts = (line.text for line in block.lines[:_MOST_LINES] if _TOGETHER.search(line.text))
    remark = next((text for text in texts if not _DENIED.search(text)), None)
    if remark is None or len(block) < 2:
        return None
    return _radio(quote(remark), [f"radio {number + 1}" for number in range(len(block))], doubtful=True)


def _told(
    blocks: Sequence[Block], chosen: Mapping[int, Iterable[Subject]], said: Sequence[Statement], doubtful: bool
) -> Radios:
    """Tell rows apart by technology, then by band and by name, until there are as many radios as a sum adds."""
    together, apart = [one for one in said if one.affirmed], [one.subject for one in said if not one.affirmed]
    if not together:
        return {}
    by_band = any(
        (len(one.subject.bands) > 1 and re.search(r"2[.,]4 ?[gG]", one.text)) or re.search(_EVERY + "bands", one.text)
        for one in together
    )
    one_band = any(len(one.bands) > 1 and len(one.technologies) < 2 for one in apart)
    by_antenna = any(re.search(_EVERY + "antennas", one.text) for one in together)
    two_kinds = any({"Bluetooth", "Bluetooth LE"} <= one.subject.technologies for one in together)
    # Two technologies that are said never to transmit together act as the modes of one radio.
    shared = {name: min(one.technologies) for one in apart if len(one.technologies) == 2 for name in one.technologies}
    shared = {} if any(len(shared.keys() & one.subject.technologies) > 1 for one in together) else shared

    def names(subject: Subject, name: str) -> tuple[str, ...]:
        technology = min(subject.technologies, default="")
        technology = technology if two_kinds else technology.removesuffix(" LE")
        band = min(subject.bands, default="other")
        if technology in shared:
            return (" or ".join(sorted(one for one in shared if shared[one] == shared[technology])),) * 3
        banded = band if not technology or (technology == "Wi-Fi" and not one_band) else technology
        return (technology if technology and not by_band else banded), banded, name or band

    rows = {number: list(map(names, subjects, blocks[number].names())) for number, subjects in chosen.items()}
    terms = max(one.terms for one in together)
    for level in range(3 if terms else 1):
        radios = {number: [row[level] for row in rows[number]] for number in rows}
        for number in radios if by_antenna else ():
            ports = (blocks[number].cells[label.index] for label in antennas_of(blocks[number]))
            radios[number] = list(map(" ".join, zip(radios[number], *ports, strict=True)))
        count = len({radio for column in radios.values() for radio in column})
        if count >= terms:
            break
    if count < terms == sum(map(len, rows.values())):  # the sum is of every row
        radios = {n: [f"radio {n}.{record + 1}" for record in range(len(rows[n]))] for n in rows}
        count = terms
    sentence = quote(together[0].text.removesuffix(" (simultaneous)"))
    source = sentence if doubtful else f"each row's name and frequency, as the document says {sentence}"
    return {number: _radio(source, column, doubtful) for number, column in radios.items()} if count > 1 else {}
