"""Settling what a heading leaves open, by the cells under it and the headings beside it."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

from rflimits.devices.transmitter import FAR_FIELD, USES
from rflimits.errors import InputError
from rflimits.inputs.terms.bands import names_band
from rflimits.inputs.terms.feedlines import read_loss
from rflimits.quantities.units import M_PER_UNIT
from rflimits_tables.blocks import Block, Value
from rflimits_tables.declarations import PER, is_per_chain
from rflimits_tables.labels import TRANSMITTERS, Label
from rflimits_tables.meanings.printed import RESULT_RULES, adds_up
from rflimits_tables.meanings.samples import meant, sample
from rflimits_tables.notation import starts_with_number

# A bare "channel" is taken for MHz only in these Wi-Fi and ISM ranges, far from Wi-Fi channel numbers.
_CHANNEL_MHZ = ((902, 928), (2400, 2500), (4900, 7125))


def by_cells(block: Block, given: Collection[str] = ()) -> Block:
    """`given` are the keys that the user's options supply. What --column assigned is never changed."""
    for rule in _RULES:
        for position, label in enumerate(block.labels):
            if not (label.assigned or label.doubtful) and (other := rule(label, block)):
                block = replace(block, labels=(*block.labels[:position], other, *block.labels[position + 1 :]))
    # "S at 20 cm" states the separation; "EIRP at 3 m" says where it was measured.
    for label in block.labels if block.kind != "form" or not block.of("distance") else ():
        if label.distance and label.field not in (None, "power"):
            stated = Value(replace(meant(label, "distance"), unit=None, units=()), label.distance, block.start)
            block = replace(block, stated=(*block.stated, stated))
    uncounted = [label for label in block.of("power") if label.has(*PER) and not _is_counted(label, block, given)]
    labels = (replace(label, field=None, role="important") if label in uncounted else label for label in block.labels)
    block = replace(block, labels=tuple(labels))
    # What was settled by a rule of thumb is still tried the way that its heading reads.
    for label in block.labels:
        if label.inferred and label.hint == "power" and not (label.field == "threshold" and adds_up(block)):
            words = tuple(word for word in label.words if word != "eirp")
            doubt = f"give {label.option('power')} or {label.option('eirp' if label.radiated else 'threshold')}"
            other = replace(TRANSMITTERS.meaning(label, "power"), words=words, doubt=doubt, inferred=False)
            block = replace(block, labels=(*block.labels, other))
    return block


def _frequency(label: Label, block: Block) -> Label | None:
    if label.field == "name" and label.has("channel", "ch", "band") and not block.of("frequency"):
        cells = [cell for cell in sample(block, label) if starts_with_number(cell)]
        return meant(label, "frequency") if cells and all(map(_in_mhz, cells)) else None
    if label.field != "frequency" or not (cells := sample(block, label)):
        return None
    if set(cells) <= {"~", "to"}:  # between the ends of a range
        return meant(label, "ignore")
    if label.unit:
        return None
    beside = len(block.of("frequency")) > 1
    numbered = label.words[-1:] in (("ch",), ("channel",)) and all(cell.isdigit() for cell in cells)
    if numbered and (beside or max(map(int, cells)) < 234):  # "Frequency" over "CH" and "MHz"
        return meant(label, "name")
    named = any(names_band(cell) or not starts_with_number(cell) for cell in cells)
    return meant(label, "name") if beside and named and label.has("band", "bands") else None


def _in_mhz(cell: str) -> bool:
    bare = re.fullmatch(r"[0-9]{3,4}(\.[0-9]+)?", cell)
    return cell.lower().endswith("hz") or bool(bare and any(a <= float(cell) <= b for a, b in _CHANNEL_MHZ))


def _tolerance(label: Label, block: Block) -> Label | None:
    """Tell a tune-up tolerance from a tune-up power."""
    if label.field not in (None, "tune_up", "power"):
        return None
    cells, worded = sample(block, label), label.has("tune", "tuneup", "tolerance", "tol")
    if _all_tolerances(cells) and (worded or label.field or not label.words):
        return meant(label, "tune_up", "dB")
    if not worded or not label.field:
        return None
    if cells and all(re.fullmatch(r"[^±]*db", cell.lower()) for cell in cells):
        return meant(label, "tune_up", "dB")
    if any(re.search(r"[0-9] ?(±|dbm|m?w)", cell.lower()) for cell in cells):
        return meant(replace(label, unit=None, units=()) if label.unit == "dB" else label, "power")
    if label.unit is None and label.has("power"):
        return meant(label, "power")
    following = [other for other in block.labels if other.index == label.index + 1]
    target = following and _all_tolerances(sample(block, following[0]))
    if label.field == "power" and label.has("tolerance") and not (target or label.has("power", "max", "maximum")):
        return replace(meant(label, None), hint="tune_up")  # 1.0 under "Tolerance (dBm)" could be either
    return None


def _all_tolerances(cells: Sequence[str]) -> bool:
    return bool(cells) and all(re.match(r"±|\+[0-9.]+ ?(dB)? ?/ ?-", cell) for cell in cells)


def _is_counted(label: Label, block: Block, given: Collection[str]) -> bool:
    """A power per chain or carrier must not be taken for the total."""
    if label.assigned or any(
        not other.has(*PER) for other in block.of("power") if other.radiated or other.has("total")
    ):
        return True
    return bool(block.of("chains")) if is_per_chain(label) else bool(block.of("carriers")) or "carriers" in given


def _channels(label: Label, block: Block) -> Label | None:
    """A "number of channels" is how many are on at once, or how many there are to choose from."""
    if label.field or not label.has("channels") or block.of("carriers") or not block.of("power"):
        return None
    if any(power.has(*PER) and not is_per_chain(power) for power in block.of("power")):
        return meant(label, "carriers")
    return replace(label, hint="carriers") if block.kind != "form" else None


