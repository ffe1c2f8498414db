"""One edition of a rule, as the public API offers it."""

from dataclasses import dataclass
from functools import cached_property

from rflimits.catalog.confirmation_records import Confirmation
from rflimits.catalog.content import TIER_ALIASES, EditionContent
from rflimits.catalog.table import Table
from rflimits.errors import InputError, NotCoveredError


@dataclass(frozen=True, eq=False)
class Edition(EditionContent):
    """One state of the law in one regime."""

    confirmations: tuple[Confirmation, ...] = ()  # the user's own records, which are no part of the content

    @cached_property
    def revision(self) -> str:
        """Give the SHA-256 of the content, adopted tables included. The file's layout and comments do not count."""
        from rflimits.catalog.document import revision_hash

        return revision_hash(self)

    def table(self, tier: str = "public", kind: str = "whole-body", case: str | None = None) -> Table:
        """Return one table of limits. A verdict needs every table of the tier: use `rflimits.evaluate` for that."""
        tier = TIER_ALIASES.get(tier, tier)
        usable = [table for table in self.tables if not table.sum_only]
        of_kind = [table for table in usable if table.tier == tier and table.kind == kind]
        found = [table for table in of_kind if table.case == case]
        if not found and case is None:
            found = of_kind
        if len(found) > 1:
            cases = ", ".join(table.case or table.citation for table in found)
            raise InputError(f"{self.key} has several {tier} {kind} tables; give case as one of: {cases}")
        if not found:
            present = ", ".join(dict.fromkeys(f"{table.tier} {table.kind}" for table in usable))
            raise NotCoveredError(f"{self.key} has no such {tier} {kind} table; it has: {present or 'none on record'}")
        return found[0]
