"""The limit files that ship with rflimits."""

from pathlib import Path

import rflimits


@rflimits.hookimpl
def rflimits_limit_files() -> list[Path]:
    here = Path(__file__).parent
    # A wheel carries the files inside this package; an editable install reads the checkout.
    folder = here / "limits" if (here / "limits").is_dir() else here.parents[1] / "data" / "limits"
    files = sorted(folder.glob("*/*.toml"))
    if not files:
        raise FileNotFoundError(f"no limit files in {folder}; reinstall rflimits")
    return files
