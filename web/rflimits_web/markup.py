"""Blocks as a tree of elements. The build writes it as HTML; the calculator sends it to the page as JSON."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from html import escape
from typing import NamedTuple, assert_never

from rflimits.output.blocks import TONES, Banner, Block, Bullets, Grid, Heading, Paragraph, Picture, printable
from rflimits.output.typeset import Typeset


class Node(NamedTuple):
    """An HTML or SVG element. A string among its children is text, never markup."""

    tag: str
    attributes: dict[str, str]
    children: Sequence["Node | str"]


TextToNodes = Callable[[str], Iterable[Node | str]]


def element(tag: str, *children: Node | str | None, **attributes: object) -> Node:
    """Make an element, leaving out any child or attribute that is None or "".

    Attributes are named as in Python: `class_` becomes `class`, and `aria_label` becomes `aria-label`.
    """
    html_attributes = {
        name.rstrip("_").replace("_", "-"): str(value) for name, value in attributes.items() if value not in (None, "")
    }
    nodes: list[Node | str] = []
    for child in filter(None, children):
        if isinstance(child, Typeset):
            nodes += [Node("sup", {}, [run.text]) if run.raised else run.text for run in child.runs]
        elif isinstance(child, str):
            nodes.append(printable(child))
        else:
            nodes.append(child)
    return Node(tag, html_attributes, nodes)


def html(node: Node | str) -> str:
    """Write an element and its children as HTML, escaping all text and attribute values."""
    if isinstance(node, str):
        return escape(node, quote=False)
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in node.attributes.items())
    return f"<{node.tag}{attributes}>{''.join(map(html, node.children))}</{node.tag}>"


def elements(blocks: Iterable[Block], top_level: int = 2, inline: TextToNodes = lambda text: [text]) -> Iterator[Node]:
    """Turn each block of a view into an HTML element.

    Headings are renumbered to start at `top_level` and skip no level. `inline` may add links to running text.
    """
    open_levels: list[int] = []  # those of the headings that the current block stands under
    for block in blocks:
        match block:
            case Heading():
                open_levels = [level for level in open_levels if level < block.level]
                yield element(f"h{top_level + len(open_levels)}", block.text)
                open_levels.append(block.level)
            case Paragraph():
                yield element("p", *inline(block.text))
            case Banner():
                word = element("strong", block.word, class_=f"word {TONES.get(block.word, '')}".strip())
                yield element("p", word, " ", element("span", block.text), class_="banner")
            case Bullets():
                yield element("ul", *(element("li", *inline(item)) for item in block.items))
            case Grid():
                yield _table(block)
            case Picture():
                yield element("p", block.description)
            case _:
                assert_never(block)


def _table(grid: Grid) -> Node:
    """Turn a grid into an HTML table. A grid without headings is styled as a list of labels and values."""
    rows = []
    for index, texts in enumerate(grid.rows):
        row_cells = [_cell(text, grid.align[column], is_row_heading=column == 0) for column, text in enumerate(texts)]
        rows.append(element("tr", *row_cells, class_="marked" if index in grid.marked else None))
    body = element("tbody", *rows)
    if any(grid.head):
        titles = [
            element("th", title, class_=align, scope="col") if title else element("td")
            for title, align in zip(grid.head, grid.align, strict=True)
        ]
        table = element("table", element("thead", element("tr", *titles)), body)
    else:
        table = element("table", body, class_="facts")
    return element("div", table, class_="grid")


def _cell(text: str, align: str, is_row_heading: bool) -> Node:
    """Make a table's cell. Its classes give its alignment and, if it holds a verdict, that verdict's colour."""
    classes = f"{align} {TONES.get(text, '')}".strip()
    if is_row_heading:
        return element("th", text, class_=classes, scope="row")
    return element("td", text, class_=classes)
