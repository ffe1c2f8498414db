"""What a report says of a site."""

from functools import partial

from rflimits.exposure.points.results import FieldAssessment
from rflimits.output.blocks import Bullets, Heading, Paragraph, Picture
from rflimits.output.report_content import ReportContent
from rflimits.output.views.point_results import under_strictest_rule
from rflimits_sites import view
from rflimits_sites.lengths import position_text
from rflimits_sites.site import site_of
from rflimits_sites.slices import Framing

_METHOD = [
    "Each antenna gives S = reflection · time factor · EIRP / (4π d² · loss) at a point, unless it names a model "
    "of its near field. The pattern loss is the sum of the horizontal and vertical cuts, and is capped, because "
    "two cuts promise nulls that real antennas lack. The source is the point along the antenna that gives the "
    "highest field.",
    "Each antenna is held against every table of the tier at its own frequency, and the shares are added as the "
    f"rule prescribes. Terrain and buildings count only where a loss is stated. {view.ESTIMATE_CAVEAT}",
]
_SEARCH = (
    "The highest share at a height, and the boundaries, come from a search of the same field, which divides space "
    "until no part of it could give 1 % more. It credits no building, and no loss that is stated for a point."
)
_BOUNDARY = "Each limit is exceeded this far from the nearest antenna, measured horizontally, and down to this height:"


def report_content(answer: FieldAssessment, framing: Framing | None = None) -> ReportContent:
    """Gather the words, tables and maps for a site's report. `framing` says where the maps cut through the site."""
    site = site_of(answer)
    unit = site.length_unit
    positions = {point.name: position_text(point.position_m or (), unit) for point, _ in under_strictest_rule(answer)}
    is_searched = any(point.searched for point in site.points)
    assessed = "point and height" if is_searched else "point"
    findings = list(view.boundary_blocks(site, answer, every_rule=True))
    return ReportContent(
        title="RF Exposure Site Assessment",
        name_label="Site",
        conclusions={
            "pass": f"The limits are met at every {assessed} assessed.",
            "inconclusive": "This calculation cannot show compliance.",
        },
        basis="calculated from the declared values, not measured",
        inputs=[
            Heading("The site"),
            view.inputs_grid(site),
            Paragraph("Credit taken for the antennas' patterns and for buildings:"),
            Bullets(view.credits(site)),
        ],
        assumptions=view.assumptions(answer),
        method=[*_METHOD, _SEARCH] if is_searched or site.boundary else _METHOD,
        spans_mhz={antenna.transmitter.range_mhz for antenna in site.antennas},
        point_columns={f"East, north,\nup ({unit})": positions},
        workers_only=[point.name for point in site.points if point.tier == "occupational"],
        detail_note="Below, Pattern and Building are the losses credited.",
        point_detail=view.point_detail(answer),
        place_of=partial(view.searched_place, site),
        findings=[Paragraph(_BOUNDARY), *findings] if findings else [],
        extent="at the points and heights listed" if is_searched else "at the points listed",
        maps=lambda: _maps(answer, framing or Framing()),
    )


def _maps(answer: FieldAssessment, framing: Framing) -> list[Picture]:
    """Draw the site's maps for a report. There are none unless some rule applies."""
    from rflimits.output import drawing  # matplotlib is imported only when a report is written
    from rflimits_sites import maps

    if not any(evaluation.rule and evaluation.applies for evaluation in answer.evaluations):
        return []
    with drawing.styled(maps.text_of(answer)):
        return [drawing.picture_of(figure, caption, is_plot=True) for caption, figure in maps.figures(answer, framing)]
