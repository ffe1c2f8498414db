"""The interface through which the catalog and the evaluator use plugins. `rflimits.plugins` implements it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

from rflimits.errors import Notice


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
