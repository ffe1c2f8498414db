"""A long table's results, which are worked out row by row only when they are asked for."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any, TypeVar, overload

import numpy as np

from rflimits.devices.columns import Columns
from rflimits.exposure.abridging import SEVERITY, ManyResults
from rflimits.exposure.arrays.kernel import Figures, Kernel
from rflimits.exposure.arrays.rows import RowArrays
from rflimits.exposure.arrays.sampling import Indexes, Sample
from rflimits.exposure.exemptions import RouteResult
from rflimits.exposure.results import Evaluation, TransmitterResult

T = TypeVar("T")


class Lazy(Sequence[T]):
    """Items that are worked out when asked for."""

    def __init__(self, count: int, item: Callable[[int], T]) -> None:
        self._count, self._item = count, item

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, row: int) -> T: ...

    @overload
    def __getitem__(self, row: slice) -> list[T]: ...

    def __getitem__(self, row: int | slice) -> T | list[T]:
        rows = range(self._count)[row]
        return self._item(rows) if isinstance(rows, int) else list(map(self._item, rows))


@dataclass(frozen=True, eq=False)
class ArrayRows:
    """The rows that the kernel took, which are all but the odd ones. Arrays have a value for each of them."""

    indexes: Indexes  # in the table
    rows: RowArrays
    kernel: Kernel | None  # None where the rule has no limits at all
    figures: Figures
    sample: Sample


class LongResults(Lazy[TransmitterResult], ManyResults):
    """Each row's result. Writers take the plain rows' figures from `plain`, a column at a time."""

    def __init__(
        self,
        columns: Columns,
        plain: ArrayRows,
        judged: Sequence[int],
        whole: Evaluation,
        one: Callable[[int], Evaluation],
    ) -> None:
        super().__init__(len(columns), lambda row: self._found(row)[0].transmitters[self._found(row)[1]])
        self.columns, self.plain, self._whole, self._one = columns, plain, whole, one
        self._places = {row: (whole, number) for number, row in enumerate(judged)}
        self.odd: list[int] = sorted(set(judged) - set(plain.indexes[list(plain.sample.rows)].tolist()))
        self.kinds = [self[int(plain.indexes[members[0]])] for members in plain.sample.members]

    def _found(self, row: int) -> tuple[Evaluation, int]:
        if row not in self._places:
            self._places[row] = self._one(row), 0
        return self._places[row]

    def is_exempt(self, row: int) -> bool:
        evaluation, number = self._found(row)
        return evaluation.exemption.transmitters[number]

    def routes(self, row: int | None) -> list[RouteResult]:
        if row is None:
            return [route for route in self._whole.exemption.routes if route.index is None]
        evaluation, number = self._found(row)
        routes = evaluation.exemption.by_subject.get((number, evaluation.transmitters[number].name), ())
        return [replace(route, index=row) for route in routes]

    def counts(self) -> Counter[str | None]:
        counts = Counter(self[row].verdict for row in self.odd)
        for result, members in zip(self.kinds, self.plain.sample.members, strict=True):
            counts[result.verdict] += len(members)
        return counts

    def worst(self, count: int) -> list[int]:
        ranks = np.array([SEVERITY.get(result.verdict or "", 0) for result in self.kinds]).take(self.plain.sample.kind)
        figures = self.plain.figures
        sizes = np.nan_to_num(figures.min_distance_m if self.plain.rows.distance_m is None else figures.ratio)
        found = list(self.odd)
        for rank in np.unique(ranks)[::-1]:
            if len(found) < count + len(self.odd):
                rows = np.flatnonzero(ranks == rank)
                if len(rows) > count:
                    rows = rows[sizes[rows] >= np.partition(sizes[rows], -count)[-count]]
                found += self.plain.indexes[rows[np.argsort(-sizes[rows], kind="stable")[:count]]].tolist()
        return found


class AllRoutes(Sequence[RouteResult]):
    def __init__(self, results: LongResults) -> None:
        self._results = results

    @cached_property
    def _all(self) -> list[RouteResult]:
        return list(chain.from_iterable(map(self._results.routes, [*range(len(self._results)), None])))

    def __len__(self) -> int:
        return len(self._all)

    def __iter__(self) -> Iterator[RouteResult]:
        return iter(self._all)

    def __getitem__(self, row: Any) -> Any:
        return self._all[row]
