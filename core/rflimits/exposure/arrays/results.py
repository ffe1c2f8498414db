"""A long table's results, which are worked out row by row only when they are asked for."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any, TypeVar, overload

import numpy as np

from rflimits.catalog.arrays import Floats
from rflimits.devices.columns import Columns
from rflimits.exposure.abridging import SEVERITY, ManyResults
from rflimits.exposure.arrays.kernel import FigureArrays, Kernel
from rflimits.exposure.arrays.rows import RowArrays
from rflimits.exposure.arrays.sampling import Indexes, RowSample
from rflimits.exposure.arrays.tables import TableArrays
from rflimits.exposure.exemptions import RouteResult
from rflimits.exposure.headroom import with_headroom
from rflimits.exposure.results import Evaluation, TransmitterResult
from rflimits.exposure.transmitter import NUDGE_DB, JudgedTransmitter
from rflimits.exposure.verdict import VerdictFact

T = TypeVar("T")


class LazySequence(Sequence[T]):
    """A sequence of `count` items, each of which `item` works out from its index when it is asked for."""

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
    """The ordinary rows of a long table, which arrays can judge. Every array here has one value for each."""

    indexes: Indexes  # in the table
    rows: RowArrays
    kernel: Kernel | None  # None where the rule has no limits at all
    figures: FigureArrays
    sample: RowSample


class LongResults(LazySequence[TransmitterResult], ManyResults):
    """The result of each row of a long table.

    `sample_evaluation` has those of the rows in `judged`, and `evaluate_row` works out any other on demand. For speed,
    writers take the ordinary rows' figures from `array_rows`, a column at a time.
    """

    def __init__(
        self,
        columns: Columns,
        array_rows: ArrayRows,
        judged: Sequence[int],
        sample_evaluation: Evaluation,
        evaluate_row: Callable[[int], Evaluation],
    ) -> None:
        super().__init__(len(columns), self._result)
        self.columns = columns
        self.array_rows = array_rows
        self._sample_evaluation = sample_evaluation
        self._allowances = sample_evaluation.allowances  # the sample has the worst modes, which decide them
        self._evaluate_row = evaluate_row
        self._locations = {row: (sample_evaluation, number) for number, row in enumerate(judged)}
        # The rows that arrays cannot judge, such as those with an antenna model or a doubt of their own.
        self.irregular_rows: list[int] = sorted(
            set(judged) - set(array_rows.indexes[list(array_rows.sample.rows)].tolist())
        )
        # The result of the first row of each verdict class, whose verdict and reasons the rest of that class share.
        self.class_results = [self[int(array_rows.indexes[members[0]])] for members in array_rows.sample.members]

    def _locate(self, row: int) -> tuple[Evaluation, int]:
        """Return an evaluation that includes `row`, and the row's index in that evaluation."""
        if row not in self._locations:
            self._locations[row] = self._evaluate_row(row), 0
        return self._locations[row]

    def _result(self, row: int) -> TransmitterResult:
        evaluation, number = self._locate(row)
        result = evaluation.transmitters[number]
        radio = result.transmitter.radio or ""
        if evaluation is not self._sample_evaluation and radio in self._allowances:  # the row was judged alone
            return with_headroom(JudgedTransmitter(result, VerdictFact(0), [], None), self._allowances[radio])
        return result

    def headroom_together_db(self, rows: RowArrays, ratio: Floats, radios: Sequence[str | None]) -> Floats:
        """Say by how much the power or gain of each of `rows` may rise with the other radios on, or NaN for None.

        `ratio` has each row's own share of the limit, and `radios` the name of its radio.
        """
        known = {radio: allowance for radio, allowance in self._allowances.items() if allowance is not None}
        if not known:
            return np.full(len(rows), np.nan)
        names, radio_numbers = np.unique([radio or "" for radio in radios], return_inverse=True)
        factor = np.where(np.isin(names, list(known)).take(radio_numbers), 1 / ratio, np.nan)
        for table in {table for allowance in known.values() for table in allowance}:
            allowed = np.array([known.get(name, {}).get(table, np.nan) for name in names]).take(radio_numbers)
            worst = TableArrays(table, table.sum_governs).worst(rows)
            at_one_metre = rows.eirp_w * rows.reflection * worst.time_factor / (4 * np.pi * worst.limit_w_m2)
            within_sum = allowed * (rows.distance_m if rows.distance_m is not None else np.nan) ** 2 / at_one_metre
            factor = np.where(within_sum < factor, within_sum, factor)
        headroom_db: Floats = 10 * np.log10(np.where(factor > 0, factor, np.nan)) - NUDGE_DB
        return headroom_db

    def is_exempt(self, row: int) -> bool:
        evaluation, number = self._locate(row)
        return evaluation.exemption.transmitters[number]

    def routes(self, row: int | None) -> list[RouteResult]:
        if row is None:
            return [route for route in self._sample_evaluation.exemption.routes if route.index is None]
        evaluation, number = self._locate(row)
        routes = evaluation.exemption.by_subject.get((number, evaluation.transmitters[number].name), ())
        return [replace(route, index=row) for route in routes]

    def counts(self) -> Counter[str | None]:
        counts = Counter(self[row].verdict for row in self.irregular_rows)
        for result, members in zip(self.class_results, self.array_rows.sample.members, strict=True):
            counts[result.verdict] += len(members)
        return counts

    def worst(self, count: int) -> list[int]:
        """List all irregular rows, and enough ordinary ones to hold the `count` worst as `abridged` ranks them."""
        array_rows = self.array_rows
        figures, verdict_class = array_rows.figures, array_rows.sample.verdict_class
        ranks = np.array([SEVERITY.get(result.verdict or "", 0) for result in self.class_results]).take(verdict_class)
        sizes = np.nan_to_num(figures.min_distance_m if array_rows.rows.distance_m is None else figures.ratio)
        shares = self._threshold_shares()
        found = list(self.irregular_rows)
        for rank in np.unique(ranks)[::-1]:
            for first_key, is_ranked_by_it in ((shares, shares > 0), (sizes, shares == 0)):
                if len(found) >= count + len(self.irregular_rows):
                    return found
                rows = np.flatnonzero((ranks == rank) & is_ranked_by_it)
                if len(rows) > count:
                    rows = rows[first_key[rows] >= np.partition(first_key[rows], -count)[-count]]
                found += array_rows.indexes[rows[np.lexsort((-sizes[rows], -first_key[rows]))[:count]]].tolist()
        return found

    def _threshold_shares(self) -> Floats:
        """Return each ordinary row's least share of an exemption threshold; zero if it has none, or needs none."""
        array_rows = self.array_rows
        shares = np.zeros(len(array_rows.rows))
        decides = np.array([result.decides for result in self.class_results]).take(array_rows.sample.verdict_class)
        undecided = np.flatnonzero(~decides)
        if array_rows.kernel and len(undecided):
            with np.errstate(all="ignore"):
                by_rule = [routes.share for routes in array_rows.kernel.rules.routes(array_rows.rows[undecided])]
            shares[undecided] = np.nan_to_num(np.fmin.reduce(by_rule)) if by_rule else 0
        return shares


class AllRoutes(Sequence[RouteResult]):
    """The exemption routes of every row and then of the groups, worked out on first use."""

    def __init__(self, results: LongResults) -> None:
        self._results = results

    @cached_property
    def _routes(self) -> list[RouteResult]:
        return list(chain.from_iterable(map(self._results.routes, [*range(len(self._results)), None])))

    def __len__(self) -> int:
        return len(self._routes)

    def __iter__(self) -> Iterator[RouteResult]:
        return iter(self._routes)

    def __getitem__(self, row: Any) -> Any:
        return self._routes[row]
