"""Applying roles.toml: the roles that a column may play, and the readings that its cells and neighbours settle."""

import re
import tomllib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files

from rflimits_exemptions.sar_exclusion import bundled_exclusion
from rflimits_tables import comparisons
from rflimits_tables.blocks import SAMPLE, Block, Value
from rflimits_tables.declarations import PER, is_per_chain
from rflimits_tables.labels import Label, plain_label, read_as
from rflimits_tables.relations import gives_eirp, mostly, reproduces
from rflimits_tables.terms import record_terms, sampled_terms, terms_of


@dataclass(frozen=True)
class Role:
    """A [role] of roles.toml, which explains the keys."""

    units: Sequence[str]
    range: Sequence[float]
    cost: float
    other_units: Sequence[str] = ()
    usual: Sequence[float] = (0, float("inf"))
    also: Sequence[str] = ()


@dataclass(frozen=True)
class RoleRule:
    """A [[reading]] of roles.toml, which explains the keys."""

    field: str
    now: Sequence[str]
    unit: str | None = None
    hint: str | None = None
    word: str | None = None
    guess: bool = False
    doubt: bool = False
    heading: str = ""
    not_heading: str | None = None
    units: Sequence[str] = ()
    cells: str | None = None
    some_cell: str | None = None
    next_cells: str | None = None
    beside: Sequence[str] = ()
    without: Sequence[str] = ()
    layout: str | None = None
    holds: str | None = None
    most_rows: bool = False
    earlier: bool = False


_DATA = tomllib.loads(files(__package__).joinpath("roles.toml").read_text("utf-8"))
ROLES = {name: Role(**keys) for name, keys in _DATA["role"].items()}
_READINGS = [RoleRule(**keys) for keys in _DATA["reading"]]


def role_of(label: Label) -> str | None:
    """Name a label's role as roles.toml does, where a radiated power is "eirp"."""
    return "eirp" if label.field == "power" and label.radiated else label.field


def misfit(label: Label, cells: Sequence[str]) -> float | None:
    """Tell how badly `cells` fit a label's role: 0 if they are usual, 1 if unusual, and None if they are impossible."""
    role = ROLES.get(role_of(label) or "")
    if role is None:
        return 0
    values: list[float] = []
    for cell in cells:
        terms = terms_of(label, cell)
        if not terms and (label.role != "result" or cell.startswith("-")):  # a result may be printed as 0.000
            return None
        values += [value for group in terms.values() for value in group]
    if not all(role.range[0] <= value <= role.range[1] for value in values):
        return None
    return 0 if all(role.usual[0] <= value <= role.usual[1] for value in values) else 1


def refined(block: Block, given: Collection[str] = ()) -> Block:
    """Apply the readings of roles.toml to a block. `given` are the keys of the user's options.

    What --column assigned is never changed.
    """
    block = _with_distances_in_headings(block)
    for reading in _READINGS:
        for label in block.labels:
            if label.assigned or label.role == "unread" or not _applies(reading, label, block):
                continue
            block = block.relabelled({label: _applied(reading, label)})
            if reading.doubt and not (reading.field == "threshold" and _adds_up(block)):
                block = block.with_doubt(
                    label.doubt(f"give {label.option('power')} or {label.option(reading.field)}"), label
                )
    uncounted = (label for label in block.of("power") if _lacks_count(label, block, given))
    return block.relabelled({label: replace(label, field=None, role="important") for label in uncounted})


def _with_distances_in_headings(block: Block) -> Block:
    """Take the separation from a heading such as "S at 20 cm". That of "EIRP at 3 m" is where it was measured."""
    if block.kind == "form" and block.of("distance"):
        return block
    stated = [
        Value(plain_label("distance", label.heading, row=label.row), label.distance, block.start)
        for label in block.labels
        if label.distance and label.field not in (None, "power")
    ]
    return replace(block, stated=(*block.stated, *stated))


