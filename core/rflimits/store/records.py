"""Saved evaluations: the inputs, the results, and the revisions that they used."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from sqlmodel import Session, col, select

import rflimits
from rflimits.catalog.choice import Choice
from rflimits.catalog.confirmation_records import Confirmation
from rflimits.catalog.content import Referral
from rflimits.catalog.edition import Edition
from rflimits.catalog.providers import Providers
from rflimits.errors import InputError, Notice
from rflimits.exposure.results import Options, Request
from rflimits.store.connection import NoDataError, transaction
from rflimits.store.encoding import decode, encode
from rflimits.store.location import Location
from rflimits.store.mapping import store_revision
from rflimits.store.outdated import OUTDATED
from rflimits.store.replay import rule_name
from rflimits.store.schema import EvaluationRow, UseRow, insert_row, select_rows
from rflimits.store.stored import load_revisions
from rflimits.subjects import Answer, subject_kind, subject_of

_SCOPING_FIELDS = ("scope", "from_all", "every_tier", "answers_for", "left_out")
_BATCH_SIZE = 20
_ID_LIMIT = 2**31  # PostgreSQL refuses to compare an id with a number this large


@dataclass(frozen=True)
class SavedSummary:
    """A saved evaluation as `rflimits history` lists it, without its inputs and results."""

    id: int
    saved_at: str
    name: str
    on: dt.date  # the day for which the editions were chosen
    verdict: str | None
    program_version: str
    subject: str  # the name of its kind, such as "device"


@dataclass(frozen=True)
class SavedEvaluation(SavedSummary):
    """A saved evaluation in full, with its inputs and results as JSON."""

    inputs: dict[str, Any]
    results: dict[str, Any]

    def decode_subject(self, plugins: Providers) -> Any:
        """Rebuild the device, survey or site that was judged."""
        subject_class = subject_kind(self.subject, plugins).subject_class
        saved = self.inputs[self.subject]
        subject = decode(subject_class, saved)
        # Format 1 did not say whether rows came from a table, but it named the record after the file.
        if self.subject == "device" and "tabular" not in saved and not subject.name and len(subject.transmitters) > 1:
            return replace(subject, tabular=PurePath(self.name).suffix.lower() != ".toml")
        return subject

    def judge(self, request: Request) -> Answer:
        """Evaluate the saved device, survey or site again, under the rules and options of `request`."""
        subject = self.decode_subject(request.plugins)
        return subject_kind(self.subject, request.plugins).judge(subject, request)

    @property
    def options(self) -> Options:
        options: Options = decode(Options, self.inputs["options"])
        return options


def save(location: Location, answer: Answer, results: dict[str, Any], file_name: str | None) -> int:
    """Save an answer with its JSON `results`, and return the number of the saved evaluation.

    Revisions that it used and the database lacks are stored too, but not made current: only an import does that.
    """
    subject = subject_of(answer)
    request = answer.request
    kind = subject.kind
    name = subject.name or file_name or subject_kind(kind, request.plugins).default_name(subject)
    row = EvaluationRow(
        name=name.encode(errors="replace").decode().replace("\0", "?"),  # a database takes only valid UTF-8
        subject=kind,
        rules=" ".join(_rule_names(results)),
        rules_on=request.on,
        verdict=results["verdict"],
        program_version=rflimits.__version__,
        inputs={
            kind: encode(subject),
            "options": encode(request.options),
            "asked": [{**_encode_choice(choice), "tier": tier} for choice, tier in request.asked],
            "unscoped": [{**_encode_for_scoping(choice), "tier": tier} for choice, tier in request.unscoped],
        },
        results=results,
    )
    with transaction(location, write=True) as session:
        revision_ids = {store_revision(session, edition)[0] for edition in _editions_of(request)}
        insert_row(session, row)
        session.add_all(UseRow(evaluation_id=row.id, revision_id=revision_id) for revision_id in revision_ids)
        return row.id


def _editions_of(request: Request) -> list[Edition]:
    """List the editions that a replay of `request` needs: those that answered, and those that scoping consulted."""
    unscoped = [choice for choice, _ in request.unscoped]
    referred_to = [target for choice in unscoped for _, target in choice.referrals]
    editions = [choice.edition for choice, _ in request.asked]
    for choice in (*unscoped, *referred_to):
        editions += [choice.edition, choice.set_aside]
    return [edition for edition in dict.fromkeys(editions) if edition]


def _encode_choice(choice: Choice) -> dict[str, Any]:
    """Return what a replay or a recheck needs to know about one choice, as JSON."""
    return {
        "regime": choice.regime,
        "revision": choice.edition.revision if choice.edition else None,
        # A replay asks for the old revisions on purpose.
        "notices": encode([notice for notice in choice.notices if notice.code != OUTDATED]),
        "name": choice.name,
        "market": choice.market,
        "applies": choice.applies,
        "from_all": choice.from_all,
        "every_tier": choice.every_tier,
        "confirmations": encode(choice.edition.confirmations if choice.edition else ()),
    }


def _encode_for_scoping(choice: Choice) -> dict[str, Any]:
    """Return a choice as JSON, with what decides whether a product or a station is judged under it.

    That includes its referrals: the other regimes to which it hands products or workers.
    """
    return {
        **_encode_choice(choice),
        **{name: encode(getattr(choice, name)) for name in _SCOPING_FIELDS},
        "set_aside": choice.set_aside.revision if choice.set_aside else None,
        "referrals": [[encode(referral), _encode_for_scoping(target)] for referral, target in choice.referrals],
    }


def _rule_names(results: Mapping[str, Any]) -> list[str]:
    """List each `regime@edition` in an evaluation's JSON results once."""
    return list(dict.fromkeys(rule_name(evaluation) for evaluation in results["evaluations"]))


