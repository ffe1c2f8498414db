from rflimits.cli import requests
from rflimits.cli.console import emit, exit_status
from rflimits.cli.options import (
    CatalogOptions,
    Detail,
    EvaluationOptions,
    File,
    Format,
    FormatOption,
    TableReadingOptions,
    TransmitterOptions,
)
from rflimits.errors import place
from rflimits.exposure.assess import exempt_only
from rflimits.exposure.device import require_enough
from rflimits.inputs.loading import input_name
from rflimits.output.views.device.evaluation import exemptions_view


def run(
    file: File = None,
    *,
    evaluation_options: EvaluationOptions,
    catalog_options: CatalogOptions,
    transmitter_options: TransmitterOptions,
    file_options: TableReadingOptions,
    detail: Detail = False,
    format: FormatOption = Format.table,
) -> int:
    """Try each exemption from routine evaluation.

    A device that is not exempt (exit status 3) has not failed: it must be evaluated or tested. --detail shows every
    route that was tried.

    \b
    Examples:
      rflimits exempt examples/ble-tag.toml
      rflimits exempt --frequency 2402-2480 --power 2dBm --gain 0dBi --distance 5mm
    """
    catalog = catalog_options.catalog()
    request = requests.request_from(evaluation_options, catalog_options, catalog)
    device = requests.device_from(file, transmitter_options, file_options, quiet=format.is_for_people)
    if file:
        with place(input_name(file)):
            require_enough(device, request.options, only_exemptions=True)
    assessment = exempt_only(device, request)
    emit(exemptions_view(assessment, detail, catalog), format)
    return exit_status(assessment.verdict)
