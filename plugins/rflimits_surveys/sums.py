"""The sums at one point of a survey: one for each kind of table, with E and H apart."""

from collections.abc import Iterable, Iterator, Sequence

from rflimits.catalog.bands import EVIDENCE, adds_fields, bands_at
from rflimits.catalog.table import Table
from rflimits.exposure.points.results import PointSum, PointTerm
from rflimits.exposure.shares import NUDGE
from rflimits.exposure.sums import add
from rflimits_surveys.limits import FIELDS, Comparison, Spans, field_of
from rflimits_surveys.logs import Clock, Log


def at_worst(parts: Sequence[tuple[Log | float, float | None, float]], fields: bool = False) -> list[float]:
    """Each (exposure, window, limit) as a ratio, in the window in which their sum is highest.

    Logs that share neither a clock nor a window cannot be lined up, so each counts at its own worst.
    """
    ratios = [exposure / limit if isinstance(exposure, float) else 0.0 for exposure, _, limit in parts]
    lined_up: dict[tuple[Clock, float | None], list[tuple[int, Log, float]]] = {}
    for index, (exposure, window_min, limit) in enumerate(parts):
        if isinstance(exposure, Log):
            lined_up.setdefault((exposure.clock, window_min), []).append((index, exposure, limit))
    for (_, window_min), logs in lined_up.items():
        series = [log.means_w_m2(window_min) / limit for _, log, limit in logs]
        worst = sum((each**0.5 if fields else each for each in series), start=series[0] * 0).argmax()
        for (index, _, _), each in zip(logs, series, strict=True):
            ratios[index] = float(each[worst])
    return ratios


def sums_of(kind: str, comparisons: Sequence[Comparison]) -> Iterator[PointSum]:
    """`comparisons` are with the tables of that kind."""
    several = len({each.reading.name for each in comparisons}) > 1
    rules = {table.sum_governs if several and table.sum_governs else table.governs for table in _tables(comparisons)}
    if "e-plus-h" in rules or (several and "strictest" in rules):  # these take both fields into one sum
        yield _sum(kind, None, _worst_by_source(comparisons, both_add="e-plus-h" in rules))
        return
    read = {name: [each for each in comparisons if field_of(each.reading) == name] for name in FIELDS}
    for name, own in read.items():
        if len(own) == len(comparisons) > 0:
            yield _sum(kind, name, _worst_by_source(own))
        elif own:
            # A source that was read in the other field or as S belongs in this sum too, so that reading stands in.
            spans = Spans(each.reading for each in own)
            others = (each for each in comparisons if field_of(each.reading) != name)
            standing_in = [each for each in others if each.reading.quantity == "s" or not spans.meet(each.reading)]
            yield _sum(kind, name, _worst_by_source([*own, *standing_in]))
    if comparisons and not any(read.values()):
        yield _sum(kind, None, _worst_by_source(comparisons))


def _tables(comparisons: Iterable[Comparison]) -> set[Table]:
    return {each.table for each in comparisons}


def _worst_by_source(comparisons: Iterable[Comparison], both_add: bool = False) -> list[Comparison]:
    """Each source's highest term. With `both_add` that may be two: E and H, of a band that prints no S."""
    worst: dict[tuple[str, str | None], Comparison] = {}
    for each in comparisons:
        key = each.reading.name, field_of(each.reading) if both_add and not _prints_s(each) else None
        if key not in worst or each.ratio > worst[key].ratio:
            worst[key] = each
    for name in [name for name, field in worst if field is None] if both_add else ():
        fields = [(name, field) for field in FIELDS if (name, field) in worst]  # S says the same as they do together
        if fields and sum(worst[key].ratio for key in fields) * NUDGE >= worst[name, None].ratio:
            del worst[name, None]
        else:
            for key in fields:
                del worst[key]
    return list(worst.values())


def _prints_s(comparison: Comparison) -> bool:
    return any("s" in band.cells for band in bands_at(comparison.table, comparison.level.frequency_mhz))


def _sum(kind: str, quantity: str | None, parts: Sequence[Comparison]) -> PointSum:
    tables = _tables(parts)
    fields = any(map(adds_fields, tables))
    ratios = at_worst([(each.exposure, each.level.averaging_min, each.level.limit_w_m2) for each in parts], fields)
    terms: dict[str, float] = {}
    for each, ratio in zip(parts, ratios, strict=True):
        name = each.reading.name
        terms[name] = add((terms[name], ratio), fields) if name in terms else ratio
    tags = [table.evidence for table in tables] + [table.sum_evidence for table in tables if len(terms) > 1]
    return PointSum(
        kind=kind,
        quantity=quantity,
        adds="field" if fields else "power",
        evidence=max(filter(None, tags), key=EVIDENCE.index),
        terms=tuple(PointTerm(name, ratio) for name, ratio in terms.items()),
        ratio=add(terms.values(), fields) if len(terms) > 1 else max(terms.values()),
    )
