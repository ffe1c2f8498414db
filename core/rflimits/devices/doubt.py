"""Something left unsaid, or a second fair reading of the input."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Doubt:
    """Another fair reading of the input. A pass stands only if that reading passes too.

    The texts complete "<reading>, the share is 118 %. To settle it, <settle>." They name no row and no figure
    of one row, so that the same doubt in many rows is told once.
    """

    code: str  # stable, as a warning's is
    reading: str  # "With the printed EIRP of column F"
    settle: str  # "correct the row, or give --column F=ignore"
    # The attributes that differ in that reading: a Transmitter's, or those of whatever else the doubt is about.
    changes: Mapping[str, Any] = field(default_factory=dict, hash=False)
    option: str | None = None  # the option that confirms the first reading, such as "--reflection none"
    lifts_fail: bool = False  # it is as likely as the first reading, so a fail stands only if it fails too
