"""Constants and conversions shared by limits and predictions."""

import math

IMPEDANCE_OHM = 377.0  # 47 CFR 1.1307(b)(2); the tables are rounded with the same figure
MICROTESLA_PER_A_M = 0.4 * math.pi
DIPOLE_DBI = 2.15
DIPOLE_GAIN = math.pow(10, DIPOLE_DBI / 10)
LIGHT_M_MHZ = 299.792458
NEAR_FIELD_M_MHZ = LIGHT_M_MHZ / math.tau  # divide by the frequency in MHz to get λ/2π in metres
W_M2_PER_UNIT = {"W/m2": 1.0, "mW/cm2": 10.0, "uW/cm2": 0.01}


def from_db(level_db: float) -> float:
    """Convert decibels to a power ratio. Return infinity where a float cannot hold the ratio."""
    return math.pow(10, level_db / 10) if level_db < 3000 else math.inf


def to_db(ratio: float) -> float:
    """Convert a power ratio to decibels."""
    return 10 * math.log10(ratio)


def to_dbm(power_w: float) -> float:
    return to_db(power_w) + 30
