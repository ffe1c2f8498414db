"""Writing a report, for each command that can."""

from __future__ import annotations

from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from rflimits.cli import requests
from rflimits.cli.console import note, report_extra, warn_of_missing_glyphs
from rflimits.files.writing import write_whole
from rflimits.output.blocks import VERDICTS

if TYPE_CHECKING:
    from rflimits.catalog.index import Catalog
    from rflimits.exposure.points.results import FieldAssessment
    from rflimits.output.report_content import ReportContent
    from rflimits_reports.document import Report

_RENDERERS = {"pdf": "pdf", "docx": "word", "html": "html"}


class Writer:
    """Made before the work starts, so that a wrong ending, a bad lab file or a missing library stops it at once."""

    def __init__(self, output: Path, lab_file: Path | None) -> None:
        self.output, self.lab_file = output, lab_file
        ending = requests.ending_of(output, _RENDERERS)
        with report_extra():
            from rflimits_reports.lab import Lab, load_lab

            import_module("rflimits_reports.plots.panels")
            self.render = import_module(f"rflimits_reports.renderers.{_RENDERERS[ending]}").render
            self.lab = load_lab(lab_file) if lab_file else Lab()
        for line in self.lab.notes:
            note(line)

    def write_points(
        self, answer: FieldAssessment, content: ReportContent, catalog: Catalog, inputs: Iterable[Path | None]
    ) -> None:
        """Write the report of a site or a survey."""
        from rflimits.output.names import RuleNames
        from rflimits_reports.layouts import site_or_survey as points

        names = RuleNames(answer.evaluations, catalog)
        self.write(points.build(answer, content, names, self.lab), answer.verdict, inputs)

    def write(self, report: Report, verdict: str | None, inputs: Iterable[Path | None]) -> None:
        from rflimits_reports.document import all_text

        logo = self.lab.logo and self.lab.logo.path
        write_whole(self.output, self.render(report), filter(None, [*inputs, self.lab_file, logo]))
        warn_of_missing_glyphs(all_text(report))
        note(f"Wrote {self.output}: {VERDICTS[verdict]}.")
