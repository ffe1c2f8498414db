"""The search over doubts, which devices, sites and surveys all use.

A subject consists of sources, such as transmitters or antennas, and each source has its own doubts. The search judges:

1. Each doubt alone, in every source that has it.
2. Each combination of a source's doubts. Taking all at once is not enough, because a milder reading would hide the
   others. The sources go through their combinations side by side, so the number of sources adds no trials.
3. Each source in its worst combination, which is the worst case of their sum. Where a source has too many doubts for
   step 2 to finish, its worst combination is first made worse one doubt at a time.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, combinations, islice
from typing import Generic, NamedTuple, TypeVar

from rflimits.devices.doubt import Doubt
from rflimits.errors import InputError

MAX_COMBINATIONS = 256  # for one source, which is every combination of eight doubts
_MAX_WORSENING_PASSES = 4

SourceT = TypeVar("SourceT")
ResultT = TypeVar("ResultT")
T = TypeVar("T")
_Wording = tuple[str, str, str]


class DoubtedSubject(ABC, Generic[SourceT, ResultT]):
    """What the search needs to know of a device, a site or a survey under one rule and tier."""

    # The sources as the input was first read.
    sources: Sequence[SourceT]
    # Functions that give the doubts that a model or a rule raises about a source. They are asked in this order, about
    # the source as the doubts before them have changed it.
    raised_doubts: Sequence[Callable[[SourceT], Sequence[Doubt]]] = ()
    # Doubts about the whole subject. They must never lower the exposure, because every combination includes them.
    shared_doubts: tuple[Doubt, ...] = ()

    @abstractmethod
    def own_doubts(self, source: SourceT) -> Sequence[Doubt]:
        """Return the doubts that the input leaves about `source`."""

    @abstractmethod
    def apply(self, source: SourceT, doubt: Doubt) -> SourceT | None:
        """Return `source` with the doubt's changes, or None if no such source could exist."""

    @abstractmethod
    def judge(self, sources: Sequence[SourceT], shared_doubts: Sequence[Doubt]) -> ResultT:
        """Judge the subject with `sources` in place of its own, and with `shared_doubts` applied."""

    @abstractmethod
    def severities(self, result: ResultT) -> Sequence[Sequence[float]]:
        """Return, for each measure, a figure for each source that is higher when that source is worse.

        A measure is anything that can lose a pass and has its own worst case, such as the share at one point of a site.
        """

    def could_fail(self, severities: Sequence[float]) -> bool:
        """Say whether sources with these severities in one measure could fail together. False saves a trial."""
        return True


class Trial(NamedTuple, Generic[ResultT]):
    """One other reading of the input, and how it was judged."""

    doubt: Doubt  # for a combination, one that words all its doubts
    result: ResultT
    is_combination: bool


def search_doubts(subject: DoubtedSubject[SourceT, ResultT], first: ResultT | None = None) -> list[Trial[ResultT]]:
    """Judge the other readings of `subject`: single doubts first, then combinations from small to large.

    `first` is the result of the first reading, if the caller has it already.
    """
    return _Search(subject, first).run()


def subsets(items: Sequence[T]) -> list[tuple[T, ...]]:
    """List the subsets of `items` from the empty one up. Of too many, list the smallest and then the full set."""
    by_size = chain.from_iterable(combinations(items, size) for size in range(len(items)))
    return [*islice(by_size, MAX_COMBINATIONS - 1), tuple(items)]


def combined_doubt(doubts: Sequence[Doubt]) -> Doubt:
    """Word several doubts as one."""
    first, *others = dict.fromkeys(doubt.reading for doubt in doubts)
    clauses = [first, *(text[:1].lower() + text[1:] for text in others)]
    settle = "; or ".join(dict.fromkeys(doubt.settle for doubt in doubts))
    option = " ".join(dict.fromkeys(doubt.option for doubt in doubts if doubt.option))
    return Doubt(
        code="doubts-together",
        reading=", and ".join(clauses),
        settle=settle,
        option=option or None,
        lifts_fail=all(doubt.lifts_fail for doubt in doubts),
    )


def _wording(doubt: Doubt) -> _Wording:
    return doubt.code, doubt.reading, doubt.settle


class _Variant(NamedTuple, Generic[SourceT]):
    """One source under some of its doubts."""

    source: SourceT
    applied: tuple[Doubt, ...] = ()
    own: tuple[int, ...] = ()  # the indexes of the own doubts among those applied
    raised: tuple[_Wording, ...] = ()  # the doubts that were raised about it, whether applied or not
    declined: frozenset[_Wording] = frozenset()  # the raised doubts that were left out on purpose


