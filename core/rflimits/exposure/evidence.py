"""The warnings on how far the figures behind a verdict were checked: by our sources, or by the user's own lab."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from rflimits.catalog.confirmations import SUMMATION, Item, confirmation_of, confirmed_notices
from rflimits.catalog.edition import Edition
from rflimits.catalog.table import Table
from rflimits.errors import Notice
from rflimits.exposure.exemptions import RouteResult
from rflimits.exposure.results import BaseSum, Evaluation


class _Ground(NamedTuple):
    """A table, summation rule or exemption on which a verdict rests."""

    item: Item
    citation: str
    evidence: str

    def is_unverified(self, edition: Edition) -> bool:
        return self.evidence == "unverified" and not confirmation_of(edition, self.item)


def device_evidence_notices(evaluation: Evaluation, edition: Edition) -> Iterator[Notice]:
    """Name each unverified or confirmed table, summation rule, exemption and model behind a device's verdict."""
    tables = [result.governing.table for result in evaluation.transmitters if result.governing and result.decides]
    sums = [group.sums[0] for group in evaluation.groups if group.sums] if tables else []
    grounds = _limit_grounds(edition, evaluation.tier, tables, sums)
    exempt_rows = {row for row, result in enumerate(evaluation.transmitters) if result.verdict == "exempt"}
    if exempt_rows:
        routes = [route for route in evaluation.exemption.routes if route.index is None or route.index in exempt_rows]
        grounds += _route_grounds(edition, routes)
    models = [f"the {model.name} model" for model in evaluation.models if model.evidence == "unverified"]
    has_unverified_table = any(isinstance(each.item, Table) and each.is_unverified(edition) for each in grounds)
    yield from _notices(edition, grounds, models, edition.unverified if has_unverified_table else None)


def exemption_evidence_notices(edition: Edition, routes: Sequence[RouteResult]) -> Iterator[Notice]:
    """Name each unverified or confirmed exemption on which the answer of `exempt` rests."""
    return _notices(edition, _route_grounds(edition, routes))


def limit_evidence_notices(
    edition: Edition, tier: str, tables: Iterable[Table], sums: Iterable[BaseSum[Any]]
) -> Iterator[Notice]:
    """Name the unverified or confirmed ones among the governing `tables`, and the rule behind the governing `sums`."""
    return _notices(edition, _limit_grounds(edition, tier, tables, sums))


def _limit_grounds(edition: Edition, tier: str, tables: Iterable[Table], sums: Iterable[BaseSum[Any]]) -> list[_Ground]:
    """List the governing tables and, unless one of them already brings a warning, what makes a sum unverified."""
    grounds = [_Ground(table, table.citation, table.evidence) for table in dict.fromkeys(tables)]
    if any(ground.is_unverified(edition) for ground in grounds):
        return grounds
    rule = f"the rule of {edition.key} for adding sources"
    for kind, is_of_several in {(total.kind, len(total.terms) > 1) for total in sums if total.evidence == "unverified"}:
        for table in edition.tables:
            if (table.tier, table.kind) != (tier, kind):
                continue
            if not table.sum_only:
                grounds.append(_Ground(table, table.citation, table.evidence))
            if is_of_several:
                grounds.append(_Ground(SUMMATION, rule, table.sum_evidence or table.evidence))
            if is_of_several and table.sum_only:
                grounds.append(_Ground(SUMMATION, rule, table.evidence))
    return grounds


def _route_grounds(edition: Edition, routes: Sequence[RouteResult]) -> list[_Ground]:
    """List the routes that exempt a transmitter or group. An unverified one counts only where no other exempts."""
    exempting = [
        ((result.index, result.transmitter), _Ground(result.rule, result.citation, result.evidence))
        for result in routes
        if result.route.settles
    ]
    unverified = {ground for ground in {ground for _, ground in exempting} if ground.is_unverified(edition)}
    settled = {subject for subject, ground in exempting if ground not in unverified}
    return list(dict.fromkeys(g for subject, g in exempting if g not in unverified or subject not in settled))


def _notices(
    edition: Edition, grounds: Sequence[_Ground], others: Sequence[str] = (), explanation: str | None = None
) -> Iterator[Notice]:
    """Warn of the unverified `grounds` and of `others`, and give the lab's statement on those that it confirmed."""
    unverified = [ground.citation for ground in grounds if ground.is_unverified(edition)]
    if citations := "; ".join(dict.fromkeys([*unverified, *others])):
        if explanation:
            yield Notice("unverified", f"Unverified: {citations}. {explanation}")
        else:
            yield Notice("unverified", f"Unverified, so check against the source: {citations}.")
    yield from confirmed_notices(edition, [(ground.item, ground.citation) for ground in grounds])
