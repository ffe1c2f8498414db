"""`rflimits site`: each antenna at each point, and the credit that was taken."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from rflimits.exposure.points.results import AntennaResult, FieldAssessment, PointResult
from rflimits.exposure.rows import name_list
from rflimits.output import cells, wording
from rflimits.output.blocks import Block, Bullets, Grid, Heading, View
from rflimits.output.views import points
from rflimits.output.views.assumptions import operating_conditions
from rflimits.quantities.rounding import figures
from rflimits.quantities.units import M_PER_UNIT
from rflimits_sites.pattern import FLAT
from rflimits_sites.site import Antenna, Site

CSV_COLUMNS = (
    *points.HEADING_COLUMNS,
    *("distance_m", "bearing_deg", "elevation_deg", "pattern_loss_db", "building_loss_db", "e_v_m", "ratio", "verdict"),
)
_ESTIMATE = "This is an estimate, which follows no national procedure."


def _site(answer: FieldAssessment) -> Site:
    assert isinstance(answer.subject, Site)
    return answer.subject


def view(answer: FieldAssessment, detail: bool = False) -> View:
    return View(
        json=lambda: document(answer),
        csv_columns=CSV_COLUMNS,
        csv_rows=lambda: rows(document(answer)),
        blocks=lambda: blocks(answer, detail),
        warnings=wording.all_warnings(answer),
    )


def document(answer: FieldAssessment) -> dict[str, Any]:
    positions_m = {point.name: list(point.position_m) for point in _site(answer).points}

    def own(point: PointResult) -> dict[str, Any]:
        return {"position_m": positions_m[point.name], "antennas": [asdict(each) for each in point.antennas]}

    return points.document(answer, own) | {"credits": credits(_site(answer))}


def rows(document: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    return points.rows(document, "antenna")


def blocks(answer: FieldAssessment, detail: bool = False) -> Iterator[Block]:
    site = _site(answer)
    closing: list[Block] = [Heading("Credit taken"), Bullets(credits(site))]
    closing += [Heading("Assumptions"), Bullets(assumptions(answer))]
    if detail or not site.points:
        closing = [Heading("Antennas"), inputs_grid(site), *closing]
    return points.blocks(answer, site.name or "Site", partial(antennas_at, unit=site.length_unit), closing, detail)


def antennas_at(point: PointResult, unit: str) -> Iterator[Block]:
    columns: dict[str, Callable[[AntennaResult], str]] = {
        "Antenna": lambda a: a.name,
        f"Distance\n({unit})": lambda a: figures(a.distance_m / M_PER_UNIT[unit]),
        "Bearing\n(°)": lambda a: str(round(a.bearing_deg) % 360),
        "Elevation\n(°)": lambda a: f"{round(a.elevation_deg, 1) + 0:.1f}",
        "Pattern\n(dB)": lambda a: f"{a.pattern_loss_db:.1f}",
        "Building\n(dB)": lambda a: f"{a.building_loss_db:.1f}",
        "E\n(V/m)": lambda a: figures(a.e_v_m, 3),
        "Share\n(%)": lambda a: cells.percent(a.ratio),
    }
    if not any(antenna.building_loss_db for antenna in point.antennas):
        del columns["Building\n(dB)"]
    lines = [[read(antenna) for read in columns.values()] for antenna in point.antennas]
    summed = point.sums[0].ratio if point.sums else None
    total = ["Total", *[""] * (len(columns) - 3), figures(point.e_v_m or 0, 3), cells.percent(summed)]
    yield Grid(list(columns), lines + [total] * (len(lines) > 1), "w" + "r" * (len(columns) - 1), [len(lines)])


def _degrees(span: tuple[float, float]) -> str:
    return " to ".join(dict.fromkeys(f"{end:g}" for end in span))


def _shape(antenna: Antenna, unit: str) -> str:
    if antenna.ends_m:
        return "wire"
    return figures(antenna.length_m / M_PER_UNIT[unit]) if antenna.length_m else "point"


def inputs_grid(site: Site) -> Grid:
    unit = site.length_unit
    columns: dict[str, Callable[[Antenna], str]] = {
        "Antenna": lambda a: a.name,
        "f (MHz)": lambda a: cells.frequency(*a.transmitter.range_mhz),
        "Power\n(W)": lambda a: cells.number(a.transmitter.conducted_w),
        "Gain\n(dBi)": lambda a: cells.number(a.transmitter.gain_dbi),
        "EIRP\n(W)": lambda a: figures(a.transmitter.eirp_w),
        f"East, north,\nup ({unit})": lambda a: ", ".join(figures(at / M_PER_UNIT[unit]) for at in a.position_m),
        f"Length\n({unit})": lambda a: _shape(a, unit),
        "Azimuth,\ntilt (°)": lambda a: f"{cells.number(a.azimuth_deg)}, {_degrees(a.downtilt_deg)}",
    }
    return Grid(list(columns), [[read(a) for read in columns.values()] for a in site.antennas], "wrrrrwrr")


def _by_antenna(site: Site, describe: Callable[[Antenna], str | None]) -> list[str]:
    names: dict[str | None, list[str]] = {}
    for antenna in site.antennas:
        names.setdefault(describe(antenna), []).append(antenna.name)
    several = len(names) > 1
    return [
        f"{', '.join(each)}: {text}." if several else f"{text[0].upper()}{text[1:]}."
        for text, each in names.items()
        if text
    ]


def _credit(antenna: Antenna) -> str:
    pattern = antenna.pattern
    if pattern is None:
        return "no pattern, so the main beam counts in every direction"
    parts = [f"the pattern of {pattern.source}, up to {antenna.max_pattern_loss_db:g} dB"]
    if pattern.from_file and pattern.tilt_deg:
        downwards = (pattern.tilt_deg > 0) != bool(antenna.flipped)
        parts.append(f"its beam points {abs(pattern.tilt_deg):g}° {'down' if downwards else 'up'} before any downtilt")
    if antenna.azimuth_deg is not None and pattern.boresight_db > 3:
        aside_deg = (min(pattern.horizontal, key=lambda sample: sample[1])[0] + 180) % 360 - 180
        side = "right" if (aside_deg > 0) != bool(antenna.mirrored) else "left"
        parts.append(f"its beam lies {abs(aside_deg):g}° {side} of the azimuth")
    if antenna.azimuth_deg is None and pattern.horizontal != FLAT:
        parts.append("with no azimuth given, it is turned towards each point")
    return "; ".join(parts)


def credits(site: Site) -> list[str]:
    """Whatever brings the estimate below that of the main beam in the open."""
    lines = _by_antenna(site, _credit)
    for name, losses in (
        ("Pattern", {point.name: point.pattern_loss_db for point in site.points}),
        ("Building", {point.name: point.building_loss_db for point in site.points}),
    ):
        if stated := {point: max(by_antenna.values()) for point, by_antenna in losses.items() if by_antenna}:
            lines.append(f"{name} loss as stated, up to {max(stated.values()):g} dB, at {name_list(stated)}.")
    return lines


def _operation(antenna: Antenna) -> str:
    transmitter = replace(antenna.transmitter, use=None)  # every antenna is fixed
    return "; ".join(filter(None, operating_conditions(transmitter)))


def assumptions(answer: FieldAssessment) -> list[str]:
    site, common = _site(answer), [f"Rules as of {answer.on}"]
    transmitters = [antenna.transmitter for antenna in site.antennas]
    if len(transmitters) > 1:
        radios = [transmitter.radio for transmitter in transmitters if transmitter.radio]
        turns = ", except that those of one radio take turns" * (len(set(radios)) < len(radios))
        common.append(f"all antennas transmit together{turns}")
    if answer.request.options.accept_near_field:
        common.append("near-field estimates accepted")
    terms = dict.fromkeys(term.removesuffix(".") + "." for t in transmitters for term in t.terms)
    return ["; ".join(common) + ".", *_by_antenna(site, _operation), *terms, _ESTIMATE]


def method(answer: FieldAssessment) -> list[str]:
    """Paragraphs for a report."""
    return [
        "Each antenna gives S = reflection · time factor · EIRP / (4π d² · loss) at a point, unless it names a model "
        "of its near field. The pattern loss is the sum of the horizontal and vertical cuts, and is capped, because "
        "two cuts promise nulls that real antennas lack. The source is the point along the antenna that gives the "
        "highest field.",
        "Each antenna is held against every table of the tier at its own frequency, and the shares are added as the "
        f"rule prescribes. Terrain and buildings count only where a loss is stated. {_ESTIMATE}",
    ]
