"""Read antenna patterns in the MSI/Planet format: keys, then a HORIZONTAL and a VERTICAL list of angles and losses."""

import itertools
import re
from contextlib import suppress
from typing import NamedTuple

from rflimits.errors import InputError, place, quote
from rflimits.quantities import units
from rflimits_sites.pattern import Cut, Pattern

_CUTS = ("HORIZONTAL", "VERTICAL")
_WIDEST_STEP_DEG = 15
_OVERSHOOT_DB = 0.5  # rounding leaves some files with a loss just under zero
# Not DIGITS, which allows thousands separators: here a space or a comma may part an angle from its loss.
_NUMBER = r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,2})?"
_ANGLE_AND_LOSS = re.compile(rf"({_NUMBER})(?:,? |,(?=[^,]*$))({_NUMBER})")
_KEYED = re.compile(r"([A-Za-z][A-Za-z_]*)[ :=,]*(.*)")
_LONGEST_LINE = 99


class PatternFile(NamedTuple):
    pattern: Pattern
    gain_dbi: float | None
    notes: tuple[str, ...]  # what was assumed in reading it


def read_msi(text: str, name: str) -> PatternFile:
    """Parse the `text` of a pattern file called `name`."""
    keys, samples = _split_file(text)
    notes: list[str] = []
    horizontal, vertical = (_losses(cut, samples[cut], keys[cut], notes) for cut in _CUTS)
    frequency_mhz = None
    with suppress(InputError):  # it serves only as a check, and some makers write a band's name
        frequency_mhz = units.parse_frequency_mhz(keys.get("FREQUENCY", ""))
    pattern = Pattern(
        source=name,
        from_file=True,
        horizontal=_normalised(horizontal),
        vertical=_beam_side(vertical),
        frequency_mhz=frequency_mhz,
    )
    with place("GAIN"):
        gain_dbi = _gain_dbi(keys["GAIN"], notes) if keys.get("GAIN") else None
    return PatternFile(pattern, gain_dbi, tuple(dict.fromkeys(notes)))


def _split_file(text: str) -> tuple[dict[str, str], dict[str, list[tuple[float, float]]]]:
    """Split a pattern file into the text after each keyword, and the (angle, value) pairs of each cut."""
    keys: dict[str, str] = {}
    samples: dict[str, list[tuple[float, float]]] = {}
    cut = None
    lines = []
    for number, raw in enumerate(text.split("\n"), 1):
        line = units.normalise(raw.replace(";", " ").replace('"', " ")).strip(" ,")
        if line and not line.startswith(("#", "!", "//")):
            lines.append((number, line))
    for index, (number, line) in enumerate(lines):
        if keyed := _KEYED.match(line):
            key, value = keyed[1].upper(), keyed[2]
            if _is_comment(key, value, [text for _, text in lines[index + 1 : index + 3]]):
                continue
            if key in keys and key in (*_CUTS, "GAIN"):
                raise InputError(f"line {number}: {key} comes a second time; keep one pattern to a file")
            keys[key] = value
            if key in _CUTS:
                cut = key
                samples[cut] = []
        elif cut:
            pair = _ANGLE_AND_LOSS.fullmatch(line) if len(line) <= _LONGEST_LINE else None
            if not pair:
                raise InputError(f"line {number}: expected an angle and a loss in dB, not {quote(line)}")
            samples[cut].append((float(pair[1].replace(",", ".")), float(pair[2].replace(",", "."))))
    for cut in _CUTS:
        if not samples.get(cut):
            raise InputError(f"has no {cut} list; export the pattern in the MSI/Planet format")
    return keys, samples


def _is_comment(key: str, value: str, next_lines: list[str]) -> bool:
    """Tell whether a line only starts with a keyword, as where a comment runs on with "Vertical beamwidth 7 deg".

    A cut's name is followed by figures, perhaps after a line of headings. A gain or a frequency starts with no word.
    """
    if key in _CUTS:
        before_next_cut = itertools.takewhile(lambda line: not line.upper().startswith(_CUTS), next_lines)
        return all(_KEYED.match(line) for line in before_next_cut)
    return key in ("GAIN", "FREQUENCY") and re.match(r"(?!db)[a-z]{2}", value, re.IGNORECASE) is not None


def _losses(cut: str, samples: list[tuple[float, float]], declared: str, notes: list[str]) -> dict[float, float]:
    """Check the `samples` of the cut named `cut`, and return its loss in dB at each angle from 0° to 360°.

    `declared` is the number of angles that the file announces. Any assumption made is appended to `notes`.
    """
    if declared.isdecimal() and len(samples) < float(declared):
        raise InputError(
            f"{cut}: lists {len(samples)} of its {declared} angles; the file is cut short, so get it again"
        )
    values = [value for _, value in samples]
    sign = 1
    if min(values) < -_OVERSHOOT_DB:
        if max(values) > _OVERSHOOT_DB:
            raise InputError(f"{cut}: has values above and below zero; export losses in dB below the peak gain")
        notes.append("negative values are read as dB below the peak")
        sign = -1
    losses: dict[float, float] = {}
    for angle, value in samples:
        losses[angle % 360] = min(losses.get(angle % 360, sign * value), sign * value)
    angles = sorted(losses)
    for start, end in itertools.pairwise([*angles, angles[0] + 360]):
        if end - start > _WIDEST_STEP_DEG:
            raise InputError(f"{cut}: has nothing between {start:g}° and {end:g}°; export the whole circle")
    return losses


def _normalised(losses: dict[float, float]) -> Cut:
    """Sort a cut by angle and shift its least loss to 0 dB.

    Two cuts that both miss the peak share a loss, which adding them would count twice.
    """
    least_db = min(losses.values())
    return tuple(sorted((angle, round(loss_db - least_db, 6)) for angle, loss_db in losses.items()))


def _beam_side(losses: dict[float, float]) -> Cut:
    """Return the half of a vertical cut that holds the beam, from -90° (up) to 90° (down).

    That is the front half, unless the rear is over 3 dB stronger. In the file, 0° is the horizon and 90° is down.
    """
    front = {(angle + 180) % 360 - 180: db for angle, db in losses.items() if not 90 < angle < 270}
    rear = {180 - angle: db for angle, db in losses.items() if 90 <= angle <= 270}
    return _normalised(rear if min(rear.values()) < min(front.values()) - 3 else front)


def _gain_dbi(text: str, notes: list[str]) -> float:
    """Parse the GAIN line. A gain with no unit is in dBd, and a remark on that is appended to `notes`."""
    number = re.search(_NUMBER, text)
    unit = re.search(r"db[id]", text, re.IGNORECASE)
    other_text = re.sub(rf"{_NUMBER}|db[id]?c?|[ ()\[\],]", "", text, flags=re.IGNORECASE)
    if not number or other_text:
        raise InputError(f"cannot read {quote(text)}; write it like 15.2 dBd")
    if not unit:
        notes.append("its gain names neither dBi nor dBd, and is read as dBd, as the format prescribes")
    return units.parse_gain_dbi(f"{number[0].replace(',', '.')} {unit[0] if unit else 'dBd'}")
