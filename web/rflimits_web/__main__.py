"""`python -m rflimits_web FOLDER` builds the site. docs/web.md describes it."""

import argparse
import datetime as dt
import os
import shutil
import sys
from pathlib import Path

import rflimits
from rflimits.catalog.index import Catalog
from rflimits_web.site import downloads, runtime
from rflimits_web.site.pages import pages

_STATIC = Path(__file__).parent.parent / "static"
_ENGINE = "engine.zip"


def build(folder: Path) -> None:
    """Write the whole site into `folder`, which must be new, empty, or hold an earlier build."""
    if _holds_other_files(folder):
        raise rflimits.InputError(f"{folder}: holds something other than this site; name a new or empty folder")
    if os.environ.get("RFLIMITS_DB"):
        raise rflimits.InputError(
            "the calculator can carry only the installed limits, not a database; unset RFLIMITS_DB"
        )
    catalog = rflimits.load_catalog()
    if catalog.notices:
        raise rflimits.RflimitsError(" ".join(notice.message for notice in catalog.notices))
    files = _site_files(catalog)
    for earlier in (folder / "regimes", folder / "static", folder / downloads.FOLDER, *folder.glob("pyodide-*")):
        shutil.rmtree(earlier, ignore_errors=True)
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    print(f"Wrote {len(files)} files, {sum(map(len, files.values())) / 1e6:.1f} MB, to {folder}.")


def _holds_other_files(folder: Path) -> bool:
    """Tell whether `folder` is a file, or a folder that is neither empty nor an earlier build of the site."""
    if not folder.is_dir():
        return folder.is_file()
    return any(folder.iterdir()) and not (folder / _ENGINE).is_file()


def _site_files(catalog: Catalog) -> dict[str, bytes]:
    """Return the content of every file of the site, by its path."""
    # Named by its version, so that a host may let browsers keep it for ever.
    runtime_folder = f"pyodide-{runtime.PYODIDE_VERSION}"
    pyodide = runtime.pyodide_files(runtime.fetch_pyodide())
    files = {f"{runtime_folder}/{name}": data for name, data in pyodide.items()}
    files[_ENGINE] = runtime.engine_archive(catalog.plugins)
    # JavaScript modules are imported, not fetched, so the progress bar cannot count them.
    download_bytes = sum(len(data) for name, data in files.items() if not name.endswith(".mjs"))
    for path, text in pages(catalog, dt.date.today(), runtime_folder, download_bytes):
        files[path] = text.encode()
    files.update(downloads.downloads(catalog))
    for static_file in _STATIC.iterdir():
        files[f"static/{static_file.name}"] = static_file.read_bytes()
    return files


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m rflimits_web", description="Build the static site.")
    parser.add_argument("folder", type=Path)
    try:
        build(parser.parse_args().folder)
    except (rflimits.RflimitsError, OSError) as error:
        sys.exit(f"Error: {error}")
