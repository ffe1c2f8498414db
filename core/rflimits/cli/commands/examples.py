"""Hand out the files that the manual's commands use, since an installed package has no checkout around it."""

import shutil
import tempfile
from pathlib import Path
from typing import Annotated

from typer import Argument

import rflimits
from rflimits.errors import InputError, RflimitsError


def _examples_folder() -> Path:
    """Find the folder of example files that came with this installation."""
    package = Path(rflimits.__file__).parent
    # A wheel carries the files inside the package; an editable install reads the checkout.
    for folder in (package / "examples", package.parents[1] / "examples"):
        if folder.is_dir():
            return folder
    raise RflimitsError("this installation has no examples; reinstall rflimits")


def run(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="It must not exist yet.")] = Path("examples"),
) -> None:
    """Copy the files that the help and manual use into a new folder.

    \b
    Examples:
      rflimits examples
      rflimits evaluate examples/access-point.toml
    """
    if folder.exists():
        raise InputError(f"{folder} already exists; name a new folder")
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        draft = Path(scratch, "examples")
        # Installed files may be read-only, and the copies are for editing.
        shutil.copytree(
            _examples_folder(), draft, ignore=shutil.ignore_patterns("__pycache__"), copy_function=shutil.copyfile
        )
        draft.rename(folder)
    print(f"Wrote {folder}.")
