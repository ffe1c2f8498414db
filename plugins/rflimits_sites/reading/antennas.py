"""Build an Antenna from the keys of an [[antenna]] table, and find the keys that had no effect."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from rflimits.devices.doubt import Doubt
from rflimits.devices.transmitter import FAR_FIELD, Transmitter
from rflimits.errors import InputError, Notice, place
from rflimits.files.fields import Fields
from rflimits.inputs import transmitter as transmitters
from rflimits.inputs.notices import transmitter_notices
from rflimits_sites.pattern import FLAT, from_beamwidths
from rflimits_sites.reading import values
from rflimits_sites.reading.msi import PatternFile
from rflimits_sites.reading.values import optional
from rflimits_sites.site import MAX_PATTERN_LOSS_DB, Antenna, Position

PATTERN_KEYS = (
    *("pattern", "pattern_azimuth", "pattern_elevation", "max_pattern_loss"),
    *("vertical_beamwidth", "electrical_tilt", "azimuth", "downtilt"),
)
_GEOMETRY_KEYS = (*PATTERN_KEYS, "position", "length", "ends")
SHARED_KEYS = (*(key for key in transmitters.SHARED_KEYS if key != "distance"), *_GEOMETRY_KEYS)
KEYS = ("name", "radio", *SHARED_KEYS)
_DEVICE_KEYS = ("use", "body", "evaluated_ratio")
_SAME_GAIN_DB = 0.1


def read_antenna(keys: Mapping[str, Any], open_pattern: Callable[[str], PatternFile]) -> Antenna:
    """Build an antenna from its `keys`. `open_pattern` reads the pattern file of a given name.

    The pattern is the file's, or is made from beamwidths. An antenna with a near-field `model` gets none.
    """
    fields = Fields(keys, KEYS)
    file = None
    if "pattern" in keys:
        with place("pattern"):
            file = open_pattern(Fields(keys, keys, ["pattern"]).text("pattern") or "")
    length_m = optional(keys, "length", values.length_m)
    ends_m = optional(keys, "ends", values.ends_m) or ()
    if ends_m and length_m is not None:
        raise InputError("length: is for an upright antenna, and ends for a wire; give one of them")
    transmitter = _transmitter(keys, file, length_m)
    vertical_deg = optional(keys, "vertical_beamwidth", values.width_deg)
    electrical_deg = optional(keys, "electrical_tilt", values.tilts_deg)
    pattern = file.pattern if file else None
    if not file and (transmitter.beamwidth_deg or vertical_deg):
        pattern = from_beamwidths(transmitter.beamwidth_deg, vertical_deg, electrical_deg or (0.0, 0.0))
    azimuth_direction = fields.choice("pattern_azimuth", ("clockwise", "anticlockwise"))
    elevation_direction = fields.choice("pattern_elevation", ("down", "up"))
    cap_db = optional(keys, "max_pattern_loss", values.loss_db)
    if transmitter.model == FAR_FIELD:
        transmitter = replace(transmitter, beamwidth_deg=None, height_m=None)
    else:
        pattern = None
        if length_m is None and not ends_m:
            length_m = transmitter.height_m
    return Antenna(
        transmitter=transmitter,
        position_m=_centre_m(optional(keys, "position", values.position_m), ends_m),
        length_m=length_m,
        ends_m=ends_m,
        pattern=pattern,
        azimuth_deg=optional(keys, "azimuth", values.azimuth_deg),
        downtilt_deg=optional(keys, "downtilt", values.tilts_deg) or (0.0, 0.0),
        electrical_tilt_deg=electrical_deg,
        tilts_up=any(values.says_up(keys.get(key)) for key in ("downtilt", "electrical_tilt")),
        mirrored=(azimuth_direction == "anticlockwise") if azimuth_direction and file else None,
        flipped=(elevation_direction == "up") if elevation_direction and file else None,
        max_pattern_loss_db=MAX_PATTERN_LOSS_DB if cap_db is None else cap_db,
    )


def _transmitter(keys: Mapping[str, Any], file: PatternFile | None, length_m: float | None) -> Transmitter:
    """Build an antenna's transmitter. The gain defaults to the pattern `file`'s, and a model's height to `length_m`.

    If the file's gain is higher than the stated one, the transmitter carries that as a doubt.
    """
    own = {key: value for key, value in keys.items() if key not in (*_GEOMETRY_KEYS, *_DEVICE_KEYS)}
    defaults = {"use": "fixed", "reflection": "ground"}
    if file and file.gain_dbi is not None:
        defaults["gain"] = f"{file.gain_dbi:.6f} dBi"
    if length_m and "model" in own:
        defaults["height"] = f"{length_m:.6f} m"
    for key, example in (("frequency", "900 MHz"), ("power", "100 W")):
        if key not in own:
            raise InputError(f'{key}: is missing; add it, such as {key} = "{example}"')
    transmitter = transmitters.read_transmitter(transmitters.with_defaults(own, defaults))
    transmitter = replace(transmitter, correlation_gain_db=0.0)  # one gain is that of the antenna with all its ports
    if transmitter.power_kind == "conducted" and transmitter.gain_dbi is None:
        raise InputError("gain: is missing; give it, or a pattern file that has one, or the power as ERP or EIRP")
    if file is None or file.gain_dbi is None or transmitter.gain_dbi is None:
        return transmitter
    if file.gain_dbi > transmitter.gain_dbi + _SAME_GAIN_DB:
        doubt = Doubt(
            code="pattern-gain",
            reading="With the pattern file's higher gain",
            settle="remove `gain`, or give the power as ERP or EIRP",
            changes={"gain_dbi": file.gain_dbi},
        )
        return replace(transmitter, doubts=(*transmitter.doubts, doubt))
    return transmitter


def _centre_m(position_m: Position | None, ends_m: tuple[Position, ...]) -> Position:
    """Return an antenna's centre: its `position_m`, or the middle of a wire through `ends_m`."""
    if not ends_m:
        if position_m is None:
            raise InputError('position: is missing; add east, north and up, such as position = ["0 m", "0 m", "25 m"]')
        return position_m
    spans = [(min(axis), max(axis)) for axis in zip(*ends_m, strict=True)]
    if position_m and any(not low - 0.5 <= at <= high + 0.5 for at, (low, high) in zip(position_m, spans, strict=True)):
        raise InputError("position: is not on the wire; give the ends in the site's coordinates, and drop the position")
    middle = len(ends_m) // 2  # the apex of an inverted V, or halfway along the middle run
    east_m, north_m, up_m = ((a + b) / 2 for a, b in zip(ends_m[middle], ends_m[-1 - middle], strict=True))
    return east_m, north_m, up_m


