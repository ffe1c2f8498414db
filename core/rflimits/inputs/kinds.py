"""Telling a site file or a survey from a file of transmitters, for a command that takes all three."""

from contextlib import suppress
from pathlib import Path

from rflimits.errors import InputError
from rflimits.files import ceilings
from rflimits.files.reading import read_bytes, read_toml
from rflimits.inputs.loading import is_device_file
from rflimits.inputs.table_options import TableOptions
from rflimits_sites.reading.sitefile import is_site
from rflimits_surveys.reading.loading import survey_blocks
from rflimits_tables.documents import read_blocks
from rflimits_tables.labels import TRANSMITTERS


def kind_of(path: Path, options: TableOptions) -> str | None:
    """`site`, `survey`, or None for anything else. A table with a power is no survey, whatever else it prints."""
    with suppress(InputError):
        if is_device_file(path):
            return "site" if is_site(read_toml(path)[0]) else None
        data = read_bytes(path, ceilings.TABLE_BYTES)
        if survey_blocks(data, options).tables and not _has_power(data, options):
            return "survey"
    return None


def _has_power(data: bytes, options: TableOptions) -> bool:
    with suppress(InputError):  # such as a --column that only a survey has
        return any(block.of("power") for block in read_blocks(data, options, TRANSMITTERS).blocks)
    return False
