"""Reports and plots.

`commands` reads the options. One of the `layouts` builds a Report (document.py) from `sections`, and one of the
`renderers` turns that into PDF, DOCX or HTML. `plots` serves both the reports and `rflimits plot`.
"""

import rflimits


@rflimits.hookimpl
def rflimits_commands() -> list[rflimits.Command]:
    return [
        rflimits.Command(
            name="report",
            summary="Write an exhibit for filing, or a station's record.",
            run="rflimits_reports.commands.report:run",
        ),
        rflimits.Command(
            name="plot", summary="Draw limits against frequency.", run="rflimits_reports.commands.plot:run"
        ),
    ]


@rflimits.hookimpl
def rflimits_report_writers() -> dict[str, str]:
    return {"report": "rflimits_reports.commands.writer:ReportFile"}
