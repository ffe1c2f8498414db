"""The roles that an open column could play, each with its cost, and what is taken where nothing proves one."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from rflimits_exemptions.sar_exclusion import bundled_exclusion
from rflimits_tables.blocks import Block
from rflimits_tables.declarations import PER
from rflimits_tables.labels import POWER_UNITS, Label, read_as
from rflimits_tables.notation import starts_with_number
from rflimits_tables.relations import conducted_powers
from rflimits_tables.roles import ROLES, misfit, role_of
from rflimits_tables.terms import sampled_records, terms_of

_NEEDED = ("power", "gain", "distance", "frequency")
# A heading's unit, and what labs mean by it in that role.
_LOOSE_UNITS = {("gain", "dB"): "dBi", ("tune_up", "dBm"): "dB", ("added_gain", "dBi"): "dB"}
# What is added to a role's own cost.
_COST_OF_MOVING = 1.0  # its heading stands over another column
_COST_OF_PIECING = 1.5  # no one heading has both its name and its unit
_COST_OF_UNNAMED = 1.5  # no heading has its name; or, again, its unit
_COST_OF_VARYING_GAIN = 0.3  # a power and a gain in decibels could change places, but the gain mostly stays the same


class RoleCandidate(NamedTuple):
    """One role that a column could have. The solver prefers a lower `cost`."""

    label: Label
    cost: float
    is_likely: bool = True  # the headings name the role and its unit, and the values are usual for it


def _choice(label: Label, role: str, unit: str, cells: Sequence[str], cost: float = 0) -> Iterator[RoleCandidate]:
    """Yield the choice of one role and unit for a column, if its cells allow that."""
    meant = read_as(label, role, _LOOSE_UNITS.get((role, unit), unit))
    if role == "carriers":
        meant = replace(meant, unit=None, units=())
    unusual = misfit(meant, cells)
    if unusual is not None:
        varies = _COST_OF_VARYING_GAIN if role == "gain" and len(set(cells)) > 1 else 0
        yield RoleCandidate(meant, ROLES[role].cost + cost + unusual + varies, not unusual and cost <= _COST_OF_PIECING)


def _numbers(block: Block, label: Label) -> list[str]:
    """Return a column's first cells if they are all numbers, and the user has not said what they are."""
    cells = [] if label.assigned or label.source else block.sample(label)
    return cells if all(map(starts_with_number, cells)) else []


def choices_by_heading(block: Block, given: Collection[str]) -> Iterator[tuple[Label, list[RoleCandidate]]]:
    """Yield each column whose heading is unknown, lacks its unit or has two, with what the heading allows."""
    for label in block.labels:
        may_lack_unit = label.field in ("power", "gain", "distance", "density") and label.unit is None
        is_unknown = not label.field and label.hint != "ignore" and not label.has(*PER) and label.role != "unread"
        cells = _numbers(block, label) if may_lack_unit or is_unknown or label.field == "exclusion" else []
        if not cells or (may_lack_unit and any(re.search("[a-zA-Z/(]", cell) for cell in cells)):
            continue
        choices: list[RoleCandidate] = []
        for role in _roles_by_heading(label, block, given):
            allowed = (*ROLES[role].units, *ROLES[role].other_units)
            units = [unit for unit in allowed if unit in label.units] if label.units else ROLES[role].units
            for position, unit in enumerate(units):
                choices += _choice(label, role, unit, cells, position / 100)
        if choices:
            yield label, choices


def _roles_by_heading(label: Label, block: Block, given: Collection[str]) -> list[str]:
    present = {*(other.field for other in block.labels if other.units and other is not label), *given}
    named = label.field or label.hint or ("power" if label.role == "important" and label.port else None)
    if len({unit in POWER_UNITS for unit in label.units}) > 1:  # two headings ran together
        roles = ["power", "gain", "distance"]
    elif named == "power" and (label.radiated or label.has("conducted") or (label.field and block.of("exclusion"))):
        roles = ["power"]
    elif named:
        roles = [named, *ROLES[named].also] if named in ROLES else []
    elif label.units:  # a tolerance in dBm or an added gain in dBi needs a word to say so
        roles = [role for role in ROLES if role not in ("exclusion", "carriers", "time_share")]
        roles = [role for role in roles if role not in ("tune_up", "added_gain") or label.unit == "dB"]
    else:  # a chance match must not add to what clear headings say
        roles = [role for role in ("power", "gain", "distance") if role not in present]
        roles += ["eirp"] if "gain" in roles else []
    needless = {"frequency"} & present
    if "gain" not in present:
        needless.add("added_gain")
    elif label.unit == "dB":
        needless.add("gain")
    return [role for role in roles if role not in needless]


