"""A map of a million places around nine antennas, against a plain NumPy script of the same method.

The script samples nine sources along each antenna and knows one limit; rflimits finds the worst source exactly.
"""

import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

PATTERN = Path(__file__).parent.parent / "examples" / "sites" / "panel.msi"
SIDE = 1000  # places along each side of the map
HEIGHT_M = 20.0  # of the map
MAST_M = 25.0
LENGTH_M = 2.0
TILT_DEG = 2.0
CAP_DB = 12.0
POWER_W = 40.0
# Three masts of three sectors: east in metres, azimuth, MHz.
ANTENNAS = [(10.0 * mast, 120.0 * sector, 800.0 + 50 * mast) for mast in range(3) for sector in range(3)]


def places() -> tuple[np.ndarray, np.ndarray]:
    east_m, north_m = np.meshgrid(*[np.linspace(-100, 100, SIDE)] * 2)
    return east_m, north_m


def plain(sources: int = 9) -> np.ndarray:
    """Compute the share of the FCC's public limit, with ground reflection, from `sources` points on each antenna."""
    lines = PATTERN.read_text().splitlines()
    horizontal, vertical = np.loadtxt(lines[5:365]).T, np.loadtxt(lines[366:]).T
    eirp_w = POWER_W * 10 ** ((float(lines[2].split()[1]) + 2.15) / 10)
    east_m, north_m = places()
    tilt = np.radians(TILT_DEG)
    total = 0
    for mast_m, azimuth_deg, frequency_mhz in ANTENNAS:
        sine, cosine = np.sin(np.radians(azimuth_deg)), np.cos(np.radians(azimuth_deg))
        level_m, right_m = (east_m - mast_m) * sine + north_m * cosine, (east_m - mast_m) * cosine - north_m * sine
        ahead_m = level_m * np.cos(tilt) - (HEIGHT_M - MAST_M) * np.sin(tilt)
        up_m = level_m * np.sin(tilt) + (HEIGHT_M - MAST_M) * np.cos(tilt)
        across_m = np.hypot(ahead_m, right_m)
        worst = 0
        aside_db = np.interp(np.degrees(np.arctan2(right_m, ahead_m)), *horizontal, period=360)
        for along_m in np.linspace(-LENGTH_M / 2, LENGTH_M / 2, sources) if sources > 1 else [0]:
            down_db = np.interp(np.degrees(np.arctan2(along_m - up_m, across_m)), *vertical, period=360)
            gain = 10 ** (-np.minimum(aside_db + down_db, CAP_DB) / 10)
            worst = np.maximum(worst, gain / (across_m**2 + (up_m - along_m) ** 2))
        total = total + 2.56 * eirp_w * worst / (4 * np.pi) / (frequency_mhz / 150)
    return np.asarray(total)


def ours() -> np.ndarray:
    """Compute the same map with rflimits."""
    import rflimits
    from rflimits_sites.grid import SiteField
    from rflimits_sites.reading.msi import read_msi
    from rflimits_sites.reading.sitefile import read_site

    shared = {"power": f"{POWER_W} W", "pattern": PATTERN.name, "length": f"{LENGTH_M} m", "downtilt": TILT_DEG}
    antennas = [
        {"frequency": frequency_mhz, "azimuth": azimuth_deg, "position": [f"{mast_m} m", "0 m", f"{MAST_M} m"]}
        for mast_m, azimuth_deg, frequency_mhz in ANTENNAS
    ]
    site = read_site({**shared, "antenna": antennas}, lambda name: read_msi(PATTERN.read_text(), name))
    request = rflimits.site(site, "fcc").request
    return SiteField(site, request.asked, request).at((*places(), np.array(HEIGHT_M)))[0]


def cpu_s(work: Callable[[], object]) -> float:
    start_s = time.process_time()
    work()
    return time.process_time() - start_s


def site_grid() -> None:
    """Check that both maps agree, and print their CPU times and our peak memory."""
    peak_mb = float(subprocess.check_output([sys.executable, __file__, "memory"]))  # first, while this process is small
    assert np.median(np.abs(ours() / plain() - 1)) < 1e-3
    rounds = [(cpu_s(ours), cpu_s(plain), cpu_s(lambda: plain(sources=1))) for _ in range(3)]
    ours_s, plain_s, centre_s = map(min, zip(*rounds, strict=True))
    print(
        f"site map, 1M places, 9 antennas: {ours_s:.3g} s of CPU against {plain_s:.3g} s, "
        f"{ours_s / plain_s:.2f} of its time (target: at most 2)\n"
        f"  against a script that takes each antenna as a point: {ours_s / centre_s:.2f} of its {centre_s:.3g} s\n"
        f"  peak memory: {peak_mb:.0f} MB (target: under 1000)",
        flush=True,
    )


if __name__ == "__main__":
    if sys.argv[1:] == ["memory"]:
        ours()
        print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
    else:
        site_grid()
