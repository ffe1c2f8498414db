"""The limit files that ship with rflimits."""

from pathlib import Path

import rflimits


def limits_folder() -> Path:
    """Find the limit files: inside this package in a wheel, or in the checkout in an editable install."""
    package = Path(__file__).parent
    if (package / "limits").is_dir():
        return package / "limits"
    return package.parents[1] / "data" / "limits"


@rflimits.hookimpl
def rflimits_limit_files() -> list[Path]:
    folder = limits_folder()
    files = sorted(folder.glob("*/*.toml"))
    if not files:
        raise FileNotFoundError(f"no limit files in {folder}; reinstall rflimits")
    return files
