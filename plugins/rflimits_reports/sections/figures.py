"""Plots and typeset formulas as parts of a report."""

from collections.abc import Iterator
from functools import cache

from matplotlib.figure import Figure

from rflimits.output import drawing
from rflimits.output.blocks import Paragraph, Picture
from rflimits_reports.assessed_device import Job
from rflimits_reports.plots import panels as plots
from rflimits_reports.plots.distance_profiles import distance_profiles

_MOST_CURVES = 6


@cache
def formula(tex: str, description: str) -> Picture | Paragraph:
    """A plugin's or a limit file's formula that cannot be typeset is given as it was written."""
    with drawing.styled(""):
        figure = Figure((0.1, 0.1))
        figure.text(0, 0, f"${tex}$", fontsize=11, parse_math=True, math_fontfamily="stix")
        try:
            return drawing.picture_of(figure, description, False)
        except ValueError:
            return Paragraph(tex)


def figures(job: Job) -> list[Picture]:
    """Of the rules under which the estimate decides; of the strictest, if they are many."""
    assessment = job.assessment
    drawn = [e for e, *_ in job.sections if e.min_distance_m and all(result.decides for result in e.transmitters)]
    which = "each limit"
    if len(drawn) > _MOST_CURVES:
        drawn = sorted(drawn, key=lambda e: (e.ratio or 0, e.min_distance_m), reverse=True)[:_MOST_CURVES]
        which = f"the {_MOST_CURVES} strictest limits"

    def draw() -> Iterator[Picture]:
        part = plots.only(assessment, drawn)
        figure = plots.new_figure(1, len(drawn))
        plots.draw_limits(figure.add_subplot(), part.request.asked, "s", job.s_unit or "W/m2", job.names, part)
        yield drawing.picture_of(
            figure, f"Figure 1. Each transmitter's range and predicted level, against {which}.", True
        )
        figure = plots.new_figure(1, len(drawn))
        plots.draw_distances(figure.add_subplot(), part, distance_profiles(part, part.request), job.names)
        yield drawing.picture_of(figure, f"Figure 2. The {job.noun}'s share of {which} against distance.", True)

    with drawing.styled(plots.device_text(assessment)):
        return list(draw()) if drawn else []
