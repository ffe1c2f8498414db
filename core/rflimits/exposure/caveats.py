"""The warnings that an edition's data attaches to a verdict which rests on an exemption, or on a rule for products."""

from collections.abc import Iterator

from rflimits.catalog.edition import Edition
from rflimits.errors import Notice
from rflimits.exposure.results import Evaluation
from rflimits.exposure.without_levels import leaves_out_small_stations


def caveat_notices(evaluation: Evaluation, only_exemptions: bool) -> Iterator[Notice]:
    """Say which classes of product the rule names, and give the caveat of each exemption that the verdict needs."""
    edition = evaluation.rule
    if edition is None or evaluation.tier not in edition.tiers:
        return
    rests_on_product_rule = only_exemptions or not edition.tables or any(evaluation.near_body)
    if edition.products and rests_on_product_rule:
        yield Notice("product-classes", f"Under {edition.key}, only {edition.products} are tested.")
    # Under a threshold for small stations, the verdict's own reason says most of it.
    is_headline = not leaves_out_small_stations(edition)
    for caveat in _needed_caveats(evaluation, edition, only_exemptions):
        yield Notice("exemption-caveat", caveat, headline=is_headline)


def _needed_caveats(evaluation: Evaluation, edition: Edition, only_exemptions: bool) -> Iterator[str]:
    """Yield the caveat of each exemption that a row or group cannot do without, by itself or through a sum."""
    with_caveat = {data.name: data.caveat for data in edition.exemptions if data.caveat}
    if not with_caveat:
        return
    any_group_exempt = any(group.verdict == "exempt" for group in evaluation.groups)
    for (row, _), results in evaluation.exemption.by_subject.items():
        rests_on_exemption = any_group_exempt if row is None else evaluation.transmitters[row].verdict == "exempt"
        # For each route that holds, the exemptions with a caveat that it needs.
        needs = [
            [name for name in (result.rule, *result.route.summed) if name in with_caveat]
            for result in results
            if result.route.settles
        ]
        if (only_exemptions or rests_on_exemption) and needs and all(needs):
            yield from (with_caveat[name] for name in needs[0])
