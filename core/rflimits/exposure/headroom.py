"""The highest power and gain of a transmitter while the radios that it transmits with stay on.

The other radios, each in its worst mode, use up part of every sum. What they leave is this radio's allowance.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from rflimits.catalog.table import Table
from rflimits.exposure.results import Allowance, TransmitterResult
from rflimits.exposure.transmitter import NUDGE_DB, JudgedTransmitter
from rflimits.quantities.physics import to_db, to_dbm


def remainders(shares: Sequence[float], fields: bool) -> list[float]:
    """Return, for each of the power ratios `shares`, the highest that it could be with their sum at 1.

    With `fields`, their square roots add.
    """
    terms = [math.sqrt(share) if fields else share for share in shares]
    total = math.fsum(terms)
    left = [max(1 - (total - term), 0.0) for term in terms]
    return [each**2 for each in left] if fields else left


def tightest(allowances: Iterable[Allowance]) -> Allowance:
    """Merge the allowances that one radio has in several groups. If any is unknown, so is the result."""
    merged: dict[Table, float] = {}
    for allowance in allowances:
        if allowance is None:
            return None
        for table, share in allowance.items():
            merged[table] = min(share, merged.get(table, 1.0))
    return merged


def with_headroom(mode: JudgedTransmitter, allowance: Allowance) -> TransmitterResult:
    """Return the result of `mode`, with the highest power and gain that keep within its radio's `allowance`."""
    result, transmitter = mode.result, mode.result.transmitter
    headroom_db = _headroom_db(mode, allowance)
    if headroom_db is None:
        return replace(result, transmits_with_others=True)
    gain_dbi = None if result.max_gain_dbi is None else transmitter.gain_dbi
    return replace(
        result,
        transmits_with_others=True,
        max_power_together_dbm=to_dbm(transmitter.power_w) + headroom_db,
        max_gain_together_dbi=None if gain_dbi is None else gain_dbi + headroom_db,
    )


def _headroom_db(mode: JudgedTransmitter, allowance: Allowance) -> float | None:
    """Find how far the power may rise within `allowance` and the mode's own limits, or None if that is unknown."""
    result, transmitter = mode.result, mode.result.transmitter
    if allowance is None or result.max_power_dbm is None or not transmitter.distance_m:
        return None
    headroom_db = result.max_power_dbm - to_dbm(transmitter.power_w)
    for table, allowed in allowance.items():
        share = mode.share_in_sum(table)
        if not share.candidates:
            continue
        if not allowed:  # the other radios reach the limit by themselves
            return None
        headroom_db = min(headroom_db, to_db(allowed / share.ratio_at(transmitter.distance_m)) - NUDGE_DB)
    return headroom_db
