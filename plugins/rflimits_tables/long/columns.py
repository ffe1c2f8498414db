"""Reading the records of a long block a column at a time.

Records whose cells have the same shapes are read alike but for their numbers. So one record of each kind goes through
`read_row`, which decides everything, and arrays supply the numbers of the rest. Any record for which that might not
hold goes through `read_row` itself.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from rflimits.devices.columns import Columns
from rflimits.devices.transmitter import RANGES, Transmitter
from rflimits.errors import Notice
from rflimits.quantities.physics import DIPOLE_GAIN
from rflimits_tables.blocks import Block
from rflimits_tables.declarations import PER, TIME_AVERAGED, Declared, stem
from rflimits_tables.figures import TOLERANCE
from rflimits_tables.grid import joined
from rflimits_tables.labels import Label
from rflimits_tables.long.arrays import NUMERIC, Floats, Integers, Mask, Parsed, parse
from rflimits_tables.long.doubts import Doubts
from rflimits_tables.notation import is_blank
from rflimits_tables.notes import MOST_LISTED
from rflimits_tables.transmitters import Row, Setting
from rflimits_tables.walking import ParsedRows, read_records

_TEXTS = ("name", "radio", "assumption", "terms")
_FEWEST = 8  # records of a kind that repay arrays
_SURELY = 1 + TOLERANCE / 2


def by_columns(block: Block, names: Sequence[str], setting: Setting) -> ParsedRows:
    labels = [label for label in block.labels if label.role in ("input", "text")]
    labels = [label for label in labels if label.field not in ("name", "simultaneous", *setting.overrides)]
    with np.errstate(all="ignore"):
        intricate = _intricate(block, labels, setting)
        parsed = {label: parse(block.cells[label.index], label, label.field not in intricate) for label in labels}
        kinds, firsts = _kinds([column.shapes for column in parsed.values()], len(block))
        counts = np.bincount(kinds)
        models = read_records(block, names, setting, firsts[counts >= _FEWEST].tolist())[0]
        commonest = sorted(models, key=lambda number: -counts[kinds[number]])
        template, numbers, plain = _arrays(commonest, models, parsed, kinds, Doubts(block, names, setting))
    if not all(names):  # such a record is named by its frequency
        plain &= np.fromiter(map(bool, names), bool)
    others, errors = read_records(block, names, setting, np.flatnonzero(~plain).tolist())
    rows = [row for _, row in sorted({**models, **others}.items())]
    transmitters = {number: row.transmitter for number, row in others.items()}
    notes = _notes(models, others, kinds, plain)
    if errors or template is None:
        return ParsedRows(tuple(transmitters.values()), rows, notes, errors)
    texts: dict[str, Sequence[Any]] = {"name": names}
    of_kinds = [models[first].transmitter if first in models else template for first in firsts.tolist()]
    for attribute in ("assumption", "terms"):
        if len(set(own := [getattr(transmitter, attribute) for transmitter in of_kinds])) > 1:
            texts[attribute] = list(map(own.__getitem__, kinds.tolist()))
    for label in block.of("radio")[:1]:
        cells = list(block.cells[label.index])
        radios = {cell: None if is_blank(cell) else cell.strip() for cell in set(cells)}
        texts["radio"] = list(map(radios.__getitem__, cells))
    return ParsedRows(Columns(template, numbers, texts, transmitters), rows, notes, errors)


def _intricate(block: Block, labels: Sequence[Label], setting: Setting) -> set[str | None]:
    """The fields on whose numbers more than plain arithmetic depends. Each of their cells is a shape of its own."""
    shared = {**setting.defaults, **setting.stated, **setting.overrides}
    given, powers = {*shared, *block.fields}, block.of("power")
    counts = Counter(label.field for label in labels if not label.doubtful)
    intricate = {field for field, count in counts.items() if count > 1} - {"power", "frequency"}
    if given & {"added_gain", "correlated", "streams"} or isinstance(shared.get("gain"), list):
        intricate.add("gain")
    weighted = "gain" in intricate and any(label.port for label in powers)  # each port's gain, by its power
    if weighted or any(label.has(*PER, *TIME_AVERAGED) for label in powers):
        intricate |= {"power", "duty", *(("gain", "tune_up", "loss") if len(powers) > 1 else ())}
    if given & {"pulse_width", "time_share"}:
        intricate.add("duty")
    losses = (str(shared.get("loss", "")), *(joined(block.cells[label.index]) for label in block.of("loss")))
    if any(re.search("[a-zA-Z]", text.replace("dB", "")) for text in losses):  # a feed line's depends on the frequency
        intricate.add("frequency")
    return intricate


def _kinds(shapes: Sequence[Integers], count: int) -> tuple[Integers, Integers]:
    """Each record's kind, and the first record of each kind, in the order of the records."""
    kinds = np.zeros(count, np.intp)
    for column in (column for column in shapes if column.any()):
        kinds = np.unique(kinds * (int(column.max()) + 1) + column, return_inverse=True)[1]
    if not kinds.any():
        return kinds, np.zeros(1, np.intp)
    firsts = np.unique(kinds, return_index=True)[1]
    return np.argsort(np.argsort(firsts))[kinds], np.sort(firsts)


