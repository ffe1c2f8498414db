"""Writing a file whole or not at all."""

import os
from collections.abc import Iterable
from pathlib import Path

from rflimits.errors import InputError
from rflimits.files.problems import advice


def write_whole(path: Path, data: bytes, inputs: Iterable[Path] = ()) -> None:
    """Write `data` to `path` in one step, so that a failure leaves no partial file. Never overwrite one of `inputs`."""
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"{path} is an input of this command; choose another name for the output")
    draft = path.parent / f".rflimits-{os.getpid()}.tmp"
    try:
        draft.write_bytes(data)
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror}); {advice(error, 'check the folder')}") from None
    finally:
        if draft.exists():
            draft.unlink()
