"""Second readings that only a whole block shows. Each joins the block as a doubtful label."""

import math
import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

from rflimits.errors import quote
from rflimits.quantities.physics import to_db
from rflimits.quantities.units import normalise
from rflimits_tables.blocks import Block
from rflimits_tables.declarations import PER, TUNE_UP, rank
from rflimits_tables.labels import TRANSMITTERS, Label
from rflimits_tables.notation import is_blank, starts_with_number
from rflimits_tables.relations import mostly, reproduces
from rflimits_tables.terms import record_terms, terms_of

_TOTAL = re.compile(r"total|sum|combined|max|worst", re.IGNORECASE)
_CHAIN = re.compile(r"(?:(?:ant(?:enna)?|chain|port|path|tx)\W*)+(?:no\.?|number|#|id)?", re.IGNORECASE)
_PORT = re.compile(r"\W*(?:ant(?:enna)?|chain|port|j)?\W*(?:[0-9]|[a-d]|main|aux)\W*", re.IGNORECASE)
_PER_CHAIN = re.compile(r"power.{0,40}\b(?:per|each) (?:chain|port|antenna)", re.IGNORECASE)
_AT_ANTENNA = re.compile(r"\b(?:at|to|into) (?:the )?(?:ant|feed(?! ?line|er)|flange)|antenna input", re.IGNORECASE)
_COMPARED, _SUMMED = 2000, 50  # rows


def with_second_readings(block: Block) -> Block:
    for step in (
        _totals,
        _missing_tune_up,
        _counted_chains,
        _chains_in_rows,
        _after_loss,
        _fractions,
        _added_duty,
        _commas,
    ):
        block = step(block)
    return block


def more_power(block: Block, factors: Sequence[float], source: str, doubt: str, option: str | None = None) -> Block:
    """Add the doubt that each record has so many times its power. `doubt` says how to settle that."""
    label = replace(
        TRANSMITTERS.meaning(Label(0, "factor"), "tune_up"),
        source=source,
        doubt=doubt,
        doubt_option=option,
        reading=f"With {source}",
    )
    cells = [f"{min(to_db(factor), 30):.5g} dB" if factor > 1 else "" for factor in factors]
    return block.with_label(label, cells) if any(cells) else block


def _totals(block: Block) -> Block:
    """Try the power in a `Total` row as what the rows above it give together."""
    below = (line for line in block.lines if line.place.row > block.start.row) if block.kind == "rows" else ()
    totals = sorted((line for line in below if _TOTAL.match(line.filled[0])), key=lambda line: line.place.row)
    stops = [bisect_left(block.positions, line.place.row) for line in totals]
    for label in (label for label in block.of("power") if totals and not label.source):
        cells = [""] * len(block)
        for line, start, stop in zip(totals, (0, *stops), stops, strict=False):
            if starts_with_number(cell := line.cell(label.index)):
                cells[max(start, stop - _SUMMED) : stop] = [cell] * min(stop - start, _SUMMED)
        if any(cells):
            source = f"the {quote(totals[0].filled[0])} under {label}"
            doubt = "fill in that row as a mode of its own, or delete it"
            block = block.with_label(replace(label, source=source, doubt=doubt, port=None), cells)
    return block


def _missing_tune_up(block: Block) -> Block:
    """Try the widest tune-up of the other rows where a row's own is empty."""
    tuned = [label for label in block.of("power") if rank(label) >= TUNE_UP]
    measured = [label for label in block.of("power") if label not in tuned and not label.radiated]
    for labels in (block.of("tune_up"), tuned if measured else []):
        blanks = [{cell for cell in set(block.cells[label.index]) if is_blank(cell)} for label in labels]
        if not blanks or not all(blanks):
            continue
        columns = [block.cells[label.index] for label in labels]
        empty = [all(map(set.__contains__, blanks, cells)) for cells in zip(*columns, strict=True)]
        filled = [number for number, is_empty in enumerate(empty) if not is_empty][:_COMPARED]
        ratios = [_top(block, labels, n) / (_top(block, measured, n) if labels is tuned else 1) for n in filled]
        if any(empty) and (widest := max((x for x in ratios if not math.isnan(x)), default=0)) > 1:
            factors = [widest if is_empty else 1 for is_empty in empty]
            block = more_power(
                block, factors, f"the widest tune-up of the other rows, {to_db(widest):.3g} dB", f"fill in {labels[0]}"
            )
    return block


def _top(block: Block, labels: list[Label], number: int) -> float:
    terms = (terms_of(label, block.cells[label.index][number]) for label in labels)
    return max((value for one in terms for values in one.values() for value in values), default=math.nan)


def _one_power(block: Block) -> bool:
    """Tell whether a block's powers are conducted, and none says that it is a total, a port's or each chain's."""
    marked = (
        label.radiated or label.port or label.has(*PER, "total", "combined", "sum", "mimo")
        for label in block.of("power")
    )
    return bool(block.of("power")) and not any(marked)


