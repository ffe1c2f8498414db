"""Which saved verdicts change under other rules, and whether a replay gives what was saved."""

import datetime as dt
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from rflimits.catalog.index import Catalog
from rflimits.errors import InputError, Notice, place
from rflimits.exposure.assess import Question, assess
from rflimits.store.location import Location
from rflimits.store.records import Record
from rflimits.store.revisions import log

_SAME_DB = 1e-6


class Change(NamedTuple):
    id: int
    name: str
    regime: str
    tier: str
    edition_before: str | None
    edition: str | None
    verdict_before: str | None
    verdict: str | None
    margin_db_before: float | None
    margin_db: float | None
    min_distance_m_before: float | None
    min_distance_m: float | None


def recheck(saved: Iterable[Record], catalog: Catalog, on: dt.date) -> list[Change]:
    changes = []
    for record in saved:
        for before in record.results["evaluations"]:
            regime, tier = before["regime"], before["tier"]
            with place(f"evaluation {record.id} ({record.name})"):
                if regime not in catalog.regimes:
                    raise InputError(f"the regime '{regime}' is not known now; add its files with --limits")
                question = Question([(catalog.choose(regime, on)[0], tier)], on, record.options, catalog.plugins)
                [now] = assess(record.device, question).evaluations
            figures = {"margin_db": now.margin_db, "min_distance_m": now.min_distance_m, "verdict": now.verdict}
            if not same({key: before[key] for key in figures}, figures, _SAME_DB):
                pairs = (
                    (before[key], getattr(now, key)) for key in ("edition", "verdict", "margin_db", "min_distance_m")
                )
                changes.append(Change(record.id, record.name, regime, tier, *(v for pair in pairs for v in pair)))
    return changes


def unused_imports(location: Location, saved: Sequence[Record], catalog: Catalog) -> Iterator[Notice]:
    """Limits imported into the default store are used only on request, so say when they differ."""
    regimes = {evaluation["regime"] for record in saved for evaluation in record.results["evaluations"]}
    if regimes and location.is_default:
        used = {edition.revision for regime in regimes for edition in catalog.editions(regime)}
        other = [r for r in log(location) if r.current and r.regime in regimes and r.revision not in used]
        if other:
            keys = ", ".join(f"{r.regime}@{r.edition}" for r in other)
            message = (
                f"The installed limits were used, but the store has other figures for {keys}: give --db {location}."
            )
            yield Notice("store-differs", message)


def same(saved: Any, now: Any, tolerance: float = 1e-9) -> bool:
    """Whether `now` holds all of `saved`, but for wording. A later release may add keys."""
    if isinstance(saved, dict):
        keys = saved.keys() - {"warnings", "reason", "remains"}
        return isinstance(now, dict) and all(key in now and same(saved[key], now[key], tolerance) for key in keys)
    if isinstance(saved, list):
        return (
            isinstance(now, list | tuple)
            and len(saved) == len(now)
            and all(same(a, b, tolerance) for a, b in zip(saved, now, strict=True))
        )
    if isinstance(saved, float) and isinstance(now, float):
        return math.isclose(saved, now, rel_tol=tolerance, abs_tol=1e-12)
    return bool(saved == now)
