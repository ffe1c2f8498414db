"""Collecting a file's errors so that they are reported together, and advice for errors of the operating system."""

import errno

from rflimits.errors import InputError

MOST_SHOWN = 20
_ADVICE = {
    errno.ENOSPC: "free some space on that disk",
    errno.EDQUOT: "free some space on that disk",
    errno.EFBIG: "the file is larger than this disk or account allows",
    errno.EROFS: "choose a place that is not read-only",
    errno.EACCES: "check its permissions, and that no other program has it open",
    errno.EPERM: "check its permissions",
    errno.EISDIR: "name a file, not a folder",
    errno.ENOMEM: "split the input, or close other programs",
}


def advice(error: OSError, otherwise: str) -> str:
    """Return what the user can do about `error`, or the text `otherwise` if no advice is on record for it."""
    return _ADVICE.get(error.errno or 0, otherwise)


class Problems:
    """The errors found so far in one file."""

    def __init__(self) -> None:
        self._messages: list[str] = []

    def add(self, where: str, error: InputError) -> None:
        """Record `error` at the place `where`. Once there are too many to show, raise them all."""
        self._messages.append(f"{where}: {error}")
        if len(self._messages) > MOST_SHOWN:
            self._messages[-1] = "and more; correct these first"
            self.raise_any()

    def raise_any(self) -> None:
        """Raise one InputError that lists every recorded error, if there is any."""
        if len(self._messages) == 1:
            raise InputError(self._messages[0])
        if self._messages:
            raise InputError("cannot be used:\n" + "\n".join(f"  {message}" for message in self._messages))
