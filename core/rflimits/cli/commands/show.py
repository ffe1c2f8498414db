from typing import Annotated

from typer import Argument

from rflimits.cli.console import emit
from rflimits.cli.edition_names import named_edition
from rflimits.cli.options import CatalogOptions, Format, FormatOption
from rflimits.output.views.editions import show_view


def run(
    regime: Annotated[str, Argument(metavar="REGIME", help="A regime, regime@edition, or a revision's hash.")],
    *,
    catalog_options: CatalogOptions,
    format: FormatOption = Format.table,
) -> None:
    """Print an edition's tables, sources and evidence.

    \b
    Examples:
      rflimits show fcc
      rflimits show ised@issue-4
    """
    emit(show_view(*named_edition(regime, catalog_options)), format)