def _arrays(
    commonest: Sequence[int], models: Mapping[int, Row], parsed: Mapping[Label, Parsed], kinds: Integers, doubts: Doubts
) -> tuple[Transmitter | None, dict[str, Floats], Mask]:
    """What all records share, the attributes in which they differ, and the records for which those are right."""
    template, numbers, plain = None, dict[str, Floats](), np.zeros(len(kinds), bool)
    order = np.argsort(kinds, kind="stable") if kinds.any() else None
    ends = [0, *np.cumsum(np.bincount(kinds)).tolist()]
    for number in commonest:
        model, kind = models[number], kinds[number]
        if not _is_plain(model, template or model.transmitter):
            continue
        template, rows = (
            template or model.transmitter,
            slice(None) if order is None else order[ends[kind] : ends[kind + 1]],
        )
        present = {value.label: parsed[value.label] for value in model.values if value.label in parsed}
        values, fine = _values(model, {label: (one.first[rows], one.second[rows]) for label, one in present.items()})
        plain[rows] = fine & doubts.lacking(model.transmitter, values, rows)
        for attribute in RANGES:
            own, shared = getattr(model.transmitter, attribute), getattr(template, attribute)
            if order is None and attribute in values:
                numbers[attribute] = values[attribute]
            elif attribute in values or own != shared:
                if attribute not in numbers:
                    numbers[attribute] = np.full(len(kinds), shared, float)
                numbers[attribute][rows] = values.get(attribute, own)
    return template, numbers, plain


def _is_plain(model: Row, template: Transmitter) -> bool:
    """Whether nothing but arithmetic depends on the numbers of records like this one."""
    own = model.transmitter
    shared = (field.name for field in fields(own) if field.name not in (*RANGES, *_TEXTS))
    return (
        all(getattr(own, name) == getattr(template, name) for name in shared)
        and type(own.reflection) is type(template.reflection)
        and not (own.doubts or model.conflicts or any(note.code == "printed-eirp" for note in model.notes))
        and not any(value.label.doubtful for value in model.values)
    )


def _values(model: Row, cells: Mapping[Label, tuple[Floats, Floats]]) -> tuple[dict[str, Floats], Mask | bool]:
    """The attributes of the records like the model, and which of those records they are right for."""
    numeric = {label: pair for label, pair in cells.items() if not np.isnan(pair[0][0])}
    for field in ("frequency", "power"):  # several are combined, so all must be numbers or none
        if len({label in numeric for label in cells if label.field == field}) > 1:
            return {}, False
    values: dict[str, Floats] = {}
    fine: Mask | bool = True
    for label, (first, _) in numeric.items():
        if label.field == "loss" and model.transmitter.power_kind != "conducted":
            fine &= first == 0
        elif label.field == "gain" and "gain" not in model.keys:
            values["included_gain_dbi"] = first
        elif label.field in model.keys and label.field not in ("power", "frequency"):
            values[NUMERIC[label.field][0]] = first
    if spans := [pair for label, pair in numeric.items() if label.field == "frequency"]:
        values["frequency_mhz"] = low = spans[0][0] if len(spans) == 1 else np.minimum.reduce([s[0] for s in spans])
        if len(spans) > 1 or model.transmitter.frequency_high_mhz:
            high = np.fmax.reduce([end for span in spans for end in span])
            values["frequency_high_mhz"] = np.where(high > low, high, np.nan)
    if model.power and (powers := {label: pair for label, pair in numeric.items() if label.field == "power"}):
        fine &= _power(model, model.power, powers, values)
    elif len(model.powers) > 1 and values.keys() & {"gain_dbi", "tune_up_db", "loss_db"}:  # they bear on the choice
        return {}, False
    for attribute in values.keys() & {"power_w", "tune_up_db", "frequency_high_mhz"}:  # these were computed
        fine &= ~(values[attribute] > RANGES[attribute][1])
    return values, fine