def _lacks_count(label: Label, block: Block, given: Collection[str]) -> bool:
    """Tell whether a label is a power per chain or carrier with no count beside it, and so must not be the total."""
    if not label.has(*PER) or label.assigned:
        return False
    if any(not other.has(*PER) for other in block.of("power") if other.radiated or other.has("total")):
        return False
    return not block.of("chains") if is_per_chain(label) else not (block.of("carriers") or "carriers" in given)


def _adds_up(block: Block) -> bool:
    terms = sampled_terms(block, {})
    return bool(mostly(map(gives_eirp, terms)) or mostly(map(reproduces, terms)))


def _applied(reading: RoleRule, label: Label) -> Label:
    if reading.unit == "none" and label.unit == "dB":
        label = replace(label, unit=None, units=())
    field = None if reading.field == "unknown" else reading.field
    label = read_as(label, field, None if reading.unit == "none" else reading.unit)
    words = (*label.words, reading.word) if reading.word else label.words
    return replace(label, words=words, inferred=reading.guess, hint=None if field else reading.hint or label.hint)


def _applies(reading: RoleRule, label: Label, block: Block) -> bool:
    """Tell whether a column meets all the conditions of a reading. The cheap ones are tried first."""
    words = " ".join(label.words)
    return bool(
        any(_is(kind, label) for kind in reading.now)
        and reading.layout in (None, block.kind)
        and re.search(reading.heading, words)
        and not (reading.not_heading and re.search(reading.not_heading, words))
        and (not reading.units or (label.unit or "none") in reading.units)
        and all(_has(block, kind, label) for kind in reading.beside)
        and not any(_has(block, kind, label) for kind in reading.without)
        and _cells_match(reading, label, block)
        and (not reading.holds or _holds(reading, label, block))
    )


def _is(kind: str, label: Label) -> bool:
    """Tell whether a label is of a kind as roles.toml writes it, such as "gain" or "power: pattern"."""
    names, _, pattern = kind.partition(": ")
    if set(_names(label)).isdisjoint(names.split("|")):
        return False
    return re.search(pattern, " ".join([*label.words, *label.units])) is not None


def _names(label: Label) -> Iterator[str]:
    yield label.field or "unknown"
    if label.field == "power":
        yield "radiated" if label.radiated or label.unit == "dBuV/m" else "conducted"
    if label.role == "result":
        yield "result"
    if not label.field and label.hint:
        yield f"{label.hint}?"


def _has(block: Block, kind: str, beside: Label) -> bool:
    if any(f"stated {value.label.field}" in kind for value in block.stated):
        return True
    return any(_is(kind, label) for label in block.labels if label is not beside)


def _cells_match(reading: RoleRule, label: Label, block: Block) -> bool:
    if reading.cells or reading.some_cell:
        matches = list(map(_pattern(reading.cells or reading.some_cell).fullmatch, block.sample(label)))
        if not matches or not (all(matches) if reading.cells else any(matches)):
            return False
    if reading.next_cells:
        following = [cell for other in block.labels if other.index == label.index + 1 for cell in block.sample(other)]
        return all(map(_pattern(reading.next_cells).fullmatch, following or [""]))
    return True


@cache
def _pattern(text: str) -> re.Pattern[str]:
    if "{limit}" in text:
        limits = (f"{limit:g}(.0+)?" if limit % 1 == 0 else f"{limit:g}0*" for limit in bundled_exclusion().limits)
        text = text.replace("{limit}", f"({'|'.join(limits)})".replace(".", "[.,]"))
    return re.compile(text, re.IGNORECASE)


def _holds(reading: RoleRule, label: Label, block: Block) -> bool:
    """Run a reading's comparison over the first records."""
    if label.field in ("power", "density", "e_field"):
        compared = label
    else:
        compared = read_as(label, reading.field if reading.field in ROLES else "power")
    others = (one for one in block.labels if one is not label and (one.index < label.index or not reading.earlier))
    rest = replace(block, labels=tuple(others))
    answers = []
    for number in range(min(len(block), SAMPLE)):
        if own := terms_of(compared, block.column(label)[number]):
            answers.append(getattr(comparisons, reading.holds or "")(own, record_terms(rest, number)))
    return bool(mostly(answers)) and (reading.most_rows or False not in answers)
