"""The pictures in a device's report: its two plots, and typeset formulas."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from matplotlib.figure import Figure

from rflimits.exposure.results import Assessment, Evaluation
from rflimits.output import drawing
from rflimits.output.blocks import Heading, Paragraph, Picture
from rflimits.output.views.device.conclusion import figures_decide
from rflimits.output.wording import strictness
from rflimits_reports.assessed_device import AssessedDevice
from rflimits_reports.document import ReportPart
from rflimits_reports.plots import panels
from rflimits_reports.plots.distance_profiles import distance_profiles

_MOST_CURVES = 6


@cache
def formula(tex: str, description: str) -> Picture | Paragraph:
    """Typeset a TeX formula as a picture. One that matplotlib cannot typeset is given as it was written."""
    with drawing.styled(""):
        figure = Figure((0.1, 0.1))
        figure.text(0, 0, f"${tex}$", fontsize=11, parse_math=True, math_fontfamily="stix")
        try:
            return drawing.picture_of(figure, description, False)
        except ValueError:
            return Paragraph(tex)


def figures(assessed: AssessedDevice) -> list[ReportPart]:
    """Return the section with the plots against frequency and distance.

    They show the rules under which a predicted power density decides, or the strictest of them if there are many.
    """
    plotted = [first for first, *_ in assessed.sections if first.min_distance_m and figures_decide(first)]
    if not plotted:
        return []
    limits = "each limit"
    if len(plotted) > _MOST_CURVES:
        plotted.sort(key=strictness, reverse=True)
        plotted = plotted[:_MOST_CURVES]
        limits = f"the {_MOST_CURVES} strictest limits"
    assessment = _with_only(assessed.assessment, plotted)
    s_unit = assessed.s_unit or "W/m2"

    with drawing.styled(panels.transmitter_names(assessment)):
        figure = panels.new_figure(1, len(plotted))
        panels.draw_limits(figure.add_subplot(), assessment.request.asked, "s", s_unit, assessed.names, assessment)
        caption = f"Figure 1. Each transmitter's range and predicted level, against {limits}."
        against_frequency = drawing.picture_of(figure, caption, True)

        figure = panels.new_figure(1, len(plotted))
        panels.draw_distances(figure.add_subplot(), assessment, distance_profiles(assessment), assessed.names)
        caption = f"Figure 2. The {assessed.noun}'s share of {limits} against distance."
        against_distance = drawing.picture_of(figure, caption, True)
    return [Heading("Figures"), against_frequency, against_distance]


def _with_only(assessment: Assessment, evaluations: Sequence[Evaluation]) -> Assessment:
    """Return a copy of `assessment` with only the given evaluations, and only their rules in its request."""
    asked_by_id = dict(zip(map(id, assessment.evaluations), assessment.request.asked, strict=True))
    request = replace(assessment.request, asked=[asked_by_id[id(evaluation)] for evaluation in evaluations])
    return replace(assessment, evaluations=tuple(evaluations), request=request)
