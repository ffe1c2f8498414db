"""Finding the edition that a command's argument names."""

import re

from rflimits.api.catalogs import parse_day
from rflimits.catalog.edition import Edition
from rflimits.cli.options import CatalogOptions
from rflimits.errors import InputError, Notice
from rflimits.plugins.loading import Plugins


def named_edition(name: str, catalog_options: CatalogOptions) -> tuple[Edition, tuple[Notice, ...]]:
    """Find the edition called `name`: a regime, `regime@edition`, or the hash of a stored revision.

    Return it with the warnings that go with it. A hash may follow its regime or edition, after `#` or `@`.
    """
    if revision := re.fullmatch(r"(?:(.*)[#@])?([0-9a-fA-F]{7,64})", name):
        from rflimits.store.location import Location
        from rflimits.store.revisions import edition_by_hash

        owner, revision_hash = revision.groups()
        edition = edition_by_hash(Location(catalog_options.db), revision_hash, Plugins())
        if owner not in (None, "", edition.regime, edition.key):
            raise InputError(f"revision {revision_hash} belongs to {edition.key}, not {owner}; see `rflimits db log`")
        return edition, ()
    catalog = catalog_options.catalog()
    on = parse_day(catalog_options.on)
    edition = catalog.edition(name, on)
    return edition, (*catalog.choose(edition.key, on)[0].notices, *catalog.notices)
