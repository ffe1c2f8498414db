"""Running the plugins' exemption rules. A transmitter that is not exempt must be evaluated; it has not failed."""

import datetime as dt
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

from rflimits.catalog.content import RuleData
from rflimits.catalog.edition import Edition
from rflimits.catalog.providers import Providers, check_exemption_values
from rflimits.devices.device import Device, radio_label
from rflimits.errors import ClashError, InputError, Notice, place, suggest
from rflimits.plugins.exemptions import Context, Exemption, GroupExemption, Mode, Route
from rflimits.plugins.guard import trace

_NUMBERS = (float, Real)  # float comes first, as it is much quicker to recognise


@dataclass(frozen=True)
class RouteResult:
    """What one exemption rule says of one transmitter or group."""

    rule: str
    transmitter: str  # for a group, its radios joined by " + "
    index: int | None  # of the transmitter; None for a group
    citation: str
    evidence: str
    route: Route


@dataclass(frozen=True)
class ExemptionResult:
    """What an edition's exemption rules say of a device."""

    exempt: bool  # whether every transmitter and every group is
    routes: Sequence[RouteResult] = ()
    transmitters: Sequence[bool] = ()  # whether each is exempt
    groups: tuple[bool, ...] = ()  # likewise
    warnings: tuple[Notice, ...] = ()  # about rules that could not be run

    @cached_property
    def by_subject(self) -> Mapping[tuple[int | None, str], Sequence[RouteResult]]:
        """The routes of each transmitter and group, by its index and name."""
        subjects: dict[tuple[int | None, str], list[RouteResult]] = {}
        for result in self.routes:
            subjects.setdefault((result.index, result.transmitter), []).append(result)
        return subjects


class BoundRule(NamedTuple):
    """A plugin's exemption rule, with the figures and citation that one edition gives it."""

    rule: Exemption | GroupExemption
    data: RuleData


class ExemptionRules:
    """The exemption rules of one edition: those of `procedure` if it has any, and otherwise its usual ones."""

    def __init__(self, edition: Edition, plugins: Providers, procedure: str | None = None) -> None:
        self.edition = edition
        offers = plugins.offers("exemption")
        known = {offer.item.procedure for offer in offers} - {None}
        if procedure and procedure not in known:
            raise InputError(f"unknown procedure '{procedure}'. {suggest(procedure, known)}{plugins.failure_hint()}")
        data_by_name = {data.name: data for data in edition.exemptions}
        for name, _, rule in offers:  # a plugin may attach its rule to an edition whose file does not name it
            is_bound_to_country = any(key.partition("@")[0] == edition.part_of for key in rule.editions)
            if is_bound_to_country or {edition.key, edition.regime} & set(rule.editions):
                data_by_name.setdefault(name, RuleData(name, rule.citation, rule.evidence, None, {}))
        available = []
        self.missing = []  # the names of the rules that no plugin provides
        for name, data in data_by_name.items():
            try:
                rule = plugins.get("exemption", data.rule or name)
            except InputError:
                self.missing.append(data.rule or name)
                continue
            with place(edition.key):
                check_exemption_values(rule, data)
            available.append(BoundRule(replace(rule, name=name) if data.rule else rule, data))
        requested = [each for each in available if each.rule.procedure == procedure]
        self.bound = requested or [each for each in available if each.rule.procedure is None]

    @property
    def uses_procedure(self) -> bool:
        """Whether the edition has rules for the requested procedure."""
        return any(each.rule.procedure for each in self.bound)

    def apply(
        self, device: Device, groups: Sequence[Sequence[Sequence[int]]], tier: str, on: dt.date
    ) -> ExemptionResult:
        """Try every rule on each transmitter of `device`, and on each of its `groups` as `radio_groups` gives them."""
        results: list[RouteResult] = []
        warnings = []
        if self.missing:
            message = f"{self.edition.key}: no plugin provides {', '.join(self.missing)}, so it was not tried."
            warnings.append(Notice("exemption-not-run", message))
        contexts = [Context(self.edition, tier, on, device, each.data.values) for each in self.bound]
        # A sum is no better verified than the thresholds whose shares it adds.
        unverified = {data.name for _, data in self.bound if data.evidence == "unverified"}

        def run(kind: type[Exemption | GroupExemption], subject: Any, name: str, index: int | None) -> dict[str, Route]:
            """Run the rules of one `kind` on a transmitter or group. Record their routes, and return them by rule."""
            routes = {}
            for (rule, data), context in zip(self.bound, contexts, strict=True):
                if isinstance(rule, kind) and (route := run_rule(rule, subject, context, warnings)):
                    routes[rule.name] = route
                    evidence = "unverified" if unverified.intersection(route.summed) else data.evidence
                    results.append(RouteResult(rule.name, name, index, data.citation, evidence, route))
            return routes

        modes = [
            Mode(transmitter, run(Exemption, transmitter, transmitter.name, index))
            for index, transmitter in enumerate(device.transmitters)
        ]
        exempt_groups = []
        exempt_by_groups: dict[int, bool] = {}  # by transmitter: whether every group that it is in is exempt
        for group in groups:
            radios = [[modes[index] for index in radio] for radio in group]
            name = " + ".join(radio_label(radio[0].transmitter) for radio in radios)
            routes = run(GroupExemption, radios, name, None)
            is_exempt = _any_settles(routes.values()) and not _measured_over_limit(radios)
            exempt_groups.append(is_exempt)
            for radio in group:
                for index in radio:
                    exempt_by_groups[index] = is_exempt and exempt_by_groups.get(index, True)
        exempt_transmitters = []
        for index, mode in enumerate(modes):
            has_exemption = _any_settles(mode.routes.values()) or exempt_by_groups.get(index, False)
            exempt_transmitters.append(has_exemption and not _measured_over_limit([[mode]]))
        return ExemptionResult(
            exempt=all(exempt_transmitters) and all(exempt_groups),
            routes=tuple(results),
            transmitters=tuple(exempt_transmitters),
            groups=tuple(exempt_groups),
            warnings=tuple(dict.fromkeys(warnings)),
        )