def _counted_chains(block: Block) -> Block:
    """Try a plain power as that of each chain, beside a number of chains or a remark that says so."""
    remark = next((line.text for line in block.lines[:_COMPARED] if _PER_CHAIN.search(line.text)), None)
    if not (block.of("chains") or remark) or not _one_power(block):
        return block
    uncounted = replace(block, labels=tuple(label for label in block.labels if label.field != "chains"))
    if not remark and mostly(reproduces(record_terms(uncounted, n)) for n in range(min(len(block), _SUMMED))):
        return block
    stated = re.search(r"\b([0-9]{1,2}) ?(?:tx |transmit )?(?:chains|ports|antennas)", remark or "", re.IGNORECASE)
    cells = (
        block.cells[block.of("chains")[0].index] if block.of("chains") else [stated[1] if stated else "2"] * len(block)
    )
    counts = {cell: int(found[0]) if (found := re.match(r"[0-9]{1,3}", cell.strip())) else 1 for cell in set(cells)}
    doubt = "head the power 'Total power' or 'Power per chain'"
    return more_power(block, [counts[cell] for cell in cells], "the power as that of each chain", doubt)


def antennas_of(block: Block) -> list[Label]:
    """List the columns that say which chain or antenna a row is for."""
    headed = (label for label in block.labels if label.field in (None, "ignore"))
    headed = (label for label in headed if _CHAIN.fullmatch(label.heading))
    return [label for label in headed if all(map(_PORT.fullmatch, block.cells[label.index][:_COMPARED]))]


def _chains_in_rows(block: Block) -> Block:
    """Try the sum of the rows that differ only by their chain or antenna."""
    chains = antennas_of(block)
    if not chains or not block.of("power") or block.of("simultaneous"):
        return block
    radios = next((block.cells[label.index] for label in block.of("radio")), [""] * len(block))
    ports = block.cells[chains[0].index]
    inputs = replace(block, labels=tuple(block.of("power", "frequency")))
    terms = [record_terms(inputs, number) for number in range(len(block))]
    powers_w = [max(one.get("conducted") or one.get("radiated") or [math.nan]) for one in terms]
    modes = [(*named, *one.get("frequency", ())) for *named, one in zip(radios, block.names(), terms, strict=False)]
    groups: dict[object, dict[str, float]] = {}
    for mode, port, power_w in zip(modes, ports, powers_w, strict=True):
        groups.setdefault(mode, {})[port] = max(power_w, groups.get(mode, {}).get(port, 0))
    factors = [sum(groups[mode].values()) / power_w for mode, power_w in zip(modes, powers_w, strict=True)]
    return more_power(block, factors, f"the rows of {chains[0]} added", "add a Simultaneous column")


def _after_loss(block: Block) -> Block:
    """Try a power at the antenna without the line's loss, which has probably been taken off already."""
    powers, losses = [label for label in block.of("power") if not label.radiated], block.of("loss")
    if not powers or len(losses) != 1 or not all(_AT_ANTENNA.search(label.heading) for label in powers):
        return block
    factors = [1 / terms_of(losses[0], cell).get("loss", [1])[0] for cell in block.cells[losses[0].index]]
    return more_power(block, factors, f"{powers[0]} as after the loss", f"give {losses[0].option('ignore')}")


def _fractions(block: Block) -> Block:
    """Try the numbers under "Duty (%)" as fractions, if they never pass 1."""
    for label in (label for label in block.of("duty") if label.unit == "%" and not label.assigned):
        fraction = replace(TRANSMITTERS.meaning(label, "duty", "x"), doubt=f"give {label.option('duty:%')} or :x")
        cells = {cell for cell in block.cells[label.index][:_COMPARED] if not is_blank(cell)}
        if cells and all("%" not in cell and terms_of(fraction, cell) for cell in cells):
            block = replace(block, labels=(*block.labels, replace(fraction, reading=f"With {label} as fractions")))
    return block


def _added_duty(block: Block) -> Block:
    """Labs add a duty factor in positive decibels to a measured mean, to get the burst. Then the mean is the power."""
    for label in (label for label in block.of("duty") if label.unit == "dB" and not label.assigned):
        cells = block.cells[label.index]
        factors = [1 if normalise(cell)[:1] == "-" else 1 / terms_of(label, cell).get("duty", [1])[0] for cell in cells]
        option = label.option("duty:dB")
        doubt = f"give {option} if the power is that of the burst, or else {label.option('ignore')}"
        block = more_power(block, factors, f"the power as a mean, to which {label} is added", doubt, option)
    return block


def _commas(block: Block) -> Block:
    """Try `30,30` as the powers of two chains, where no other cell has a decimal comma."""
    inputs = [label for label in block.labels if label.role == "input" and not label.source]
    if not any(label.mark in (",", "?") for label in inputs):
        return block
    commas = {cell for label in inputs for cell in block.cells[label.index][:_COMPARED] if "," in cell}
    pairs = {cell: re.fullmatch(r" *([1-9][0-9]),([1-9][0-9])(?: ?dBm)? *", cell) for cell in commas}
    twice = {cell for cell, pair in pairs.items() if pair and abs(int(pair[1]) - int(pair[2])) <= 3}
    for label in block.of("power")[:1] if twice == commas else ():
        factors = [2 if cell in twice else 1 for cell in block.cells[label.index]]
        block = more_power(
            block, factors, f"the comma in {label} between two chains", "write a decimal point, or the total"
        )
    return block
