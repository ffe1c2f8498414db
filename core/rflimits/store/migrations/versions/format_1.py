"""The first format. A released migration is never edited: add another."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "rflimits_1"
down_revision = None
_CELLS = ("e", "h", "b", "s", "minutes")
_LAWS = [f"{cell}_{part}" for cell in _CELLS for part in ("coefficient", "exponent")]


def _columns(kind: Any, required: str = "", optional: str = "") -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=name not in required.split()) for name in f"{required} {optional}".split()]


def _id() -> sa.Column[int]:
    return sa.Column("id", sa.Integer, primary_key=True)


def _link(name: str, table: str, **options: Any) -> sa.Column[int]:
    return sa.Column(name, sa.Integer, sa.ForeignKey(f"{table}.id"), nullable=False, **options)


def upgrade() -> None:
    op.create_table("regime", _id(), *_columns(sa.String, "name"), sa.UniqueConstraint("name"))
    op.create_table(
        "edition",
        _id(),
        _link("regime_id", "regime"),
        *_columns(sa.String, "name"),
        sa.UniqueConstraint("regime_id", "name"),
    )
    op.create_table(
        "revision",
        _id(),
        _link("edition_id", "edition"),
        *_columns(sa.String, "hash stored_at title effective", "name authority note"),
        *_columns(sa.Date, "starts checked", "lapses ends transition_until"),
        sa.UniqueConstraint("hash"),
    )
    op.create_table("activation", _id(), _link("revision_id", "revision"), *_columns(sa.String, "activated_at"))
    op.create_table(
        "revision_detail",
        _link("revision_id", "revision", primary_key=True),
        sa.Column("key", sa.String, primary_key=True),
        *_columns(sa.JSON, "content"),
    )
    op.create_table(
        "limit_table",
        _id(),
        _link("revision_id", "revision", index=True),
        *_columns(
            sa.String,
            "tier kind citation evidence s_unit",
            "edges governs sum sum_governs sum_evidence selector case_name note adopted_from",
        ),
        *_columns(sa.Boolean, "sum_only"),
    )
    op.create_table(
        "band",
        _id(),
        _link("table_id", "limit_table", index=True),
        *_columns(sa.Double, "low_mhz high_mhz from_mhz to_mhz", " ".join(["brief", *_LAWS])),
        *_columns(sa.String, "", " ".join(["excludes", "note", *_CELLS])),
        *_columns(sa.Boolean, "amplitude"),
    )
    op.create_table(
        "evaluation",
        _id(),
        *_columns(sa.String, "saved_at name program_version", "verdict"),
        *_columns(sa.Date, "rules_on"),
        *_columns(sa.JSON, "inputs results"),
    )
    op.create_table(
        "evaluation_revision",
        _link("evaluation_id", "evaluation", primary_key=True),
        _link("revision_id", "revision", primary_key=True),
    )
    op.execute(
        """CREATE VIEW current_revision AS
        SELECT r.id, e.regime_id, g.name AS regime, e.name AS edition, r.hash, r.starts, r.lapses
        FROM activation a
        JOIN revision r ON r.id = a.revision_id
        JOIN edition e ON e.id = r.edition_id
        JOIN regime g ON g.id = e.regime_id
        WHERE a.id IN (
            SELECT max(x.id) FROM activation x JOIN revision y ON y.id = x.revision_id GROUP BY y.edition_id
        )"""
    )
    op.execute(
        f"""CREATE VIEW current_limit AS
        SELECT r.regime, r.edition, r.hash, r.starts AS in_force_from,
            coalesce(CASE WHEN r.lapses < r.replaced THEN r.lapses END, r.replaced, r.lapses, '9999-12-31')
                AS in_force_before,
            t.tier, t.kind, t.case_name, t.citation, t.evidence, b.from_mhz, b.to_mhz, b.amplitude,
            {", ".join(f"b.{column}" for column in (*_CELLS, *_LAWS))}
        FROM (
            SELECT c.*, (
                SELECT min(n.starts) FROM current_revision n WHERE n.regime_id = c.regime_id AND n.starts > c.starts
            ) AS replaced
            FROM current_revision c
        ) r
        JOIN limit_table t ON t.revision_id = r.id
        JOIN band b ON b.table_id = t.id
        WHERE NOT t.sum_only"""
    )