class _SourceVariants(Generic[SourceT]):
    """Builds the variants of one source."""

    def __init__(self, subject: DoubtedSubject[SourceT, ResultT], source: SourceT) -> None:
        self._apply = subject.apply
        self._raised_doubts = subject.raised_doubts
        self._own_doubts = subject.own_doubts(source)
        self.unchanged = _Variant(source)
        self.is_exhaustive = True  # whether the variants listed so far cover every combination

    def single_doubts(self) -> Iterator[tuple[Doubt, _Variant[SourceT]]]:
        """Yield each doubt with the variant that applies it alone."""
        source = self.unchanged.source
        raised = [doubt for find in self._raised_doubts for doubt in find(source)]
        wordings = tuple(map(_wording, raised))
        for index, doubt in enumerate([*self._own_doubts, *raised]):
            changed = self._apply(source, doubt)
            if changed is None:
                yield doubt, self.unchanged
            else:
                own = (index,) if index < len(self._own_doubts) else ()
                yield doubt, _Variant(changed, (doubt,), own, wordings, frozenset(wordings) - {_wording(doubt)})

    def with_all_raised(self) -> list[_Variant[SourceT]]:
        """List a variant for each subset of the own doubts, with every doubt that is then raised."""
        chosen = subsets(range(len(self._own_doubts)))
        if len(chosen) < 2 ** len(self._own_doubts):
            self.is_exhaustive = False
        return [self._build(own, frozenset()) for own in chosen]

    def with_fewer_raised(self, variants: Sequence[_Variant[SourceT]]) -> list[_Variant[SourceT]]:
        """List the combinations that remain when some raised doubts are left out of `variants`."""
        found: list[_Variant[SourceT]] = []
        for variant in variants:
            if len(variant.own) + len(variant.raised) <= 2:  # what remains was tried as a single doubt
                continue
            for declined in subsets(variant.raised)[1:]:
                found.append(self._build(variant.own, frozenset(declined)))
                if len(found) == MAX_COMBINATIONS - 1:
                    self.is_exhaustive = False
                    return found
        return found

    def count_doubts(self, variant: _Variant[SourceT]) -> int:
        return len(self._own_doubts) + len(variant.raised)

    def switched(self, variant: _Variant[SourceT], index: int) -> _Variant[SourceT]:
        """Return `variant` with one doubt switched on or off. `index` counts the own doubts, then the raised ones."""
        if index >= self.count_doubts(variant):
            return variant
        if index >= len(self._own_doubts):
            wording = variant.raised[index - len(self._own_doubts)]
            return self._build(variant.own, variant.declined ^ {wording})
        if index in variant.own:
            return self._build([other for other in variant.own if other != index], variant.declined)
        # The new doubt displaces those that read the same value in another way.
        attributes = self._own_doubts[index].changes.keys()
        kept = [other for other in variant.own if attributes.isdisjoint(self._own_doubts[other].changes)]
        return self._build(sorted([*kept, index]), variant.declined)

    def _build(self, own: Sequence[int], declined: frozenset[_Wording]) -> _Variant[SourceT]:
        """Apply the own doubts at the indexes `own`, and then the raised doubts that are not `declined`."""
        variant = self.unchanged
        for index in own:
            if changed := self._adding(variant, self._own_doubts[index]):
                variant = changed._replace(own=(*variant.own, index))
        raised = []
        for find in self._raised_doubts:
            for doubt in find(variant.source):
                raised.append(_wording(doubt))
                if _wording(doubt) not in declined:
                    variant = self._adding(variant, doubt) or variant
        return variant._replace(raised=tuple(raised), declined=declined)

    def _adding(self, variant: _Variant[SourceT], doubt: Doubt) -> _Variant[SourceT] | None:
        """Apply one more doubt to `variant`. Return None if it cannot hold together with those already applied."""
        if any(doubt.changes.keys() & earlier.changes.keys() for earlier in variant.applied):
            return None
        try:
            changed = self._apply(variant.source, doubt)
        except InputError:
            return None
        if changed is None:
            return None
        return variant._replace(source=changed, applied=(*variant.applied, doubt))


