"""Readers for the exports of measuring instruments. Each rewrites its format as a plain table of a survey."""

import rflimits
from rflimits_instruments import expom, narda, rf_explorer, wavecontrol


@rflimits.hookimpl
def rflimits_readers() -> list[rflimits.Reader]:
    return [
        rflimits.Reader(name="expom-rf4", accepts=expom.accepts, read=expom.read),
        rflimits.Reader(name="narda-amb", accepts=narda.accepts, read=narda.read),
        rflimits.Reader(name="rf-explorer", accepts=rf_explorer.accepts, read=rf_explorer.read),
        rflimits.Reader(name="wavecontrol-monitem", accepts=wavecontrol.accepts, read=wavecontrol.read),
    ]
