"""Read a site file. docs/sites.md is the specification."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from rflimits.catalog.content import SCOPES
from rflimits.errors import InputError, Notice, place, quote
from rflimits.exposure.points.subject import marked_tier
from rflimits.files.fields import Fields
from rflimits.files.problems import Problems
from rflimits.inputs.devicefile import read_report
from rflimits.inputs.notices import distinct, not_used
from rflimits.inputs.transmitter import with_defaults, with_overrides
from rflimits.text import listed
from rflimits_sites.reading import values
from rflimits_sites.reading.antennas import KEYS, SHARED_KEYS, antenna_notices, read_antenna, unused_keys
from rflimits_sites.reading.msi import PatternFile
from rflimits_sites.reading.values import optional
from rflimits_sites.site import Antenna, Point, Site

_KEYS = ("format", "name", "scope", "report", "antenna", "point", *SHARED_KEYS)
_POINT_KEYS = ("name", "position", "sensitive", "controlled", "pattern_loss", "relative_field", "building_loss")
# Keys for which the nearest spelling would be the wrong advice.
_MISNAMED = {
    "distance": "a site has positions instead; remove it, and add a [[point]] where a person may be",
    "horizontal_beamwidth": "call it `beamwidth`",
    "tilt": "call it `downtilt` if it is mechanical, or else `electrical_tilt`",
    "erp": 'write it as the power, such as power = "1000 W ERP"',
    "eirp": 'write it as the power, such as power = "1000 W EIRP"',
    "relative_field": "belongs to a [[point]], as it differs with the direction; an antenna takes a `pattern`",
    "bands": "give each band an [[antenna]] with its `frequency`, and all of them the same `radio`",
}


class _ReadAntenna(NamedTuple):
    antenna: Antenna
    own_keys: Mapping[str, Any]  # those of its own table, and the overrides
    keys: Mapping[str, Any]  # with those that it takes from the top of the file


def read_site(
    document: Mapping[str, Any],
    open_pattern: Callable[[str], PatternFile],
    overrides: Mapping[str, Any] | None = None,
    places: Sequence[str] = (),
) -> Site:
    """Build a site from a parsed TOML `document`. The errors of all antennas and points are raised together.

    An antenna's keys come from `overrides`, then from its own table, then from the top of the file. `places` says
    where each antenna stands, if that is a row of a schedule.
    """
    if "transmitter" in document and "antenna" not in document:
        raise InputError("is a device file; use `rflimits evaluate`, or describe each [[antenna]] with its position")
    fields = _checked_fields(document, _KEYS)
    with place("overrides"):
        overrides = _checked_fields(overrides or {}, SHARED_KEYS).raw
    if document.get("format", 1) != 1:
        raise InputError(f"format: this release reads `format = 1`, not {quote(document['format'])}")
    shared = {key: document[key] for key in SHARED_KEYS if key in document}
    problems = Problems()
    read = []
    for number, raw in enumerate(fields.tables("antenna"), 1):
        with _collect_errors(problems, places[number - 1] if places else f"antenna {number}", raw):
            own = with_overrides(_without_conflicts(_checked_fields(raw, KEYS).raw, overrides), overrides)
            keys = with_defaults({"name": f"antenna {number}", **own}, _without_conflicts(shared, own))
            read.append(_ReadAntenna(read_antenna(keys, open_pattern), own, keys))
    antennas = tuple(each.antenna for each in read)
    points = []
    bare_losses = []  # the names of the points whose pattern loss could be meant as a relative field
    for number, raw in enumerate(fields.tables("point"), 1):
        with _collect_errors(problems, f"point {number}", raw):
            points.append(_read_point(raw, number, antennas))
            if values.may_be_relative_field(raw.get("pattern_loss")):
                bare_losses.append(points[-1].name)
    problems.raise_any()

    notices = [notice for each in read for notice in antenna_notices(each.keys, each.antenna)]
    if bare_losses:
        message = (
            f"{listed(bare_losses)}: the pattern_loss has no unit, and was read in dB. "
            "If it is a relative field, call it relative_field."
        )
        notices.append(Notice("loss-unit", message, headline=True))
    notices += _unused_key_notices(read, [key for key in shared if key not in overrides])
    if overrides:
        settings = ", ".join(f"{key} = {value}" for key, value in overrides.items())
        notices.append(
            Notice("overridden", f"In place of what the file says, every antenna has {settings}.", headline=True)
        )
    first_antenna: Mapping[str, Any] = next(iter(fields.tables("antenna")), {})
    report, identifiers = read_report(fields)
    return Site(
        name=fields.text("name"),
        antennas=antennas,
        points=tuple(points),
        scope=fields.choice("scope", SCOPES),
        length_unit=_length_unit({**shared, **first_antenna}),
        report=report,
        identifiers=identifiers,
        notices=distinct(notices),
    )


def _unused_key_notices(read: Sequence[_ReadAntenna], shared_keys: Sequence[str]) -> Iterator[Notice]:
    """Warn of each antenna's own keys that had no effect, and of the `shared_keys` that had none on any antenna.

    Keys that stand in the same place, and are unused for the same reason, share a warning.
    """
    names: dict[tuple[str, str], list[str]] = {}  # of the antennas, by key and reason
    used_shared_keys: set[str] = set()
    why_not_shared: dict[str, str] = {}
    for antenna, own_keys, all_keys in read:
        reasons = unused_keys(all_keys, antenna)
        used_shared_keys |= all_keys.keys() - own_keys.keys() - reasons.keys()
        for key, reason in reasons.items():
            if key in own_keys:
                names.setdefault((key, reason), []).append(antenna.name)
            else:
                why_not_shared.setdefault(key, reason)
    keys_by_case: dict[tuple[str, str], list[str]] = {}
    for (key, reason), antenna_names in names.items():
        keys_by_case.setdefault((f"of {listed(antenna_names)}", reason), []).append(key)
    for key in shared_keys:
        if key not in used_shared_keys:
            reason = why_not_shared.get(key, "each antenna has its own, or no need of it")
            keys_by_case.setdefault(("at the top of the file", reason), []).append(key)
    for (where, reason), keys in keys_by_case.items():
        if len(keys) == 1:
            yield not_used(f"The key {keys[0]} {where}", reason)
        else:
            yield Notice("not-used", f"The keys {listed(sorted(keys))} {where} were not used: {reason}.", headline=True)


def _checked_fields(table: object, allowed: Sequence[str]) -> Fields:
    """Check that `table` has only `allowed` keys, with special advice for the usual wrong names."""
    if isinstance(table, Mapping):
        for key, advice in _MISNAMED.items():
            if key in table:
                raise InputError(f"{key}: {advice}")
    return Fields(table, allowed)


def _without_conflicts(weaker: Mapping[str, Any], stronger: Mapping[str, Any]) -> dict[str, Any]:
    """Return the antenna keys in `weaker`, less any for a shape or beam that `stronger` gives otherwise."""
    dropped = set()
    if "ends" in stronger:
        dropped = {"length", "position"}
    elif "length" in stronger or "position" in stronger:
        dropped = {"ends"}
    if "pattern" in stronger:
        dropped.add("gain")
    elif "beamwidth" in stronger or "vertical_beamwidth" in stronger:
        dropped.add("pattern")
    return {key: value for key, value in weaker.items() if key not in dropped}


def _length_unit(antenna_keys: Mapping[str, Any]) -> str:
    """Return "ft" if an antenna's position, or the first end of its wire, is in feet or inches, and otherwise "m"."""
    position = antenna_keys.get("position") or antenna_keys.get("ends", [[]])[0]
    return "ft" if values.in_feet(position) else "m"


