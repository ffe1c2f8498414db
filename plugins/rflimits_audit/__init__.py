"""Checking the figures printed in an exhibit. exhibit.py runs each kind of check, and findings.py words the results."""

import rflimits


@rflimits.hookimpl
def rflimits_commands() -> list[rflimits.Command]:
    return [
        rflimits.Command(
            name="audit", summary="Recompute the figures printed in an exhibit.", run="rflimits_audit.command:run"
        ),
    ]
