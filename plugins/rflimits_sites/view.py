"""The answer of `rflimits site`: each antenna at each point, the boundaries, and the credit taken for losses."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from rflimits.exposure.points.results import AntennaResult, Boundary, FieldAssessment, FieldEvaluation, PointResult
from rflimits.output import cells, wording
from rflimits.output.blocks import ABSENT, Block, Bullets, Grid, Heading, Paragraph, View, figures_grid, rows_of
from rflimits.output.grouping import group_by
from rflimits.output.names import RuleNames
from rflimits.output.views import points
from rflimits.output.views.brief_points import Extras
from rflimits.output.views.device.assumptions import operating_conditions
from rflimits.output.views.point_results import under_strictest_rule
from rflimits.quantities.rounding import figures, min_distance_text
from rflimits.quantities.units import M_PER_UNIT
from rflimits.text import listed, sentence_case
from rflimits_sites.lengths import coordinate_text, height_text, position_text
from rflimits_sites.pattern import FLAT
from rflimits_sites.site import Antenna, Site, site_of

CSV_COLUMNS = (
    *points.LEADING_CSV_COLUMNS,
    *("distance_m", "bearing_deg", "elevation_deg", "pattern_loss_db", "building_loss_db", "e_v_m", "ratio", "verdict"),
    "s_w_m2",
)
ESTIMATE_CAVEAT = "This is an estimate, which follows no national procedure."


def view(answer: FieldAssessment, detail: bool = False) -> View:
    return View(
        json=lambda: document(answer),
        csv_columns=CSV_COLUMNS,
        csv_rows=lambda: rows(document(answer)),
        blocks=lambda: blocks(answer, detail),
        warnings=wording.all_warnings(answer),
    )


def document(answer: FieldAssessment) -> dict[str, Any]:
    """Build a site's JSON document, in which each point has its position and the result for each antenna."""

    def site_keys(point: PointResult) -> dict[str, Any]:
        antennas = [asdict(antenna) for antenna in point.antennas]
        return {"s_w_m2": point.s_w_m2, "position_m": list(point.position_m or ()), "antennas": antennas}

    record: dict[str, Any] = points.document(answer, site_keys) | {"credits": credits(site_of(answer))}
    for evaluation, keys in zip(answer.evaluations, record["evaluations"], strict=True):
        keys["boundary"] = asdict(evaluation.boundary) if evaluation.boundary else None
        keys["other_boundaries"] = [asdict(b) for b in evaluation.boundaries if b is not evaluation.boundary]
    return record


