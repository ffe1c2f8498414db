"""Blocks on a terminal. Everything goes through rich.Text, so no user's text is read as markup."""

from collections.abc import Iterable

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from rflimits.output.blocks import TONES, Banner, Block, Bullets, Grid, Heading, Paragraph, printable

_STYLES = {"good": "bold green", "bad": "bold red", "doubt": "bold yellow"}
_RULED = box.Box("    \n    \n ── \n    \n    \n    \n    \n    \n")
_WIDEST = 110


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), _STYLES.get(TONES.get(text, ""), style))


def _widest(grid: Grid, index: int) -> int:
    lines = (line for row in (grid.head, *grid.rows) for line in printable(row[index]).splitlines())
    return max(map(cell_len, lines), default=1)


def _table(grid: Grid) -> Table:
    table = Table(box=_RULED, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0), show_header=any(grid.head))
    for index, (title, align) in enumerate(zip(grid.head, grid.align, strict=True)):
        # Only `w` columns give way, so that a number is never cut or folded.
        width = None if align == "w" else _widest(grid, index)
        table.add_column(_text(title), justify="right" if align == "r" else "left", overflow="fold", width=width)
    for number, row in enumerate(grid.rows):
        table.add_row(*map(_text, row), style="bold" if number in grid.marked else None)
    return table


def _needed_width(grid: Grid) -> int:
    widths = (min(_widest(grid, i), 10) if align == "w" else _widest(grid, i) for i, align in enumerate(grid.align))
    return sum(width + 2 for width in widths) - 2


def render(blocks: Iterable[Block]) -> str:
    console = Console(highlight=False, emoji=False, markup=False)
    width = min(console.width, _WIDEST)
    previous: Block | None = None
    with console.capture() as capture:
        for block in blocks:
            follows = isinstance(previous, Heading) or (
                isinstance(block, Paragraph) and isinstance(previous, Banner | Paragraph)
            )
            if previous and not follows:
                console.line()
            console.width = width
            match block:
                case Heading(text) | Paragraph(text):
                    console.print(_text(text, "bold" if isinstance(block, Heading) else ""))
                case Banner(word, text):
                    console.print(Text.assemble(_text(word), "  ", _text(text, "bold")))
                case Bullets(items):
                    bullets = Table.grid(padding=(0, 1))
                    bullets.add_column()
                    bullets.add_column(overflow="fold")
                    for item in items:
                        bullets.add_row("-", _text(item))
                    console.print(bullets)
                case Grid():
                    console.width = max(width, _needed_width(block))
                    console.print(_table(block))
            previous = block
    return "".join(line.rstrip() + "\n" for line in capture.get().splitlines())