def sums_measured_results(edition: Edition) -> bool:
    """Say whether an exemption of `edition` adds `evaluated_ratio`, which makes that a share of its public limit."""
    return any(data.values.get("evaluated") for data in edition.exemptions)


def run_rule(rule: Exemption | GroupExemption, subject: Any, context: Context, warnings: list[Notice]) -> Route | None:
    """Run a plugin's `rule` on a transmitter or group. If it crashes, add to `warnings` and exempt nothing."""
    if reason := _missing_input(rule, subject):
        return Route(exempt=None, reason=reason)
    try:
        route = rule.check(subject, context)
        return None if route is None else _validated(route)
    except ClashError:
        raise
    except (Exception, SystemExit) as error:
        notice = Notice("exemption-not-run", f"The plugin's exemption rule '{rule.name}' failed: {error!r}.", True)
        if notice not in warnings:
            trace(error)
            warnings.append(notice)
        return Route(exempt=None, reason="the rule failed to run")


def _any_settles(routes: Iterable[Route]) -> bool:
    return any(route.settles for route in routes)


def _measured_over_limit(radios: Iterable[Sequence[Mode]]) -> bool:
    """Say whether the radios' measured results add up to more than the limit, which no exemption outweighs."""
    return math.fsum(max(mode.transmitter.evaluated_ratio or 0 for mode in radio) for radio in radios) > 1


def _missing_input(rule: Exemption | GroupExemption, subject: Any) -> str | None:
    """Word the input that `rule` needs and the transmitter or group `subject` lacks, if there is one."""
    if isinstance(rule, GroupExemption):
        has_powers = all(mode.transmitter.power_given for radio in subject for mode in radio)
        return None if has_powers else "needs every power"
    if not subject.power_given:
        return "needs the power"
    return "needs the antenna gain" if rule.needs_gain and not subject.eirp_known else None


def _validated(route: object) -> Route:
    """Raise a TypeError unless a plugin's answer is a well-formed Route. A truthy "no" must exempt nothing."""
    if not isinstance(route, Route):
        raise TypeError(f"expected a Route or None, not {route!r}")
    for name in ("power_w", "threshold_w", "ratio"):
        value = getattr(route, name)
        if value is not None and not (isinstance(value, _NUMBERS) and float(value) >= 0):
            raise TypeError(f"{name} must be a number from zero up, not {value!r}")
    if route.exempt is None or isinstance(route.exempt, bool):
        return route
    if route.exempt not in (0, 1):  # NumPy's booleans are no bool
        raise TypeError(f"exempt must be True, False or None, not {route.exempt!r}")
    return replace(route, exempt=bool(route.exempt))
