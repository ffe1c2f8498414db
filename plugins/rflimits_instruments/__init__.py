"""Readers for the exports of measuring instruments. Each rewrites its format as a plain table of a survey."""

from __future__ import annotations

import rflimits


@rflimits.hookimpl
def rflimits_readers() -> list[rflimits.Reader]:
    from rflimits_instruments import expom, narda, rf_explorer, wavecontrol

    return [
        rflimits.Reader(name="expom-rf4", accepts=expom.accepts, read=expom.read),
        rflimits.Reader(name="narda-amb", accepts=narda.accepts, read=narda.read),
        rflimits.Reader(name="rf-explorer", accepts=rf_explorer.accepts, read=rf_explorer.read),
        rflimits.Reader(name="wavecontrol-monitem", accepts=wavecontrol.accepts, read=wavecontrol.read),
    ]
