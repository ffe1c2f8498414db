"""Exemption rules. Their thresholds live in the limit files, under [[exemption]]."""

from __future__ import annotations

import rflimits


@rflimits.hookimpl
def rflimits_exemptions() -> list[rflimits.Exemption | rflimits.GroupExemption]:
    # Imported late, so that commands which need no exemption start sooner.
    from rflimits_exemptions import europe, fcc, ised, kdb

    return [*fcc.RULES, *kdb.RULES, *ised.RULES, *europe.RULES]
