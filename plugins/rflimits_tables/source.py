"""Summing up how far a reading can be trusted: what was read from where, and how many printed results follow."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from rflimits.devices.source import SourceSummary
from rflimits.devices.transmitter import FAR_FIELD, Transmitter
from rflimits.errors import quote
from rflimits.text import listed, plural
from rflimits_tables.blocks import Block
from rflimits_tables.relations import agrees_with_results
from rflimits_tables.row_by_row import ParsedRows
from rflimits_tables.terms import EXPOSURE_RESULTS, Terms, given_terms, merged, terms_of

_SAR_EXCLUSION = "kdb447498-v06"  # as --procedure names it
_MOST_CHECKED = 500  # rows of one table


def summary_of(
    tables: Sequence[tuple[Block, ParsedRows]], transmitters: Sequence[Transmitter], account: Sequence[str]
) -> SourceSummary:
    """Describe the reading of `tables`, which gave `transmitters`. `account` says what each column was taken for."""
    answers = [answer for block, parsed in tables for answer in reproduced_rows(block, parsed) if answer is not None]
    blocks = [block for block, _ in tables]
    description = f"Read {plural(len(transmitters), 'row')} from {_places(blocks)}"
    if answers and any(len(block) > _MOST_CHECKED for block in blocks):
        description += f", and checked the first {_MOST_CHECKED}"
    # The SAR test exclusion needs no gain, and without one nothing else can judge the rows.
    excluded = (row for block, parsed in tables if block.of("exclusion") for row in parsed.rows)
    lacks_gain = any(not row.transmitter.eirp_known for row in excluded)
    return SourceSummary(
        description=description,
        printed_results=len(answers),
        reproduced=sum(answers),
        account=tuple(account),
        procedure=_SAR_EXCLUSION if lacks_gain else None,
    )


def _places(blocks: Sequence[Block]) -> str:
    """Say where blocks stand, as "table 2 on page 4" or "3 tables on pages 4 and 5"."""
    noun = "form" if all(block.kind == "form" for block in blocks) else "table"
    pages = [found[1] for block in blocks if (found := re.match(r"page ([0-9]+)", block.sheet or ""))]
    on_pages = ""
    if pages:
        on_pages = f" on {'pages' if len(set(pages)) > 1 else 'page'} {listed(pages, most=4)}"
    if len(blocks) > 1:
        return plural(len(blocks), noun) + on_pages
    sheet, row = blocks[0].sheet, blocks[0].start.row
    if numbered := re.fullmatch(r"(?:page [0-9]+, )?(table [0-9]+)", sheet or ""):
        return numbered[1] + on_pages
    if pages or re.fullmatch(r"text( [0-9]+)?", sheet or ""):
        return f"a {noun}{on_pages or ' in the text'}"
    return f"sheet {quote(sheet)}" if sheet else f"the {noun} at row {row}"


def reproduced_rows(block: Block, parsed: ParsedRows) -> Iterator[bool | None]:
    """Tell for each row whether its transmitter gives the results that it prints. None means that it prints none."""
    results = block.of(*EXPOSURE_RESULTS, "limit")
    if not block.of(*EXPOSURE_RESULTS):
        results = [label for label in block.of("power") if label.radiated]
    in_headings = [label.distance for label in block.of(*EXPOSURE_RESULTS) if label.distance]
    at = merged(given_terms("distance", distance) for distance in in_headings)
    unread = {number for number, _ in parsed.errors}
    numbers = (number for number in range(len(block)) if number not in unread)
    for position, record in enumerate(islice(numbers, _MOST_CHECKED if results else 0)):
        printed = merged(terms_of(label, block.column(label)[record]) for label in results)
        yield agrees_with_results({**_as_read(parsed.transmitters[position], printed), **at, **printed})


def _as_read(transmitter: Transmitter, printed: Terms) -> Terms:
    """Give a transmitter's inputs as terms, leaving the relations no choice that the reading did not make."""
    if transmitter.model != FAR_FIELD:
        return {}
    terms = {"frequency": list(transmitter.range_mhz), "distance": [transmitter.distance_m or 0.005]}
    if transmitter.distance_m is None:
        del terms["distance"]
    if "radiated" in printed:
        is_computed = transmitter.power_kind == "conducted" and transmitter.eirp_known
        return {"conducted": [transmitter.eirp_w], "gain": [1], "duty": [transmitter.duty]} if is_computed else {}
    if transmitter.eirp_known:
        terms["radiated"] = [transmitter.eirp_w * transmitter.duty * transmitter.reflection]
    if transmitter.conducted_w:
        terms["conducted"] = [transmitter.conducted_w * transmitter.duty]
    if transmitter.on_time_s and transmitter.off_time_s:
        terms["time_share"] = [transmitter.on_time_s / (transmitter.on_time_s + transmitter.off_time_s)]
    return terms
