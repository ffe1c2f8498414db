"""Plots and typeset formulas as blocks."""

import re
from collections.abc import Iterator
from typing import Any

from matplotlib.figure import Figure

from rflimits.exposure.assess import Question
from rflimits.exposure.profile import Profiles
from rflimits.exposure.results import Assessment
from rflimits.output import plots
from rflimits.output.blocks import Picture


def _picture(figure: Figure, description: str, is_plot: bool) -> Picture:
    options: dict[str, Any] = {} if is_plot else {"bbox_inches": "tight", "pad_inches": 0.03}
    svg = plots.save(figure, "svg", **options).decode()
    width = re.search(r'width="([0-9.]+)pt"', svg)
    assert width
    png = plots.save(figure, "png", 200 if is_plot else 400, **options)
    return Picture(svg[svg.index("<svg") :], png, float(width[1]), description, is_plot)


def formula(tex: str, description: str) -> Picture:
    with plots.styled(""):
        figure = Figure((0.1, 0.1))
        figure.text(0, 0, f"${tex}$", fontsize=11, parse_math=True, math_fontfamily="stix")
        return _picture(figure, description, False)


def figures(assessment: Assessment, question: Question, profiles: Profiles, unit: str) -> list[Picture]:
    def draw() -> Iterator[Picture]:
        figure = plots.new_figure(1, len(question.asked))
        plots.draw_limits(figure.add_subplot(), question.asked, "s", unit, assessment)
        yield _picture(figure, "Figure 1. Limits against frequency, with the transmitters marked.", True)
        figure = plots.new_figure(1, len(question.asked))
        plots.draw_distances(figure.add_subplot(), assessment, profiles)
        yield _picture(figure, "Figure 2. The device's share of each limit against distance.", True)

    with plots.styled(plots.device_text(assessment)):
        return list(draw()) if any(profiles.ratios) else []
