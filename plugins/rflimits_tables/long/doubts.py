"""Finding the records of a long block whose numbers could raise a doubt that the model of their kind does not have."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from rflimits.devices.transmitter import Transmitter
from rflimits_tables.blocks import Block
from rflimits_tables.doubts import ABOVE, computed_w_m2, printed_w_m2, telling_results
from rflimits_tables.long.arrays import Floats, Integers, Mask
from rflimits_tables.row_by_row import read_records
from rflimits_tables.transmitters import Setting


class DoubtScreen:
    """Screens the records of one block for doubts, without reading each of them."""

    def __init__(self, block: Block, names: Sequence[str], setting: Setting) -> None:
        self._block, self._names, self._setting = block, names, setting
        self._printed_w_m2 = {}
        for label in telling_results(block.labels):
            cells = list(block.column(label))
            densities = {cell: printed_w_m2(label, cell) for cell in set(cells)}
            self._printed_w_m2[label] = np.fromiter(map(densities.__getitem__, cells), float, len(cells))

    def free_of_doubt(self, model: Transmitter, values: Mapping[str, Floats], rows: Integers | slice) -> Mask | bool:
        """Return a mask of the records in `rows`, all of the model's kind, that surely raise no doubt.

        `values` are the attributes in which they differ from `model`. A record is doubtful if it prints a density well
        above the computed one, or if its power changes what a band's name means.
        """

        def relative(attribute: str) -> Any:
            """Return each record's value of `attribute` as a linear multiple of the model's."""
            if attribute not in values:
                return 1.0
            own = getattr(model, attribute)
            return 10 ** ((values[attribute] - own) / 10) if "_db" in attribute else values[attribute] / own

        is_free: Mask | bool = True
        frequency_is_text = "frequency_mhz" not in values  # such as a band's name
        if not (self._printed_w_m2 or frequency_is_text):
            return is_free
        power = relative("power_w") * relative("tune_up_db")
        for label, printed in self._printed_w_m2.items():
            radiated = power * relative("gain_dbi") / relative("loss_db") * relative("duty")
            scale = radiated if label.distance else radiated / relative("distance_m") ** 2
            is_free &= printed[rows] < computed_w_m2(label, model) * scale * (ABOVE - 1e-9)
        if not frequency_is_text:
            return is_free
        conducted = power / relative("included_gain_dbi")
        if np.ndim(conducted):  # the powers differ, so read the weakest and the strongest record in full
            numbers = np.arange(len(self._block))[rows] if isinstance(rows, slice) else rows
            extremes = numbers[[conducted.argmin(), conducted.argmax()]].tolist()
            tried, errors = read_records(self._block, self._names, self._setting, extremes)
            is_free &= not errors and not any(row.transmitter.doubts for row in tried.values())
        return is_free
