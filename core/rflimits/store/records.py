"""Saved evaluations: the inputs, the results, and the revisions that they rested on."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from sqlmodel import Session, col, select

import rflimits
from rflimits.catalog.choice import Choice
from rflimits.catalog.providers import Providers
from rflimits.errors import InputError, Notice
from rflimits.exposure.results import Options, Request
from rflimits.store.connection import NoDataError, transaction
from rflimits.store.encoding import decode, encode
from rflimits.store.location import Location
from rflimits.store.mapping import store_revision
from rflimits.store.outdated import OUTDATED
from rflimits.store.replay import rule_name
from rflimits.store.rows import add, rows
from rflimits.store.schema import EvaluationRow, UseRow
from rflimits.store.stored import load
from rflimits.subjects import Answer, subject_kind, subject_of


@dataclass(frozen=True)
class Heading:
    id: int
    saved_at: str
    name: str
    on: dt.date
    verdict: str | None
    program_version: str
    subject: str  # the name of its kind, such as "device"


@dataclass(frozen=True)
class Record(Heading):
    inputs: dict[str, Any]
    results: dict[str, Any]

    def judged(self, plugins: Providers) -> Any:
        """Rebuild the device, survey or site that was judged."""
        subject_class = subject_kind(self.subject, plugins).subject_class
        saved = self.inputs[self.subject]
        judged = decode(subject_class, saved)
        # Format 1 did not say whether rows came from a table, but it named the record after the file.
        if self.subject == "device" and "tabular" not in saved and not judged.name and len(judged.transmitters) > 1:
            return replace(judged, tabular=PurePath(self.name).suffix.lower() != ".toml")
        return judged

    def judge(self, request: Request) -> Answer:
        judged = self.judged(request.plugins)
        return subject_kind(self.subject, request.plugins).judge(judged, request)

    @property
    def options(self) -> Options:
        options: Options = decode(Options, self.inputs["options"])
        return options


def save(location: Location, answer: Answer, results: dict[str, Any], file_name: str | None) -> int:
    """Revisions that the database lacks are stored, but not made current: only an import does that."""
    subject, request = subject_of(answer), answer.request
    kind = subject.kind
    name = subject.name or file_name or subject_kind(kind, request.plugins).default_name(subject)
    row = EvaluationRow(
        name=name.encode(errors="replace").decode().replace("\0", "?"),
        subject=kind,
        rules=" ".join(_rules(results)),
        rules_on=request.on,
        verdict=results["verdict"],
        program_version=rflimits.__version__,
        inputs={
            kind: encode(subject),
            "options": encode(request.options),
            "asked": [_asked(choice, tier) for choice, tier in request.asked],
        },
        results=results,
    )
    with transaction(location, write=True) as session:
        revision_ids = {store_revision(session, choice.edition)[0] for choice, _ in request.asked if choice.edition}
        add(session, row)
        session.add_all(UseRow(evaluation_id=row.id, revision_id=revision_id) for revision_id in revision_ids)
        return row.id


def _asked(choice: Choice, tier: str) -> dict[str, Any]:
    return {
        "regime": choice.regime,
        "tier": tier,
        "revision": choice.edition and choice.edition.revision,
        # A replay asks for the old revisions on purpose.
        "notices": encode([notice for notice in choice.notices if notice.code != OUTDATED]),
        "market": choice.market,
        "applies": choice.applies,
        "from_all": choice.from_all,
        "every_tier": choice.every_tier,
    }


def _rules(results: Mapping[str, Any]) -> list[str]:
    return list(dict.fromkeys(map(rule_name, results["evaluations"])))


def _heading(row: Mapping[Any, Any]) -> Heading:
    same = {key: row[key] for key in ("id", "saved_at", "name", "verdict", "program_version")}
    return Heading(**same, on=row["rules_on"], subject=row["subject"] or "device")


def _record(session: Session, number: int) -> Record | None:
    found = rows(session, EvaluationRow, col(EvaluationRow.id) == number) if 0 < number < 2**31 else []
    return next((Record(**vars(_heading(row)), inputs=row["inputs"], results=row["results"]) for row in found), None)


def headings(location: Location) -> list[tuple[Heading, list[str]]]:
    """Each saved evaluation with the editions that it used, oldest first."""
    try:
        with transaction(location) as session:
            listed = rows(session, EvaluationRow, without=("inputs", "results"))
            return [(_heading(row), (row["rules"] or "").split() or _rules_of(session, row["id"])) for row in listed]
    except NoDataError:
        if location.is_default:  # nothing has been saved yet, which is no fault
            return []
        raise


def _rules_of(session: Session, number: int) -> list[str]:
    return _rules(session.exec(select(EvaluationRow.results).where(EvaluationRow.id == number)).one())


def record(location: Location, number: int) -> Record:
    with transaction(location) as session:
        if found := _record(session, number):
            return found
    raise InputError(f"{location}: has no evaluation {number}; see `rflimits history`")


def records(location: Location, numbers: list[int]) -> Iterator[Record]:
    """A few at a time, as one may be large, and no writer should wait while they are judged."""
    for start in range(0, len(numbers), 20):
        with transaction(location) as session:
            batch = [_record(session, number) for number in numbers[start : start + 20]]
        yield from filter(None, batch)


def request_of(location: Location, record: Record, plugins: Providers) -> Request:
    """A record's question, put to the very revisions that it used."""
    with transaction(location) as session:
        ids = session.exec(select(UseRow.revision_id).filter_by(evaluation_id=record.id)).all()
        editions = {stored.hash: stored.edition for stored in load(session, ids, plugins)}
    asked = []
    for saved in record.inputs["asked"]:
        edition, notices = editions.get(saved["revision"]), decode(tuple[Notice, ...], saved["notices"])
        choice = Choice(saved["regime"], edition, notices, saved.get("market"), saved.get("applies", True))
        asked.append((choice, saved["tier"]))
    return Request(asked, record.on, record.options, plugins)
