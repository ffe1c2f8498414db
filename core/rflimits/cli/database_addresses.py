"""Keeping a misplaced database address, and its password, out of error messages and file names."""

import re
from collections.abc import Sequence
from itertools import pairwise

from rflimits.errors import InputError

_ADDRESS = re.compile(
    r"(^|[\s=:])(sqlite|postgres)[a-z0-9+]*:/ | :/+[^/\s:]*:\S*@ | (password|passwd)\s*=", re.IGNORECASE | re.VERBOSE
)


def refuse_misplaced_address(arguments: Sequence[str]) -> None:
    """Refuse a command line that has a database address or password anywhere but after --db, without repeating it."""
    others = [
        argument
        for previous, argument in pairwise(["", *arguments])
        if previous != "--db" and not argument.startswith("--db=")
    ]
    if _ADDRESS.search(" ".join(others)):
        raise InputError("a database address goes after --db, in quotes: --db 'postgresql://user@host/name'")
