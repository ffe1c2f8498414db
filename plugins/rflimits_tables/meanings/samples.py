"""What the rules of this folder share."""

from dataclasses import replace

from rflimits.quantities.units import normalise
from rflimits_tables.blocks import Block
from rflimits_tables.labels import TRANSMITTERS, Label
from rflimits_tables.notation import is_blank

SAMPLE = 50  # records


def sample(block: Block, label: Label) -> list[str]:
    return [normalise(cell[:200]) for cell in block.cells[label.index][:SAMPLE] if not is_blank(cell)]


def meant(label: Label, field: str | None, unit: str | None = None) -> Label:
    return TRANSMITTERS.meaning(label, field, unit)


def inferred(label: Label, field: str) -> Label:
    return replace(meant(label, field), inferred=True, hint="power" if label.field == "power" else None)