def roles_in_headings(block: Block) -> dict[str, list[str]]:
    """Find the roles that a table's headings name anywhere, each with those of its units that they name too."""
    headings = [*block.labels, *block.loose_headings]
    named = {role_of(label) or label.hint for label in headings}
    units = {unit for label in headings for unit in label.units}
    found = {role: [unit for unit in (*ROLES[role].units, *ROLES[role].other_units) if unit in units] for role in ROLES}
    # A level is known by its unit alone, and a SAR exclusion figure by having none.
    named |= {role for role in ("density", "e_field") if found[role]}
    if found["density"] or found["e_field"]:
        named -= {"exclusion"}
    elif named & {"exclusion", "verdict", "limit"} and ("mm" in units or "exclusion" in named):
        named.add("exclusion")
        found["exclusion"] = ["x"]
    found["gain"] = [unit for unit in found["gain"] if unit != "dB"] or found["gain"]
    found["tune_up"] = [unit for unit in found["tune_up"] if unit == "dB"]
    return {role: units for role, units in found.items() if role in named}


def choices_regardless(block: Block) -> dict[Label, list[RoleCandidate]]:
    """List the choices of every column of numbers, where any heading may belong to any column."""
    headings = [*block.labels, *block.loose_headings]
    named = roles_in_headings(block)
    whole = {(role, label.unit): label for label in headings if (role := role_of(label) or "") in named}
    pieced = _pieced_headings(block, named)
    cost_of_staying = _COST_OF_MOVING * 0.7 if block.headings_placed == "nowhere" else 0

    choices = {}
    for label in block.labels:
        cells = _numbers(block, label)
        if not cells or (label.index == 0 and block.headings_placed != "over columns"):
            continue
        found: list[RoleCandidate] = []
        if (role := role_of(label) or "") in named and (label.unit or role in ("exclusion", "frequency")):
            found += _choice(label, role, label.unit or ROLES[role].units[0], cells, cost_of_staying)
        for (role, unit), heading in whole.items():
            if unit or role == "exclusion":
                moved = replace(heading, index=label.index, heading=label.heading, port=None, mark=label.mark)
                found += _choice(moved, role, unit or "x", cells, _COST_OF_MOVING)
        for role, unit, cost in pieced:
            found += _choice(Label(label.index, label.heading, mark=label.mark), role, unit, cells, cost)
        if not any(re.search("[.,]", cell) for cell in cells):  # whole numbers match too much by chance
            found = [choice for choice in found if choice.label.role != "result"]
        if not _has_many_rows(block):
            found = [choice for choice in found if choice.is_likely or choice.label.field not in ("power", "gain")]
        cheapest = {(role_of(one.label), one.label.unit): one for one in sorted(found, key=lambda one: -one.cost)}
        choices[label] = list(cheapest.values())
    return choices


def _has_many_rows(block: Block) -> bool:
    """Among very many readings, an unlikely one would fit a row or two by chance."""
    return len(set(zip(*(cells[:50] for cells in block.cells), strict=True))) > 2


def _pieced_headings(block: Block, named: Mapping[str, Sequence[str]]) -> list[tuple[str, str, float]]:
    """List each role, unit and cost that a column may have where headings are broken up or lost."""
    is_flat, has_blank = block.headings_placed != "over columns", any(not label.heading for label in block.labels[1:])
    if not (is_flat or has_blank):
        return []
    pieced = [(role, unit, _COST_OF_PIECING) for role, units in named.items() for unit in units]
    for role in ("power", "eirp", "gain", "distance", "frequency"):
        cost = _COST_OF_PIECING + _COST_OF_UNNAMED * (1 if role in named else 2)
        if not named.get(role) and (role in named or (has_blank and _has_many_rows(block))):
            pieced += [(role, unit, cost) for unit in ROLES[role].units]
    return pieced


