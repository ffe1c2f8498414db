"""The warnings of many regimes in a few lines: what several say is said once, with their names."""

import re
from collections.abc import Collection, Iterable, Iterator

from rflimits.errors import Notice
from rflimits.text import listed

_SUMMARY_BY_CODE = {
    "advisory": "Advisory, not binding: {}.",
    "stale": "On old or undated sources: {}.",
    "date-uncertain": "Start date uncertain: {}.",
    "superseded": "Since superseded: {}.",
    "transition": "The previous edition is accepted too: {}.",
    "other-tier": "Further limits under --tier all: {}.",
}


def _regime_list(regimes: Iterable[str], characters: int = 30) -> str:
    """List as many regimes as fit in about `characters`, preferring short names, and count the rest."""
    names = sorted(set(regimes), key=lambda name: (len(name), name))
    total = len(names)
    # A complete list may use the room that the count would take.
    if len(", ".join(names)) > characters + 10:
        while len(names) > 1 and len(", ".join(names)) > characters:
            names.pop()
    return listed(sorted(names), most=None, total=total)


def _merge_key(notice: Notice) -> tuple[str, str]:
    """Return a key that is equal for warnings that can be merged, which is usually those with the same code.

    A headline must not be lost, so it merges only with those that differ in the edition alone.
    """
    if notice.headline or notice.code in ("not-used", "plugin-failed"):
        return notice.code, re.sub(r"\S+@\S+", "", notice.message)
    return notice.code, ""


def digest(by_regime: Iterable[tuple[str, Notice]], cautioned_regimes: Collection[str]) -> Iterator[Notice]:
    """Merge similar warnings, given as (regime, warning), into one that names the regimes.

    A last warning names `cautioned_regimes`, whose limit files carry cautions that are not repeated here.
    """
    similar: dict[tuple[str, str], dict[Notice, list[str]]] = {}
    for regime, notice in by_regime:
        similar.setdefault(_merge_key(notice), {}).setdefault(notice, []).append(regime)
    for regimes_by_notice in similar.values():
        first, *others = regimes_by_notice
        other_regimes = [regime for notice in others for regime in regimes_by_notice[notice]]
        if first.code in _SUMMARY_BY_CODE and others:
            regimes = _regime_list(regimes_by_notice[first] + other_regimes)
            yield Notice(first.code, _SUMMARY_BY_CODE[first.code].format(regimes), first.headline)
        elif len(others) > 1 and len(set(other_regimes)) > 1:
            yield Notice(first.code, f"{first.message} Likewise: {_regime_list(other_regimes)}.", first.headline)
        else:
            yield from regimes_by_notice
    if cautioned_regimes:
        yield Notice("cautions", f"With cautions, which --detail gives: {_regime_list(cautioned_regimes, 25)}.")
