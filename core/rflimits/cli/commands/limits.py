import re
from typing import Annotated

from typer import Argument

from rflimits.api.catalogs import limits
from rflimits.cli import INCONCLUSIVE
from rflimits.cli.console import emit
from rflimits.cli.help import bands, completer
from rflimits.cli.options import CatalogOptions, Detail, Format, FormatOption, Regimes, ScopeOption, Tiers, Units
from rflimits.inputs.terms.bands import names_band
from rflimits.output.cells import parse_units
from rflimits.output.views.limits import view


def _rejoin_frequencies(words: list[str]) -> list[str]:
    """Join the arguments that the shell split apart: without quotes, `28 GHz` and `LTE B13` arrive as two each."""
    joined: list[str] = []
    for word in words:
        if joined and _continues(joined[-1], word):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def _continues(previous: str, word: str) -> bool:
    """Tell whether `word` belongs to the argument before it, as its unit or as the rest of a band's name."""
    if re.fullmatch(r"[a-z]?hz", word, re.IGNORECASE):
        return True
    if word.isdigit() and names_band(previous):  # a number after a complete name is the next frequency
        return False
    return names_band(f"{previous} {word}")


def run(
    frequencies: Annotated[
        list[str],
        Argument(
            metavar="FREQ...",
            help="Frequencies, ranges or bands. Bare numbers are MHz.",
            autocompletion=completer(bands),
        ),
    ],
    *,
    regime: Regimes = None,
    tier: Tiers = None,
    scope: ScopeOption = None,
    catalog_options: CatalogOptions,
    units: Units = None,
    detail: Detail = False,
    format: FormatOption = Format.table,
) -> int:
    """Look up limits at frequencies, ranges or bands.

    Without -r and --tier, it compares every country and tier, strictest first.

    \b
    Examples:
      rflimits limits 2450
      rflimits limits 14.2 28GHz n78 -r fcc,canada
      rflimits limits 2450 -r italy --scope devices
      rflimits limits 902-928 -r ised --on 2012-06-01
    """
    catalog = catalog_options.catalog()
    answer = limits(
        _rejoin_frequencies(frequencies),
        regime or "all",
        tier=tier or "all",
        on=catalog_options.on,
        catalog=catalog,
        scope=scope.value if scope else None,
    )
    emit(view(answer, catalog, parse_units(units), detail), format)
    return 0 if answer.limits else INCONCLUSIVE
