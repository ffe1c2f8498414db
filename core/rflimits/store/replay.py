"""`history --replay`: where the results of evaluating again differ from those that were saved."""

import math
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

# Keys that hold sentences, which a later release may reword without changing the result.
_WORDING_KEYS = {"warnings", "reason", "remains", "message", "reading", "settle", "next_step", "source", "credits"}
# Keys that tell an item of a list from the others. An item with none of them goes by its `kind`.
_IDENTITY_KEYS = ("name", "members", "transmitter", "rule", "code")
_TOLERANCE = 1e-6


class ReplayDifference(NamedTuple):
    """One value that a replay does not reproduce."""

    where: str  # such as "fcc@2020 public, Wi-Fi"; empty for the answer as a whole
    key: str
    saved: Any
    now: Any


def rule_name(evaluation: Mapping[str, Any]) -> str:
    """Return `regime@edition` for an evaluation in JSON results, or only the regime if no edition answered."""
    if evaluation["edition"]:
        return f"{evaluation['regime']}@{evaluation['edition']}"
    return str(evaluation["regime"])


def same_value(saved: Any, now: Any) -> bool:
    """Tell whether two JSON values are equal, allowing floats to differ by one part in a million."""
    if isinstance(saved, float) and isinstance(now, float):
        return math.isclose(saved, now, rel_tol=_TOLERANCE, abs_tol=1e-12)
    return bool(saved == now)


def differences(saved: dict[str, Any], now: dict[str, Any]) -> list[ReplayDifference]:
    """Compare saved JSON results with those of a replay, and list the differences, least deeply nested first.

    Changes in wording do not count, nor do keys and items that a later release has added.
    """
    by_depth = sorted(_compare(saved, now, path=()), key=lambda pair: pair[0])
    return [difference for _, difference in by_depth]


def _compare(
    saved: dict[str, Any], now: dict[str, Any], path: tuple[str, ...]
) -> Iterator[tuple[int, ReplayDifference]]:
    """Yield (depth, difference) for each value in `saved` that `now` does not reproduce. `path` leads to both."""
    where = ", ".join(path)
    for key, old in saved.items():
        new = now.get(key)
        if key in _WORDING_KEYS or old == new:
            continue
        if isinstance(old, dict) and isinstance(new, dict):
            yield from _compare(old, new, (*path, key))
        elif isinstance(old, list) and isinstance(new, list) and all(isinstance(item, dict) for item in old):
            for label, old_item, new_item in _pair_items(old, new, at_top=not path):
                if new_item is None:
                    yield len(path) + 1, ReplayDifference(where, key, label, None)
                else:
                    yield from _compare(old_item, new_item, (*path, label))
        elif key == "reasons":
            if not set(old) <= set(new or ()):  # a later release may give further reasons
                yield len(path), ReplayDifference(where, key, old, new)
        elif not same_value(old, new):
            yield len(path), ReplayDifference(where, key, old, new)


def _pair_items(saved: list[Any], now: list[Any], at_top: bool) -> Iterator[tuple[str, Any, Any]]:
    """Yield (label, saved item, new item) for each of `saved`. The new item has the same label, or is None."""
    if not saved:
        return
    identity_keys = [key for key in _IDENTITY_KEYS if key in saved[0]] or ["kind"]
    unpaired = defaultdict[str, deque[Any]](deque)
    for item in now:
        unpaired[_label(item, identity_keys, at_top)].append(item)
    for item in saved:
        label = _label(item, identity_keys, at_top)
        yield label, item, unpaired[label].popleft() if unpaired[label] else None


def _label(item: Mapping[str, Any], identity_keys: Sequence[str], at_top: bool) -> str:
    """Name an item of a JSON list: a top-level evaluation by its rule, tier and market, others by `identity_keys`."""
    if at_top and "tier" in item:
        label = f"{rule_name(item)} {item['tier']}"
        return f"{label} for {item['market']}" if item.get("market") else label
    values = [item[key] for key in identity_keys if item.get(key)]
    return " ".join(" + ".join(value) if isinstance(value, list) else str(value) for value in values)
