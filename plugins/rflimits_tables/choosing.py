"""Which blocks of a file are its results, with their meanings settled and their gaps filled from the rest."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from rflimits.errors import InputError, Notice, quote
from rflimits.quantities.physics import to_dbm
from rflimits.text import listed
from rflimits_tables.blocks import Block
from rflimits_tables.context.completing import (
    BlockContext,
    completed,
    elsewhere,
    subjects_of,
    titles_of,
    with_implied_chains,
    with_test_range,
)
from rflimits_tables.context.facts import gather, is_title
from rflimits_tables.context.gaps import with_second_readings
from rflimits_tables.context.joining import lists_the_device, with_form_above, with_inputs
from rflimits_tables.context.radios import with_radios
from rflimits_tables.context.unused import with_unused_powers
from rflimits_tables.layouts.mending import unstacked, with_kinds, with_merged_cells_filled, with_names, without_idle
from rflimits_tables.lexer import scan
from rflimits_tables.notation import starts_with_number
from rflimits_tables.notes import MOST_LISTED
from rflimits_tables.roles import refined
from rflimits_tables.solver import solved
from rflimits_tables.technologies import Subject, subject_of
from rflimits_tables.terms import EXPOSURE_RESULTS, Terms, given_terms, merged, record_terms, terms_of
from rflimits_tables.unknown_columns import with_unknown_columns_tried

_HIGHEST_DBM = 60
_COMPARED = 250  # records of a block


class ChosenBlocks(NamedTuple):
    blocks: list[Block]  # all of them, with the chosen ones completed
    chosen: list[int]
    notes: list[str]
    notices: list[Notice]


def prints_results(block: Block) -> bool:
    return bool(block.of(*EXPOSURE_RESULTS, "threshold"))


def is_lenient(block: Block, document: bool) -> bool:
    """Tell whether a block is from a filed exhibit, which gets doubts where a user's table is sent back."""
    return document or block.kind in ("form", "columns") or bool(block.of(*EXPOSURE_RESULTS))


def choose(
    blocks: Sequence[Block],
    document: bool,
    defaults: Mapping[str, Any],
    overrides: Mapping[str, Any],
    wanted: str | None,
) -> ChosenBlocks:
    """Settle and complete the blocks that hold a file's results. `wanted` is what --sheet says."""
    given = {**defaults, **overrides}
    blocks = [_titled(block, before) for before, block in zip((None, *blocks), blocks, strict=False)]
    blocks = [with_kinds(refined(block, given)) if block.kind != "limits" else block for block in blocks]
    blocks = [with_names(unstacked(block)) if document else block for block in blocks]
    terms = merged(given_terms(key, value) for key, value in given.items())
    context = BlockContext(gather(blocks), range(0), Subject(), terms, given, overrides)
    beyond = elsewhere(context)
    blocks = [_settled(block, context, beyond, document) for block in blocks]
    blocks = with_inputs(blocks) if document else blocks
    blocks = with_form_above(blocks)

    tables = [number for number, block in enumerate(blocks) if block.of("power") and block.kind != "limits"]
    tables = [number for number in tables if len(blocks[number])] or tables[:1]
    if wanted and (document or len(tables) > 1):
        chosen, notices = _wanted(blocks, tables, wanted), []
    else:
        chosen = _results(blocks, tables, document, given)
        notices = [*_unmatched_tables(blocks, chosen), *_passed_over(blocks, tables, chosen, document)]
    notes = [f"Tables used: {_listing(blocks, tables, chosen)}."] if len(tables) > 1 else []
    if notes and (unused := [number for number in tables if number not in chosen]):
        notes.append(f"Tables not used: {_listing(blocks, tables, unused)}. To choose, give --sheet 1,2 or the like.")
    blocks = _in_context(blocks, chosen, context, document)
    if document and not wanted:
        passed_over = [number for number in tables if number not in chosen and blocks[number].kind != "form"]
        blocks = with_unused_powers(blocks, chosen, passed_over)
    return ChosenBlocks(blocks, chosen, notes, notices)


def _titled(block: Block, before: Block | None) -> Block:
    """Title a table by the line above, if that names its radio. Under "Limits", bare powers are a rule's."""
    if before is None or before.kind != "prose" or block.kind != "rows" or not block.sheet:
        return block
    above = before.lines[-1]
    if block.fields == {"frequency", "power"} and re.fullmatch(r"(?i)[0-9. ]*limits?:?", above.text):
        return replace(block, kind="limits")
    names_radio = is_title(above) and len(above.text) < 40 and subject_of(above.text)
    return replace(block, title=re.sub(r"^For |:$", "", above.text)) if names_radio and not block.title else block


