import re
from typing import Annotated

from typer import Argument

from rflimits.api.catalogs import limits
from rflimits.cli import INCONCLUSIVE
from rflimits.cli.console import emit
from rflimits.cli.options import Detail, Format, FormatOption, Regimes, Source, Tiers, Units
from rflimits.output.cells import parse_units
from rflimits.output.views.limits import view


def run(
    frequencies: Annotated[list[str], Argument(metavar="FREQ...", help="Frequencies or ranges. Bare numbers are MHz.")],
    *,
    regime: Regimes = None,
    tier: Tiers = None,
    source: Source,
    units: Units = None,
    detail: Detail = False,
    format: FormatOption = Format.table,
) -> int:
    """Look up limits at frequencies or ranges.

    By default: every regime in force and every tier, strictest first.

    \b
    Examples:
      rflimits limits 2450
      rflimits limits 14.2 28GHz -r fcc,canada
      rflimits limits 902-928 -r ised --on 2012-06-01
    """
    # An unquoted `28 GHz` arrives as two arguments.
    joined = re.sub(r"\n(?=[a-z]?hz(\n|$))", " ", "\n".join(frequencies), flags=re.IGNORECASE).split("\n")
    catalog = source.catalog()
    answer = limits(joined, regime or "all", tier=tier or "all", on=source.on, catalog=catalog)
    emit(view(answer, parse_units(units), detail), format)
    return 0 if answer.limits else INCONCLUSIVE
