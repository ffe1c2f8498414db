"""Naming and counting the rows that a warning concerns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from rflimits.devices.device import Device

NAMED_ROWS = 3  # a warning names this many, and counts the rest


@dataclass(frozen=True)
class Rows:
    """A device's transmitters. For a long table they are a sample, in which some rows also stand for others."""

    device: Device
    stands_for: Mapping[int, int] = field(default_factory=dict)  # by row index: how many unsampled rows are like it

    @property
    def count(self) -> int:
        """The number of rows in the whole table."""
        return len(self.device.transmitters) + sum(self.stands_for.values())

    @property
    def length_unit(self) -> str | None:
        """The unit in which the user typed distances."""
        return self.device.transmitters[0].typed_length_unit

    def count_represented(self, indexes: Sequence[int]) -> int:
        """Count the rows at `indexes`, together with the unsampled rows that they stand for."""
        return len(indexes) + sum(self.stands_for.get(index, 0) for index in indexes)

    def names(self, indexes: Sequence[int]) -> str:
        """Name the rows at `indexes`, as in "a, b, c and 22 more (25 rows)"."""
        names = ", ".join(dict.fromkeys(self.device.transmitters[index].name for index in indexes[:NAMED_ROWS]))
        count = self.count_represented(indexes)
        if count > NAMED_ROWS:
            return f"{names} and {count - NAMED_ROWS} more ({count} rows)"
        return names
