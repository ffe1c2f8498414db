"""`rflimits plot`."""

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

from rflimits.catalog.scoping import for_scope
from rflimits.cli import requests
from rflimits.cli.console import note, report_extra, warn, warn_of_missing_glyphs
from rflimits.cli.options import CatalogOptions, EvaluationOptions, File, TableReadingOptions, TransmitterOptions, Units
from rflimits.exposure.abridging import abridged
from rflimits.exposure.assess import assess
from rflimits.files.writing import write_whole
from rflimits.inputs.transmitter import read_transmitter
from rflimits.output.cells import parse_units
from rflimits.output.wording import all_warnings

_MOST_MARKED_ROWS = 200  # of a long table, only the worst rows are marked


class QuantityChoice(StrEnum):
    """The values of --quantity, which are the keys of `plots.curves.QUANTITIES`."""

    s = "s"
    e = "e"
    h = "h"
    time = "time"


def run(
    file: File = None,
    *,
    output: Annotated[Path, Option("-o", "--output", help="The picture: .png, .svg or .pdf.")],
    quantity: Annotated[
        QuantityChoice, Option("--quantity", case_sensitive=False, help="What to draw.")
    ] = QuantityChoice.s,
    evaluation_options: EvaluationOptions,
    catalog_options: CatalogOptions,
    transmitter_options: TransmitterOptions,
    file_options: TableReadingOptions,
    units: Units = None,
) -> None:
    """Draw limits against frequency.

    With a device, also its transmitters, and its share of each limit against distance.
    --frequency by itself frames that part of the spectrum.

    \b
    Examples:
      rflimits plot -r fcc,ised,eu,cn -o limits.png
      rflimits plot -r ised,icnirp --quantity time -o averaging.svg
      rflimits plot examples/access-point.toml -o device.pdf
    """
    ending = requests.checked_extension(output, ("png", "svg", "pdf"))
    with report_extra():
        from rflimits_reports.plots import panels
    catalog = catalog_options.catalog()
    request = requests.request_from(evaluation_options, catalog_options, catalog)
    assessment = None
    span_mhz = None
    if not file and transmitter_options.given().keys() == {"frequency"}:
        # The power is a placeholder, so that the frequency is read exactly as a transmitter's is.
        transmitter = read_transmitter({**transmitter_options.given(), "power": "1 W EIRP"})
        span_mhz = panels.span_around([transmitter.range_mhz])
    elif file or transmitter_options.given():
        assessment = assess(requests.device_from(file, transmitter_options, file_options), request)
        if assessment.device.is_long:
            assessment = abridged(assessment, _MOST_MARKED_ROWS)
        request = assessment.request
    elif evaluation_options.scope:
        request = replace(request, asked=for_scope(request.asked, evaluation_options.scope.value))

    s_unit = parse_units(units) or "W/m2"
    picture = panels.plot_file(ending, request.asked, quantity, s_unit, catalog, assessment, span_mhz)
    write_whole(output, picture, [file] if file else [])
    if assessment:
        warn(all_warnings(assessment))
    else:
        warn([*request.notices, *(notice for choice, _ in request.asked for notice in choice.notices)])
    warn_of_missing_glyphs(panels.transmitter_names(assessment))
    note(f"Wrote {output}.")