def antenna_notices(keys: Mapping[str, Any], antenna: Antenna) -> Iterator[Notice]:
    """Return the warnings that a device file would get for the same transmitter `keys`.

    Without a model, `beamwidth` and `height` are left out, because a site gives them other meanings.
    """
    left_out = ("beamwidth", "height") if antenna.transmitter.model == FAR_FIELD else ()
    transmitter_keys = {key: value for key, value in keys.items() if key in transmitters.KEYS and key not in left_out}
    return transmitter_notices(transmitter_keys | {"use": "fixed"}, antenna.transmitter)


def unused_keys(keys: Mapping[str, Any], antenna: Antenna) -> dict[str, str]:
    """Return those of an antenna's `keys` that had no effect, each with the reason."""
    pattern = antenna.pattern
    reasons = dict.fromkeys(_DEVICE_KEYS, "it concerns devices near the body")
    if keys.get("use") == "fixed":
        del reasons["use"]
    if antenna.transmitter.model != FAR_FIELD:
        reasons |= dict.fromkeys(PATTERN_KEYS, "a model describes the main beam, so no pattern is credited")
    else:
        reasons["height"] = "it is the size of an antenna in a model; give `position` and `length`"
        if pattern is None:
            reasons |= dict.fromkeys(PATTERN_KEYS, "with no pattern or beamwidth, the full gain counts everywhere")
        elif "pattern" in keys:
            reasons |= dict.fromkeys(("beamwidth", "vertical_beamwidth"), "the pattern file gives the beam")
            if "electrical_tilt" in keys and not antenna.pattern_matches_tilt:
                reasons["electrical_tilt"] = f"the pattern file holds its own, of {pattern.tilt_deg:g}°"
        else:
            reasons |= dict.fromkeys(("pattern_azimuth", "pattern_elevation"), "there is no pattern file")
            if pattern.vertical == FLAT:
                reasons["electrical_tilt"] = "there is no `vertical_beamwidth`"
            if antenna.azimuth_deg is None and pattern.horizontal != FLAT:
                reasons["beamwidth"] = "with no `azimuth`, the antenna is turned towards each point"
    return {key: reason for key, reason in reasons.items() if key in keys}