def harmless_choice(
    label: Label, choices: Sequence[RoleCandidate], taken: Sequence[Label], block: Block, powers_w: Sequence[float]
) -> Label:
    """Label a column that a proof did not need, with a heading that cannot change the proven exposure.

    `taken` are the labels so far, and `powers_w` the proven conducted power of each sampled record.
    """
    cells = block.sample(label)
    is_after_result = any(other.role == "result" and other.index < label.index for other in taken)
    # The words that were matched to it may be other columns', so its cells or its place must bear them out.
    is_numbering = label.role == "text" or label.field == "ignore"
    if is_numbering and "MHz" not in label.units and all(re.fullmatch("[0-9]{1,3}", cell) for cell in cells):
        return label
    if label.role == "text" and all(re.search("[a-zA-Z]", cell) and "hz" not in cell.lower() for cell in cells):
        return label
    if label.field in ("limit", "threshold", "ratio") and is_after_result:
        return label
    if label.field == "duty" and all(terms_of(label, cell) == {"duty": [1]} for cell in block.sample(label)):
        return label
    roles = {role_of(other) for other in taken}
    for choice in sorted((choice for choice in choices if choice.is_likely), key=lambda choice: choice.cost):
        role = role_of(choice.label)
        if role == "frequency" and role not in roles:
            return choice.label
        # Above the proven power, only a column that was matched to a tune-up's own heading is taken for one.
        is_tune_up = choice.label == label and label.has("tune", "tuneup")
        if role == "power" and _is_near(choice.label, block, powers_w, 2 if is_tune_up else 1.01):
            return choice.label
    if "exclusion" in roles and set(cells) <= {f"{limit:.1f}" for limit in bundled_exclusion().limits}:
        return read_as(Label(label.index, label.heading), "limit")
    for heading in sorted(block.loose_headings, key=lambda heading: (not heading.units, len(heading.words))):
        is_limit = heading.field == "limit" and is_after_result and len(set(cells)) <= 2
        is_count = heading.field == "chains" and all(re.fullmatch("[1-8]", cell) for cell in cells)
        is_channel = heading.words in (("channel",), ("ch",)) and all(re.fullmatch("[0-9]+", cell) for cell in cells)
        if (is_limit or is_count or is_channel) and heading.field not in roles:
            return replace(heading, index=label.index)
    return Label(label.index, label.heading, mark=label.mark)


def _is_near(label: Label, block: Block, powers_w: Sequence[float], highest_ratio: float) -> bool:
    """Tell whether a column of powers stays near the proven ones, as the measured power does the tune-up power."""
    cells = (block.column(label)[number] for number in sampled_records(block))
    pairs = zip((conducted_powers(terms_of(label, cell)) for cell in cells), powers_w, strict=True)
    return all(0.1 < own_w / proven_w < highest_ratio for own, proven_w in pairs for own_w in own)


def taken_without_proof(
    block: Block, choices: Mapping[Label, Sequence[RoleCandidate]], given: Collection[str], lenient: bool
) -> Block:
    """Take the only heading that can supply an input which the table lacks. Leave the other open columns unknown."""
    labels = list(block.labels)
    stated = {value.label.field for value in block.stated}
    for label, column in choices.items():
        field, position = label.field or label.hint, labels.index(label)
        own = [one.label for one in column if one.label.field == field and one.label.radiated == label.radiated]
        has_rival = any(other is not label and other.field == field for other in labels)
        is_supplied = has_rival or field in stated or (field != "power" and field in given)
        alike = [other for other in choices if (other.field or other.hint) == field and other.units == label.units]
        is_only = not is_supplied and len(alike) == 1
        has_exact_unit = label.unit not in (None, "dB") and not label.has("test")

        if field in _NEEDED and len(own) == 1 and is_only and (has_exact_unit or lenient):
            # Where the heading does not say from where a power is radiated, ERP is the higher reading.
            meant = read_as(own[0], "erp") if label.has("radiated") and not label.radiated else own[0]
            labels[position] = replace(meant, inferred=True, hint=None)
        elif field == "gain" and len(own) == 2 and is_only and lenient:  # dBi is usual, and a factor is tried too
            labels[position] = replace(own[0], inferred=True)
            option = label.option(f"gain:{own[0].unit}")
            reading = f"With {label} as a factor"
            block = block.with_doubt(replace(own[1].doubt(f"give {option} or :x", option), reading=reading), own[1])
        elif label.field == "exclusion":
            is_near_body = any(one.unit == "mm" or (one.field == "limit" and not one.unit) for one in labels)
            is_plain = not block.of("gain") or label.has("exclusion", "threshold", "thresholds", "sar")
            if not (is_near_body or is_plain or block.confirmed):
                labels[position] = read_as(label, None)
        elif lenient and (has_rival or not label.field):
            labels[position] = read_as(replace(label, hint=field), None)
    return replace(block, labels=tuple(labels))
