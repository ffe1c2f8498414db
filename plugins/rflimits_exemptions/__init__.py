"""Exemption rules. Their thresholds live in the limit files, under [[exemption]]."""

from __future__ import annotations

import rflimits


@rflimits.hookimpl
def rflimits_exemptions() -> list[rflimits.Exemption | rflimits.GroupExemption]:
    # Imported late, so that commands which need no exemption start sooner.
    from rflimits_exemptions import fcc, ised, kdb, released, threshold

    return [*threshold.RULES, *fcc.RULES, *kdb.RULES, *ised.RULES, *released.RULES]
