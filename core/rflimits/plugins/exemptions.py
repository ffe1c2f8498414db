"""What an exemption rule is given, and what it answers."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rflimits.catalog.edition import Edition
from rflimits.devices.device import Device
from rflimits.devices.transmitter import Transmitter


@dataclass(frozen=True, kw_only=True)
class Route:
    """The result of one exemption rule. `exempt` is None where the rule does not apply or cannot be decided.

    `ratio` is the share of the threshold, for sums. `remains` names an assessment that is still needed
    although the route holds, which keeps the transmitter from counting as exempt.
    """

    exempt: bool | None
    reason: str
    power_w: float | None = None
    threshold_w: float | None = None
    ratio: float | None = None
    remains: str | None = None
    figures: tuple[float, ...] = ()  # a pure number that the rule tests: rounded as prescribed, then less rounded
    most: float | None = None  # the highest value that the rule allows for that number
    licence: bool = False  # the threshold only spares a licence's paperwork, so a failing estimate outweighs it
    outside_rule: bool = False  # under the threshold the limits do not apply, so no estimate outweighs it
    at_gain_floor: bool = False  # the gain is unknown, and the power is the most that the radiated power could take
    summed: tuple[str, ...] = ()  # for a group, the rules whose shares were added
    least_distance_m: float | None = None  # set where the route holds at any power, from this distance on

    @property
    def settles(self) -> bool:
        """Tell whether the route exempts the transmitter and leaves no other assessment to be done."""
        return bool(self.exempt) and not self.remains


@dataclass(frozen=True)
class Context:
    """What a rule may consult. `values` are those of the edition's [[exemption]] with the rule's name."""

    edition: Edition
    tier: str
    on: dt.date
    device: Device
    values: Mapping[str, Any]


@dataclass(frozen=True)
class Mode:
    """A transmitter in a group, with what the single-source rules said of it, by rule name."""

    transmitter: Transmitter
    routes: Mapping[str, Route]


@dataclass(frozen=True, kw_only=True)
class _Rule:
    """What the rules for one transmitter and for a group have in common."""

    name: str
    editions: tuple[str, ...] = ()  # editions that use the rule, besides those whose limit file names it
    citation: str = ""
    evidence: str = "unverified"
    procedure: str | None = None  # if set, the rule runs only with this --procedure, in place of the usual rules
    check_values: Callable[[Mapping[str, Any]], None] | None = None  # raises InputError for faulty values

    def __post_init__(self) -> None:
        editions: object = self.editions
        if isinstance(editions, str):  # ("fcc@2020") without its comma
            object.__setattr__(self, "editions", (editions,))


@dataclass(frozen=True, kw_only=True)
class Exemption(_Rule):
    """A rule for one transmitter. `check` returns None to stay out of the list.

    `cases` is the same rule for long tables. It gets many rows as one transmitter whose numbers are arrays, and
    yields (condition, route) pairs; each row takes the first whose condition holds for it.
    """

    check: Callable[[Transmitter, Context], Route | None]
    cases: Callable[[Any, Context], Iterable[tuple[Any, Route | None]]] | None = None
    needs_gain: bool = True  # False lets the rule run on conducted power without an antenna gain


@dataclass(frozen=True, kw_only=True)
class GroupExemption(_Rule):
    """A rule for radios that transmit together. `check` gets each radio as a list of its modes.

    `by_shares` lets a long table pass only each radio's worst modes. It says that the rule goes by their routes
    alone, that a higher `ratio` never helps, and that it holds only where some route exempts each mode.
    """

    check: Callable[[Sequence[Sequence[Mode]], Context], Route | None]
    by_shares: bool = False
