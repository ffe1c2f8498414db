"""The HTML pages, from the catalog and the templates."""

import datetime as dt
import tomllib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup

import rflimits
from rflimits.api.evaluation import DEFAULT_MARKETS
from rflimits.catalog.bands import EVIDENCE, covering_tables
from rflimits.catalog.choice import Choice, choice_of_edition, nearest_edition
from rflimits.catalog.edition import Edition
from rflimits.catalog.index import Catalog, tiers_for
from rflimits.output import cells
from rflimits.output.blocks import Block, Heading
from rflimits.output.views.editions import show_view
from rflimits_web.calculator.entries import FORM, offers
from rflimits_web.markup import Node, elements, html
from rflimits_web.plots import limits_chart
from rflimits_web.site import downloads

_HERE = Path(__file__).parent


class RegimePage(NamedTuple):
    """What the pages say about one regime."""

    key: str
    name: str
    editions: list[Edition]  # oldest first
    shown: Edition  # the one in force, or else the nearest to today
    in_force: bool
    stale: bool  # its sources are old or undated, so it must not look current

    @property
    def evidence(self) -> list[str]:
        """The evidence tags of the shown edition's tables that decide verdicts, with the strongest first."""
        return sorted({table.evidence for table in covering_tables(self.shown.tables)}, key=EVIDENCE.index)


def pages(catalog: Catalog, today: dt.date, runtime_folder: str, runtime_bytes: int) -> Iterator[tuple[str, str]]:
    """Yield the path and the HTML of the index, of each regime's page, and of the calculator.

    The calculator loads Pyodide from `runtime_folder`, and its progress bar counts up to `runtime_bytes`.
    """
    environment = Environment(
        loader=FileSystemLoader(_HERE.parents[1] / "templates"), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"markup": _markup, "scope": cells.scope}
    environment.globals |= {"version": rflimits.__version__, "today": today}
    environment.globals |= {"downloads": downloads, "data_version": downloads.data_version(catalog)}

    def render(template: str, path: str, **values: Any) -> tuple[str, str]:
        to_root = "../" * path.count("/")
        return path, environment.get_template(template).render(path=path, root=to_root, **values)

    regimes = [_regime_page(catalog, key, today) for key in catalog.regimes]
    regimes.sort(key=lambda regime: regime.name.casefold())
    with_figures = [regime for regime in regimes if not regime.shown.no_figures]
    yield render(
        "index.html",
        "index.html",
        with_figures=with_figures,
        without_figures=[regime for regime in regimes if regime.shown.no_figures],
        chart=limits_chart(tiers_for("public", catalog.choose(DEFAULT_MARKETS, today))),
    )
    for regime in regimes:
        editions = [_edition_card(edition, regime, today) for edition in reversed(regime.editions)]
        yield render("regime.html", f"regimes/{regime.key}.html", regime=regime, editions=editions)
    yield render(
        "calculator.html",
        "calculator.html",
        form=FORM,
        offers=offers(catalog),
        regimes=with_figures,
        default_regimes=DEFAULT_MARKETS,
        examples=tomllib.loads((_HERE / "examples.toml").read_text("utf-8"))["example"],
        runtime=runtime_folder,
        runtime_bytes=runtime_bytes,
    )


def _markup(nodes: Node | Iterable[Node] | None) -> Markup:
    """Write one element, several or none as HTML that a template will not escape again."""
    if isinstance(nodes, Node):
        nodes = [nodes]
    return Markup("\n".join(html(node) for node in nodes or ()))


def _regime_page(catalog: Catalog, key: str, today: dt.date) -> RegimePage:
    """Choose the edition of a regime to show first, and find out whether it is in force and up to date."""
    editions = catalog.editions(key)
    shown = nearest_edition(editions, today)
    in_force = shown.effective.earliest <= today <= (shown.ends or today)
    stale = any(notice.code == "stale" for notice in choice_of_edition(shown, editions, today).notices)
    return RegimePage(key, shown.name or key, editions, shown, in_force, stale)


def _edition_card(edition: Edition, regime: RegimePage, today: dt.date) -> dict[str, Any]:
    """Return what regime.html shows for one edition: the output of `rflimits show`, with a chart after its facts."""
    blocks: list[Block] = []
    for block in show_view(edition, choice_of_edition(edition, regime.editions, today).notices).blocks():
        if not isinstance(block, Heading):
            blocks.append(block)
        elif block.level > 1:  # the page has a title of its own
            blocks.append(Heading(block.text))  # tables stand on a level with the other sections
    facts, *rest = elements(blocks, top_level=3)
    s_unit = cells.unit_of(edition, edition.tiers[0] if edition.tiers else "", None)
    chart = limits_chart([(Choice(regime.key, edition), tier) for tier in edition.tiers], s_unit)
    return {"edition": edition, "facts": facts, "chart": chart, "rest": rest}
