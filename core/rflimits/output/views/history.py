"""The answers of `rflimits history` and `rflimits recheck`. Saved results are shown as saved, never recomputed."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from rflimits.errors import Notice, RflimitsError
from rflimits.output import cells, wording
from rflimits.output.blocks import (
    ABSENT,
    VERDICTS,
    Banner,
    Block,
    Grid,
    Heading,
    Paragraph,
    View,
    grid_of,
    headline_blocks,
    ordinary_warning_blocks,
)
from rflimits.output.names import RuleNames
from rflimits.output.views.listing import listing
from rflimits.text import listed, plural

Record = Mapping[str, Any]
_LIST_COLUMNS = ("id", "saved_at", "name", "on", "verdict", "program_version", "rules", "subject")
_MOST_RULES = 4
_MOST_DIFFERENCES = 8
_CAUSES = {"revision": "corrected figures", "program": "the same rule"}


def _rule_label(result: Record, names: RuleNames, suffix: str = "") -> str:
    """Name the place and the rule of a saved result. In a recheck's record, `suffix` "_before" selects the saved side.

    A rule that is not installed keeps its key.
    """
    regime = result[f"regime{suffix}"]
    edition = result[f"edition{suffix}"]
    place = names.regime(result.get("market") or regime)
    return names.spelt_out(f"{place}: {regime}@{edition}") if edition else place


def _verdict_word(result: Record, suffix: str = "") -> str:
    """Write a saved result's verdict, in brackets if its rule did not apply. `suffix` is as for `_rule_label`."""
    word = VERDICTS[result[f"verdict{suffix}"]]
    return word if result.get(f"applies{suffix}", True) else wording.set_aside(word)


def list_view(saved: Sequence[Record], names: RuleNames) -> View:
    """List the saved evaluations, one to a line."""
    rows = []
    for record in saved:
        name = str(record["name"])
        if record["subject"] != "device":
            name += f" ({record['subject']})"
        rules = listed((names.regime(key.partition("@")[0]) for key in record["rules"]), _MOST_RULES)
        rows.append([str(record["id"]), record["saved_at"][:10], name, rules, VERDICTS[record["verdict"]]])
    grid = Grid(["ID", "Saved", "Name", "Rules", "Verdict"], rows, "rlwwl")
    empty = Paragraph("Nothing is saved yet. Add --save to `rflimits evaluate`, `survey` or `site`.")
    return listing("evaluations", _LIST_COLUMNS, saved, [grid if rows else empty])


def record_view(
    record: Record,
    names: RuleNames,
    inputs_grid: Callable[[], Grid],
    csv_columns: Sequence[str],
    csv_rows: Callable[[Record], Iterable[Record]],
) -> View:
    """Show one saved evaluation. The last three arguments come from its kind of subject: device, site or survey."""
    evaluations = record["results"]["evaluations"]

    def blocks() -> Iterator[Block]:
        yield Banner(VERDICTS[record["verdict"]], f"Evaluation {record['id']}: {record['name']}")
        yield Paragraph(
            f"Saved {record['saved_at']} by rflimits {record['program_version']}; rules as of {record['on']}."
        )
        warnings = _saved_warnings(evaluations, names)
        yield from headline_blocks(warnings)
        yield _results_grid(evaluations, names)
        yield Heading("Inputs")
        try:
            yield inputs_grid()
        except RflimitsError as error:
            yield Paragraph(f"This release refuses them ({error}); --format json gives them as saved.")
        yield Paragraph(f"`rflimits history {record['id']} --replay --detail` gives every figure and assumption.")
        yield from ordinary_warning_blocks(warnings)

    return View(lambda: record, csv_columns, lambda: csv_rows(record["results"]), blocks)


def _saved_warnings(evaluations: Sequence[Record], names: RuleNames) -> list[Notice]:
    """Rebuild the saved warnings. Doubts become headlines, as they say why a figure under the limit is no pass."""
    doubt_codes = {doubt["code"] for evaluation in evaluations for doubt in evaluation.get("doubts", ())}
    return [
        Notice(warning["code"], names.spelt_out(warning["message"]), headline=warning["code"] in doubt_codes)
        for evaluation in evaluations
        for warning in evaluation["warnings"]
    ]


