"""The site method against the fields that NEC-2 gives in tests/data/nec. docs/sites.md has the table."""

import csv
import math
import statistics
from pathlib import Path

import rflimits
from rflimits_sites.reading.msi import read_msi
from rflimits_sites.reading.sitefile import read_site

CASES = Path(__file__).parent.parent / "tests" / "data" / "nec"
ANTENNAS = {
    "panel": {"frequency": 900, "position": ["0 m", "0 m", "0 m"], "length": "2.04 m", "reflection": "none"},
    "yagi": {"frequency": 146, "position": ["0 m", "0 m", "6 m"], "reflection": "ground"},
}
METHODS = {
    "From the centre, no cap": {"length": "0 m", "max_pattern_loss": 100},
    "From the centre, capped at 15 dB": {"length": "0 m", "max_pattern_loss": 15},
    "Worst point along it, capped at 15 dB": {"max_pattern_loss": 15},
    "Worst point along it, capped at 12 dB: the default": {},
}


def excess_db(name: str, keys: dict[str, object]) -> list[float]:
    """Return how far our estimate lies above NEC-2 (the larger of E and 377·H) at each point of antenna `name`."""
    rows = list(csv.DictReader((CASES / f"{name}.csv").read_text().splitlines()))
    antenna = {"power": "100 W", "pattern": f"{name}.msi", "azimuth": 90, **ANTENNAS[name], **keys}
    points = [{"position": [f"{row[axis]} m" for axis in ("x_m", "y_m", "z_m")]} for row in rows]
    site = read_site({"antenna": [antenna], "point": points}, lambda file: read_msi((CASES / file).read_text(), file))
    estimates = rflimits.site(site, "fcc").evaluations[0].points
    computed = (max(float(row["e_v_m"]), 377 * float(row["h_a_m"])) for row in rows)
    return [20 * math.log10(point.e_v_m / e_v_m) for point, e_v_m in zip(estimates, computed, strict=True)]


if __name__ == "__main__":
    for method, keys in METHODS.items():
        results = (excess_db(name, keys) for name in ANTENNAS)
        print(f"| {method} | {' | '.join(f'{min(each):+.1f} | {statistics.median(each):+.1f}' for each in results)} |")
