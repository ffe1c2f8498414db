"""`--save`, for every command that judges."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from rflimits.cli.console import note
from rflimits.output.blocks import View

if TYPE_CHECKING:
    from rflimits.subjects import Answer

Save = Annotated[bool, Option("--save", help="Record the inputs, results and revisions used.")]


def save(answer: Answer, view: View, file: Path | None, db: str | None) -> None:
    """Record `answer`, with the JSON of its `view` and the name of its input `file`, in the database `db`."""
    from rflimits.store import records
    from rflimits.store.location import Location

    location = Location(db)
    number = records.save(location, answer, printed_json(view), file.name if file else None)
    note(f"Saved as evaluation {number} in {location}.")


def printed_json(view: View) -> dict[str, Any]:
    """Return exactly the values that `--format json` prints for `view`, without the name of the schema."""
    import json

    from rflimits.output.plain import json_text

    text = b"".join(view.streams["json"]()) if "json" in view.streams else json_text(view.json())
    return {key: value for key, value in json.loads(text).items() if key != "schema"}