@contextmanager
def _collect_errors(problems: Problems, where: str, raw: object) -> Iterator[None]:
    """Add an InputError from the enclosed code to `problems`, placed like `antenna 2 ('North')`, and carry on."""
    try:
        yield
    except InputError as error:
        name = f" ({quote(raw['name'])})" if isinstance(raw, dict) and "name" in raw else ""
        problems.add(where + name, error)


def _read_point(raw: object, number: int, antennas: Sequence[Antenna]) -> Point:
    """Build a point from its [[point]] table. `number` counts from 1, and names a point that has no name."""
    fields = Fields(raw, _POINT_KEYS, ["position"])
    names = [antenna.name for antenna in antennas]

    def losses_db(key: str, parse: Callable[[object], float]) -> dict[str, float]:
        return optional(fields.raw, key, lambda value: values.by_antenna(value, names, parse)) or {}

    pattern_db = losses_db("pattern_loss", values.loss_db)
    relative_db = losses_db("relative_field", values.relative_field_loss_db)
    if pattern_db.keys() & relative_db.keys():
        raise InputError("relative_field: says the same as pattern_loss; give one of them for each antenna")
    building_db = losses_db("building_loss", values.loss_db)
    with place("position"):
        position_m = values.position_m(fields.raw["position"])
    return Point(
        name=fields.text("name") or f"point {number}",
        position_m=position_m,
        tier=marked_tier(fields.flag("sensitive"), fields.flag("controlled")),
        pattern_loss_db=pattern_db | relative_db,
        building_loss_db=building_db,
    )
