"""The interface through which the catalog and the evaluator use plugins. `rflimits.plugins` implements it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

from rflimits.catalog.content import RuleData
from rflimits.errors import Notice, place


class Offer(NamedTuple):
    """One item, such as a limit file or an exemption, with its name and the plugin that provides it."""

    name: str
    provider: str
    item: Any


class Providers(Protocol):
    """The installed plugins. A `provision` is a kind of item that they offer, such as "limit file" or "exemption"."""

    @property
    def notices(self) -> tuple[Notice, ...]: ...

    def offers(self, provision: str) -> Sequence[Offer]: ...

    def names(self, provision: str) -> Sequence[str]: ...

    def load(self, provision: str, name: str) -> Any: ...

    def get(self, provision: str, name: str) -> Any: ...

    def formula(self, name: str) -> Callable[..., float]: ...

    def failure_hint(self) -> str: ...


def check_exemption_values(rule: Any, data: RuleData) -> None:
    """Let a plugin's exemption `rule` check the values that a limit file gives it, if it can. It raises InputError."""
    if check_values := getattr(rule, "check_values", None):
        with place(f"exemption '{data.name}': values"):
            check_values(data.values)
