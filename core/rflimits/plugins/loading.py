"""Loading plugins one by one, so that a broken or clashing one is named and never decides an answer."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import lru_cache
from importlib.metadata import EntryPoints, entry_points
from os import PathLike
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

import pluggy

from rflimits.catalog.providers import Offer
from rflimits.errors import ClashError, InputError, Notice, RflimitsError, suggest
from rflimits.plugins.bundled import BUNDLED_PROVIDERS, needs_plugin, plugin_at_fault
from rflimits.plugins.guard import prints_to_stderr, trace
from rflimits.plugins.hooks import Hooks, InternalHooks
from rflimits.quantities.formula import BUILT_IN


def _named_paths(result: Iterable[Any]) -> list[tuple[str, Any]]:
    """Check that the limit files which a hook returned exist, and return them as (name, path) pairs."""
    if isinstance(result, str | PathLike):
        result = [result]
    paths = [Path(path) for path in result]
    for path in paths:
        if not path.is_file():
            raise FileNotFoundError(f"no such limit file: {path}")
    return [(str(path), path) for path in paths]


def _named_functions(result: Mapping[str, Any]) -> list[tuple[str, Any]]:
    """Check that a hook returned functions by name, and return them as (name, function) pairs."""
    if not all(isinstance(name, str) and callable(function) for name, function in result.items()):
        raise TypeError("expected {name: function}")
    return list(result.items())


def _named_objects_with(*attributes: str) -> Callable[[Iterable[Any]], list[tuple[str, Any]]]:
    """Make a function that checks a hook's objects for a name and `attributes`, and returns (name, object) pairs."""

    def named(result: Iterable[Any]) -> list[tuple[str, Any]]:
        items = list(result)
        if not all(hasattr(item, attribute) for item in items for attribute in ("name", *attributes)):
            raise TypeError(f"expected a list of objects with name, {', '.join(attributes)}")
        return [(item.name, item) for item in items]

    return named


def _named_references(result: Mapping[str, str]) -> list[tuple[str, Any]]:
    """Return an internal hook's "module:attribute" references as (name, reference) pairs."""
    return list(result.items())


def _named_commands(result: Iterable[Any]) -> list[tuple[str, Any]]:
    """Check the commands that a hook returned, and return them as (name, command) pairs."""
    commands = _named_objects_with("summary", "run")(result)
    for name, command in commands:
        if not (isinstance(name, str) and re.fullmatch(r"\w[\w-]*", name) and isinstance(command.summary, str)):
            raise TypeError(f"the command {name!r} needs a name of one word, and a summary that is text")
        if not (isinstance(command.run, str) and ":" in command.run):
            raise TypeError(f"the command '{name}' needs run='module:function', as text")
    return commands


# A provision is a kind of thing that plugins provide. Each has a hook, and a function that checks the hook's result
# and turns it into (name, item) pairs.
PROVISIONS: dict[str, tuple[str, Callable[[Any], list[tuple[str, Any]]]]] = {
    "limit file": ("rflimits_limit_files", _named_paths),
    "formula": ("rflimits_formulas", _named_functions),
    "model": ("rflimits_field_models", _named_objects_with("density_w_m2", "regions", "needs")),
    "exemption": ("rflimits_exemptions", _named_objects_with("check", "editions", "procedure")),
    "selector": ("rflimits_table_selectors", _named_functions),
    "reader": ("rflimits_readers", _named_objects_with("accepts", "read")),
    "command": ("rflimits_commands", _named_commands),
    "subject": ("rflimits_subjects", _named_references),
    "device loader": ("rflimits_device_loaders", _named_references),
    "report writer": ("rflimits_report_writers", _named_references),
}


def _needs_plugin(provision: str, name: str, provider: str, reason: str | BaseException) -> RflimitsError:
    """Make the error for a command or other item whose plugin, `provider`, is absent or broken."""
    what = f"the command '{name}'" if provision == "command" else f"a {name}"
    return needs_plugin(what, provider, reason)


def _state_of_import_path() -> tuple[tuple[str, int], ...]:
    """List the folders that Python imports from, each with a time that changes when a package is installed there."""
    state = []
    for folder in sys.path:
        with suppress(OSError):
            state.append((folder, Path(folder).stat().st_mtime_ns))
    return tuple(state)


@lru_cache(maxsize=1)
def _entry_points(_state: object) -> EntryPoints:
    """Find the installed plugins. That reads every package's metadata, so it is done again only if `_state` changes."""
    return entry_points(group="rflimits")


def _specification(hook: str) -> ModuleType:
    """Return a namespace with the specification of one hook. Pluggy is slow to search a class that has them all."""
    namespace = ModuleType(hook)
    setattr(namespace, hook, getattr(Hooks, hook, None) or getattr(InternalHooks, hook))
    return namespace