def _settled(block: Block, context: BlockContext, beyond: Terms, document: bool) -> Block:
    """Give a meaning to every label of a block that can be given one."""
    hinted = any(label.hint == "power" for label in block.labels)
    may_have_power = block.of("power") or prints_results(block) or hinted or block.headings_placed == "nowhere"
    if block.kind == "limits" or (document and not may_have_power):
        return block
    lenient = is_lenient(block, document)
    if block.of("diameter"):  # a dish's densities are those of its regions, at no separation
        beyond = {term: values for term, values in beyond.items() if term != "distance"}
    block = with_test_range(_with_one_statement(block) if lenient else block, context.facts, document)
    block = solved(with_implied_chains(block, beyond), context.given, beyond, lenient)
    block = without_idle(block) if document else block
    return with_merged_cells_filled(block, context.keys, beyond) if prints_results(block) else block


def _in_context(blocks: Sequence[Block], chosen: Sequence[int], context: BlockContext, document: bool) -> list[Block]:
    """Complete each chosen block from the others, and name its radios."""
    done, titles = dict(enumerate(blocks)), {}
    for before, number in zip((-1, *chosen), chosen, strict=False):
        near = range(before + 1, number + 1)
        titles[number] = titles_of(blocks, near)
        block = completed(blocks[number], context._replace(near=near, titles=titles[number]))
        done[number] = with_unknown_columns_tried(with_second_readings(block), document)
    subjects = {number: subjects_of(done[number], titles[number]) for number in chosen}
    return with_radios(list(done.values()), subjects, document)


def _with_one_statement(block: Block) -> Block:
    """Drop what is stated above a table in several ways, or with no unit. Each record finds its own later."""
    texts: dict[str | None, set[object]] = {}
    for value in (*block.stated, *block.restated):
        texts.setdefault(value.label.field, set()).add(re.sub(r"\.0+\b|\s", "", value.cell))
    several = {key for key in ("frequency", "gain", "distance") if len(texts.get(key, ())) > 1}
    kept = (value for value in block.stated if value.label.field not in several)
    return replace(block, stated=tuple(v for v in kept if v.label.field != "distance" or terms_of(v.label, v.cell)))


def _results(blocks: Sequence[Block], tables: Sequence[int], document: bool, given: Mapping[str, Any]) -> list[int]:
    """Choose the tables that print results, and in a user's own sheet any other that is complete."""
    by_rows = [number for number in tables if blocks[number].kind != "form"]
    printing = [number for number in tables if prints_results(blocks[number])]
    # Prose often repeats a row of a table.
    tabled = [power_w for number in by_rows if number in printing for power_w in _powers_w(blocks[number])]
    printing = [
        number
        for number in printing
        if number in by_rows or not any(abs(a / b - 1) < 0.005 for a in _powers_w(blocks[number]) for b in tabled)
    ]
    # Results need not show every input, nor every row.
    partial = all(blocks[n].worked or any(label.source for label in blocks[n].of("power")) for n in printing)
    sources = [n for n in by_rows if document and printing and (partial or lists_the_device(blocks, n, printing))]
    complete = [n for n in by_rows if n in printing or not document]
    complete = [n for n in complete if blocks[n].of("frequency") or "frequency" in given or not printing]
    complete = [n for n in complete if n in printing or not printing or _has_gain(blocks[n], given)]
    if chosen := sorted({*printing, *sources, *complete}) or by_rows or list(tables):
        return chosen
    # The power may be an option, or stand elsewhere. If not, the fullest block is the one whose fault is named.
    others = [
        number for number, block in enumerate(blocks) if block.kind not in ("limits", "unmatched") and block.fields
    ]
    if document:
        others = [n for n in others if prints_results(blocks[n]) and blocks[n].of("gain", "distance")]
    return sorted(others, key=lambda number: (blocks[number].kind == "form", -len(blocks[number].fields)))[:1]


def _has_gain(block: Block, given: Mapping[str, Any]) -> bool:
    stated = [value.label.field for value in block.stated]
    return "gain" in (*block.fields, *given, *stated) or any(label.radiated for label in block.of("power"))


def _powers_w(block: Block, terms: Sequence[str] = ("conducted", "port", "radiated")) -> list[float]:
    records = (record_terms(block, number) for number in range(min(len(block), _COMPARED)))
    return [power_w for record in records for term in terms for power_w in record.get(term, ())]


