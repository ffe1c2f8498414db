"""What a report says of a site."""

from rflimits.exposure.points.results import FieldAssessment
from rflimits.output.blocks import Bullets, Heading, Paragraph, Picture
from rflimits.output.report_content import ReportContent
from rflimits.quantities.rounding import figures
from rflimits.quantities.units import M_PER_UNIT
from rflimits_sites import view
from rflimits_sites.site import Site
from rflimits_sites.slices import Framing


def report_content(answer: FieldAssessment, framing: Framing | None = None) -> ReportContent:
    site = answer.subject
    assert isinstance(site, Site)
    unit = site.length_unit
    positions = {
        point.name: ", ".join(figures(at_m / M_PER_UNIT[unit]) for at_m in point.position_m) for point in site.points
    }
    return ReportContent(
        title="RF Exposure Site Assessment",
        name_label="Site",
        conclusions={
            "pass": "The limits are met at every point assessed.",
            "inconclusive": "This calculation cannot show compliance.",
        },
        basis="calculated from the declared values, not measured",
        inputs=[
            Heading("The site"),
            view.inputs_grid(site),
            Paragraph("Credit taken for the antennas' patterns and for buildings:"),
            Bullets(view.credits(site)),
        ],
        assumptions=list(view.assumptions(answer)),
        method=list(view.method(answer)),
        spans_mhz={antenna.transmitter.range_mhz for antenna in site.antennas},
        point_columns={f"East, north,\nup ({unit})": positions},
        workers_only=[point.name for point in site.points if point.tier == "occupational"],
        detail_note="Below, Pattern and Building are the losses credited.",
        point_detail=lambda point: view.antennas_at(point, unit),
        maps=lambda: _maps(answer, framing or Framing()),
    )


def _maps(answer: FieldAssessment, framing: Framing) -> list[Picture]:
    from rflimits.output import drawing  # matplotlib is imported only when a report is written
    from rflimits_sites import maps

    if not any(evaluation.rule and evaluation.applies for evaluation in answer.evaluations):
        return []
    with drawing.styled(maps.text_of(answer)):
        return [drawing.picture_of(figure, caption, is_plot=True) for caption, figure in maps.figures(answer, framing)]
