"""Blocks drawn for a terminal. Everything goes through rich.Text, so no user's text is read as markup."""

from collections.abc import Iterable

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from rflimits.output.blocks import TONES, Banner, Block, Bullets, Grid, Heading, Paragraph, printable

_STYLES = {"good": "bold green", "bad": "bold red", "doubt": "bold yellow"}
_LINE_UNDER_HEAD = box.Box("    \n    \n ── \n    \n    \n    \n    \n    \n")
_MAX_WIDTH = 110


def _text(text: str, style: str = "") -> Text:
    """Wrap text for rich in the given `style`, or in its verdict's colour if the text is a verdict."""
    return Text(printable(text), _STYLES.get(TONES.get(text, ""), style))


def _column_width(grid: Grid, index: int) -> int:
    """Return the width, in terminal cells, of the longest line in the column at `index`."""
    lines = (line for row in (grid.head, *grid.rows) for line in printable(row[index]).splitlines())
    return max(map(cell_len, lines), default=1)


def _table(grid: Grid) -> Table:
    """Convert a grid to a rich table, with a line under its head and no other borders."""
    table = Table(
        box=_LINE_UNDER_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0), show_header=any(grid.head)
    )
    for index, (title, align) in enumerate(zip(grid.head, grid.align, strict=True)):
        # Only `w` columns give way, so that a number is never cut or folded.
        width = None if align == "w" else _column_width(grid, index)
        table.add_column(_text(title), justify="right" if align == "r" else "left", overflow="fold", width=width)
    for number, row in enumerate(grid.rows):
        table.add_row(*map(_text, row), style="bold" if number in grid.marked else None)
    return table


def _needed_width(grid: Grid) -> int:
    """Return the least width that holds a grid, with up to 10 cells for each column that may wrap."""
    widths = []
    for index, align in enumerate(grid.align):
        width = _column_width(grid, index)
        widths.append(min(width, 10) if align == "w" else width)
    return sum(widths) + 2 * (len(widths) - 1)


def _bullet_list(items: Iterable[str]) -> Table:
    """Lay out bullets as a table without borders, so that wrapped lines are indented."""
    table = Table.grid(padding=(0, 1))
    table.add_column()
    table.add_column(overflow="fold")
    for item in items:
        table.add_row("-", _text(item))
    return table


def _needs_blank_line(previous: Block, block: Block) -> bool:
    """Tell whether a blank line parts two blocks. None follows a heading, or breaks a run of sentences."""
    if isinstance(previous, Heading):
        return False
    return not (isinstance(block, Paragraph) and isinstance(previous, Banner | Paragraph | Bullets))


def render(blocks: Iterable[Block]) -> str:
    """Draw blocks as text that fits the terminal. A grid that cannot fit runs wider, so that no figure is cut."""
    console = Console(highlight=False, emoji=False, markup=False)
    width = min(console.width, _MAX_WIDTH)
    previous: Block | None = None
    with console.capture() as capture:
        for block in blocks:
            if previous and _needs_blank_line(previous, block):
                console.line()
            console.width = width
            match block:
                case Heading(text) | Paragraph(text):
                    console.print(_text(text, "bold" if isinstance(block, Heading) else ""))
                case Banner(word, text):
                    console.print(Text.assemble(_text(word), "  ", _text(text, "bold")))
                case Bullets(items):
                    console.print(_bullet_list(items))
                case Grid():
                    console.width = max(width, _needed_width(block))
                    console.print(_table(block))
            previous = block
    return "".join(line.rstrip() + "\n" for line in capture.get().splitlines())