def _wanted(blocks: Sequence[Block], tables: Sequence[int], wanted: str) -> list[int]:
    """Choose the tables that --sheet names, by number or by place: `1,3`, `page 7`, `page 7, table 2`."""
    if re.fullmatch(r"[0-9]{1,4}( ?, ?[0-9]{1,4})*", wanted):
        numbers = sorted(set(map(int, wanted.split(","))))
        chosen = [tables[number - 1] for number in numbers] if all(0 < n <= len(tables) for n in numbers) else []
    else:
        starts = tuple(f"{name.strip().casefold()}," for name in wanted.split(";"))
        chosen = [number for number in tables if f"{(blocks[number].sheet or '').casefold()},".startswith(starts)]
    if not chosen:
        known = "; ".join(f"{count} ({_name(blocks[number])})" for count, number in enumerate(tables[:30], 1))
        raise InputError(f"has no table {quote(wanted)}. Choose from: {known or 'nothing, as none has a power'}.")
    return chosen


def _name(block: Block) -> str:
    if block.sheet and "table" in block.sheet:
        return block.sheet
    return ", ".join(filter(None, [block.sheet, f"row {block.start.row}"]))


def _listing(blocks: Sequence[Block], tables: Sequence[int], numbers: Sequence[int]) -> str:
    return listed(
        [f"{tables.index(n) + 1} ({_name(blocks[n])})" for n in numbers[: 3 * MOST_LISTED]], None, len(numbers)
    )


def _unmatched_tables(blocks: Sequence[Block], chosen: Sequence[int]) -> Iterator[Notice]:
    """Name the tables whose headings could not be matched to their numbers. One of results stops the reading."""
    for block in (block for block in blocks if block.kind == "unmatched"):
        units = {unit for label in block.loose_headings for unit in label.units}
        fields = {label.field for label in block.loose_headings if label.units or label.field == "exclusion"}
        has_results = fields & {"density", "e_field"} or ("exclusion" in fields and "dBm" in units)
        fault = f"the table at {block.start} has lost its columns, and its figures do not show which is which"
        if not any(blocks[number].of("power") for number in chosen) or (has_results and "power" in fields):
            fix = "give the original file, or name them with --column 'B=power:dBm', where B is each row's first number"
            raise InputError(f"{fault}; {fix}")
        if "dBm" in units:
            top_w = max((power_w for number in chosen for power_w in _powers_w(blocks[number])), default=1e-9)
            printed = (one for cells in block.cells[1:] for cell in cells for one in scan(cell) if "." in one.text)
            may_be_higher = any(to_dbm(top_w) + 0.1 < one.value < _HIGHEST_DBM for one in printed)
            yield Notice("not-read", f"Not read: {fault}.", headline=may_be_higher)


def _passed_over(
    blocks: Sequence[Block], tables: Sequence[int], chosen: Sequence[int], document: bool
) -> Iterator[Notice]:
    """Name those of the blocks that were not chosen which could change a verdict."""
    if document and len(tables) > 1 and not any(prints_results(blocks[number]) for number in chosen):
        which = _listing(blocks, tables, chosen)
        message = f"No table prints exposure results, so the powers are those of {which}. To choose, give --sheet."
        yield Notice("inferred", message, headline=True)
    worked = all(blocks[number].worked for number in chosen)
    unused = [number for number in tables if number not in chosen and (worked or len(blocks[number].fields) > 1)]
    higher = {number for number in unused if blocks[number].kind != "form" and not document}
    for kinds in (("conducted", "port"), ("radiated",)) if unused else ():
        if used_w := [power_w for number in chosen for power_w in _powers_w(blocks[number], kinds)]:
            higher |= {n for n in unused if max(_powers_w(blocks[n], kinds), default=0) > max(used_w) * 1.02}
    if higher:
        which = f"the unused table {_listing(blocks, tables, sorted(higher))}"
        what = "A higher power stands" if document else "Further powers stand"
        yield Notice("not-used", f"{what} in {which}. To use it, give --sheet.", headline=True)
    of_dish = any(blocks[number].kind == "form" and blocks[number].of("diameter") for number in chosen)
    for number, block in () if of_dish and document else enumerate(blocks):  # its other tables are of its regions
        unknown = sum(not label.field and any(map(starts_with_number, block.sample(label))) for label in block.labels)
        results = block.of("density", "e_field", "exclusion") and (block.of("gain", "distance") or unknown > 2)
        if block.kind == "rows" and number not in (*tables, *chosen) and (results or (unknown and not document)):
            yield Notice(
                "not-read", f"The table at {block.start} was not read: no power was found in it.", headline=True
            )
