"""Choosing among a tier's tables where the limit depends on the installation as a whole."""

from collections.abc import Sequence

from rflimits.catalog.edition import Edition
from rflimits.catalog.providers import Providers
from rflimits.catalog.table import Table
from rflimits.devices.transmitter import Transmitter
from rflimits.errors import Notice, RflimitsError
from rflimits.plugins.guard import blame_plugin


def select_tables(
    edition: Edition, tier: str, transmitters: Sequence[Transmitter], plugins: Providers
) -> tuple[list[Table], list[Notice]]:
    """Return the tables of `tier` that apply to `transmitters`, and a notice with each selector's reason.

    Of the tables that name a selector, only those for the case that it chooses apply.
    """
    tables = [table for table in edition.tables if table.tier == tier]
    notices = []
    for name in dict.fromkeys(table.selector for table in tables if table.selector):
        selector = plugins.get("selector", name)
        values = next((data.values for data in edition.selectors if data.name == name), {})
        with blame_plugin(f"the selector '{name}'"):
            case, reason = selector(transmitters, values)
        if not any((table.selector, table.case) == (name, case) for table in tables):
            raise RflimitsError(f"the selector '{name}' chose '{case}', which {edition.key} has no table for")
        tables = [table for table in tables if table.selector != name or table.case == case]
        notices.append(Notice("table-selected", f"{edition.key}, {tier}: {reason}"))
    return tables, notices
