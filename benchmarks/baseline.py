"""The hard-coded calculator that rflimits is measured against: FCC public limits as an if-ladder.

As a script, it turns a register into the same CSV columns that `rflimits evaluate` writes. With `log`
before the path, it only parses a probe's log.
"""

import csv
import datetime as dt
import math
import sys


def fcc_public_w_m2(f: float) -> float:
    if f < 0.3 or f > 100_000:
        return math.nan
    if f <= 1.34:
        return 1000.0
    if f <= 30:
        return 1800 / f**2
    if f <= 300:
        return 2.0
    if f <= 1500:
        return f / 150
    return 10.0


def loop(frequencies: list[float], eirps: list[float], distances: list[float]) -> list[tuple[object, ...]]:
    rows: list[tuple[object, ...]] = []
    for frequency_mhz, eirp_w, distance_m in zip(frequencies, eirps, distances, strict=True):
        s_w_m2 = eirp_w / (4 * math.pi * distance_m**2)
        limit_w_m2 = fcc_public_w_m2(frequency_mhz)
        ratio = s_w_m2 / limit_w_m2
        min_distance_m = math.sqrt(eirp_w / (4 * math.pi * limit_w_m2))
        rows.append((s_w_m2, limit_w_m2, ratio, min_distance_m, "pass" if ratio <= 1 else "fail"))
    return rows


def convert(path: str) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    header = (
        "regime edition tier item name frequency_mhz distance_m eirp_w s_w_m2 e_v_m h_a_m limit_w_m2 ratio "
        "margin_db min_distance_m max_gain_dbi max_power_dbm verdict kind citation evidence market applies"
    )
    writer.writerow(header.split())
    with open(path, newline="") as stream:  # noqa: PTH123
        for row in csv.DictReader(stream):
            frequency_mhz, distance_m = float(row["Frequency (MHz)"]), float(row["Distance (m)"])
            power_dbm, gain_dbi = float(row["Power (dBm)"]), float(row["Gain (dBi)"])
            eirp_w = 10 ** ((power_dbm + gain_dbi - 30) / 10)
            s_w_m2 = eirp_w / (4 * math.pi * distance_m**2)
            e_v_m, limit_w_m2 = math.sqrt(377 * s_w_m2), fcc_public_w_m2(frequency_mhz)
            ratio = s_w_m2 / limit_w_m2
            margin_db = -10 * math.log10(ratio)
            writer.writerow(
                (
                    *("fcc", "2020", "public", "transmitter", row["Name"], frequency_mhz, distance_m, eirp_w),
                    *(s_w_m2, e_v_m, e_v_m / 377, limit_w_m2, ratio, margin_db, distance_m * math.sqrt(ratio)),
                    *(gain_dbi + margin_db, power_dbm + margin_db, "pass" if ratio <= 1 else "fail"),
                    *("whole-body", "47 CFR 1.1310(e)(1), Table 1", "primary", "", "true"),
                )
            )


def parse_log(path: str) -> tuple[list[float], list[list[float]]]:
    """Parse a log into its times in seconds, and a list for each column of numbers."""
    with open(path, newline="") as stream:  # noqa: PTH123
        reader = csv.reader(stream)
        times_s: list[float] = []
        columns: list[list[float]] = [[] for _ in next(reader)[1:]]
        levels, *others = columns
        for row in reader:
            times_s.append(dt.datetime.fromisoformat(row[0]).timestamp())
            levels.append(float(row[1]))
            if others:
                for index, column in enumerate(others, 2):
                    column.append(float(row[index]))
    return times_s, columns


if __name__ == "__main__":
    if sys.argv[1] == "log":
        parse_log(sys.argv[2])
    else:
        convert(sys.argv[1])
