"""What the calculator runs on: Pyodide, and an archive of the installed engine."""

import base64
import hashlib
import io
import re
import shutil
import subprocess
import tarfile
import tempfile
import zipfile
from collections.abc import Iterator, Mapping
from importlib import import_module, metadata
from pathlib import Path

from rflimits.catalog.providers import Providers
from rflimits.errors import RflimitsError

# To upgrade, take both from `npm view pyodide version dist.integrity`.
PYODIDE_VERSION = "314.0.8"
PYODIDE_INTEGRITY = "sha512-74Wq1kXOC+CCEzAfxuRAO701nAcCMLjf8NrwvWpu8S41dVMXwXmLQ05dYB+F4e46AdnGo0oq7YHSVUpHsoarLQ=="
_PYODIDE_FILES = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json")
# The libraries that the calculator imports, and the pattern of their files that it needs.
_LIBRARIES = ("pluggy", "pycountry", "toml")
_LIBRARY_FILES = re.compile(r"\w+/\w+\.py|.*/iso3166-1\.json|.*/(LICENSE|COPYRIGHT)[^/]*")


def fetch_pyodide() -> bytes:
    """Download the pinned Pyodide package as a .tgz. npm keeps a copy, so only the first build needs the network."""
    npm = shutil.which("npm")
    if not npm:
        raise RflimitsError("the calculator's runtime comes from npm, which is not installed; install Node.js with npm")
    with tempfile.TemporaryDirectory() as folder:
        command = [
            npm,
            "pack",
            f"pyodide@{PYODIDE_VERSION}",
            "--prefer-offline",
            "--ignore-scripts",
            "--loglevel=error",
        ]
        process = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        if process.returncode:
            raise RflimitsError(f"npm could not get pyodide {PYODIDE_VERSION}:\n{process.stderr.strip()}")
        return next(Path(folder).glob("*.tgz")).read_bytes()


def pyodide_files(package: bytes) -> dict[str, bytes]:
    """Check the npm package against its pinned hash, and return the files that the page needs, by name."""
    integrity = "sha512-" + base64.b64encode(hashlib.sha512(package).digest()).decode()
    if integrity != PYODIDE_INTEGRITY:
        raise RflimitsError(f"the package pyodide {PYODIDE_VERSION} is not the pinned one: its hash is {integrity}")
    files = {}
    with tarfile.open(fileobj=io.BytesIO(package)) as archive:
        for name in _PYODIDE_FILES:
            if member := archive.extractfile(f"package/{name}"):
                files[name] = member.read()
    return files


def engine_archive(plugins: Providers) -> bytes:
    """Zip a site-packages folder for Pyodide: rflimits, every installed plugin, the calculator and their libraries."""
    entry_points = sorted(metadata.entry_points(group="rflimits"), key=lambda point: (point.name, point.value))
    paths: dict[str, Path] = {}
    for module in ("rflimits", "rflimits_web", *(point.module for point in entry_points)):
        paths.update(_package_files(_package_path(module)))
    paths.update(_limit_files(plugins, {point.name: _package_path(point.module) for point in entry_points}))
    paths.update(_library_files())
    files = {name: path.read_bytes() for name, path in paths.items() if not name.startswith("rflimits_web/site/")}

    # One made-up distribution declares all the entry points, so that the plugins are found in the browser too.
    declarations = "".join(f"{point.name} = {point.value}\n" for point in entry_points)
    files["rflimits_web-0.dist-info/entry_points.txt"] = f"[rflimits]\n{declarations}".encode()
    files["rflimits_web-0.dist-info/METADATA"] = b"Metadata-Version: 2.1\nName: rflimits_web\nVersion: 0\n"
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in sorted(files.items()):
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)  # undated, so builds are alike
    return buffer.getvalue()


def _package_path(module: str) -> Path:
    """Return the folder of the top package that `module` belongs to, or its file if it is in no package."""
    top = import_module(module.partition(".")[0])
    if hasattr(top, "__path__"):
        return Path(next(iter(top.__path__)))
    return Path(str(top.__file__))


def _package_files(package_path: Path) -> Iterator[tuple[str, Path]]:
    """Yield the name in the archive and the path of each file of a package, except caches and hidden files."""
    paths = package_path.rglob("*") if package_path.is_dir() else [package_path]
    for path in paths:
        name = path.relative_to(package_path.parent)
        if path.is_file() and not any(part == "__pycache__" or part.startswith(".") for part in name.parts):
            yield name.as_posix(), path


def _limit_files(plugins: Providers, package_by_plugin: Mapping[str, Path]) -> Iterator[tuple[str, Path]]:
    """Yield the name in the archive and the path of each limit file that a plugin provides."""
    for offer in plugins.offers("limit file"):
        path = offer.item
        plugin_name = offer.provider.partition(" ")[0]
        package_path = package_by_plugin[plugin_name]
        if path.is_relative_to(package_path.parent):
            name = path.relative_to(package_path.parent)
        else:  # an editable install may keep its limit files elsewhere; they go where a wheel has them
            name = Path(package_path.name, "limits", path.parent.name, path.name)
        yield name.as_posix(), path


def _library_files() -> Iterator[tuple[str, Path]]:
    """Yield the name in the archive and the path of each file that the calculator needs from other libraries."""
    for library in _LIBRARIES:
        for file in metadata.files(library) or ():
            if _LIBRARY_FILES.fullmatch(str(file)):
                yield str(file), Path(file.locate())
