"""What the core needs to know of a site or a survey: its named points, and the tier that each is marked with."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from rflimits.errors import InputError, Notice


class NamedPoint(Protocol):
    """A point of a site or a survey."""

    @property
    def name(self) -> str: ...

    @property
    def tier(self) -> str | None:
        """The tier that the point is marked for: `sensitive` adds to `public`, and `occupational` replaces it."""


class PointSubject(Protocol):
    """A site or a survey."""

    @property
    def points(self) -> Sequence[NamedPoint]: ...

    @property
    def name(self) -> str | None: ...

    @property
    def scope(self) -> str | None: ...

    @property
    def report(self) -> Mapping[str, str]: ...

    @property
    def identifiers(self) -> Mapping[str, str]: ...

    @property
    def notices(self) -> Sequence[Notice]: ...


def marked_tier(sensitive: bool = False, controlled: bool = False) -> str | None:
    """Return the tier of a point that the user marked as sensitive or as controlled."""
    if sensitive and controlled:
        raise InputError("a place cannot be both sensitive and controlled; remove one")
    if sensitive:
        return "sensitive"
    return "occupational" if controlled else None
