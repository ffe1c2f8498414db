"""Headings that are unknown or lack a unit: each possible meaning is tried against the printed results.

A clear heading is never overruled, because that would hide the faults that an audit is for.
"""

import itertools
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from rflimits_tables.blocks import Block, filled_in
from rflimits_tables.declarations import PER, is_per_chain
from rflimits_tables.labels import POWER_UNITS, TRANSMITTERS, Label
from rflimits_tables.meanings.arithmetic import (
    EXPOSURE_RESULTS,
    Terms,
    effect,
    gives_eirp,
    merged,
    mostly,
    record_terms,
    reproduces,
    terms_of,
)
from rflimits_tables.meanings.samples import SAMPLE, sample
from rflimits_tables.notation import starts_with_number

# Field: the units tried where a heading has none, and the others that it may have.
_MEANINGS = {
    "power": ("dBm mW W", "dBW uW kW"),
    "eirp": ("dBm mW W", "dBW uW kW"),
    "gain": ("dBi x", "dBd dB"),
    "distance": ("cm mm m", "in ft km"),
    "frequency": ("MHz", "GHz kHz"),
    "tune_up": ("dB", "dBm"),
    "added_gain": ("dB", "dBi"),
    "loss": ("dB", ""),
    "duty": ("% x", "dB"),
    "time_share": ("% x", ""),
    "carriers": ("x", ""),
    "exclusion": ("x", ""),
    "density": ("mW/cm2 W/m2", ""),
    "e_field": ("V/m", ""),
}
_KIN = {"power": ("power", "eirp"), "gain": ("gain", "added_gain"), "exclusion": ("exclusion", "density", "e_field")}
_NEEDED = ("power", "gain", "distance", "frequency")
_ROWS, _MOST_LABELS, _MOST_TRIED = 8, 30, 2000
Guess = tuple[Label, ...]


