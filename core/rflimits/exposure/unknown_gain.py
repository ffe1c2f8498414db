"""The doubt about an antenna whose gain is unknown, because only an EIRP or a field strength was given.

Most exemptions compare the conducted power. The rules first take the most that it could be, at the transmitter's
`gain_floor_dbi`. Where that gives no exemption, an ordinary antenna is tried, and the gain that it takes is solved for.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace

from rflimits.devices.device import Device
from rflimits.devices.doubt import Doubt
from rflimits.devices.transmitter import RANGES, Transmitter
from rflimits.exposure.results import Evaluation
from rflimits.exposure.verdict import CLEAR
from rflimits.quantities.physics import DIPOLE_DBI

ORDINARY_ANTENNA = Doubt(
    code="gain-unsaid",
    reading="With an antenna of enough gain",
    settle="give its gain with --included-gain",
    changes={"included_gain_dbi": DIPOLE_DBI},
    lifts_fail=True,
)


def has_unknown_gain(transmitter: Transmitter) -> bool:
    return transmitter.eirp_known and transmitter.conducted_w is None


def lacks_an_exemption(evaluation: Evaluation) -> bool:
    """Say whether only an exemption could clear a transmitter or group: near the body, or failing inside λ/2π.

    An estimate that passes inside λ/2π can simply be accepted, so the gain need not be asked for.
    """
    results = evaluation.transmitters
    parts = [(result.verdict, [result]) for result in results]
    parts += [(group.verdict, [results[row] for row in group.rows]) for group in evaluation.groups]
    for verdict, members in parts:
        if verdict not in CLEAR and any(member.near_body for member in members):
            return True
        if verdict == "fail" and any("near-field" in member.reasons for member in members):
            return True
    return False


def least_gain_dbi(device: Device, is_exempt: Callable[[Device], bool]) -> float:
    """Find, to 0.1 dB and rounded up, the lowest gain of the unknown antennas at which `is_exempt` holds.

    It must hold with `ORDINARY_ANTENNA`.
    """

    def holds_at(gain_dbi: float) -> bool:
        rows = (
            replace(row, included_gain_dbi=gain_dbi) if has_unknown_gain(row) else row for row in device.transmitters
        )
        return is_exempt(replace(device, transmitters=tuple(rows)))

    lowest_dbi = RANGES["included_gain_dbi"][0]
    gains_dbi = [tenths / 10 for tenths in range(round(lowest_dbi * 10), int(DIPOLE_DBI * 10) + 2)]
    return gains_dbi[bisect_left(gains_dbi, True, hi=len(gains_dbi) - 1, key=holds_at)]
