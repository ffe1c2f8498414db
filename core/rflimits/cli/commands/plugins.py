"""See and start plugins."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rflimits.api.evaluation import unbound_rules
from rflimits.catalog.index import Catalog
from rflimits.catalog.sources import installed_entries, offered_editions
from rflimits.cli.commands import CORE_COMMANDS
from rflimits.cli.console import emit
from rflimits.cli.options import Format, FormatOption
from rflimits.errors import Notice
from rflimits.output.blocks import Grid
from rflimits.output.views.listing import listing
from rflimits.plugins.loading import PROVISIONS, Plugins

_KINDS = ("edition", "formula", "model", "exemption", "procedure", "selector", "reader", "command")


def _clash_notices(offers: list[tuple[str, str, str]]) -> list[Notice]:
    """Warn of each name in `offers`, as (kind, name, provider), that two plugins provide or that is a core command."""
    providers: dict[tuple[str, str], list[str]] = {}
    for kind, name, provider in offers:
        providers.setdefault((kind, name), []).append(provider)
    messages = [
        f"The {kind} '{name}' is provided by {' and '.join(names)}, so it cannot be used."
        for (kind, name), names in providers.items()
        if len(names) > 1
    ]
    for kind, name, provider in offers:
        if kind == "command" and name in CORE_COMMANDS:
            messages.append(f"The command '{name}' of {provider} cannot be used: rflimits has its own.")
    return [Notice("clash", message) for message in messages]


def list_plugins(format: FormatOption = Format.table) -> None:
    """Show who provides what."""
    plugins = Plugins()
    offers = [("edition", name, provider) for name, provider in offered_editions(plugins)]
    for kind in _KINDS:
        if kind in PROVISIONS:
            offers += [(kind, offer.name, offer.provider) for offer in plugins.offers(kind)]
    clashes = _clash_notices(offers)
    # Procedures are added afterwards, because several plugins may contribute rules to one.
    rules = plugins.offers("exemption")
    offers += sorted({("procedure", rule.item.procedure, rule.provider) for rule in rules if rule.item.procedure})
    unbound = list(unbound_rules(Catalog(installed_entries(plugins), plugins)))

    records = []
    rows = []
    for provider in plugins.providers:
        provides: dict[str, list[str]] = {f"{kind}s": [] for kind in _KINDS}
        for kind, name, offered_by in offers:
            if offered_by == provider:
                provides[f"{kind}s"].append(name)
        records.append({"name": provider, "error": plugins.failures.get(provider), **provides})
        rows += [[provider, kind, ", ".join(names)] for kind, names in provides.items() if names]
        if provider in plugins.failures:
            rows.append([provider, "failed", plugins.failures[provider]])
    columns = ["name", "error", *(f"{kind}s" for kind in _KINDS)]
    grid = Grid(["Plugin", "Provides", ""], rows, "llw")
    emit(listing("plugins", columns, records, [grid], [*plugins.notices, *unbound, *clashes]), format)


def new(
    name: Annotated[
        str, Argument(metavar="NAME", help="Lower-case letters, digits and hyphens. It also names the regime.")
    ],
    directory: Annotated[Path, Option("--directory", help="Where to put the package's folder.")] = Path(),
) -> None:
    """Write an installable plugin with a limit file, a formula and a test.

    \b
    Example:
      rflimits plugins new atlantis
    """
    from rflimits.plugins.scaffold import write_plugin

    folder = write_plugin(name, directory)
    print(f"Wrote {folder}. Next:\n  pip install -e {folder}\n  pytest {folder}\n  rflimits plugins list")


SUBCOMMANDS = {"list": list_plugins, "new": new}