def _summary(row: Mapping[Any, Any]) -> SavedSummary:
    return SavedSummary(
        id=row["id"],
        saved_at=row["saved_at"],
        name=row["name"],
        on=row["rules_on"],
        verdict=row["verdict"],
        program_version=row["program_version"],
        subject=row["subject"] or "device",  # format 1 saved only devices
    )


def _select_saved(session: Session, number: int) -> SavedEvaluation | None:
    """Load the saved evaluation with this number, or return None if there is none."""
    if not 0 < number < _ID_LIMIT:
        return None
    rows = select_rows(session, EvaluationRow, col(EvaluationRow.id) == number)
    if not rows:
        return None
    return SavedEvaluation(**vars(_summary(rows[0])), inputs=rows[0]["inputs"], results=rows[0]["results"])


def list_saved(location: Location) -> list[tuple[SavedSummary, list[str]]]:
    """List the saved evaluations, oldest first, each with the names of the editions that it used."""
    try:
        with transaction(location) as session:
            rows = select_rows(session, EvaluationRow, without=("inputs", "results"))
            return [(_summary(row), _saved_rule_names(session, row)) for row in rows]
    except NoDataError:
        if location.is_default:  # nothing has been saved yet, which is no fault
            return []
        raise


def _saved_rule_names(session: Session, row: Mapping[Any, Any]) -> list[str]:
    """Return the editions that an evaluation's row names. Format 1 had no such column, so its results are read."""
    if row["rules"]:
        return str(row["rules"]).split()
    return _rule_names(session.exec(select(EvaluationRow.results).where(EvaluationRow.id == row["id"])).one())


def load_saved(location: Location, number: int) -> SavedEvaluation:
    """Load one saved evaluation by its number, and raise InputError if there is none."""
    with transaction(location) as session:
        if saved := _select_saved(session, number):
            return saved
    raise InputError(f"{location}: has no evaluation {number}; see `rflimits history`")


def each_saved(location: Location, numbers: list[int]) -> Iterator[SavedEvaluation]:
    """Yield the saved evaluations with these numbers.

    They are loaded in small batches, as one may be large, and no transaction stays open while the caller works.
    """
    for start in range(0, len(numbers), _BATCH_SIZE):
        with transaction(location) as session:
            batch = [_select_saved(session, number) for number in numbers[start : start + _BATCH_SIZE]]
        yield from filter(None, batch)


def request_of(location: Location, saved: SavedEvaluation, plugins: Providers) -> Request:
    """Rebuild the request of a saved evaluation, with the very revisions and confirmation records that it used."""
    with transaction(location) as session:
        revision_ids = session.exec(select(UseRow.revision_id).filter_by(evaluation_id=saved.id)).all()
        editions = {stored.hash: stored.edition for stored in load_revisions(session, revision_ids, plugins)}
    # Sites, surveys and the devices of earlier releases were saved only with their scope applied.
    saved_choices = saved.inputs.get("unscoped") or saved.inputs["asked"]
    asked = [(_decode_choice(each, editions), each["tier"]) for each in saved_choices]
    return Request(asked, saved.on, saved.options, plugins)


def _decode_choice(saved: Mapping[str, Any], editions: Mapping[str, Edition]) -> Choice:
    """Rebuild a choice from its JSON. `editions` has the saved evaluation's revisions, by their hashes."""
    edition = editions.get(saved["revision"])
    if edition and (records := saved.get("confirmations")):
        edition = replace(edition, confirmations=decode(tuple[Confirmation, ...], records))
    choice = Choice(
        regime=saved["regime"],
        edition=edition,
        notices=decode(tuple[Notice, ...], saved["notices"]),
        name=saved.get("name"),
        market=saved.get("market"),
        applies=saved.get("applies", True),
    )
    if "referrals" not in saved:
        return choice
    referrals = [(decode(Referral, each), _decode_choice(target, editions)) for each, target in saved["referrals"]]
    scoping = {name: decode(Any, saved[name]) for name in _SCOPING_FIELDS}
    return choice._replace(referrals=referrals, set_aside=editions.get(saved["set_aside"]), **scoping)
