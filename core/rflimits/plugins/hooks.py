"""The hooks that plugins implement. docs/plugins.md has a working example of each."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, Protocol

import pluggy

if TYPE_CHECKING:
    from rflimits.devices.transmitter import Transmitter
    from rflimits.plugins.commands import Command
    from rflimits.plugins.exemptions import Exemption, GroupExemption
    from rflimits.plugins.models import FieldModel
    from rflimits.plugins.readers import Reader

    # Takes every transmitter and the selector's `values` from the data; returns a `case` and the reason for it.
    TableSelector = Callable[[Sequence[Transmitter], Mapping[str, Any]], tuple[str, str]]

hookspec = pluggy.HookspecMarker("rflimits")
hookimpl = pluggy.HookimplMarker("rflimits")


class Hooks(Protocol):
    """The public hooks. A plugin implements any of them, each marked with `@rflimits.hookimpl`."""

    @hookspec
    def rflimits_limit_files(self) -> Iterable[str | PathLike[str]]:
        """Return the paths of edition TOML files."""

    @hookspec
    def rflimits_formulas(self) -> Mapping[str, Callable[..., float]]:
        """Return functions by name; a cell of a limit table may then say `name(f)`."""

    @hookspec
    def rflimits_field_models(self) -> Iterable[FieldModel]:
        """Return ways to predict power density, chosen with `--model`."""

    @hookspec
    def rflimits_exemptions(self) -> Iterable[Exemption | GroupExemption]:
        """Return exemption rules, each bound to editions."""

    @hookspec
    def rflimits_table_selectors(self) -> Mapping[str, TableSelector]:
        """Return functions by name that choose among a tier's tables from the whole installation."""

    @hookspec
    def rflimits_readers(self) -> Iterable[Reader]:
        """Return readers of file formats, each turning bytes into sheets of text."""

    @hookspec
    def rflimits_commands(self) -> Iterable[Command]:
        """Return commands to add to `rflimits`."""


class InternalHooks(Protocol):
    """The hooks through which the bundled feature plugins enter. They may change in any release.

    Each returns "module:attribute" references by name, so that nothing is imported until it is needed.
    """

    @hookspec
    def rflimits_subjects(self) -> Mapping[str, str]:
        """Return the kinds of thing that are judged at points, each a `PointSubjectKind`."""

    @hookspec
    def rflimits_device_loaders(self) -> Mapping[str, str]:
        """Return functions that turn a file which is not a device file into a device."""

    @hookspec
    def rflimits_report_writers(self) -> Mapping[str, str]:
        """Return classes that write a report, each a `ReportWriter`."""
