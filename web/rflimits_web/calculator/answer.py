"""The two functions that the page calls, `answer` and `device_file`. Each takes the form as JSON and returns JSON."""

import json
import re
import shlex
from typing import Any

from rflimits.api.catalogs import default_catalog, limits, parse_day
from rflimits.api.evaluation import DEFAULT_MARKETS, build_request
from rflimits.catalog.scoping import for_scope
from rflimits.errors import RflimitsError
from rflimits.exposure.assess import assess
from rflimits.exposure.results import Assessment, Options, Request
from rflimits.files.toml import dumps
from rflimits.inputs.devicefile import read_device
from rflimits.inputs.terms.bands import read_frequency
from rflimits.output.blocks import printable
from rflimits.output.cells import parse_units, unit_of
from rflimits.output.views import limits as lookup
from rflimits.output.views.device import evaluation
from rflimits_web import plots
from rflimits_web.calculator import cards, devices
from rflimits_web.calculator.entries import Entries, FormError

# The settings that a device file cannot hold, and that must therefore be given on the command line.
_COMMAND_OPTIONS = ("regime", "tier", "on", "procedure", "units", "length-unit")
_COMMAND_FLAGS = ("accept-near-field", "detail")


def answer(form_json: str) -> str:
    """Evaluate the form, or look up the limits if it gives only a frequency.

    The reply has the `nodes` to show and a one-line `summary`. It has either the `problems` by field, or flags that
    say whether the answer is `printable` and `savable`.
    """
    try:
        reply = _reply(Entries(json.loads(form_json)))
    except FormError as error:
        reply = cards.problems_reply(error.messages)
    return json.dumps(reply)


def device_file(form_json: str) -> str:
    """Turn the form into a device file. The reply has a `message` and, unless saving is refused, a `name` and `text`.

    The file's first line is a comment with the command that gives the page's result.
    """
    entries = Entries(json.loads(form_json))
    request = _request(entries)
    form_device = devices.read_form(entries)
    assert request and form_device.to_file  # the page offers to save only a savable answer
    device = form_device.device
    document, remarks = form_device.to_file()
    settings = {"name": device.name, "scope": request.options.scope, "simultaneous": entries.flag("simultaneous")}
    document |= {key: value for key, value in settings.items() if value is not None}
    # A file cannot hold every doubt, such as the one about which radio a measured result belongs to.
    if assess(device, request).verdict != assess(read_device(document), request).verdict:
        return json.dumps({"message": "Not saved: the file would give another verdict. Settle the doubt first."})
    name = _file_name(device.name or "")
    comments = "".join(_comment(text) for text in (_evaluate_command(entries, name), *remarks))
    return json.dumps({"message": f"Saved as {name}.", "name": name, "text": comments + dumps(document)})


def _file_name(device_name: str) -> str:
    """Make a safe file name from a device's name: "Wi-Fi router" gives "wi-fi-router.toml"."""
    stem = re.sub(r"\W+", "-", device_name.lower())[:40].strip("-")
    return f"{stem or 'device'}.toml"


def _comment(text: str) -> str:
    """Write `text` as a TOML comment of exactly one line."""
    return f"# {' '.join(printable(text).split())}\n"


def _evaluate_command(entries: Entries, file_name: str) -> str:
    """Write the command line that evaluates a saved file with the form's settings."""
    words = ["rflimits", "evaluate", file_name]
    for option in _COMMAND_OPTIONS:
        if option in entries.settings:
            words += [f"--{option}", entries.settings[option]]
    words += [f"--{flag}" for flag in _COMMAND_FLAGS if entries.flag(flag)]
    return shlex.join(words)


def _reply(entries: Entries) -> dict[str, Any]:
    """Answer with nothing for an empty form, with the limits for a frequency alone, and otherwise with a verdict."""
    with entries.checking("units"):
        s_unit = parse_units(entries.settings.get("units"))
    detail = bool(entries.flag("detail"))
    request = _request(entries)
    given = [option for options in entries.transmitters.values() for option in options]
    if not given and not entries.settings.get("table"):
        entries.raise_problems()
        return {"nodes": []}
    if given == ["frequency"] and "table" not in entries.settings:
        entries.raise_problems()
        assert request
        return _look_up_limits(entries, request, s_unit, detail)

    form_device = devices.read_form(entries)
    assert request  # otherwise read_form has raised the request's problems
    assessment = _assess(entries, form_device, request)
    governing = assessment.governing or assessment.evaluations[0]
    chart_unit = unit_of(governing.rule, governing.tier, s_unit)
    charts = [plots.distance_chart(assessment), plots.transmitters_chart(assessment, chart_unit)]
    blocks = list(evaluation.view(assessment, s_unit, detail, default_catalog()).blocks())
    source = form_device.device.source
    notes = [note for note in form_device.notes if not (detail and source and note in source.account)]
    reply = cards.verdict_reply(entries, assessment, blocks, charts, notes)
    return reply | {"printable": True, "savable": bool(form_device.to_file)}


def _assess(entries: Entries, form_device: devices.FormDevice, request: Request) -> Assessment:
    """Assess the device. If that fails, raise a FormError that points to the field at fault."""
    try:
        return assess(form_device.device, request)
    except RflimitsError as error:
        # Names may repeat, so only assessing each transmitter alone tells which one the error is about.
        for number, single in form_device.by_number.items():
            with entries.checking("", number):
                assess(single, request)
        entries.raise_problems()
        key = "" if form_device.by_number else "table"
        raise FormError({key: str(error)}) from None


def _request(entries: Entries) -> Request | None:
    """Read the rules, tier, date and options to evaluate under. Return None if the rules or the tier are wrong.

    Each is checked by itself first, so that a problem is noted at its own field.
    """
    regimes = entries.settings.get("regime", DEFAULT_MARKETS)
    tier = entries.settings.get("tier", "public")
    day = parse_day(None)  # today, so that the other fields can be checked even if the date is wrong
    with entries.checking("on"):
        day = parse_day(entries.settings.get("on"))
    options = Options(
        accept_near_field=bool(entries.flag("accept-near-field")),
        simultaneous=bool(entries.flag("simultaneous")),
        procedure=entries.choice("procedure"),
        scope=entries.choice("scope"),
    )
    with entries.checking("regime"):
        default_catalog().choose(regimes, day)
        with entries.checking("tier"):
            return build_request(regimes, tier, day, options, None)
    return None


def _look_up_limits(entries: Entries, request: Request, s_unit: str | None, detail: bool) -> dict[str, Any]:
    """Answer a form that gives only a frequency with the limits there, as `rflimits limits` does, and a chart."""
    [(number, options)] = entries.transmitters.items()
    frequency = options["frequency"]
    regimes = entries.settings.get("regime", DEFAULT_MARKETS)
    tier = entries.settings.get("tier", "all")
    scope = request.options.scope
    with entries.checking("frequency", number):
        found = limits(frequency, regimes, tier=tier, on=request.on, scope=scope)
    entries.raise_problems()

    asked = request.asked
    if scope:
        asked = [(choice, tier) for choice, tier in for_scope(asked, scope) if choice.applies]
    range_mhz = read_frequency(frequency, fixed=scope == "sites")[:2]
    chart = plots.limits_chart(asked, s_unit or "W/m2", [range_mhz])
    blocks = list(lookup.view(found, default_catalog(), s_unit, detail).blocks())
    return cards.limits_reply(entries, request, blocks, chart) | {"printable": True}
