"""Read the log of a Narda AMB-8059 area monitor: its answers to commands, and then a line for each sample.

    #BM PRB=<probe>:<date>; V/m:<scale>:<top of range>:<floor>:S*
    MES=1.20; ; ; ; V/m; <battery>; <NMEA sentence>;<sensors> -->02/03/26 09:00:00*;

The date has the day first, and several samples share a second. The log does not give the probe's span.
"""

import re

import rflimits
from rflimits_instruments import exports
from rflimits_instruments.exports import NUMBER

_AS_LOGGED = str.maketrans({"\t": ";", '"': None})  # undoes what a spreadsheet does to the log
_START = re.compile(r"(?<!#BM )MES=")  # after #BM it is the answer to a command, and has no time
_SAMPLE = re.compile(
    r"MES=(?P<level>[^;]*);(?P<others>(?:[^;]*;){3})(?P<unit>[^;]*);(?P<rest>[^>]*)"
    r"--> ?(?P<day>[0-9]{2})/(?P<month>[0-9]{2})/(?P<year>[0-9]{2}) (?P<time>[0-9]{2}:[0-9]{2}:[0-9]{2})"
)
_PROBE = re.compile(rf"#BM PRB=[^;]*;[^:]*:{NUMBER}:({NUMBER}):")
_FIX = re.compile(r"\$G[A-Z]RMC,[^,]*,A,([0-9.]+),[NS],([0-9.]+),[EW]")


def accepts(data: bytes) -> bool:
    """Tell whether `data` starts like an area monitor's log."""
    return bool(_SAMPLE.search(exports.head(data).translate(_AS_LOGGED)))


def read(data: bytes) -> list[rflimits.Sheet]:
    """Convert a log to a survey table of time, level and position."""
    table: list[list[str]] = []
    unit = range_top = None
    for number, saved_line in enumerate(exports.lines(data), 1):
        line = saved_line.translate(_AS_LOGGED)
        if probe := _PROBE.search(line):
            range_top = probe[1]
        for start in _START.finditer(line):
            sample = _SAMPLE.match(line, start.start())
            if not sample or "MES=" in sample["rest"]:
                raise exports.cut_short(number)
            level, unit = sample["level"].strip(), unit or sample["unit"].strip()
            if not re.fullmatch(NUMBER, level):
                raise rflimits.InputError(f"line {number}: {level[:20]!r} is no level; correct or delete that line")
            if sample["others"].strip("; ") or sample["unit"].strip() != unit:
                raise rflimits.InputError(
                    f"line {number}: has several levels, or another unit, and only the log of one broadband probe is "
                    "read; save the levels as a table with headings"
                )
            time = f"20{sample['year']}-{sample['month']}-{sample['day']} {sample['time']}"
            fix = _FIX.search(sample["rest"])
            table.append([time, exports.level(level, range_top), *(fix.groups() if fix else ("", ""))])
    exports.spread_within_seconds(table)
    note = f"Narda area monitor: {len(table)} samples are read, in {unit}."
    return [rflimits.Sheet(None, [["Time", f"Level ({unit})", "Latitude", "Longitude"], *table], notes=(note,))]
