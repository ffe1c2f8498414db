"""The rows that head a table, and the label that they give each column."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from rflimits.quantities.units import normalise
from rflimits_tables.labels import Label, Vocabulary, split_heading
from rflimits_tables.notation import is_blank, starts_with_number

Rows = Sequence[Sequence[str]]
_MOST_ROWS = 6
_BAND = r"[0-9][-0-9.~– ]* ?(?:[MG]Hz|G)(?: band)?"


def fold(text: str) -> str:
    return normalise(text).casefold()


@dataclass(frozen=True)
class Headings:
    """A vocabulary, and what the user says that headings or column letters mean."""

    vocabulary: Vocabulary
    assigned: Mapping[str, str] = field(default_factory=dict)

    def label(self, label: Label, *names: str) -> Label:
        """Return the label as the user assigned it under any of its `names`, or else unchanged."""
        for name in map(fold, (label.heading, *names)) if self.assigned else ():
            for key, target in self.assigned.items():
                if fold(key) == name:
                    return replace(self.vocabulary.assign(label, target), assigned=key)
        return label

    def score(self, row: Sequence[str]) -> int:
        """Count the different fields that a row names, or return 0 if it holds values and so is no header."""
        cells = dict.fromkeys(cell for cell in row if not is_blank(cell))
        # "2.4 GHz power" may head a column, but a row of values never does.
        values = sum(starts_with_number(cell) and not re.search(r"[^\W\d]{5}", cell) for cell in cells)
        values += sum(starts_with_number(cell.partition(":")[2]) for cell in cells)
        if values and values * 2 >= len(cells) - 1:
            return 0
        labels = [self.label(self.vocabulary.understand(cell)) for cell in cells]
        lettered = sum(bool(re.fullmatch("[A-Z]{1,2}", key)) for key in self.assigned)
        by_letter = lettered > 0 and len(cells) >= max(lettered, 2) and not any(map(starts_with_number, cells))
        return len({label.assigned or label.field for label in labels} - {None, "ignore"}) or int(by_letter)


def header_at(rows: Rows, anchor: int, vocabulary: Vocabulary) -> range:
    """Find the rows of the header that the row `anchor` belongs to."""
    start, stop = anchor, anchor + 1
    if len({cell for cell in rows[anchor] if not is_blank(cell)}) == 1:
        return range(start, stop)  # a title or a setting, unless the table has only one column
    while stop < len(rows) and stop - start < _MOST_ROWS and _continues(rows[start:stop], rows[stop], vocabulary):
        stop += 1
    above = rows[start - 1] if start else []
    # A heading that spans sub-headings, as "Tune-up power" over "dBm" and "mW". A title starts further left.
    first = next(i for i, cell in enumerate(rows[anchor]) if not is_blank(cell))
    spans = all(map(is_blank, above[: first + 1])) and not any(map(starts_with_number, above))
    return range(start - (spans and any(_is_subheading(cell, vocabulary) for cell in above)), stop)


def _is_subheading(cell: str, vocabulary: Vocabulary) -> bool:
    """Tell whether a cell can be the lower part of a heading: a unit, a port, `Total` or `Measured`."""
    if is_blank(cell) or re.match(r"[-+±]? ?[.,]?[0-9]", normalise(cell[:200])):
        return False
    words, units, _ = split_heading(cell)
    return bool(units and not words) or any(vocabulary.understand(up, cell).field for up in ("", "power", "freq"))


def _continues(header: Rows, row: Sequence[str], vocabulary: Vocabulary) -> bool:
    """Tell whether a row is more of the header. A row of data never is, however unreadable."""

    def above(column: int) -> list[Label]:
        return [vocabulary.understand(*cells[column : column + 1]) for cells in header]

    filled = {i: cell.strip() for i, cell in enumerate(row) if not is_blank(cell)}
    numbers = [cell.strip("()") for cell in filled.values()]
    if len(numbers) > 2 and numbers == [str(n) for n in range(1, len(numbers) + 1)]:
        return len(numbers) >= max(sum(not is_blank(cell) for cell in cells) for cells in header)
    new = {i: cell for i, cell in filled.items() if not any(cell == "".join(up[i : i + 1]).strip() for up in header)}
    # Units under the headings, whatever debris stands beside them.
    units = sum(bool(split_heading(cell)[1]) and not re.search("[0-9]{2}|^[0-9]", cell) for cell in new.values())
    if units * 2 > len(new) > 2 and not any(re.match(r"[-+±]?[0-9]", cell) for cell in new.values()):
        return True
    # "2.4 GHz" and "5 GHz" under a power or gain say what each column is for.
    if len(new) > 1 and all(re.fullmatch(_BAND, cell, re.IGNORECASE) for cell in new.values()):
        return not any(label.field == "frequency" for column in new for label in above(column))
    if not new or any(map(starts_with_number, new.values())) or (len(set(new.values())) == 1 and min(new) == 0):
        return False
    under = [cell for column, cell in new.items() if any(one.role == "input" for one in above(column))]
    return any(_is_subheading(cell, vocabulary) for cell in under or new.values())


def labels_of(header: Rows, headings: Headings) -> tuple[Label, ...]:
    """Make a label for each column from the header cells above it, and those that span it."""
    width = max(len(row) for row in header)
    grid = [["" if i >= len(row) or is_blank(row[i]) else row[i].strip() for i in range(width)] for row in header]
    if len(grid) > 1 and all(cell.strip("()").isdigit() for cell in grid[-1] if cell):
        grid.pop()  # column numbers
    labels = []
    spans = [""] * len(grid)
    for index, stack in enumerate(zip(*grid, strict=True)):
        # Text files lose merges: an empty cell over a sub-heading continues the span to its left.
        spans = [(cell or spans[level]) if any(stack[level + 1 :]) else "" for level, cell in enumerate(stack)]
        own = list(dict.fromkeys(filter(None, stack)))
        spanned = list(dict.fromkeys(filter(None, (cell or span for cell, span in zip(stack, spans, strict=True)))))
        label = replace(_understood(spanned, own, headings.vocabulary), index=index)
        labels.append(headings.label(label, *own, label.letter))
    return tuple(labels)


def _understood(spanned: Sequence[str], own: Sequence[str], vocabulary: Vocabulary) -> Label:
    """Understand a column by its header cells with those that span it, or else by fewer of its `own`."""
    whole, unspanned, lowest = (vocabulary.understand(*cells) for cells in (spanned, own, own[-1:]))
    if lowest.role == "result" and lowest.unit:  # a printed result is one, even under a span of "Output power"
        return whole if whole.role == "result" else lowest
    readings = [whole, unspanned]
    if unspanned.role != "important":
        readings += [vocabulary.understand(*own[1:]), lowest]
    if len(own) > 1 and not vocabulary.knows(own[-1]):  # debris of extraction
        readings.append(vocabulary.understand(*own[:-1]))
    return next((reading for reading in readings if reading.field), whole)