class Plugins:
    """The installed plugins. Each hook is called once, when first needed."""

    def __init__(self, extra: Mapping[str, object] | None = None) -> None:
        """Load every plugin that is installed, and those in `extra` by name. Record the ones that fail."""
        self.failures: dict[str, str] = {}
        self._managers: dict[str, pluggy.PluginManager] = {}
        self._offers: dict[str, list[Offer]] = {}
        for entry_point in _entry_points(_state_of_import_path()):
            provider = entry_point.name
            if provider in self._managers or provider in self.failures:
                provider += f" ({entry_point.dist.name if entry_point.dist else entry_point.value})"
            with self._recording_failure(provider, "failed to load"):
                self._register(provider, entry_point.load())
        for provider, plugin in (extra or {}).items():
            with self._recording_failure(provider, "failed to load"):
                self._register(provider, plugin)

    def _register(self, provider: str, plugin: object) -> None:
        """Register a plugin under the name `provider`. Refuse it if a hook is misspelt or lacks its marker."""
        # A manager each, because one plugin's exception would abort a shared hook call.
        manager = pluggy.PluginManager("rflimits")
        manager.register(plugin, provider)
        for hook, _ in PROVISIONS.values():
            if hasattr(manager.hook, hook):
                manager.add_hookspecs(_specification(hook))
            elif hasattr(plugin, hook):
                raise TypeError(f"{hook} lacks its marker; put @rflimits.hookimpl above it")
        manager.check_pending()
        self._managers[provider] = manager

    @contextmanager
    def _recording_failure(self, provider: str, what: str) -> Iterator[None]:
        """Run a plugin's code, and record any crash in `failures` in place of raising it. `what` opens the record."""
        try:
            with prints_to_stderr():
                yield
        except (Exception, SystemExit) as error:
            trace(error)
            self.failures.setdefault(provider, f"{what}: {type(error).__name__}: {error}")

    @property
    def providers(self) -> list[str]:
        """List the names of all plugins, including those that failed."""
        return sorted({*self._managers, *self.failures})

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Return a warning for each plugin that has failed so far."""
        return tuple(
            Notice("plugin-failed", f"The plugin '{provider}' {reason}. What it provides is missing here.")
            for provider, reason in sorted(self.failures.items())
        )

    def offers(self, provision: str) -> list[Offer]:
        """List what all plugins offer of one kind, such as "model". The hook is called on first use only."""
        if provision not in self._offers:
            hook, to_items = PROVISIONS[provision]
            offers = self._offers[provision] = []
            for provider, manager in sorted(self._managers.items()):
                if not hasattr(manager.hook, hook):
                    continue
                with self._recording_failure(provider, f"failed in {hook}"):
                    items = [item for result in getattr(manager.hook, hook)() for item in to_items(result)]
                    offers += [Offer(name, provider, item) for name, item in items]
            if provision == "formula":
                for offer in offers:
                    if offer.name in BUILT_IN:
                        self.failures.setdefault(offer.provider, f"redefines the built-in '{offer.name}'")
        return self._offers[provision]

    def names(self, provision: str) -> list[str]:
        """List the names of what all plugins offer of one kind, such as "model"."""
        return [offer.name for offer in self.offers(provision)]

    def get(self, provision: str, name: str) -> Any:
        """Return the item of this name, which exactly one plugin must offer."""
        return self._sole_offer(provision, name).item

    def load(self, provision: str, name: str) -> Any:
        """Import and return a command's function, or an item that an internal hook offers by reference."""
        offer = self._sole_offer(provision, name)
        reference = offer.item.run if provision == "command" else offer.item
        try:
            with prints_to_stderr():
                return resolve_name(reference)
        except (Exception, SystemExit) as error:
            trace(error)
            raise _needs_plugin(provision, name, plugin_at_fault(error) or offer.provider, error) from None

    def _sole_offer(self, provision: str, name: str) -> Offer:
        """Return the one offer of this kind and name. Raise an error if no plugin, or more than one, makes it."""
        found = [offer for offer in self.offers(provision) if offer.name == name]
        if len(found) > 1:
            providers = " and ".join(f"'{offer.provider}'" for offer in found)
            raise ClashError(f"the {provision} '{name}' is provided by both {providers}; uninstall one")
        if found:
            return found[0]
        if provider := BUNDLED_PROVIDERS.get((provision, name)):
            raise _needs_plugin(provision, name, provider, self.failures.get(provider, "is not installed"))
        names = self.names(provision)
        hint = suggest(name, names) if names else "Install the one that does."
        raise InputError(f"no plugin provides the {provision} '{name}'. {hint}{self.failure_hint()}")

    def formula(self, name: str) -> Callable[..., float]:
        """Return the function that a plugin offers to limit tables as `name`, with its prints sent to stderr."""
        function: Callable[..., float] = self.get("formula", name)

        def quietly(*arguments: float) -> float:
            with prints_to_stderr():
                return function(*arguments)

        return quietly

    def failure_hint(self) -> str:
        """Return a sentence on each failed plugin, to append to an error that the failure may have caused."""
        return "".join(f" The plugin '{name}' {reason}." for name, reason in sorted(self.failures.items()))
