"""Write a report to its file. The libraries of the `report` extra are imported only when a report is asked for."""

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

_RENDERER_BY_ENDING = {"pdf": "pdf", "docx": "word", "html": "html"}


class ReportFile:
    """The file that a report will be written to, in the format that its ending names.

    Create it before evaluating, so that a wrong ending, a bad lab file or a missing library stops the work at once.
    """

    def __init__(self, output: Path, lab_file: Path | None) -> None:
        self.output = output
        self.lab_file = lab_file
        ending = requests.checked_extension(output, _RENDERER_BY_ENDING)
        with report_extra():
            from rflimits_reports.lab import Lab, load_lab

            import_module("rflimits_reports.plots.panels")  # fails here if matplotlib is missing
            self.render = import_module(f"rflimits_reports.renderers.{_RENDERER_BY_ENDING[ending]}").render
            self.lab = load_lab(lab_file) if lab_file else Lab()
        for line in self.lab.notes:
            note(line)

    def write_points(
        self, assessment: FieldAssessment, content: ReportContent, catalog: Catalog, inputs: Iterable[Path | None]
    ) -> None:
        """Build and write the report of a site or a survey, without overwriting any of the files in `inputs`."""
        from rflimits.output.names import RuleNames
        from rflimits_reports.layouts import site_or_survey

        names = RuleNames(assessment.evaluations, catalog)
        self.write(site_or_survey.build(assessment, content, names, self.lab), assessment.verdict, inputs)

    def write(self, report: Report, verdict: str | None, inputs: Iterable[Path | None]) -> None:
        """Render and write `report`, and say so. Never overwrite the lab file, its logo or any file in `inputs`."""
        from rflimits_reports.document import all_text

        protected = [path for path in (*inputs, self.lab_file) if path]
        if self.lab.logo:
            protected.append(self.lab.logo.path)
        write_whole(self.output, self.render(report), protected)
        warn_of_missing_glyphs(all_text(report))
        note(f"Wrote {self.output}: {VERDICTS[verdict]}.")
