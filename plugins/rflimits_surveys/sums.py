"""Add up the sources at one point of a survey. Each kind of limit table has its own sums, for E and for H."""

from collections.abc import Iterable, Iterator, Sequence

from rflimits.catalog.bands import EVIDENCE, adds_fields, bands_at
from rflimits.exposure.points.results import PointSum, PointTerm
from rflimits.exposure.shares import NUDGE
from rflimits.exposure.sums import add_ratios
from rflimits_surveys.limits import FIELDS, LimitComparison, MeasuredRanges, field_of
from rflimits_surveys.logs import Log


def ratios_in_worst_window(
    sources: Sequence[tuple[Log | float, float | None, float]], as_fields: bool = False
) -> list[float]:
    """Return each source's exposure over its limit, in the time window in which the sum of these ratios is highest.

    A source is (power density or its log, averaging time in minutes, limit). With `as_fields`, the sum is of the
    ratios' square roots. Logs that differ in clock or averaging time cannot be aligned, so each takes its own worst.
    """
    ratios = [0.0] * len(sources)
    aligned: dict[tuple[object, float | None], list[tuple[int, Log, float]]] = {}
    for index, (exposure, window_min, limit) in enumerate(sources):
        if isinstance(exposure, Log):
            aligned.setdefault((exposure.alignment, window_min), []).append((index, exposure, limit))
        else:
            ratios[index] = exposure / limit
    for (_, window_min), logs in aligned.items():
        if len(logs) == 1:
            [(index, log, limit)] = logs
            ratios[index] = log.worst_w_m2(window_min) / limit
            continue
        by_window = {index: log.means_w_m2(window_min) / limit for index, log, limit in logs}
        terms = [series**0.5 if as_fields else series for series in by_window.values()]
        worst_window = sum(terms[1:], start=terms[0]).argmax()
        for index, series in by_window.items():
            ratios[index] = float(series[worst_window])
    return ratios


def sums_of(kind: str, comparisons: Sequence[LimitComparison]) -> Iterator[PointSum]:
    """Yield the sums of `comparisons`, which are one point's readings against the limit tables of one `kind`.

    E and H get a sum each, unless the tables take both into one sum or only power density was measured.
    """
    several_sources = len({each.reading.name for each in comparisons}) > 1
    tables = {each.table for each in comparisons}
    rules = {table.sum_governs if several_sources and table.sum_governs else table.governs for table in tables}
    if "e-plus-h" in rules:
        yield _sum(kind, None, _e_plus_h_terms(comparisons))
        return
    if several_sources and "strictest" in rules:
        yield _sum(kind, None, _worst_by_source(comparisons))
        return
    by_field = {field: [each for each in comparisons if field_of(each.reading) == field] for field in FIELDS}
    for field, measured in by_field.items():
        if measured:
            yield _sum(kind, field, _worst_by_source([*measured, *_stand_ins(field, measured, comparisons)]))
    if comparisons and not any(by_field.values()):
        yield _sum(kind, None, _worst_by_source(comparisons))


def _stand_ins(
    field: str, measured: Sequence[LimitComparison], comparisons: Sequence[LimitComparison]
) -> list[LimitComparison]:
    """Return the `comparisons` of other quantities that belong in the sum for `field` ("E" or "H") beside `measured`.

    Those are power densities, and readings of the other field at frequencies where `field` was not measured.
    """
    if len(measured) == len(comparisons):
        return []
    ranges = MeasuredRanges(each.reading for each in measured)
    others = [each for each in comparisons if field_of(each.reading) != field]
    return [each for each in others if each.reading.quantity == "s" or not ranges.overlap(each.reading)]


def _worst_by_source(comparisons: Iterable[LimitComparison]) -> list[LimitComparison]:
    """Keep, for each source, the comparison with the highest ratio to its limit."""
    worst: dict[str, LimitComparison] = {}
    for each in comparisons:
        name = each.reading.name
        if name not in worst or each.ratio > worst[name].ratio:
            worst[name] = each
    return list(worst.values())


def _e_plus_h_terms(comparisons: Iterable[LimitComparison]) -> list[LimitComparison]:
    """Choose the terms of a sum under a rule that adds a source's E ratio and H ratio.

    They add only in bands with no limit on power density; elsewhere a source has one term, its highest. A source
    that was also read as power density counts by that reading or by its E and H together, whichever is higher.
    """
    worst: dict[tuple[str, str | None], LimitComparison] = {}
    for each in comparisons:
        key = each.reading.name, None if _band_limits_density(each) else field_of(each.reading)
        if key not in worst or each.ratio > worst[key].ratio:
            worst[key] = each
    for name in [name for name, field in worst if field is None]:
        field_keys = [(name, field) for field in FIELDS if (name, field) in worst]
        if field_keys and sum(worst[key].ratio for key in field_keys) * NUDGE >= worst[name, None].ratio:
            del worst[name, None]
        else:
            for key in field_keys:
                del worst[key]
    return list(worst.values())


def _band_limits_density(comparison: LimitComparison) -> bool:
    """Tell whether the comparison's table has a power density limit (column S) at the compared frequency."""
    return any("s" in band.cells for band in bands_at(comparison.table, comparison.level.frequency_mhz))


def _sum(kind: str, quantity: str | None, parts: Sequence[LimitComparison]) -> PointSum:
    """Add up the ratios of `parts`, with one term for each source. `quantity` is "E", "H", or None for a mixed sum."""
    tables = {each.table for each in parts}
    as_fields = any(map(adds_fields, tables))
    sources = [(each.exposure, each.level.averaging_min, each.level.limit_w_m2) for each in parts]
    ratios = ratios_in_worst_window(sources, as_fields)
    terms: dict[str, float] = {}
    for each, ratio in zip(parts, ratios, strict=True):
        name = each.reading.name
        terms[name] = add_ratios((terms[name], ratio), as_fields) if name in terms else ratio
    tags = [table.evidence for table in tables]
    if len(terms) > 1:
        tags += [table.sum_evidence for table in tables if table.sum_evidence]
    return PointSum(
        kind=kind,
        quantity=quantity,
        adds="field" if as_fields else "power",
        evidence=max(filter(None, tags), key=EVIDENCE.index),  # the weakest
        terms=tuple(PointTerm(name, ratio) for name, ratio in terms.items()),
        ratio=add_ratios(terms.values(), as_fields) if len(terms) > 1 else max(terms.values()),
    )
