"""The search for the highest share at 2 m and for each tier's boundary, around nine antennas, doubts included."""

import time

from site_grid import ANTENNAS, LENGTH_M, MAST_M, PATTERN, POWER_W, TILT_DEG


def search_s(regimes: str, sized: bool = True, boundary: bool = True) -> float:
    """Return the CPU time of the searches. Antennas that are not `sized` leave a second doubt to be tried."""
    import rflimits
    from rflimits_sites.reading.msi import read_msi
    from rflimits_sites.reading.sitefile import read_site

    shared = {"power": f"{POWER_W} W", "pattern": PATTERN.name, "downtilt": TILT_DEG}
    if sized:
        shared["length"] = f"{LENGTH_M} m"
    antennas = [
        {"frequency": frequency_mhz, "azimuth": azimuth_deg, "position": [f"{mast_m} m", "0 m", f"{MAST_M} m"]}
        for mast_m, azimuth_deg, frequency_mhz in ANTENNAS
    ]
    pattern_file = read_msi(PATTERN.read_text(), PATTERN.name)
    site = read_site({**shared, "antenna": antennas}, lambda name: pattern_file)
    start_s = time.process_time()
    answer = rflimits.site(site, regimes, at_height="2 m", boundary=boundary)
    assert answer.governing.points and bool(answer.governing.boundary) == boundary
    return time.process_time() - start_s


def site_search() -> None:
    """Print the CPU times under one rule, under the three default ones, and under all."""
    one_s = min(search_s("fcc") for _ in range(3))
    unsized_s = min(search_s("fcc", sized=False) for _ in range(3))
    three_s = min(search_s("fcc,ised,eu") for _ in range(3))
    height_only_s = min(search_s("fcc,ised,eu", boundary=False) for _ in range(3))
    print(
        f"site search at 2 m and two tiers' boundaries, 9 antennas, one rule: {one_s:.2f} s of CPU (target: about 1)\n"
        f"  with the antennas' lengths in doubt: {unsized_s:.2f} s\n"
        f"  under three rules: {three_s:.2f} s, or {height_only_s:.2f} s without the boundaries\n"
        f"  under all rules: {search_s('all'):.1f} s",
        flush=True,
    )


if __name__ == "__main__":
    site_search()
