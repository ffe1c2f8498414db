"""What the searches found, as the answer and the report show it: where the highest share is, and the boundaries."""

from collections.abc import Iterator

from rflimits.exposure.points.results import Boundary, FieldAssessment, FieldEvaluation, PointResult
from rflimits.output import wording
from rflimits.output.blocks import ABSENT, Block, Grid
from rflimits.output.names import RuleNames
from rflimits.quantities.rounding import min_distance_text
from rflimits.text import sentence_case
from rflimits_sites.lengths import coordinate_text, height_text
from rflimits_sites.site import Site


def searched_place(site: Site, result: PointResult) -> str | None:
    """Say where a searched point was found: "3 m east, -4 m north, 2 m up". Return None for any other point."""
    if not result.position_m or not any(point.searched and point.name == result.name for point in site.points):
        return None
    coordinates = (coordinate_text(coordinate_m, site.length_unit) for coordinate_m in result.position_m)
    directions = zip(coordinates, ("east", "north", "up"), strict=True)
    return ", ".join(f"{coordinate} {site.length_unit} {direction}" for coordinate, direction in directions)


def boundary_text(site: Site, boundary: Boundary | None) -> str:
    """Say how far and how low a limit is exceeded: "5.6 m out, down to 9.4 m"."""
    if boundary is None:
        return ABSENT
    if boundary.lowest_m is None:
        return "nowhere"
    out = min_distance_text(boundary.distance_m, site.length_unit)
    return f"{out} out, down to {height_text(site, boundary.lowest_m)}"


def boundary_blocks(site: Site, answer: FieldAssessment, every_rule: bool) -> Iterator[Block]:
    """Tabulate the boundary of each tier of each rule. Of many rules, only the farthest unless `every_rule`."""
    names = RuleNames.of(answer)
    by_rule: dict[tuple[str, str], FieldEvaluation] = {}
    for evaluation in wording.applying(answer.evaluations):
        if evaluation.rule and evaluation.boundaries:
            by_rule.setdefault((names.place(evaluation), evaluation.rule.common_name), evaluation)
    places = [place for place, _ in by_rule]
    labelled = {place if places.count(place) == 1 else f"{place}, {rule}": e for (place, rule), e in by_rule.items()}
    if len(labelled) > wording.SIDE_BY_SIDE and not every_rule:
        farthest = max(labelled, key=lambda label: max(each.distance_m for each in labelled[label].boundaries))
        labelled = {f"{farthest} (the farthest)": labelled[farthest]}
    tiers = list(dict.fromkeys(each.tier for evaluation in labelled.values() for each in evaluation.boundaries))
    rows = []
    for label, evaluation in labelled.items():
        by_tier = {boundary.tier: boundary for boundary in evaluation.boundaries}
        rows.append([label, *(boundary_text(site, by_tier.get(tier)) for tier in tiers)])
    if rows:
        head = ["Boundary", *(f"{sentence_case(tier)} limit" for tier in tiers)]
        yield Grid(head, rows, "w" * len(head))
