"""The answer of `rflimits diff`: where one edition is stricter than another."""

from collections.abc import Iterator, Mapping, Sequence

from rflimits.catalog.diff import LimitDifference
from rflimits.catalog.edition import Edition
from rflimits.errors import Notice
from rflimits.output import cells
from rflimits.output.blocks import Block, Grid, Heading, Paragraph, View, attributes, notice_blocks, notice_json

_QUANTITY_TITLES = {
    "limit": "limit",
    "averaging": "averaging",
    "coverage": "coverage",
    "e": "E only",
    "h": "H only",
    "b": "B only",
}


def view(
    a: Edition,
    b: Edition,
    differences: Sequence[LimitDifference],
    other_differences: Sequence[str],
    warnings: Sequence[Notice] = (),
) -> View:
    """Compare editions `a` and `b`. `other_differences` names what differs outside the limit tables."""
    # Two revisions of one edition can be told apart only by their hashes.
    names = {"a": a.revision[:12], "b": b.revision[:12]} if a.key == b.key else {"a": a.key, "b": b.key}

    def blocks() -> Iterator[Block]:
        yield Heading(f"{a.key}#{a.revision[:12]} against {b.key}#{b.revision[:12]}", 1)
        if not differences:
            yield Paragraph("Limits and averaging times are the same at every frequency.")
        yield from _difference_tables(differences, names)
        if other_differences:
            yield Paragraph(f"Also different: {'; '.join(other_differences)}.")
        yield from notice_blocks(warnings)

    records = [difference._asdict() | {"stricter_name": names[difference.stricter]} for difference in differences]
    return View(
        json=lambda: {
            "a": attributes(a, "regime", "edition", "revision"),
            "b": attributes(b, "regime", "edition", "revision"),
            "differences": records,
            "other": list(other_differences),
            "warnings": notice_json(warnings),
        },
        csv_columns=[*LimitDifference._fields, "stricter_name"],
        csv_rows=lambda: records,
        blocks=blocks,
        warnings=warnings,
    )


def _difference_tables(differences: Sequence[LimitDifference], names: Mapping[str, str]) -> Iterator[Block]:
    """Show a grid for each limit table that differs. `names` labels the editions "a" and "b"."""
    rows_by_table: dict[str, list[list[str]]] = {}
    for difference in differences:
        title = ", ".join(filter(None, (difference.tier.capitalize(), difference.kind, difference.case)))
        span = cells.frequency(float(f"{difference.low_mhz:.6g}"), float(f"{difference.high_mhz:.6g}"))
        row = [span, _QUANTITY_TITLES[difference.quantity], names[difference.stricter], _amount(difference)]
        rows_by_table.setdefault(title, []).append(row)
    for title, rows in rows_by_table.items():
        yield Heading(title)
        yield Grid(["f (MHz)", "What", "Stricter", "By"], rows, "lllw")


def _amount(difference: LimitDifference) -> str:
    """Say how large a difference is: in dB for a limit, or as the two editions' averaging times."""
    if difference.a_min and difference.b_min:
        return f"{_averaging_time(*difference.a_min)} against {_averaging_time(*difference.b_min)}"
    if difference.min_db is None:
        return "the other sets no such limit"
    return cells.span(f"{difference.min_db:.2f}", f"{difference.max_db:.2f}", " to ") + " dB"


def _averaging_time(at_low_end_min: float | None, at_high_end_min: float | None) -> str:
    """Write the averaging time over a range of frequencies, from its values at the two ends."""
    if not at_low_end_min and not at_high_end_min:
        return "none"
    return cells.span(cells.number(at_low_end_min, 3), cells.number(at_high_end_min, 3)) + " min"