def by_arithmetic(block: Block, given: Terms, elsewhere: Terms, lenient: bool) -> Block:
    """`given` is what options supply, and `elsewhere` what the rest of the file states."""
    records = range(len(block))[:: max(len(block) // _ROWS, 1)][
        : 2 * _ROWS
    ]  # spread out: later rows may be of another kind
    unclear = ((label, meanings) for label in block.labels if (meanings := list(_meanings(label, block, given))))
    tried = dict(itertools.islice(unclear, _MOST_LABELS))
    if not tried or not records:
        return block
    clear = replace(block, labels=tuple(label for label in block.labels if label not in tried))
    known = [record_terms(clear, number) for number in records]

    def terms(guess: Guess, beyond: Terms, count: int | None = None) -> list[Terms]:
        guessed = ([terms_of(label, block.cells[label.index][n]) for label in guess] for n in records[:count])
        return [{**beyond, **merged([own, *more])} for own, more in zip(known, guessed, strict=False)]

    def search() -> Guess | None:
        # A density under the wrong unit is for an audit to find, and still shows which column is which.
        for slips, size, beyond in itertools.product(((1,), (10, 0.1)), range(4), (given, {**elsewhere, **given})):
            guesses = itertools.islice(_guesses(tried.values(), size), _MOST_TRIED)
            likely = (g for g in guesses if any(reproduces(one, slips) for one in terms(g, beyond, 3)))
            if found := [g for g in likely if mostly(reproduces(one, slips) for one in terms(g, beyond))]:
                effects = {effect(terms(guess, beyond, 1)[0]) for guess in found}
                return _likeliest(found, block) if len(effects) == 1 else None
        return None

    printed = [*block.of(*EXPOSURE_RESULTS), *(label for label in block.of("power") if label.radiated)]
    guess = search() if printed else None
    if guess is not None and not all(map(gives_eirp, terms(guess, given))):
        # The EIRP that gave the results may in turn follow from a power and its gains.
        rest = [
            [one for one in meanings if one.field in ("power", "gain", "added_gain", "loss") and not one.radiated]
            for label, meanings in tried.items()
            if all(label.index != one.index for one in guess)
        ]
        least = max(sum(map(bool, map(gives_eirp, terms(guess, given)))), len(records) // 2)
        for size in (1, 2):
            rows = {more: sum(map(bool, map(gives_eirp, terms(guess + more, given)))) for more in _guesses(rest, size)}
            found = [more for more, count in rows.items() if count == max(rows.values()) > least]
            if found and (more := _likeliest(found, block)):
                guess += more
                break
    taken = {label.index: replace(label, inferred=True, hint=None) for label in guess or ()}
    labels = [taken.get(label.index, label) if label in tried else label for label in block.labels]
    labels = [
        old if (old.field, old.unit or "x") == ("exclusion", new.unit) else new
        for old, new in zip(block.labels, labels, strict=True)
    ]
    block = replace(block, labels=tuple(labels), confirmed=guess is not None)
    return _without_proof(block, {label: tried[label] for label in labels if label in tried}, given, lenient)


def _meanings(label: Label, block: Block, given: Collection[str]) -> Iterator[Label]:
    """What a label that is not clear could mean, going by its words, its unit and what the block lacks."""
    cells = sample(block, label) if label.role in (None, "important") or not label.units else []
    if label.assigned or label.doubtful or not cells or not all(map(starts_with_number, cells)):
        return
    bare = label.field in ("power", "gain", "distance", "density") and not any(re.search("[a-zA-Z]", c) for c in cells)
    if (
        (label.field and not bare and label.field != "exclusion")
        or label.hint == "ignore"
        or (label.has(*PER) and not label.field)
    ):
        return
    present = {*(one.field for one in block.labels if one.units and one is not label), *given}
    if hint := label.field or label.hint or ("power" if label.role == "important" and label.port else None):
        plain = label.radiated or label.has("conducted") or (label.field == "power" and block.of("exclusion"))
        fields = ("power",) if plain else _KIN.get(hint, (hint,))
    elif label.units:
        fields = tuple(field for field in _MEANINGS if field not in ("exclusion", "carriers", "time_share"))
    else:  # a chance match must not add to what clear headings say
        lacking = [field for field in ("power", "gain", "distance") if field not in present]
        fields = (*lacking, *["eirp"] * ("gain" in lacking))
    for field in fields:
        usual, others = (units.split() for units in _MEANINGS.get(field, ("", "")))
        needless = field == "gain" and label.unit == "dB" and "gain" in present
        if needless or (field == "added_gain" and "gain" not in present) or (field == "frequency" and field in present):
            continue
        if label.unit in ("dBm", "dBi") and field in ("tune_up", "added_gain") and not hint:
            continue
        for unit in [label.unit] if label.unit in (*usual, *others) else [] if label.units else usual:
            unit = {("gain", "dB"): "dBi", ("tune_up", "dBm"): "dB", ("added_gain", "dBi"): "dB"}.get(
                (field, unit), unit
            )
            meaning = TRANSMITTERS.meaning(label, field, unit)
            meaning = replace(meaning, unit=None, units=()) if field == "carriers" else meaning
            if all(terms_of(meaning, cell) for cell in cells) or meaning.role == "result":
                yield meaning


def _guesses(meanings: Collection[Sequence[Label]], size: int) -> Iterator[Guess]:
    for chosen in itertools.combinations(meanings, size):
        for guess in itertools.product(*chosen):
            if len({(label.field, label.radiated, label.port) for label in guess}) == size:
                yield guess


def _likeliest(guesses: Sequence[Guess], block: Block) -> Guess | None:
    """Of guesses that give the same exposure. Single ones may all be right, as dBm, mW and an EIRP are."""
    if len(guesses[0]) == 1:
        return tuple({label.index: label for (label,) in reversed(guesses)}.values())
    # A power and a gain in decibels could change places, but it is the gain that stays the same.
    gains = {label.index for guess in guesses for label in guess if label.field == "gain"}
    powers = {label.index for guess in guesses for label in guess if label.field == "power"}
    if gains.isdisjoint(powers):
        return guesses[0]
    steady = {index for index in gains if len(set(block.cells[index][:SAMPLE])) == 1}
    fitting = (
        guess
        for guess in guesses
        if all((one.index in steady) == (one.field == "gain") for one in guess if one.index in gains)
    )
    return next(fitting, None)


def _without_proof(block: Block, tried: dict[Label, list[Label]], given: Collection[str], lenient: bool) -> Block:
    """Take the only heading that can supply what is missing. Any other that may matter becomes a second reading."""
    labels = list(block.labels)
    stated = {value.label.field for value in block.stated}
    for label, meanings in tried.items():
        field, position = label.field or label.hint, labels.index(label)
        own = [one for one in meanings if one.field == field and one.radiated == label.radiated]
        rivals = [one for one in labels if one is not label and one.field == field and not one.doubtful]
        alone = not rivals and field not in stated and (field == "power" or field not in given)
        alone = alone and sum((one.field or one.hint) == field for one in tried if one.units == label.units) == 1
        exact = label.unit not in (None, "dB") and not label.has("test")
        if field in _NEEDED and len(own) == 1 and alone and (exact or lenient):
            # Where the heading does not say from where a power is radiated, ERP is the higher reading.
            meaning = TRANSMITTERS.meaning(own[0], "erp") if label.has("radiated") and not label.radiated else own[0]
            labels[position] = replace(meaning, inferred=True, hint=None)
        elif field == "gain" and len(own) == 2 and alone and lenient:  # dBi is usual, and a factor is tried too
            labels[position] = replace(own[0], inferred=True)
            labels.append(
                replace(own[1], doubt=f"give {label.option('gain:dBi')} or :x", reading=f"With {label} as a factor")
            )
        elif label.field == "exclusion":
            near = any(one.unit == "mm" or (one.field == "limit" and not one.unit) for one in labels)
            plain = not block.of("gain") or label.has("exclusion", "threshold", "thresholds", "sar")
            labels[position] = label if near or plain or block.confirmed else TRANSMITTERS.meaning(label, None)
        elif lenient and (rivals or not label.field):
            labels[position] = TRANSMITTERS.meaning(replace(label, hint=field), None)
        if (
            labels[position].field is None
            and field != "time_share"
            and (lenient or field == "carriers")
            and (field or not block.confirmed)
        ):
            worst = [one for one in meanings if one.field in ("added_gain", "tune_up")] or meanings
            if (label.units or field == "power" or (field == "carriers" and not block.confirmed)) and worst[
                0
            ].role == "input":
                target = f"{worst[0].field}:{worst[0].unit}" if worst[0].unit else f"{worst[0].field}"
                labels.append(replace(worst[0], doubt=f"give {label.option(target)} or {label.option('ignore')}"))
    return replace(block, labels=tuple(labels))


def realigned(block: Block, given: Terms, elsewhere: Terms) -> Block:
    """Where extraction lost headings, that of the result may have slipped from the last column to the one before."""
    if block.kind != "rows" or block.of("power") or len(block.labels) < 4:
        return block
    *others, result, last = block.labels
    if result.field not in EXPOSURE_RESULTS or last.heading or others[-1].heading:
        return block
    moved = (replace(last, index=result.index), replace(result, index=last.index, inferred=True))
    tried = by_arithmetic(replace(block, labels=(*others, *moved)), given, elsewhere, lenient=True)
    return tried if tried.confirmed else block


def with_chains(block: Block, elsewhere: Terms) -> Block:
    """A power per chain, where the number of chains stands nowhere but in the printed results."""
    each = [label for label in block.labels if not label.field and label.unit in POWER_UNITS and is_per_chain(label)]
    if len(each) != 1 or block.of("power") or not block.of(*EXPOSURE_RESULTS) or len(block) > _MOST_TRIED:
        return block
    tried = replace(
        block, labels=tuple(TRANSMITTERS.meaning(one, "power") if one in each else one for one in block.labels)
    )
    terms = [{**elsewhere, **record_terms(tried, number)} for number in range(len(block))]
    counts = [next((str(n) for n in range(1, 9) if reproduces({**one, "chains": [n]})), "") for one in terms]
    label = replace(TRANSMITTERS.meaning(Label(0, "chains"), "chains"), inferred=True)
    source = f"{' or '.join(sorted(set(counts)))}, as the printed results imply"
    return tried.with_label(replace(label, source=source), counts) if all(counts) else block


def filled_down(block: Block, given: Collection[str], elsewhere: Terms) -> Block:
    """An empty cell continues the one above, as a merged cell does when saved as text, if the results show it."""
    mergeable = (label for label in block.of("frequency", "gain", "distance") if label.field not in given)
    gapped = [label for label in mergeable if not label.port and "" in block.cells[label.index]]
    filled = {label.index: filled_in(list(block.cells[label.index])) for label in gapped}
    gaps = {number for index in filled for number, cell in enumerate(block.cells[index]) if not cell}
    tried = replace(
        block,
        cells=[filled.get(index, cells) for index, cells in enumerate(block.cells)],
        labels=tuple(replace(label, continued=label in gapped) for label in block.labels),
    )
    shown = (reproduces({**elsewhere, **record_terms(tried, number)}) for number in sorted(gaps)[:_MOST_TRIED])
    return tried if gaps and all(shown) else block
