"""Loading plugins one by one, so that a broken or clashing one is named and never decides an answer."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from importlib.metadata import entry_points
from os import PathLike
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import pluggy

from rflimits.catalog.providers import Offer
from rflimits.errors import ClashError, InputError, Notice, RflimitsError, suggest
from rflimits.plugins.bundled import BUNDLED_PROVIDERS, needs_plugin, plugin_at_fault
from rflimits.plugins.guard import prints_to_stderr, trace
from rflimits.plugins.hooks import Hooks, InternalHooks
from rflimits.quantities.formula import BUILT_IN


def _paths(result: Iterable[Any]) -> list[tuple[str, Any]]:
    paths = [Path(path) for path in ([result] if isinstance(result, str | PathLike) else result)]
    if missing := [path for path in paths if not path.is_file()]:
        raise FileNotFoundError(f"no such limit file: {missing[0]}")
    return [(str(path), path) for path in paths]


def _functions(result: Mapping[str, Any]) -> list[tuple[str, Any]]:
    if not all(isinstance(name, str) and callable(function) for name, function in result.items()):
        raise TypeError("expected {name: function}")
    return list(result.items())


def _having(*attributes: str) -> Callable[[Iterable[Any]], list[tuple[str, Any]]]:
    def named(result: Iterable[Any]) -> list[tuple[str, Any]]:
        items = list(result)
        if not all(hasattr(item, attribute) for item in items for attribute in ("name", *attributes)):
            raise TypeError(f"expected a list of objects with name, {', '.join(attributes)}")
        return [(item.name, item) for item in items]

    return named


def _references(result: Mapping[str, str]) -> list[tuple[str, Any]]:
    return list(result.items())


def _commands(result: Iterable[Any]) -> list[tuple[str, Any]]:
    commands = _having("summary", "run")(result)
    for name, command in commands:
        if not (isinstance(name, str) and re.fullmatch(r"\w[\w-]*", name) and isinstance(command.summary, str)):
            raise TypeError(f"the command {name!r} needs a name of one word, and a summary that is text")
        if not (isinstance(command.run, str) and ":" in command.run):
            raise TypeError(f"the command '{name}' needs run='module:function', as text")
    return commands


# What each hook provides: its name, and how to turn its result into named items.
PROVISIONS: dict[str, tuple[str, Callable[[Any], list[tuple[str, Any]]]]] = {
    "limit file": ("rflimits_limit_files", _paths),
    "formula": ("rflimits_formulas", _functions),
    "model": ("rflimits_field_models", _having("density_w_m2", "regions", "needs")),
    "exemption": ("rflimits_exemptions", _having("check", "editions", "procedure")),
    "selector": ("rflimits_table_selectors", _functions),
    "reader": ("rflimits_readers", _having("accepts", "read")),
    "command": ("rflimits_commands", _commands),
    "subject": ("rflimits_subjects", _references),
    "device loader": ("rflimits_device_loaders", _references),
    "report writer": ("rflimits_report_writers", _references),
}


def _needs_plugin(provision: str, name: str, provider: str, reason: str | BaseException) -> RflimitsError:
    what = f"the command '{name}'" if provision == "command" else f"a {name}"
    return needs_plugin(what, provider, reason)


class Plugins:
    """The installed plugins. Each hook is called once, when first needed."""

    def __init__(self, extra: Mapping[str, object] | None = None) -> None:
        self.failures: dict[str, str] = {}
        self._managers: dict[str, pluggy.PluginManager] = {}
        self._offers: dict[str, list[Offer]] = {}
        for point in entry_points(group="rflimits"):
            provider = point.name
            if provider in self._managers or provider in self.failures:
                provider += f" ({point.dist.name if point.dist else point.value})"
            with self._guard(provider, "failed to load"):
                self._register(provider, point.load())
        for provider, plugin in (extra or {}).items():
            with self._guard(provider, "failed to load"):
                self._register(provider, plugin)

    def _register(self, provider: str, plugin: object) -> None:
        # A manager each, because one plugin's exception would abort a shared hook call.
        manager = pluggy.PluginManager("rflimits")
        manager.add_hookspecs(Hooks)
        manager.add_hookspecs(InternalHooks)
        manager.register(plugin, provider)
        manager.check_pending()
        for hook, _ in PROVISIONS.values():
            if hasattr(plugin, hook) and not getattr(manager.hook, hook).get_hookimpls():
                raise TypeError(f"{hook} lacks its marker; put @rflimits.hookimpl above it")
        self._managers[provider] = manager

    @contextmanager
    def _guard(self, provider: str, what: str) -> Iterator[None]:
        try:
            with prints_to_stderr():
                yield
        except (Exception, SystemExit) as error:
            trace(error)
            self.failures.setdefault(provider, f"{what}: {type(error).__name__}: {error}")

    @property
    def providers(self) -> list[str]:
        return sorted({*self._managers, *self.failures})

    @property
    def notices(self) -> tuple[Notice, ...]:
        return tuple(
            Notice("plugin-failed", f"The plugin '{provider}' {reason}. What it provides is missing here.")
            for provider, reason in sorted(self.failures.items())
        )

    def offers(self, provision: str) -> list[Offer]:
        if provision not in self._offers:
            hook, to_items = PROVISIONS[provision]
            offers = self._offers[provision] = []
            for provider, manager in sorted(self._managers.items()):
                with self._guard(provider, f"failed in {hook}"):
                    items = [item for result in getattr(manager.hook, hook)() for item in to_items(result)]
                    offers += [Offer(name, provider, item) for name, item in items]
            if provision == "formula":
                for offer in offers:
                    if offer.name in BUILT_IN:
                        self.failures.setdefault(offer.provider, f"redefines the built-in '{offer.name}'")
        return self._offers[provision]

    def names(self, provision: str) -> list[str]:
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
        function: Callable[..., float] = self.get("formula", name)

        def quietly(*arguments: float) -> float:
            with prints_to_stderr():
                return function(*arguments)

        return quietly

    def failure_hint(self) -> str:
        return "".join(f" The plugin '{name}' {reason}." for name, reason in sorted(self.failures.items()))