def rows(document: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Flatten a site's JSON document, which may be a saved one, into CSV rows."""
    return points.csv_rows(document, "antenna")


def blocks(answer: FieldAssessment, detail: bool = False) -> Iterator[Block]:
    """Lay out a site's answer. Only with `detail` does it have the antennas, the credit taken and the assumptions."""
    site = site_of(answer)
    assumed: list[Block] = [Heading("Antennas"), inputs_grid(site)]
    assumed += [Heading("Credit taken"), Bullets(credits(site)), Heading("Assumptions"), Bullets(assumptions(answer))]
    s_unit = density_unit(answer, answer.governing)
    columns: dict[str, Callable[[PointResult], str]] = {
        f"S ({cells.unit_text(s_unit)})": lambda point: cells.density(point.s_w_m2, s_unit)
    }
    if len(site.points) > 1 and any(point.searched for point in site.points):
        columns = {f"At ({site.length_unit})": lambda p: position_text(p.position_m or (), site.length_unit), **columns}
    extras = Extras(partial(searched_place, site), columns, list(boundary_blocks(site, answer, every_rule=detail)))
    return points.blocks(answer, site.name or "Site", point_detail(answer), assumed, detail, extras)


def density_unit(answer: FieldAssessment, evaluation: FieldEvaluation | None) -> str:
    """Return the unit in which to show power density under `evaluation`: the one asked for, or the rule's own."""
    rule, tier = (evaluation.rule, evaluation.tier) if evaluation else (None, "public")
    return cells.unit_of(rule, tier, site_of(answer).density_unit)


def point_detail(answer: FieldAssessment) -> Callable[[PointResult], Iterator[Block]]:
    """Return a function that shows a point under its strictest rule: its antennas, its density, and any place found."""
    site = site_of(answer)
    s_units = {point.name: density_unit(answer, evaluation) for point, evaluation in under_strictest_rule(answer)}

    def detail(point: PointResult) -> Iterator[Block]:
        yield from _antennas_at(point, site.length_unit)
        s_unit = s_units[point.name]
        text = f"The power density is {cells.density(point.s_w_m2, s_unit)} {cells.unit_text(s_unit)}"
        place = searched_place(site, point)
        yield Paragraph(f"{text}, at {place}." if place else f"{text}.")

    return detail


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


def _antennas_at(point: PointResult, unit: str) -> Iterator[Block]:
    """Tabulate each antenna's geometry, losses, field and share of the limit at a point. Lengths are in `unit`."""
    columns: dict[str, Callable[[AntennaResult], str]] = {
        "Antenna": lambda a: a.name,
        f"Distance\n({unit})": lambda a: figures(a.distance_m / M_PER_UNIT[unit]),
        "Bearing\n(°)": lambda a: str(round(a.bearing_deg) % 360),
        "Elevation\n(°)": lambda a: f"{round(a.elevation_deg, 1) + 0:.1f}",  # adding 0 turns -0.0 into 0.0
        "Pattern\n(dB)": lambda a: f"{a.pattern_loss_db:.1f}",
        "Building\n(dB)": lambda a: f"{a.building_loss_db:.1f}",
        "E\n(V/m)": lambda a: figures(a.e_v_m, 3),
        "Share\n(%)": lambda a: cells.percent(a.ratio),
    }
    if not any(antenna.building_loss_db for antenna in point.antennas):
        del columns["Building\n(dB)"]
    lines = rows_of(point.antennas, columns)
    if len(lines) > 1:
        total_ratio = point.sums[0].ratio if point.sums else None
        blanks = [""] * (len(columns) - 3)
        lines.append(["Total", *blanks, figures(point.e_v_m or 0, 3), cells.percent(total_ratio)])
    yield figures_grid(list(columns), lines)._replace(marked=[len(point.antennas)])


def _range_text(low: float, high: float) -> str:
    return cells.span(f"{low:g}", f"{high:g}", " to ")


def _length_cell(antenna: Antenna, unit: str) -> str:
    """Write an antenna's length in `unit`, or "wire" if it is given by its ends, or "point" if it has no length."""
    if antenna.ends_m:
        return "wire"
    return figures(antenna.length_m / M_PER_UNIT[unit]) if antenna.length_m else "point"


def inputs_grid(site: Site) -> Grid:
    """Tabulate what was given for each antenna: frequency, power, gain, position and aim."""
    unit = site.length_unit
    columns: dict[str, Callable[[Antenna], str]] = {
        "Antenna": lambda a: a.name,
        "f (MHz)": lambda a: cells.frequency(*a.transmitter.range_mhz),
        "Power\n(W)": lambda a: cells.number(a.transmitter.conducted_w),
        "Gain\n(dBi)": lambda a: cells.number(a.transmitter.gain_dbi),
        "EIRP\n(W)": lambda a: figures(a.transmitter.eirp_w),
        f"East, north,\nup ({unit})": lambda a: position_text(a.position_m, unit),
        f"Length\n({unit})": lambda a: _length_cell(a, unit),
        "Azimuth,\ntilt (°)": lambda a: f"{cells.number(a.azimuth_deg)}, {_range_text(*a.downtilt_deg)}",
    }
    return Grid(list(columns), rows_of(site.antennas, columns), "wrrrrwrr")


def _lines_by_antenna(site: Site, describe: Callable[[Antenna], str]) -> list[str]:
    """Write a sentence for each distinct text that `describe` gives, naming its antennas unless all share it."""
    groups = group_by(site.antennas, describe)
    if len(groups) == 1:
        return [f"{sentence_case(text)}." for text in groups]
    return [f"{listed((each.name for each in antennas), most=None)}: {text}." for text, antennas in groups.items()]


def _pattern_credit(antenna: Antenna) -> str:
    """Say how an antenna's pattern was used, and where its beam points if that could surprise the reader."""
    pattern = antenna.pattern
    if pattern is None:
        return "no pattern, so the main beam counts in every direction"
    parts = [f"the pattern of {pattern.source}, up to {antenna.max_pattern_loss_db:g} dB"]
    if pattern.from_file and pattern.tilt_deg:
        downwards = (pattern.tilt_deg > 0) != bool(antenna.flipped)
        parts.append(f"its beam points {abs(pattern.tilt_deg):g}° {'down' if downwards else 'up'} before any downtilt")
    if antenna.azimuth_deg is not None and pattern.boresight_db > 3:
        beam_deg, _ = min(pattern.horizontal, key=lambda sample: sample[1])  # the angle with the least loss
        aside_deg = (beam_deg + 180) % 360 - 180
        side = "right" if (aside_deg > 0) != bool(antenna.mirrored) else "left"
        parts.append(f"its beam lies {abs(aside_deg):g}° {side} of the azimuth")
    if antenna.azimuth_deg is None and pattern.horizontal != FLAT:
        parts.append("with no azimuth given, it is turned towards each point")
    return "; ".join(parts)


def credits(site: Site) -> list[str]:
    """List whatever brings the estimate below that of the main beam in the open: patterns, and stated losses."""
    lines = _lines_by_antenna(site, _pattern_credit)
    pattern_losses_db = {point.name: point.pattern_loss_db for point in site.points}
    building_losses_db = {point.name: point.building_loss_db for point in site.points}
    for kind, losses_db in (("Pattern", pattern_losses_db), ("Building", building_losses_db)):
        highest_db = {name: max(by_antenna.values()) for name, by_antenna in losses_db.items() if by_antenna}
        if highest_db:
            places = listed(highest_db, most=4)
            lines.append(f"{kind} loss as stated, up to {max(highest_db.values()):g} dB, at {places}.")
    return lines


def _operation(antenna: Antenna) -> str:
    """Describe an antenna's operating conditions, such as its field model, reflection and duty."""
    transmitter = replace(antenna.transmitter, use=None)  # every antenna is fixed
    return "; ".join(filter(None, operating_conditions(transmitter)))


def assumptions(answer: FieldAssessment) -> list[str]:
    """List the assumptions: those for the whole site, each antenna's operating conditions, and named values."""
    site = site_of(answer)
    transmitters = [antenna.transmitter for antenna in site.antennas]
    common = [f"Rules as of {answer.on}"]
    if len(transmitters) > 1:
        radios = [transmitter.radio for transmitter in transmitters if transmitter.radio]
        together = "all antennas transmit together"
        if len(set(radios)) < len(radios):
            together += ", except that those of one radio take turns"
        common.append(together)
    if answer.request.options.accept_near_field:
        common.append("near-field estimates accepted")
    terms = dict.fromkeys(term.removesuffix(".") + "." for transmitter in transmitters for term in transmitter.terms)
    return ["; ".join(common) + ".", *_lines_by_antenna(site, _operation), *terms, ESTIMATE_CAVEAT]
