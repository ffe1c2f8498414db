"""Reports and plots. A report is one model (document.py), which three thin renderers turn into PDF, DOCX or HTML."""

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
    return {"report": "rflimits_reports.commands.writer:Writer"}
