"""Read the log of a personal monitor that marks its settings and its headings with a star.

    *LIMIT;ICNIRP_1998_GENERALPUBLIC;
    *RMS_AVG;E;360;s;
    *DATE;E_INST;E_AVG;E_MAX_AVG;E_UNITS;

Split into cells, the settings look like more headings. Each is joined into one line of text, and the rest is left to
the general reader.
"""

import re

import rflimits
from rflimits_instruments import exports

_HEADINGS = re.compile(r'[\r\n]"?\*DATE"?([\t;,])"?[EH]_')


def accepts(data: bytes) -> bool:
    """Tell whether `data` starts like such a log."""
    return bool(_HEADINGS.search(exports.head(data)))


def read(data: bytes) -> list[rflimits.Sheet]:
    """Convert a log to a survey table under lines of settings."""
    table = []
    for row in exports.rows(data, _HEADINGS.findall(exports.head(data))[0]):
        if row and row[0] == "*DATE":
            table.append(["Time", *row[1:]])
        elif row and row[0].startswith("*"):
            table.append([" ".join(row).strip("* ")])
        else:
            table.append(row)
    return [rflimits.Sheet(None, table)]
