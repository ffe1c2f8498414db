"""Plots and typeset formulas as parts of a report."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from matplotlib.figure import Figure

from rflimits.exposure.points.results import FieldAssessment
from rflimits.output.blocks import Paragraph, Picture
from rflimits.output.names import Names
from rflimits_reports import plots
from rflimits_reports.distance_profiles import distance_profiles
from rflimits_reports.job import Job
from rflimits_sites import maps
from rflimits_sites.site import Site
from rflimits_sites.slices import Framing

_MOST_CURVES = 6


def _picture(figure: Figure, description: str, is_plot: bool) -> Picture:
    options: dict[str, Any] = {} if is_plot else {"bbox_inches": "tight", "pad_inches": 0.03}
    svg = plots.save(figure, "svg", **options).decode()
    width = re.search(r'width="([0-9.]+)pt"', svg)
    assert width
    png = plots.save(figure, "png", 200 if is_plot else 400, **options)
    return Picture(svg[svg.index("<svg") :], png, float(width[1]), description, is_plot)


@cache
def formula(tex: str, description: str) -> Picture | Paragraph:
    """A plugin's or a limit file's formula that cannot be typeset is given as it was written."""
    with plots.styled(""):
        figure = Figure((0.1, 0.1))
        figure.text(0, 0, f"${tex}$", fontsize=11, parse_math=True, math_fontfamily="stix")
        try:
            return _picture(figure, description, False)
        except ValueError:
            return Paragraph(tex)


def site_maps(answer: FieldAssessment, names: Names, framing: Framing | None) -> list[Picture]:
    if not isinstance(answer.subject, Site) or not any(e.rule and e.applies for e in answer.evaluations):
        return []
    with plots.styled(maps.text_of(answer)):
        drawn = enumerate(maps.figures(answer, framing or Framing()), 1)
        return [_picture(figure, f"Figure {n}. {names.spelt_out(caption)}", True) for n, (caption, figure) in drawn]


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
        plots.draw_limits(figure.add_subplot(), part.question.asked, "s", job.s_unit or "W/m2", job.names, part)
        yield _picture(figure, f"Figure 1. Each transmitter's range and predicted level, against {which}.", True)
        figure = plots.new_figure(1, len(drawn))
        plots.draw_distances(figure.add_subplot(), part, distance_profiles(part, part.question), job.names)
        yield _picture(figure, f"Figure 2. The {job.noun}'s share of {which} against distance.", True)

    with plots.styled(plots.device_text(assessment)):
        return list(draw()) if drawn else []
