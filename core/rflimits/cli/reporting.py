"""`--report` and `--lab`, for the commands that can write a report beside their answer."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Protocol

from typer import Option

if TYPE_CHECKING:
    from rflimits.catalog.index import Catalog
    from rflimits.exposure.points.results import FieldAssessment
    from rflimits.output.report_content import ReportContent

ReportOption = Annotated[Path | None, Option("--report", metavar="OUT", help="Write a report: .pdf, .docx or .html.")]
LabOption = Annotated[
    Path | None,
    Option(
        "--lab",
        metavar="FILE",
        envvar="RFLIMITS_LAB",
        help="Your letterhead, paper size and signature lines: see examples/lab/lab.toml.",
    ),
]


class ReportWriter(Protocol):
    """What the hook `rflimits_report_writers` provides. It is made from the output path and the lab file."""

    def write_points(
        self, answer: FieldAssessment, content: ReportContent, catalog: Catalog, inputs: Iterable[Path | None]
    ) -> None:
        """Write the report of a site or a survey, without overwriting any of the files in `inputs`."""


def report_writer(output: Path | None, lab_file: Path | None, catalog: Catalog) -> ReportWriter | None:
    """Return the writer for `--report`, or None if none was asked for. `lab_file` holds the lab's letterhead."""
    if output is None:
        return None
    writer: ReportWriter = catalog.plugins.load("report writer", "report")(output, lab_file)
    return writer
