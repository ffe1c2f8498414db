"""The `site` command: estimate the exposure around antennas, at given points and on maps."""

import rflimits


@rflimits.hookimpl
def rflimits_commands() -> list[rflimits.Command]:
    return [
        rflimits.Command(
            name="site", summary="Judge points around antennas, and map the limits.", run="rflimits_sites.command:run"
        ),
    ]


@rflimits.hookimpl
def rflimits_subjects() -> dict[str, str]:
    return {"site": "rflimits_sites.subject:SITE"}
