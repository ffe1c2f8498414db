"""The site file: docs/sites.md is the specification."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from rflimits.catalog.content import SCOPES
from rflimits.errors import InputError, Notice, place, quote
from rflimits.exposure.points.subject import marked_tier
from rflimits.files import ceilings
from rflimits.files.fields import Fields
from rflimits.files.problems import Problems
from rflimits.files.reading import decode, read_bytes, read_toml
from rflimits.inputs.devicefile import read_report
from rflimits.inputs.loading import shown
from rflimits.inputs.notices import distinct, not_used
from rflimits.inputs.transmitter import with_defaults, with_overrides
from rflimits_sites.reading import values
from rflimits_sites.reading.antennas import KEYS, SHARED_KEYS, read_antenna, surprises, unused_keys
from rflimits_sites.reading.msi import PatternFile, read_msi
from rflimits_sites.reading.values import optional
from rflimits_sites.site import Antenna, Point, Site

_KEYS = ("format", "name", "scope", "report", "antenna", "point", *SHARED_KEYS)
_POINT_KEYS = ("name", "position", "sensitive", "controlled", "pattern_loss", "building_loss")
_TABLES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
# Keys for which the nearest spelling would be the wrong advice.
_MISNAMED = {
    "distance": "a site has positions instead; remove it, and add a [[point]] where a person may be",
    "horizontal_beamwidth": "call it `beamwidth`",
    "tilt": "call it `downtilt` if it is mechanical, or else `electrical_tilt`",
    "erp": 'write it as the power, such as power = "1000 W ERP"',
    "eirp": 'write it as the power, such as power = "1000 W EIRP"',
    "bands": "give each band an [[antenna]] with its `frequency`, and all of them the same `radio`",
}


def is_site(document: Mapping[str, Any]) -> bool:
    return "antenna" in document


def load_site(
    path: str | os.PathLike[str],
    *,
    overrides: Mapping[str, Any] | None = None,
    on_note: Callable[[str], object] = lambda note: None,
) -> Site:
    """Read a site file, and the pattern files that it names.

    `overrides` holds keys that replace those of every antenna. `on_note` is told how the files were read.
    """
    path = Path(path)

    @cache
    def open_pattern(name: str) -> PatternFile:
        location = path.parent / name.replace("\\", "/")  # so that a file written on Windows opens anywhere
        with place(location):
            file = read_msi(decode(read_bytes(location, ceilings.TOML_BYTES))[0], location.name)
        for note in file.notes:
            on_note(f"{location.name}: {note}.")
        return file

    with place(shown(path)):
        if path.suffix.lower() in _TABLES:
            raise InputError("is a table, and a site file is TOML; for measured levels use `rflimits survey`")
        document, guessed = read_toml(path)
        if guessed:
            on_note(f"Not UTF-8: read as {guessed}.")
        return read_site(document, open_pattern, overrides)


def read_site(
    document: Mapping[str, Any], open_pattern: Callable[[str], PatternFile], overrides: Mapping[str, Any] | None = None
) -> Site:
    if "transmitter" in document and not is_site(document):
        raise InputError("is a device file; use `rflimits evaluate`, or describe each [[antenna]] with its position")
    fields = _fields(document, _KEYS)
    with place("overrides"):
        overrides = _fields(overrides or {}, SHARED_KEYS).raw
    if document.get("format", 1) != 1:
        raise InputError(f"format: this release reads `format = 1`, not {quote(document['format'])}")
    shared = {key: document[key] for key in SHARED_KEYS if key in document}
    problems, antennas, points = Problems(), [], []
    unused: dict[tuple[str, str], list[str]] = {}
    needed: set[str] = set()
    notices: list[Notice] = []
    for number, raw in enumerate(fields.tables("antenna"), 1):
        with _collected(problems, "antenna", number, raw):
            own = with_overrides(_inherited(_fields(raw, KEYS).raw, overrides), overrides)
            keys = with_defaults({"name": f"antenna {number}", **own}, _inherited(shared, own))
            antennas.append(antenna := read_antenna(keys, open_pattern))
            notices += surprises(keys, antenna)
            idle = dict(unused_keys(keys, antenna))
            needed |= keys.keys() - own.keys() - idle.keys()
            for key in (key for key in idle if key in own):
                unused.setdefault((key, idle[key]), []).append(antenna.name)
    for number, raw in enumerate(fields.tables("point"), 1):
        with _collected(problems, "point", number, raw):
            points.append(_point(raw, number, antennas))
    problems.raise_any()
    notices += [not_used(f"The key {key} of {', '.join(names)}", why) for (key, why), names in unused.items()]
    for key in (key for key in shared if key not in needed and key not in overrides):
        notices.append(not_used(f"The key {key} at the top of the file", "each antenna has its own, or no need of it"))
    if overrides:
        told = ", ".join(f"{key} = {value}" for key, value in overrides.items())
        notices.append(
            Notice("overridden", f"In place of what the file says, every antenna has {told}.", headline=True)
        )
    placed = {"position": None, "ends": [[]], **shared, **next(iter(fields.tables("antenna")), {})}
    report, identifiers = read_report(fields)
    return Site(
        name=fields.text("name"),
        antennas=tuple(antennas),
        points=tuple(points),
        scope=fields.choice("scope", SCOPES),
        length_unit="ft" if values.in_feet(placed.get("position") or placed["ends"][0]) else "m",
        report=report,
        identifiers=identifiers,
        notices=distinct(notices),
    )


def _fields(raw: object, keys: Sequence[str]) -> Fields:
    if isinstance(raw, Mapping) and (key := next((key for key in _MISNAMED if key in raw), None)):
        raise InputError(f"{key}: {_MISNAMED[key]}")
    return Fields(raw, keys)


def _inherited(shared: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """An antenna that has its own shape or beam takes neither from the top."""
    replaced = {"length", "position"} if "ends" in own else {"ends"} if own.keys() & {"length", "position"} else set()
    if "pattern" in own:
        replaced.add("gain")
    elif own.keys() & {"beamwidth", "vertical_beamwidth"}:
        replaced.add("pattern")
    return {key: value for key, value in shared.items() if key not in replaced}


@contextmanager
def _collected(problems: Problems, kind: str, number: int, raw: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        name = f" ({quote(raw['name'])})" if isinstance(raw, dict) and "name" in raw else ""
        problems.add(f"{kind} {number}{name}", error)


def _point(raw: object, number: int, antennas: Sequence[Antenna]) -> Point:
    fields = Fields(raw, _POINT_KEYS, ["position"])
    names = [antenna.name for antenna in antennas]
    pattern_db, building_db = (
        optional(fields.raw, key, lambda value: values.losses_db(value, names)) or {}
        for key in ("pattern_loss", "building_loss")
    )
    with place("position"):
        position_m = values.position_m(fields.raw["position"])
    return Point(
        name=fields.text("name") or f"point {number}",
        position_m=position_m,
        tier=marked_tier(fields.flag("sensitive"), fields.flag("controlled")),
        pattern_loss_db=pattern_db,
        building_loss_db=building_db,
    )
