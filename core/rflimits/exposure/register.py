"""A long list of independent transmitters, judged through the array path."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from rflimits.catalog.arrays import Floats
from rflimits.exposure.assess import Question, assess
from rflimits.exposure.batch import BatchResult, Rows, assess_rows
from rflimits.exposure.device import Device, Transmitter
from rflimits.exposure.results import Assessment, TransmitterResult
from rflimits.physics import DIPOLE_GAIN

WORST_ROWS = 10


@dataclass(frozen=True)
class Register:
    """`template` holds what the rows share, `arrays` what varies, and `others` the rows that fit neither."""

    names: list[str]
    template: Transmitter
    arrays: dict[str, Floats]
    others: dict[int, Transmitter]

    def column(self, attribute: str) -> Floats:
        """One value per row, or one for all; NaN for None."""
        return self.arrays.get(attribute, np.array([getattr(self.template, attribute)], float))

    def transmitter(self, row: int) -> Transmitter:
        if row in self.others:
            return self.others[row]
        values: dict[str, Any] = {attribute: float(array[row]) for attribute, array in self.arrays.items()}
        return replace(self.template, name=self.names[row], **values)

    @property
    def eirp_w(self) -> Floats:
        net_db = self.column("tune_up_db") + np.nan_to_num(self.column("gain_dbi")) - self.column("loss_db")
        radiated_w = self.column("power_w") * np.power(10, net_db / 10)
        return radiated_w * DIPOLE_GAIN if self.template.power_kind == "erp" else radiated_w


class RegisterPart(NamedTuple):
    """The register under one regime and tier. `others` replace their rows of `batch`."""

    batch: BatchResult
    others: dict[int, TransmitterResult]
    counts: Counter[str | None]


class RegisterAssessment(NamedTuple):
    """`sample` evaluates the worst rows and one row of every other sort, so it has the whole's verdict."""

    register: Register
    parts: list[RegisterPart]
    sample: Assessment


def suits_arrays(question: Question) -> bool:
    """Sums and table selectors look at all rows together."""
    tables = (t for choice, tier in question.asked if choice.edition for t in choice.edition.tables if t.tier == tier)
    return not question.options.simultaneous and not any(table.selector for table in tables)


def assess_register(register: Register, question: Question) -> RegisterAssessment:
    placed = register.template.distance_m is not None
    rows = Rows(
        frequency_mhz=register.column("frequency_mhz").copy(),
        eirp_w=register.eirp_w,
        distance_m=register.column("distance_m") if placed else None,
        duty=register.column("duty"),
        reflection=register.column("reflection"),
        use=register.template.use,
    )
    rows.frequency_mhz[list(register.others)] = np.nan
    parts, sampled = [], set()
    for asked in question.asked:
        one = replace(question, asked=[asked])
        batch = assess_rows(rows, (len(register.names),), one, register.transmitter)
        verdicts = batch.verdict
        odd = register.others | {
            row: register.transmitter(row) for row in np.flatnonzero(verdicts == "invalid").tolist()
        }
        results = assess(Device(transmitters=tuple(odd.values())), one).evaluations[0].transmitters
        others = dict(zip(odd, results, strict=True))
        ratio, min_distance_m = batch.ratio.copy(), batch.min_distance_m.copy()
        for row, result in others.items():
            verdicts[row] = result.verdict
            ratio[row], min_distance_m[row] = result.ratio or np.nan, result.min_distance_m or np.nan
        parts.append(RegisterPart(batch, others, Counter(verdicts.tolist())))

        sampled |= {*_highest(ratio, WORST_ROWS), *_highest(min_distance_m, 1 if placed else WORST_ROWS)}
        sampled |= set(np.unique(batch.facts.astype(np.uint16) << 8 | batch.table_index, return_index=True)[1].tolist())
        sampled |= set({(result.verdict, result.reasons): row for row, result in others.items()}.values())
        covered = np.where(np.isnan(batch.limit_w_m2), np.nan, 1)
        closeness = rows.frequency_mhz * (batch.min_distance_m if rows.distance_m is None else rows.distance_m)
        sampled |= {row for low in (rows.duty, rows.frequency_mhz, closeness) for row in _highest(-low * covered, 1)}
        for caution in batch.edition.cautions if batch.edition else ():
            if caution.mhz:
                inside = (rows.frequency_mhz >= caution.mhz[0]) & (rows.frequency_mhz <= caution.mhz[1])
                sampled |= set(np.flatnonzero(inside)[:1].tolist())
    sample = Device(transmitters=tuple(register.transmitter(row) for row in sorted(sampled)))
    return RegisterAssessment(register, parts, assess(sample, question))


def _highest(values: Floats, count: int) -> list[int]:
    count = min(count, len(values))
    rows: list[int] = np.argpartition(np.nan_to_num(values, nan=-np.inf), -count)[-count:].tolist()
    return rows