class _Search(Generic[SourceT, ResultT]):
    """One run of the search. A reading is a list with one variant for each source."""

    def __init__(self, subject: DoubtedSubject[SourceT, ResultT], first: ResultT | None) -> None:
        self._subject = subject
        self._sources = [_SourceVariants(subject, source) for source in subject.sources]
        self._unchanged = [source.unchanged for source in self._sources]
        self._trials: list[Trial[ResultT]] = []
        # A list, because a caller's transmitters need not be hashable.
        self._judged: list[tuple[list[SourceT], Sequence[Doubt], ResultT]] = []
        if first is not None:
            self._judged.append((list(subject.sources), (), first))

    def run(self) -> list[Trial[ResultT]]:
        singles = self._try_single_doubts()
        if not self._trials:
            return []
        with_all_raised = [source.with_all_raised() for source in self._sources]
        with_fewer_raised = [
            source.with_fewer_raised(variants) or variants[-1:]
            for source, variants in zip(self._sources, with_all_raised, strict=True)
        ]
        tried = [*self._try_side_by_side(with_all_raised), *self._try_side_by_side(with_fewer_raised), *singles]
        is_exhaustive = all(source.is_exhaustive for source in self._sources)
        if is_exhaustive and len(self._sources) == 1:
            return self._trials

        tried.append((self._unchanged, self._try_combination(self._unchanged)))
        for measure, (reading, severities) in enumerate(self._worst_readings(tried)):
            if not is_exhaustive:
                self._try_combination(self._worsen(reading, severities, measure))
            elif self._subject.could_fail(severities):
                self._try_combination(reading)
        return self._trials

    def _try_single_doubts(self) -> list[tuple[list[_Variant[SourceT]], ResultT]]:
        """Judge each doubt alone. Doubts of different sources that are worded alike count as one."""
        readings: dict[tuple[_Wording, int], tuple[Doubt, list[_Variant[SourceT]]]] = {}
        for number, source in enumerate(self._sources):
            earlier: list[_Wording] = []  # within one source, doubts worded alike stay apart
            for doubt, variant in source.single_doubts():
                wording = _wording(doubt)
                key = wording, earlier.count(wording)
                earlier.append(wording)
                if key not in readings:
                    readings[key] = doubt, list(self._unchanged)
                readings[key][1][number] = variant
        tried = []
        for doubt, reading in readings.values():
            result, _ = self._judge(reading, ())
            self._trials.append(Trial(doubt, result, is_combination=False))
            tried.append((reading, result))
        for doubt in self._subject.shared_doubts:
            result, _ = self._judge(self._unchanged, (doubt,))
            self._trials.append(Trial(doubt, result, is_combination=False))
        return tried

    def _try_side_by_side(
        self, variants_by_source: Sequence[Sequence[_Variant[SourceT]]]
    ) -> list[tuple[list[_Variant[SourceT]], ResultT]]:
        """Judge every source's first variant, then every second one, and so on. One that runs out keeps its last."""
        tried = []
        for number in range(max(map(len, variants_by_source))):
            reading = [variants[min(number, len(variants) - 1)] for variants in variants_by_source]
            tried.append((reading, self._try_combination(reading)))
        return tried

    def _worst_readings(
        self, tried: Sequence[tuple[list[_Variant[SourceT]], ResultT]]
    ) -> Iterator[tuple[list[_Variant[SourceT]], list[float]]]:
        """Yield, for each measure, every source's worst variant among those `tried`, and their severities."""
        severities_by_trial = [self._subject.severities(result) for _, result in tried]
        for measure_by_trial in zip(*severities_by_trial, strict=True):
            worst_variants, worst_severities = [], []
            for number, severities in enumerate(zip(*measure_by_trial, strict=True)):
                highest = max(severities)
                reading, _ = tried[severities.index(highest)]
                worst_variants.append(reading[number])
                worst_severities.append(highest)
            yield worst_variants, worst_severities

    def _worsen(
        self, reading: list[_Variant[SourceT]], severities: list[float], measure: int
    ) -> list[_Variant[SourceT]]:
        """Switch each doubt on or off in turn, and keep the switch in the sources that it makes worse in `measure`.

        This finds the worst case of any number of doubts that each scale the exposure, or offer another value for
        one input. It can miss doubts that do harm only together.
        """
        reading, severities = list(reading), list(severities)
        for _ in range(_MAX_WORSENING_PASSES):
            before = list(severities)
            for index in range(max(map(_SourceVariants.count_doubts, self._sources, reading))):
                switched = [
                    source.switched(variant, index) for source, variant in zip(self._sources, reading, strict=True)
                ]
                for number, severity in enumerate(self._subject.severities(self._try_combination(switched))[measure]):
                    if severity > severities[number]:
                        reading[number] = switched[number]
                        severities[number] = severity
            if severities == before:
                break
        return reading

    def _try_combination(self, reading: Sequence[_Variant[SourceT]]) -> ResultT:
        """Judge `reading` together with the shared doubts, and record it as a trial unless it was judged before."""
        doubts = [doubt for variant in reading for doubt in variant.applied]
        if not doubts:
            result, _ = self._judge(reading, ())
            return result
        result, is_new = self._judge(reading, self._subject.shared_doubts)
        if is_new:
            doubt = combined_doubt([*doubts, *self._subject.shared_doubts])
            self._trials.append(Trial(doubt, result, is_combination=True))
        return result

    def _judge(self, reading: Sequence[_Variant[SourceT]], shared_doubts: Sequence[Doubt]) -> tuple[ResultT, bool]:
        """Return the result of `reading`, and whether it had to be worked out."""
        sources = [variant.source for variant in reading]
        for known_sources, known_shared_doubts, result in self._judged:
            if known_sources == sources and known_shared_doubts == shared_doubts:
                return result, False
        result = self._subject.judge(sources, shared_doubts)
        self._judged.append((sources, shared_doubts, result))
        return result, True