def _power(
    model: Row, chosen: Declared, powers: Mapping[Label, tuple[Floats, Floats]], values: dict[str, Floats]
) -> Mask | bool:
    """Adds the power that the model chose. It is right where no other that the record prints could be chosen."""
    ports = [label for label in powers if label.port]
    alike = {(stem(label), label.unit, label.radiated) for label in ports}
    if len(alike) > 1 or len({label.port for label in ports}) < len(ports):
        return False

    def total_w(declared: Declared, tuned: bool = False) -> Floats:
        pairs = [powers[label] for label in (ports if declared.label.port else [declared.label])]
        sizes = [w * 10 ** (np.nan_to_num(db) / 10) if tuned else w for w, db in pairs]
        return sum(sizes[1:], sizes[0])

    values["power_w"] = tuned_w = total_w(chosen)
    if chosen.has_tolerance:
        if len(chosen.texts) > 1 and chosen.kind != "conducted":
            return False
        tuned_w = total_w(chosen, tuned=True)
        several = len(chosen.texts) > 1
        values["tune_up_db"] = 10 * np.log10(tuned_w / values["power_w"]) if several else powers[chosen.label][1]
    fine: Mask | bool = True
    unchosen = []
    for other in (other for other in model.powers if other is not chosen):
        same = stem(other.label) == stem(chosen.label) and other.kind == chosen.kind
        unchosen += [] if same else [(stem(other.label), other.kind)]
        if other.has_tolerance or "carriers" in model.keys:
            return False
        if other.kind == chosen.kind:
            if chosen.precedence <= other.precedence:
                return False
            fine &= total_w(other) <= tuned_w * _SURELY
            if same and other.in_decibels != chosen.in_decibels:  # they must agree
                fine &= total_w(other) >= tuned_w / _SURELY
        elif chosen.kind == "conducted":
            signs = {"gain_dbi": 1, "loss_db": -1, "tune_up_db": 1}
            gain_db = sum(sign * values.get(name, getattr(model.transmitter, name)) for name, sign in signs.items())
            eirp_w = total_w(other) * (DIPOLE_GAIN if other.kind == "erp" else 1)
            fine &= eirp_w <= values["power_w"] * 10 ** (gain_db / 10) * _SURELY
        elif other.kind != "conducted":
            return False
    # Two printings of a power that was not chosen would have to be compared too.
    return fine if len(set(unchosen)) == len(unchosen) else False


def _notes(
    models: Mapping[int, Row], others: Mapping[int, Row], kinds: Integers, plain: Mask
) -> dict[Notice, tuple[Sequence[int], int]]:
    """As `one_by_one` would give them."""
    concerned: dict[Notice, tuple[list[int], list[int]]] = {}
    for side, rows in enumerate((models, others)):
        for number, row in rows.items():
            for note in dict.fromkeys(row.notes):
                concerned.setdefault(note, ([], []))[side].append(number)
    notes: dict[Notice, tuple[Sequence[int], int]] = {}
    for note, (of_models, of_others) in concerned.items():
        mask = plain & np.isin(kinds, kinds[of_models])
        mask[of_others] = True
        if len(numbers := np.flatnonzero(mask)):
            notes[note] = (numbers[:MOST_LISTED].tolist(), len(numbers))
    return notes
