"""What the catalog and the evaluator need of the installed plugins, which are loaded a layer above."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

from rflimits.errors import Notice


class Offer(NamedTuple):
    name: str
    provider: str
    item: Any


class Providers(Protocol):
    @property
    def notices(self) -> tuple[Notice, ...]: ...

    def offers(self, provision: str) -> Sequence[Offer]: ...

    def names(self, provision: str) -> Sequence[str]: ...

    def load(self, provision: str, name: str) -> Any: ...

    def get(self, provision: str, name: str) -> Any: ...

    def formula(self, name: str) -> Callable[..., float]: ...

    def failure_hint(self) -> str: ...
