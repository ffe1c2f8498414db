"""A table for the records by which a lab confirms an edition."""

import sqlalchemy as sa
from alembic import op

revision = "rflimits_3"
down_revision = "rflimits_2"
# The rights on one relation, its owner's among them. The grantee 0 is PUBLIC.
_RIGHTS = """
    SELECT a.privilege_type, CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE a.grantee::regrole::text END
    FROM pg_class c, aclexplode(
        coalesce(c.relacl, acldefault(CASE c.relkind WHEN 'S' THEN 's' ELSE 'r' END::"char", c.relowner))
    ) a
    WHERE c.oid = to_regclass(:name)
"""


def _copy_rights(source: str, target: str) -> None:
    """Grant on `target` what each PostgreSQL role may do with `source`, so that no reader or importer is locked out."""
    connection = op.get_bind()
    for privilege, role in connection.execute(sa.text(_RIGHTS), {"name": source}).all():
        statement = f"GRANT {privilege} ON {target} TO {role}"
        connection.exec_driver_sql(statement, execution_options={"no_parameters": True})


def upgrade() -> None:
    op.create_table(
        "edition_confirmation",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("stored_at", sa.String, nullable=False),
        sa.Column("edition", sa.String, nullable=False),
        sa.Column("confirmed_by", sa.String, nullable=False),
        sa.Column("confirmed_on", sa.Date, nullable=False),
        sa.Column("document", sa.String, nullable=False),
        sa.Column("figures", sa.JSON, nullable=False),
    )
    if op.get_bind().dialect.name == "postgresql":
        _copy_rights("activation", "edition_confirmation")
        _copy_rights("activation_id_seq", "edition_confirmation_id_seq")
