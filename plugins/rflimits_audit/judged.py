"""A row of an exhibit under one rule, and the leeway that its printed inputs leave for its results."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from rflimits.devices.device import Device
from rflimits.devices.transmitter import Transmitter
from rflimits.exposure.device import judge_device
from rflimits.exposure.results import TransmitterResult
from rflimits_audit.checks import Spread
from rflimits_audit.cited_rules import Basis, Rule
from rflimits_tables.transmitters import TransmitterRow

_WIDEST_ROUNDING = 1.05
# What an exhibit may state once, away from the row, so that it may have been matched to the wrong one.
_STATED_ELSEWHERE = {"frequency_mhz", "frequency_high_mhz", "distance_m", "gain_dbi"}


@dataclass(frozen=True)
class JudgedRow:
    row: TransmitterRow
    rule: Rule
    basis: Basis

    def judge(self, transmitter: Transmitter) -> TransmitterResult:
        return judge_device(Device(transmitters=(transmitter,)), *self.rule, self.basis.brief.request).transmitters[0]

    def with_transmitter(self, transmitter: Transmitter) -> "JudgedRow":
        return replace(self, row=replace(self.row, transmitter=transmitter))

    @cached_property
    def readings(self) -> list[Transmitter]:
        """The row's transmitter, and then the others that the exhibit could fairly mean."""
        transmitter = self.row.transmitter
        others = [doubt.changes for doubt in transmitter.doubts if doubt.changes.keys() <= _STATED_ELSEWHERE]
        return [transmitter, *(replace(transmitter, **changes) for changes in others)]

    @cached_property
    def results(self) -> list[TransmitterResult]:
        """The evaluator's result for each of `readings`."""
        return [self.judge(transmitter) for transmitter in self.readings]

    @cached_property
    def roundings(self) -> list[float]:
        """The factors on the EIRP if the lab worked from the rounded mW or numeric gain that it printed. 1 is first."""
        factors = [1.0]
        for used, printed in ((self.row.power, self.row.powers), (self.row.gain, self.row.gains)):
            if used:
                twins = (other.figure for other in printed if other.kind == used.kind)
                ratios = [twin.value / used.figure.value for twin in twins if twin.consistent(used.figure)]
                factors += [factor * ratio for factor in factors for ratio in ratios]
        return factors

    def spread(self, exponent: float = 1.0) -> Spread:
        """Return the leeway of a figure that goes with the EIRP to `exponent`, if the lab worked from more digits.

        A whole number, such as 20 dBm or 1 W, is taken as exact.
        """
        inputs = (used.figure for used in (self.row.power, self.row.gain) if used)
        rounded = [figure for figure in inputs if "." in figure.text.partition("±")[0]]
        low = math.prod(max(figure.low / figure.value, 1 / _WIDEST_ROUNDING) for figure in rounded)
        high = math.prod(min(figure.high / figure.value, _WIDEST_ROUNDING) for figure in rounded)
        return low**exponent, high**exponent
