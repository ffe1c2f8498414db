"""The database's tables, and inserting and selecting their rows.

Rows are only ever added. docs/store.md describes the tables, and migrations/ creates them.
"""

import datetime as dt
from collections.abc import Collection, Sequence
from typing import Any, TypeVar

from sqlalchemy import JSON, Column, Double, MetaData, RowMapping, String, UniqueConstraint, null, select
from sqlmodel import Field, Session, SQLModel


class StoreRow(SQLModel):
    """The base of every table."""

    metadata = MetaData()  # our own, so that an application's SQLModel tables stay apart


AnyRow = TypeVar("AnyRow", bound=StoreRow)


def _utc_now() -> str:
    return dt.datetime.now(dt.UTC).isoformat(timespec="seconds")


def _optional_double() -> Any:
    return Field(default=None, sa_type=Double)


def _added_in_format(format: int, column_type: Any = String) -> Any:
    """Declare a column that databases older than `format` lack. `select_rows` reads it from them as NULL."""
    return Field(default=None, sa_column=Column(column_type, info={"since": format}))


class RegimeRow(StoreRow, table=True):
    __tablename__ = "regime"
    id: int = Field(default=None, primary_key=True)
    name: str = Field(unique=True)


class EditionRow(StoreRow, table=True):
    __tablename__ = "edition"
    __table_args__ = (UniqueConstraint("regime_id", "name"),)
    id: int = Field(default=None, primary_key=True)
    regime_id: int = Field(foreign_key="regime.id")
    name: str


class RevisionRow(StoreRow, table=True):
    """One version of an edition's content, identified by its hash."""

    __tablename__ = "revision"
    id: int = Field(default=None, primary_key=True)
    edition_id: int = Field(foreign_key="edition.id")
    hash: str = Field(unique=True)
    stored_at: str = Field(default_factory=_utc_now)
    title: str
    effective: str  # as the file gives it, such as "2024-12"
    starts: dt.date  # the earliest day that `effective` can mean
    lapses: dt.date | None = None  # the day after `ends`
    checked: dt.date
    ends: dt.date | None = None
    transition_until: dt.date | None = None
    name: str | None = None
    authority: str | None = None
    note: str | None = None


class ActivationRow(StoreRow, table=True):
    """An import that made a revision current."""

    __tablename__ = "activation"
    id: int = Field(default=None, primary_key=True)
    revision_id: int = Field(foreign_key="revision.id")
    activated_at: str = Field(default_factory=_utc_now)
    origin: str | None = _added_in_format(2)


class DetailRow(StoreRow, table=True):
    """A key of the limit file that has no column, such as aliases or exemption thresholds."""

    __tablename__ = "revision_detail"
    revision_id: int = Field(foreign_key="revision.id", primary_key=True)
    key: str = Field(primary_key=True)
    content: Any = Field(sa_type=JSON)


class TableRow(StoreRow, table=True):
    __tablename__ = "limit_table"
    id: int = Field(default=None, primary_key=True)
    revision_id: int = Field(foreign_key="revision.id", index=True)
    tier: str
    kind: str
    citation: str
    evidence: str
    s_unit: str
    edges: str | None = None
    governs: str | None = None
    sum: str | None = None
    sum_governs: str | None = None
    sum_evidence: str | None = None
    sum_only: bool = False
    selector: str | None = None
    case_name: str | None = None
    note: str | None = None
    adopted_from: str | None = None
    extra: Any = _added_in_format(2, JSON(none_as_null=True))  # the keys that have no column


class BandRow(StoreRow, table=True):
    """A band, with each cell as printed and, for a power law, as coefficient · f^exponent. s_coefficient gives W/m²."""

    __tablename__ = "band"
    id: int = Field(default=None, primary_key=True)
    table_id: int = Field(foreign_key="limit_table.id", index=True)
    low_mhz: float = Field(sa_type=Double)
    high_mhz: float = Field(sa_type=Double)
    from_mhz: float = Field(sa_type=Double)  # low_mhz and high_mhz, moved inwards where the band lacks that edge
    to_mhz: float = Field(sa_type=Double)
    excludes: str | None = None
    amplitude: bool = False
    brief: float | None = _optional_double()
    note: str | None = None
    e: str | None = None
    e_coefficient: float | None = _optional_double()
    e_exponent: float | None = _optional_double()
    h: str | None = None
    h_coefficient: float | None = _optional_double()
    h_exponent: float | None = _optional_double()
    b: str | None = None
    b_coefficient: float | None = _optional_double()
    b_exponent: float | None = _optional_double()
    s: str | None = None
    s_coefficient: float | None = _optional_double()
    s_exponent: float | None = _optional_double()
    minutes: str | None = None
    minutes_coefficient: float | None = _optional_double()
    minutes_exponent: float | None = _optional_double()
    extra: Any = _added_in_format(2, JSON(none_as_null=True))


class EvaluationRow(StoreRow, table=True):
    """A saved evaluation."""

    __tablename__ = "evaluation"
    id: int = Field(default=None, primary_key=True)
    saved_at: str = Field(default_factory=_utc_now)
    name: str
    rules_on: dt.date  # the day for which the editions were chosen
    verdict: str | None = None
    program_version: str
    inputs: Any = Field(sa_type=JSON)
    results: Any = Field(sa_type=JSON)
    subject: str | None = _added_in_format(2)
    rules: str | None = _added_in_format(2)  # the editions used, so that a listing need not read the results


class UseRow(StoreRow, table=True):
    """A revision that a saved evaluation used."""

    __tablename__ = "evaluation_revision"
    evaluation_id: int = Field(foreign_key="evaluation.id", primary_key=True)
    revision_id: int = Field(foreign_key="revision.id", primary_key=True)


class ConfirmationRow(StoreRow, table=True):
    """An import of a lab's record that it compared an edition with a document. Format 3 added this table."""

    __tablename__ = "edition_confirmation"
    id: int = Field(default=None, primary_key=True)
    stored_at: str = Field(default_factory=_utc_now)
    edition: str  # regime@edition; a record belongs to no one revision
    confirmed_by: str
    confirmed_on: dt.date
    document: str
    figures: Any = Field(sa_type=JSON)  # the fingerprint of each part, by its name


def insert_row(session: Session, row: AnyRow) -> AnyRow:
    """Insert `row` at once, so that it has its id, and return it."""
    session.add(row)
    session.flush()
    return row


def select_rows(
    session: Session, model: type[StoreRow], *conditions: Any, without: Collection[str] = ()
) -> Sequence[RowMapping]:
    """Select the rows of `model` that meet `conditions`, in key order, leaving out the columns named in `without`.

    This works on a database of an older format too: a column that it lacks is read as NULL.
    """
    table = StoreRow.metadata.tables[str(model.__tablename__)]
    columns = [
        column if column.info.get("since", 1) <= session.info["format"] else null().label(column.name)
        for column in table.columns
        if column.name not in without
    ]
    query = select(*columns).where(*conditions).order_by(*table.primary_key)
    return session.connection().execute(query).mappings().all()
