"""A long table's results as CSV, a block of columns at a time."""

import re
from collections.abc import Callable, Iterator
from itertools import repeat

import numpy as np
import orjson

from rflimits.catalog.arrays import Floats
from rflimits.exposure.register import Register, RegisterAssessment, RegisterPart
from rflimits.exposure.results import Evaluation
from rflimits.exposure.single import NUDGE_DB
from rflimits.output.plain import csv_cell, csv_lines
from rflimits.output.views.records import CSV_COLUMNS, FIGURES, transmitter_record
from rflimits.physics import IMPEDANCE_OHM

_BLOCK_ROWS = 20_000


def csv_text(result: RegisterAssessment, on_progress: Callable[[int], object]) -> Iterator[str]:
    yield from csv_lines(CSV_COLUMNS, ())
    register = result.register
    for part, evaluation in zip(result.parts, result.sample.evaluations, strict=True):
        figures = _figures(register, part)
        for start in range(0, len(register.names), _BLOCK_ROWS):
            lines = _lines(register, part, evaluation, figures, slice(start, start + _BLOCK_ROWS))
            yield "\n".join(lines) + "\n"
            on_progress(len(lines))


def _figures(register: Register, part: RegisterPart) -> dict[str, Floats]:
    batch = part.batch
    margin_db, e_v_m = -10 * np.log10(batch.ratio), np.sqrt(IMPEDANCE_OHM * batch.s_w_m2)
    return {
        "frequency_mhz": register.column("frequency_mhz"),
        "distance_m": register.column("distance_m"),
        "eirp_w": register.eirp_w,
        "s_w_m2": batch.s_w_m2,
        "e_v_m": e_v_m,
        "h_a_m": e_v_m / IMPEDANCE_OHM,
        "limit_w_m2": batch.limit_w_m2,
        "ratio": batch.ratio,
        "margin_db": margin_db,
        "min_distance_m": batch.min_distance_m,
        "max_gain_dbi": register.column("gain_dbi") + margin_db - NUDGE_DB,
        "max_power_dbm": 10 * np.log10(register.column("power_w")) + 30 + margin_db - NUDGE_DB,
    }


def _numbers(figures: dict[str, Floats], block: slice) -> list[str]:
    """Each row's figures, joined by commas. orjson prints floats exactly, ten times faster than repr."""
    columns = np.broadcast_arrays(*(figures[name][block if figures[name].size > 1 else 0] for name in FIGURES))
    text = orjson.dumps(np.column_stack(columns), option=orjson.OPT_SERIALIZE_NUMPY).decode()
    return text[2:-2].replace("null", "").split("],[")


def _lines(
    register: Register, part: RegisterPart, evaluation: Evaluation, figures: dict[str, Floats], block: slice
) -> list[str]:
    batch, names = part.batch, register.names[block]
    heading = {
        "regime": evaluation.regime,
        "edition": evaluation.edition,
        "tier": evaluation.tier,
        "item": "transmitter",
    }
    if not "".join(names).isprintable() or re.search(r'[",;]|\n\s*[-=+@]', "\n" + "\n".join(names)):
        names = [csv_cell(name) for name in names]
    sources = [",".join(map(csv_cell, (table.kind, table.citation, table.evidence))) for table in batch.tables]
    source = np.where(np.isnan(batch.limit_w_m2[block]), len(sources), batch.table_index[block])
    columns = [
        repeat(",".join(map(csv_cell, heading.values()))),
        names,
        _numbers(figures, block),
        [verdict or "" for verdict in batch.verdict[block].tolist()],
        np.array([*sources, ",,"], object).take(source).tolist(),
    ]
    lines = list(map(",".join, zip(*columns, strict=False)))
    for row in part.others.keys() & range(block.start, block.stop):
        record = heading | transmitter_record(part.others[row])
        lines[row - block.start] = ",".join(csv_cell(record[column]) for column in CSV_COLUMNS)
    return lines
