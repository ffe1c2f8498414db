"""A row of an exhibit under one rule, and the leeway that its printed inputs leave for its results."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from rflimits.devices.device import Device
from rflimits.devices.transmitter import Transmitter
from rflimits.exposure.device import judge_device
from rflimits.exposure.results import TransmitterResult
from rflimits_audit.checks import WIDEST_ROUNDING, Check, Spread
from rflimits_audit.cited_rules import Basis, Rule
from rflimits_audit.printed import is_number
from rflimits_tables.blocks import Value
from rflimits_tables.transmitters import TransmitterRow

# What an exhibit may state once, away from the row, so that it may have been matched to the wrong one.
_STATED_ELSEWHERE = {"frequency_mhz", "frequency_high_mhz", "distance_m", "gain_dbi"}


@dataclass(kw_only=True)
class JudgedRow(TransmitterRow):
    number: int  # among the file's data rows, from 1
    rule: Rule
    basis: Basis

    def under(self, rule: Rule) -> "JudgedRow":
        return self if rule == self.rule else replace(self, rule=rule)

    def changed(self, **changes: Any) -> "JudgedRow":
        """Return the row with these attributes of its transmitter changed."""
        return replace(self, transmitter=replace(self.transmitter, **changes))

    def numbers(self, *roles: str | None) -> list[Value]:
        return [value for value in self.values if value.label.field in roles and is_number(value)]

    def own(self, check: Check) -> Check:
        """Mark a check as one of this row."""
        check.row, check.name, check.radio = self.number, self.transmitter.name, self.transmitter.radio
        return check

    @cached_property
    def result(self) -> TransmitterResult:
        device = Device(transmitters=(self.transmitter,))
        return judge_device(device, *self.rule, self.basis.brief.request).transmitters[0]

    @cached_property
    def readings(self) -> list["JudgedRow"]:
        """The row itself, and then the others that the exhibit could fairly mean."""
        doubts = (doubt for doubt in self.transmitter.doubts if doubt.changes.keys() <= _STATED_ELSEWHERE)
        return [self, *(self.changed(**doubt.changes) for doubt in doubts)]

    @cached_property
    def with_one_power(self) -> Transmitter:
        """The transmitter, with 0 dBi if it has only a radiated or only a conducted power, for an exemption."""
        if self.transmitter.conducted_w and self.transmitter.eirp_known:
            return self.transmitter
        return replace(self.transmitter, power_kind="conducted", gain_dbi=0.0)

    @cached_property
    def roundings(self) -> list[float]:
        """The factors on the EIRP if the lab worked from the rounded mW or numeric gain that it printed. 1 is first."""
        factors = [1.0]
        for used, printed in ((self.power, self.powers), (self.gain, self.gains)):
            if used:
                twins = (other.figure for other in printed if other.kind == used.kind)
                ratios = [twin.value / used.figure.value for twin in twins if twin.consistent(used.figure)]
                factors += [factor * ratio for factor in factors for ratio in ratios]
        return factors

    def spread(self, exponent: float = 1.0) -> Spread:
        """Return the leeway of a figure that goes with the EIRP to `exponent`, if the lab worked from more digits.

        A whole number, such as 20 dBm or 1 W, is taken as exact.
        """
        inputs = (used.figure for used in (self.power, self.gain) if used)
        rounded = [figure for figure in inputs if "." in figure.text.partition("±")[0]]
        low = math.prod(max(figure.low / figure.value, 1 / WIDEST_ROUNDING) for figure in rounded)
        high = math.prod(min(figure.high / figure.value, WIDEST_ROUNDING) for figure in rounded)
        return low**exponent, high**exponent
