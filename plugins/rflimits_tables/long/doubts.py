"""The records of a long block whose numbers could raise a doubt that the model of their kind does not have."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from rflimits.devices.transmitter import Transmitter
from rflimits_tables.blocks import Block
from rflimits_tables.doubts import ABOVE, computed_w_m2, printed_w_m2, telling_results
from rflimits_tables.long.arrays import Floats, Integers, Mask
from rflimits_tables.transmitters import Setting
from rflimits_tables.walking import read_records


class Doubts:
    def __init__(self, block: Block, names: Sequence[str], setting: Setting) -> None:
        self._block, self._names, self._setting = block, names, setting
        self._printed = {}
        for label in telling_results(block.labels):
            cells = list(block.cells[label.index])
            densities = {cell: printed_w_m2(label, cell) for cell in set(cells)}
            self._printed[label] = np.fromiter(map(densities.__getitem__, cells), float, len(cells))

    def lacking(self, model: Transmitter, values: Mapping[str, Floats], rows: Integers | slice) -> Mask | bool:
        """Which of a kind's records surely have none. `values` are the attributes in which they differ."""

        def over(attribute: str) -> Any:
            """Each record's, as a multiple of the model's."""
            if attribute not in values:
                return 1.0
            own = getattr(model, attribute)
            return 10 ** ((values[attribute] - own) / 10) if "_db" in attribute else values[attribute] / own

        fine: Mask | bool = True
        named = "frequency_mhz" not in values  # what such a frequency means may hang on the power
        if not (self._printed or named):
            return fine
        power = over("power_w") * over("tune_up_db")
        for label, printed in self._printed.items():
            radiated = power * over("gain_dbi") / over("loss_db") * over("duty")
            scale = radiated if label.distance else radiated / over("distance_m") ** 2
            fine &= printed[rows] < computed_w_m2(label, model) * scale * (ABOVE - 1e-9)
        if named and np.ndim(conducted := power / over("included_gain_dbi")):
            numbers = np.arange(len(self._block))[rows] if isinstance(rows, slice) else rows
            ends = numbers[[conducted.argmin(), conducted.argmax()]].tolist()
            tried, errors = read_records(self._block, self._names, self._setting, ends)
            fine &= not errors and not any(row.transmitter.doubts for row in tried.values())
        return fine
