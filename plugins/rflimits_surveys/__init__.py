"""The `survey` command: compare measured field levels with the limits."""

import rflimits


@rflimits.hookimpl
def rflimits_commands() -> list[rflimits.Command]:
    return [
        rflimits.Command(name="survey", summary="Judge measured fields.", run="rflimits_surveys.command:run"),
    ]


@rflimits.hookimpl
def rflimits_subjects() -> dict[str, str]:
    return {"survey": "rflimits_surveys.subject:SURVEY"}
