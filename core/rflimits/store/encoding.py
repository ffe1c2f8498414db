"""Dataclasses to JSON and back, guided by their annotations, so that a new field is saved without a change here."""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from rflimits.devices.transmitter import Transmitter, is_unsaid
from rflimits.errors import InputError

_JSON_SCALARS = (str, int, bool, NoneType)


@cache
def _field_types(cls: Any) -> dict[str, Any] | None:
    """Map each constructor field of a dataclass or named tuple to its annotation. Return None for other classes."""
    if not is_dataclass(cls):
        names = getattr(cls, "_fields", ())
    elif hasattr(cls, "__getitem__"):
        return None  # the columns of a long table, which are saved as a list of rows
    else:
        names = [field.name for field in fields(cls) if field.init]
    if not names:
        return None
    return {name: annotation for name, annotation in get_type_hints(cls).items() if name in names}


def encode(value: Any) -> Any:
    """Convert a value to what JSON can hold. Records become objects; dates, infinities and NaN become text."""
    cls: Any = type(value)
    if cls in _JSON_SCALARS or isinstance(value, str):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value) if math.isfinite(value) else str(float(value))
    if isinstance(value, dt.date):
        return value.isoformat()
    if field_types := _field_types(cls):
        saved = {name: encode(getattr(value, name)) for name in field_types}
        if isinstance(value, Transmitter):
            saved["reflection_given"] = not is_unsaid(value.reflection)
        return saved
    if isinstance(value, Mapping):
        return {key: encode(item) for key, item in value.items()}
    return [encode(item) for item in value]


def decode(annotation: Any, saved: Any) -> Any:
    """Rebuild a value of the type `annotation` from what `encode` gave. A field that was not saved gets its default."""
    if not isinstance(saved, str | list | dict) or annotation is str:
        return saved
    origin = get_origin(annotation)
    arguments = get_args(annotation)
    if origin in (Union, UnionType):  # only `X | None` is supported
        [inner] = (argument for argument in arguments if argument is not NoneType)
        return decode(inner, saved)
    if isinstance(saved, str):
        if annotation is float:
            return float(saved)
        if annotation in (dt.date, dt.datetime):
            return annotation.fromisoformat(saved)
        return saved
    if isinstance(saved, list):
        if origin is tuple and arguments[-1] is not Ellipsis:  # each position has a type of its own
            return tuple(decode(item_type, item) for item_type, item in zip(arguments, saved, strict=True))
        item_type = arguments[0] if arguments else Any
        return tuple(decode(item_type, item) for item in saved)
    if field_types := _field_types(annotation):
        return _decode_record(annotation, field_types, dict(saved))
    value_type = arguments[1] if arguments else Any
    return {key: decode(value_type, item) for key, item in saved.items()}


def _decode_record(cls: Any, field_types: Mapping[str, Any], saved: dict[str, Any]) -> Any:
    """Build a dataclass or named tuple from its saved fields, and refuse a field that this release does not know."""
    if cls is Transmitter:
        # Format 1 saved a reflection of 1 whether or not it was given. Taking it as not given can only add a doubt.
        reflection_given = saved.pop("reflection_given", saved["reflection"] != 1)
        if not reflection_given:
            del saved["reflection"]
    if unknown := saved.keys() - field_types.keys():
        raise InputError(f"was saved by a newer release, with '{min(unknown)}'; upgrade rflimits")
    return cls(**{name: decode(field_types[name], item) for name, item in saved.items()})
