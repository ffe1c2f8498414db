"""The answers of `evaluate` and `exempt` as views. The module that writes a format is imported when it is asked for."""

from collections.abc import Iterator
from types import ModuleType

from rflimits.catalog.index import Catalog
from rflimits.exposure.results import Assessment
from rflimits.output.blocks import Block, View
from rflimits.output.views.device.columns import CSV_COLUMNS, EXEMPTION_COLUMNS
from rflimits.output.wording import all_warnings


def view(assessment: Assessment, units: str | None, detail: bool, catalog: Catalog | None = None) -> View:
    """Build the answer of `evaluate`. `units` overrides each rule's own unit of power density."""
    long_formats = {}
    if assessment.device.is_long:
        from rflimits.output.views.device import streams

        long_formats["csv"] = lambda: streams.csv_chunks(assessment)
        long_formats["json"] = lambda: streams.json_chunks(assessment)
    return View(
        json=lambda: _records().assessment_json(assessment),
        csv_columns=CSV_COLUMNS,
        csv_rows=lambda: _records().assessment_rows(_records().assessment_json(assessment)),
        blocks=lambda: _blocks(assessment, units, detail, catalog),
        warnings=all_warnings(assessment),
        streams=long_formats,
    )


def exemptions_view(assessment: Assessment, detail: bool, catalog: Catalog) -> View:
    """Build the answer of `exempt`."""
    return View(
        json=lambda: _records().exemptions_json(assessment),
        csv_columns=EXEMPTION_COLUMNS,
        csv_rows=lambda: _records().exemption_records(assessment),
        blocks=lambda: _blocks(assessment, None, detail, catalog),
        warnings=all_warnings(assessment),
    )


def _records() -> ModuleType:
    from rflimits.output.views.device import records

    return records


def _blocks(assessment: Assessment, units: str | None, detail: bool, catalog: Catalog | None) -> Iterator[Block]:
    if detail:
        from rflimits.output.views.device.detail import blocks
    else:
        from rflimits.output.views.device.short_answer import blocks
    return blocks(assessment, units, catalog)