def _either_radiated(label: Label, block: Block) -> Label | None:
    """ "EIRP/ERP" holds the one in some rows and the other in the rest. So does "the greater of power or ERP"."""
    both = label.field == "power" and label.has("eirp") and label.has("erp")
    if not both and not (label.radiated and label.has("greater", "higher", "larger") and label.has("or", "and")):
        return None
    if block.of("gain") and any(not other.radiated for other in block.of("power")):
        return meant(label, "ignore")
    return replace(meant(label, "erp"), inferred=True) if both else None  # the higher reading


def _of_the_supply(label: Label, block: Block) -> Label | None:
    """In a list of product data, a "rated power" beside an output power is what the device draws."""
    radio = ("rf", "output", "conducted", "eirp", "erp", "antenna", "transmit", "tx", "flange", "feed")
    drawn = block.kind == "form" and label.field == "power" and label.unit == "W" and label.has("rated", "input")
    if drawn and not label.has(*radio) and any(other.has(*radio) and other.unit != "W" for other in block.of("power")):
        return replace(label, field=None, role=None, hint="ignore")
    return None


def _lacking(label: Label, block: Block) -> Label | None:
    """Where results are printed, a heading that would be passed over may be the only gain, distance or power."""
    if label.field == "threshold" and label.has("pmax") and not label.has("limit"):
        return meant(label, "power") if all(power.has("pmax") for power in block.of("power")) else None
    if label.field not in (None, "ignore") or not any(other.role == "result" for other in block.labels):
        return None
    if label.unit == "dBi" and label.has("gain") and block.of("density") and not block.of("gain"):
        return replace(meant(label, None), hint="gain")  # the highest that a module's grant permits
    ranged = label.has("range") and block.of("density", "e_field")  # with nothing to check it, it may be the radio's
    apart = (ranged or label.has("gap", "spacing", "body", "user", "person", "approach")) and label.unit in M_PER_UNIT
    between = label.has("spacing") and label.has("antenna", "antennas", "element")
    return replace(meant(label, None), hint="distance") if apart and not (between or block.of("distance")) else None


def _on_time(label: Label, block: Block) -> Label | None:
    """With no off time, it is only the working of the duty factor beside it."""
    working = label.field == "on_time" and block.kind == "form" and block.of("duty") and not block.of("off_time")
    return meant(label, "ignore") if working else None


def _antenna(label: Label, block: Block) -> Label | None:
    """A column of feed lines is a loss, a "net gain" has that in it, and a dish's efficiency is its aperture's."""
    if (
        label.field is None
        and label.has("cable", "coax", "feeder", "feedline", "line", "kabel")
        and not block.of("loss")
    ):
        cells = sample(block, label)
        with suppress(InputError):
            return meant(label, "loss") if cells and all(read_loss(cell, 1).terms for cell in cells) else None
    if label.field is None and label.words[-1:] == ("gain",) and block.of("gain"):
        if label.unit == "mW":  # as some labs head a factor
            return meant(label, "gain", "x")
        if label.has("net") and block.of("loss"):
            return meant(label, "ignore")
    if label.field is None and label.has("efficiency") and label.has("antenna") and block.of("diameter"):
        return None if block.of("efficiency") else meant(label, "efficiency")
    return None


def _model(label: Label, block: Block) -> Label | None:
    """ "Model" is usually the product's."""
    cells = {cell.lower() for cell in sample(block, label)} if label.words == ("model",) else set()
    return meant(label, "model") if cells and cells <= {FAR_FIELD, "aperture", "cylindrical"} else None


def _by_words(label: Label, block: Block) -> Label | None:
    """A column that is not understood, but whose cells are a key's own words or are in decibels."""
    if label.field or not (cells := {cell.lower() for cell in sample(block, label)}) or label.role == "unread":
        return None
    if block.of("model") and label.words in (("height",), ("beamwidth",), ("efficiency",)):
        return meant(label, label.words[0])
    if label.has("category", "class", "classification", "type") and cells <= set(USES) and not block.of("use"):
        return meant(label, "use")
    if label.has("reflection", "reflections", "refl") and cells <= {"yes", "no", "y", "n"}:
        return meant(label, "reflection")
    if label.unit == "W/kg":  # a measured SAR counts only as `evaluated_ratio`
        return replace(label, hint="ignore")
    in_percent = label.unit == "%" or all(cell.endswith("%") for cell in cells)
    if not label.hint and ((in_percent and label.has("time")) or (label.has("ptt") and not label.radiated)):
        return replace(label, hint="time_share")  # it lowers the exposure, so the printed results must show it
    in_decibels = not label.units and all(re.fullmatch(r"[-+]? ?[0-9.,]+ ?db", cell) for cell in cells)
    return meant(replace(label, unit="dB", units=("dB",)), None) if in_decibels else None


def named(block: Block) -> Block:
    """With its first column of words as a name: exhibits head that "Type", "Item" or nothing."""
    for position, label in enumerate(block.labels if block.kind == "rows" else ()):
        if label.field == "name":
            break
        if label.role is None and not label.field and any(re.search(r"[^\W\d]", c) for c in sample(block, label)):
            return replace(
                block, labels=(*block.labels[:position], meant(label, "name"), *block.labels[position + 1 :])
            )
    return block


_RULES = (
    _frequency,
    _tolerance,
    _channels,
    _model,
    _by_words,
    _either_radiated,
    _of_the_supply,
    _on_time,
    _lacking,
    _antenna,
    *RESULT_RULES,
)
