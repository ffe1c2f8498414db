from rflimits.cli import requests, saving
from rflimits.cli.console import emit, exit_status, progress
from rflimits.cli.options import (
    CatalogOptions,
    Detail,
    EvaluationOptions,
    File,
    Format,
    FormatOption,
    TableReadingOptions,
    TransmitterOptions,
    Units,
)
from rflimits.errors import place
from rflimits.exposure.assess import assess
from rflimits.exposure.device import require_enough
from rflimits.inputs.loading import input_name
from rflimits.output.cells import parse_units
from rflimits.output.views.device import evaluation


def run(
    file: File = None,
    *,
    evaluation_options: EvaluationOptions,
    catalog_options: CatalogOptions,
    transmitter_options: TransmitterOptions,
    file_options: TableReadingOptions,
    save: saving.Save = False,
    units: Units = None,
    detail: Detail = False,
    format: FormatOption = Format.table,
) -> int:
    """Judge a device, a table, an exhibit or one transmitter.

    The answer opens with the verdict, its reason and the next step. Without -r and --tier, the public limits of
    fcc, ised and eu apply. With a file, the transmitter options supply only what it lacks.

    \b
    Examples:
      rflimits evaluate examples/access-point.toml
      rflimits evaluate --frequency 2450 --power 23dBm --gain 2dBi --distance 20cm
      rflimits evaluate --frequency 146 --power '100 W ERP' -r fcc --use fixed
      rflimits evaluate modes.xlsx --distance 20cm -r all
    """
    catalog = catalog_options.catalog()
    request = requests.request_from(evaluation_options, catalog_options, catalog)
    units = parse_units(units)
    device = requests.device_from(file, transmitter_options, file_options, quiet=format.is_for_people)
    if file:
        with place(input_name(file)):
            require_enough(device, request.options)
    with progress("Evaluating", None, device.is_long):
        assessment = assess(device, request)
    view = evaluation.view(assessment, units, detail, catalog)
    if save:
        saving.save(assessment, view, file, catalog_options.db)
    emit(view, format)
    return exit_status(assessment.verdict)
