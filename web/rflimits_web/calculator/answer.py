"""What the page calls. Each function takes the form's entries as JSON, and returns JSON."""

import json
import re
import shlex
from typing import Any

from rflimits.api.catalogs import default_catalog, limits, parse_day
from rflimits.api.evaluation import DEFAULT_MARKETS, ask
from rflimits.catalog.scoping import for_scope
from rflimits.errors import RflimitsError
from rflimits.exposure.assess import assess
from rflimits.exposure.results import Assessment, Options, Request
from rflimits.files.toml import dumps
from rflimits.inputs.devicefile import read_device
from rflimits.inputs.terms.bands import read_frequency
from rflimits.output.blocks import printable
from rflimits.output.cells import parse_units, unit_of
from rflimits.output.views import evaluation
from rflimits.output.views import limits as lookup
from rflimits_web import plots
from rflimits_web.calculator import cards, devices
from rflimits_web.calculator.entries import Entries, FormError

# What a device file cannot hold, and the command must be told.
_COMMAND_OPTIONS = ("regime", "tier", "on", "procedure", "units", "length-unit")
_COMMAND_FLAGS = ("accept-near-field", "detail")


def answer(form_json: str) -> str:
    """`nodes` to show, a `summary` of them, `problems` by field, and whether it is `printable` and `savable`."""
    try:
        reply = _answer(Entries(json.loads(form_json)))
    except FormError as error:
        reply = cards.problems(error.messages)
    return json.dumps(reply)


def device_file(form_json: str) -> str:
    """A `message`, and the file's `name` and `text`. Its first line is the command that gives the page's result."""
    entries = Entries(json.loads(form_json))
    request, read = _request(entries), devices.read(entries)
    assert request and read.saved  # the page offers to save only a savable answer
    document, remarks = read.saved()
    stated = {"name": read.device.name, "scope": request.options.scope, "simultaneous": entries.flag("simultaneous")}
    document |= {key: value for key, value in stated.items() if value is not None}
    name = (re.sub(r"\W+", "-", (read.device.name or "").lower())[:40].strip("-") or "device") + ".toml"
    # A file cannot hold every doubt: not one about whom a measured result belongs to.
    shown, saved = (assess(device, request).verdict for device in (read.device, read_device(document, {}, set())))
    if saved != shown:
        return json.dumps({"message": "Not saved: the file would give another verdict. Settle the doubt first."})
    comments = "".join(f"# {' '.join(printable(line).split())}\n" for line in (_command(entries, name), *remarks))
    return json.dumps({"message": f"Saved as {name}.", "name": name, "text": comments + dumps(document)})


def _command(entries: Entries, name: str) -> str:
    words = ["rflimits", "evaluate", name]
    for option in _COMMAND_OPTIONS:
        words += [f"--{option}", entries.settings[option]] if option in entries.settings else []
    return shlex.join([*words, *(f"--{flag}" for flag in _COMMAND_FLAGS if entries.flag(flag))])


def _answer(entries: Entries) -> dict[str, Any]:
    with entries.checking("units"):
        units = parse_units(entries.settings.get("units"))
    detail, request = bool(entries.flag("detail")), _request(entries)
    given = [option for options in entries.transmitters.values() for option in options]
    pasted = entries.settings.get("table")
    if (pasted is None and given == ["frequency"]) or not (pasted or given):
        entries.raise_any()
        assert request
        return _look_up(entries, request, units, detail) if given else {"nodes": []}

    read = devices.read(entries)
    assert request  # or `read` has raised its problems
    assessment = _assess(entries, read, request)
    shown = assessment.governing or assessment.evaluations[0]
    unit = unit_of(shown.rule, shown.tier, units)
    charts = [plots.distance_chart(assessment), plots.transmitters_chart(assessment, unit)]
    blocks = list(evaluation.view(assessment, units, detail).blocks())
    can = {"printable": True, "savable": bool(read.saved)}
    return cards.verdict(entries, assessment, blocks, charts, read.notes) | can


def _assess(entries: Entries, read: devices.Read, request: Request) -> Assessment:
    try:
        return assess(read.device, request)
    except RflimitsError as error:
        # Names may repeat, so only judging each transmitter alone tells at whose field the error stands.
        for number, part in read.parts.items():
            with entries.checking("", number):
                assess(part, request)
        entries.raise_any()
        raise FormError({"" if read.parts else "table": str(error)}) from None


def _request(entries: Entries) -> Request | None:
    """None if it has a problem. Each part is tried alone first, so that an error stands at its own field."""
    settings, day = entries.settings, parse_day(None)
    regimes, tier = settings.get("regime", DEFAULT_MARKETS), settings.get("tier", "public")
    with entries.checking("on"):
        day = parse_day(settings.get("on"))
    options = Options(
        accept_near_field=bool(entries.flag("accept-near-field")),
        simultaneous=bool(entries.flag("simultaneous")),
        procedure=entries.choice("procedure"),
        scope=entries.choice("scope"),
    )
    with entries.checking("regime"):
        default_catalog().choose(regimes, day)
        with entries.checking("tier"):
            return ask(regimes, tier, day, options, None)
    return None


def _look_up(entries: Entries, request: Request, units: str | None, detail: bool) -> dict[str, Any]:
    [(number, options)] = entries.transmitters.items()
    regimes, tier = entries.settings.get("regime", DEFAULT_MARKETS), entries.settings.get("tier", "all")
    frequency, scope = options["frequency"], request.options.scope
    with entries.checking("frequency", number):
        found = limits(frequency, regimes, tier=tier, on=request.on, scope=scope)
    entries.raise_any()
    asked = [pair for pair in for_scope(request.asked, scope) if pair[0].applies] if scope else request.asked
    chart = plots.limits_chart(asked, units or "W/m2", [read_frequency(frequency, fixed=scope == "sites")[:2]])
    blocks = list(lookup.view(found, units, detail).blocks())
    return cards.lookup(entries, request, blocks, chart) | {"printable": True}