def _results_grid(evaluations: Sequence[Record], names: RuleNames) -> Grid:
    """Tabulate the saved verdict and margin under each rule, and for a device the distances."""
    columns: dict[str, Callable[[Record], str]] = {
        "Rule": lambda saved: _rule_label(saved, names),
        "Tier": lambda saved: saved["tier"],
        "Revision": lambda saved: (saved["revision"] or ABSENT)[:12],
        "Verdict": _verdict_word,
        "Margin\n(dB)": lambda saved: cells.decibels_down(saved["margin_db"]),
        "Min.\ndist.": lambda saved: cells.min_distance(saved.get("min_distance_m")),
        "To\nkeep": lambda saved: cells.min_distance(saved.get("separation_m")),
    }
    if all(saved["tier"] == "public" for saved in evaluations):
        del columns["Tier"]
    if all(saved.get("separation_m") == saved.get("min_distance_m") for saved in evaluations):
        del columns["To\nkeep"]
    cells_by_heading = {heading: list(map(cell, evaluations)) for heading, cell in columns.items()}
    return grid_of(cells_by_heading, left=("Tier", "Revision", "Verdict"))


def _value_text(value: Any) -> str:
    """Write a JSON value for a table cell."""
    if value is None:
        return ABSENT
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(_value_text, value)) or ABSENT
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def replay_view(view: View, differences: Sequence[Record]) -> View:
    """Extend the view of a replayed evaluation with its differences from the saved result."""

    def blocks() -> Iterator[Block]:
        yield from view.blocks()
        if not differences:
            return
        yield Heading("Differences from what was saved")
        yield Paragraph("The inputs and the rule data are the same, so the program or a plugin has changed.")
        rows = [
            [each["where"] or "Overall", each["key"], _value_text(each["saved"]), _value_text(each["now"])]
            for each in differences[:_MOST_DIFFERENCES]
        ]
        yield Grid(["Where", "What", "Saved", "Now"], rows, "wlww")
        if len(differences) > len(rows):
            yield Paragraph(f"And {len(differences) - len(rows)} more; --format json lists them all.")

    added_keys: dict[str, Any] = {"matches_saved": not differences}
    if differences:
        added_keys["differences"] = differences
    return view._replace(json=lambda: {**view.json(), **added_keys}, blocks=blocks, streams={})


def _change_cell(change: Record, names: RuleNames, saved: bool) -> str:
    """Write the saved or the present side of a changed result: verdict, margin or distance, and rule."""
    suffix = "_before" if saved else ""
    if change[f"regime{suffix}"] is None:
        return "no such tier"
    margin_db = change[f"margin_db{suffix}"]
    if margin_db is None:
        figure = cells.min_distance(change[f"min_distance_m{suffix}"])
    else:
        figure = f"{cells.decibels_down(margin_db)} dB"
    lines = [f"{_verdict_word(change, suffix)} {figure}"]
    if {change["exempt_before"], change["exempt"]} == {True, False}:
        lines.append("exempt" if change[f"exempt{suffix}"] else "not exempt")
    if not saved and change["cause"] in _CAUSES:  # the label would only repeat the saved side's
        lines.append(_CAUSES[change["cause"]])
    else:
        lines.append(_rule_label(change, names, suffix))
    return "\n".join(lines)


def _not_rechecked(item: Record) -> Notice:
    """Warn that a saved evaluation could not be checked again, and say why."""
    under = f" under {item['regime']}" if item["regime"] else ""
    message = f"Evaluation {item['id']} ({item['name']}) was not checked{under}: {item['reason'].rstrip('.')}."
    return Notice("not-rechecked", message, headline=True)


def recheck_view(
    columns: Sequence[str],
    changes: Sequence[Record],
    unchecked: Sequence[Record],
    count: int,
    on: dt.date,
    warnings: Sequence[Notice],
    names: RuleNames,
) -> View:
    """Show which of `count` saved evaluations change under the rules in force `on` a date. `columns` is for CSV."""
    warnings = [*warnings, *map(_not_rechecked, unchecked)]
    changed = len({change["id"] for change in changes})
    title = f"{changed} of {plural(count, 'saved evaluation')} changed under the rules of {on}"
    blocks: list[Block] = [Heading(title, 1), *headline_blocks(warnings)]
    if changes:
        rows = [
            [
                str(c["id"]),
                c["name"],
                c["tier"],
                _change_cell(c, names, saved=True),
                _change_cell(c, names, saved=False),
            ]
            for c in changes
        ]
        blocks.append(Grid(["ID", "Name", "Tier", "Saved, with margin", "Now"], rows, "rwlww"))
    if any(change["cause"] == "program" for change in changes):
        blocks.append(
            Paragraph("Under the same rule, the program has changed: `rflimits history ID --replay` says how.")
        )
    blocks += ordinary_warning_blocks(warnings)
    view = listing("changes", columns, changes, (), warnings, on=on, checked=count, unchecked=unchecked)
    return view._replace(blocks=lambda: blocks)  # the headline warnings stand above the table, and not at the end
