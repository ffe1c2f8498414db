"""`rflimits history` and `rflimits recheck`. Saved results are shown as saved, never recomputed."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from rflimits.errors import Notice, RflimitsError
from rflimits.output import cells
from rflimits.output.blocks import (
    ABSENT,
    VERDICTS,
    Banner,
    Block,
    Grid,
    Heading,
    Paragraph,
    View,
    headline_blocks,
    notice_blocks,
)
from rflimits.output.views.listing import listing
from rflimits.text import plural

Record = Mapping[str, Any]
_LISTED = ("id", "saved_at", "name", "on", "verdict", "program_version", "rules", "subject")
_MOST_RULES = 4
_MOST_DIFFERENCES = 8
_CAUSES = {"revision": "corrected figures", "program": "the same rule"}


def _rule(result: Record, suffix: str = "") -> str:
    regime, edition, market = result[f"regime{suffix}"], result[f"edition{suffix}"], result.get("market")
    return (f"{regime}@{edition}" if edition else f"{regime}") + (
        f" for {market}" if market not in (None, regime) else ""
    )


def _verdict(result: Record, suffix: str = "") -> str:
    """In brackets where the rule is for something else, and so decides nothing."""
    word = VERDICTS[result[f"verdict{suffix}"]]
    return word if result.get(f"applies{suffix}", True) else f"({word.lower()})"


def list_view(saved: Sequence[Record]) -> View:
    def rules(names: Sequence[str]) -> str:
        more = len(names) - _MOST_RULES + 1
        return ", ".join(names) if more < 2 else f"{', '.join(names[: _MOST_RULES - 1])} and {more} more"

    def name(record: Record) -> str:
        return str(record["name"]) if record["subject"] == "device" else f"{record['name']} ({record['subject']})"

    rows = [[str(r["id"]), r["saved_at"][:10], name(r), rules(r["rules"]), VERDICTS[r["verdict"]]] for r in saved]
    grid = Grid(["ID", "Saved", "Name", "Rules", "Verdict"], rows, "rlwwl")
    empty = Paragraph("Nothing is saved yet. Add --save to `rflimits evaluate`, `survey` or `site`.")
    return listing("evaluations", _LISTED, saved, [grid if rows else empty])


def record_view(
    record: Record,
    inputs_grid: Callable[[], Grid],
    csv_columns: Sequence[str],
    csv_rows: Callable[[Record], Iterable[Record]],
) -> View:
    evaluations = record["results"]["evaluations"]

    def blocks() -> Iterator[Block]:
        yield Banner(VERDICTS[record["verdict"]], f"Evaluation {record['id']}: {record['name']}")
        yield Paragraph(
            f"Saved {record['saved_at']} by rflimits {record['program_version']}; rules as of {record['on']}."
        )
        warnings = _warnings(evaluations)
        yield from headline_blocks(warnings)
        yield _results_grid(evaluations)
        yield Heading("Inputs")
        try:
            yield inputs_grid()
        except RflimitsError as error:
            yield Paragraph(f"This release refuses them ({error}); --format json gives them as saved.")
        yield Paragraph(f"`rflimits history {record['id']} --replay` gives every figure and assumption.")
        yield from notice_blocks(notice for notice in warnings if not notice.headline)

    return View(lambda: record, csv_columns, lambda: csv_rows(record["results"]), blocks)


def _warnings(evaluations: Sequence[Record]) -> list[Notice]:
    """The doubts are the headlines: they say why a figure under the limit is no pass."""
    doubts = {doubt["code"] for e in evaluations for doubt in e.get("doubts", ())}
    return [Notice(w["code"], w["message"], w["code"] in doubts) for e in evaluations for w in e["warnings"]]


def _results_grid(evaluations: Sequence[Record]) -> Grid:
    head = ["Rule", "Revision", "Verdict", "Margin\n(dB)"]
    rows = [
        [f"{_rule(e)} {e['tier']}", (e["revision"] or ABSENT)[:12], _verdict(e), cells.decibels_down(e["margin_db"])]
        for e in evaluations
    ]
    if "min_distance_m" not in evaluations[0]:
        return Grid(head, rows, "wllr")
    rows = [[*row, cells.min_distance(e["min_distance_m"])] for row, e in zip(rows, evaluations, strict=True)]
    return Grid([*head, "Minimum\ndistance"], rows, "wllrr")


def replay_view(view: View, differences: Sequence[Record]) -> View:
    """The answer of a replay, with where it differs from what was saved."""

    def text(value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, list):
            return ", ".join(map(text, value)) or ABSENT
        return f"{value:.6g}" if isinstance(value, float) else ABSENT if value is None else str(value)

    def blocks() -> Iterator[Block]:
        yield from view.blocks()
        if differences:
            yield Heading("Differences from what was saved")
            yield Paragraph("The inputs and the rule data are the same, so the program or a plugin has changed.")
            rows = [
                [d["where"] or "Overall", d["key"], text(d["saved"]), text(d["now"])]
                for d in differences[:_MOST_DIFFERENCES]
            ]
            yield Grid(["Where", "What", "Saved", "Now"], rows, "wlww")
            if more := len(differences) - len(rows):
                yield Paragraph(f"And {more} more; --format json lists them all.")

    added = {"matches_saved": not differences, **({"differences": differences} if differences else {})}
    return view._replace(json=lambda: {**view.json(), **added}, blocks=blocks, streams={})


def recheck_view(
    columns: Sequence[str],
    changes: Sequence[Record],
    unchecked: Sequence[Record],
    count: int,
    on: dt.date,
    warnings: Sequence[Notice],
) -> View:
    def side(change: Record, suffix: str) -> str:
        if change[f"regime{suffix}"] is None:
            return "no such tier"
        margin_db, distance_m = change[f"margin_db{suffix}"], change[f"min_distance_m{suffix}"]
        size = cells.min_distance(distance_m) if margin_db is None else f"{cells.decibels_down(margin_db)} dB"
        if {change["exempt_before"], change["exempt"]} == {True, False}:
            size += "\nexempt" if change[f"exempt{suffix}"] else "\nnot exempt"
        cause = None if suffix else _CAUSES.get(change["cause"])
        return f"{_verdict(change, suffix)} {size}\n{cause or _rule(change, suffix)}"

    def missed(item: Record) -> Notice:
        under = f" under {item['regime']}" if item["regime"] else ""
        message = f"Evaluation {item['id']} ({item['name']}) was not checked{under}: {item['reason'].rstrip('.')}."
        return Notice("not-rechecked", message, headline=True)

    warnings = [*warnings, *map(missed, unchecked)]
    changed = len({change["id"] for change in changes})
    blocks: list[Block] = [
        Heading(f"{changed} of {plural(count, 'saved evaluation')} changed under the rules of {on}", 1)
    ]
    blocks += headline_blocks(warnings)
    if changes:
        rows = [[str(c["id"]), c["name"], c["tier"], side(c, "_before"), side(c, "")] for c in changes]
        blocks.append(Grid(["ID", "Name", "Tier", "Saved, with margin", "Now"], rows, "rwlll"))
    if any(change["cause"] == "program" for change in changes):
        blocks.append(
            Paragraph("Under the same rule, the program has changed: `rflimits history ID --replay` says how.")
        )
    blocks += notice_blocks(notice for notice in warnings if not notice.headline)
    view = listing("changes", columns, changes, (), warnings, on=on, checked=count, unchecked=unchecked)
    return view._replace(blocks=lambda: blocks)
