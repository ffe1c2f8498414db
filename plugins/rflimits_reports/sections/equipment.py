"""What was evaluated: each transmitter's figures, and the conditions that were taken to hold."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from rflimits.devices.transmitter import FAR_FIELD, Transmitter
from rflimits.output import cells
from rflimits.output.blocks import ABSENT, Grid, Heading, grid_of
from rflimits.output.grouping import group_by
from rflimits.output.views.device import assumptions, inputs
from rflimits.quantities.rounding import figures
from rflimits.text import listed, sentence_case
from rflimits_reports.assessed_device import AssessedDevice
from rflimits_reports.document import Note, ReportPart, facts_of
from rflimits_reports.sections.sources import CitedSource, split_off_source

_POSITIONS = {"head-trunk": "at the head or trunk", "limb": "on a limb", "implant": "implanted"}
_MOST_VALUES = 12
_MOST_ALIKE_TERMS = 3


def equipment_section(assessed: AssessedDevice) -> Iterator[ReportPart]:
    yield Heading(f"The {assessed.noun} evaluated")
    yield transmitters_table(assessed)
    yield from terms_note(assessed)
    facts = facts_of(conditions(assessed))
    if facts.rows:
        yield facts


def power_unit(powers_w: Iterable[float | None]) -> tuple[str, int]:
    """Choose W or mW for a column of powers. Return the unit, and how many of it make a watt."""
    highest_w = max(filter(None, powers_w), default=0)
    return ("W", 1) if highest_w >= 10 else ("mW", 1000)


def power_column(title: str, powers_w: Sequence[float | None]) -> dict[str, list[str]]:
    """Return a table's column of powers, all in W or all in mW, under a heading that gives the unit."""
    unit, per_watt = power_unit(powers_w)
    return {f"{title}\n({unit})": [ABSENT if power_w is None else figures(power_w * per_watt) for power_w in powers_w]}


def transmitters_table(assessed: AssessedDevice) -> Grid:
    """Tabulate each transmitter's inputs. Powers are in dBm, unless this is a station whose powers were in watts."""
    rows = [assessed.transmitters[index] for index in sorted(assessed.shown_indexes)]
    in_watts = assessed.is_station and all(map(inputs.in_watts, rows))
    columns = inputs.input_columns(rows, assessed.length_unit, in_watts)
    distances = columns.pop("Distance")  # it follows the further columns on power
    columns |= power_column("EIRP", [t.eirp_w if t.eirp_known else None for t in rows])
    columns["Duty\n(%)"] = [figures(t.duty * 100) for t in rows]
    columns["Distance"] = distances
    results = (result for evaluation in assessed.applicable for result in assessed.shown_results(evaluation))
    if any(map(assessed.min_distance_in_near_field, results)):
        columns["λ/2π"] = [assessed.min_distance_text(t.near_field_m) for t in rows]
    columns["Measured\nratio"] = [cells.number(t.evaluated_ratio) for t in rows]
    return grid_of(columns, ["Radio"])


def conditions(assessed: AssessedDevice) -> Iterator[tuple[str, str | None]]:
    """Yield a label and a value for each operating condition. The value is empty where there is nothing to say."""
    transmitters = assessed.transmitters
    near_body = [result.near_body for evaluation in assessed.applicable for result in evaluation.transmitters]
    if not assessed.is_station:
        yield "Use", _describe_each(transmitters, lambda t: t.use)
    if any(near_body):
        yield "Position", _describe_each(transmitters, lambda t: _POSITIONS[t.body])
    yield "Service", _describe_each(transmitters, lambda t: t.service)
    yield "Time on air", _describe_each(transmitters, assumptions.time_on_air)
    if not all(near_body):
        yield "Reflection", _describe_each(transmitters, _reflection)
    yield "Antenna model", _describe_each(transmitters, lambda t: _antenna_model(assessed, t))
    yield "Several antennas", _describe_each(transmitters, lambda t: t.assumption)
    yield "Transmitting together", _simultaneous_radios(assessed)
    spacing_m = assessed.assessment.device.antenna_spacing_m
    if spacing_m is not None:
        yield "Antenna spacing", assessed.distance_text(spacing_m)
    if assessed.assessment.options.accept_near_field:
        yield "Near field", "The estimate is accepted inside λ/2π"


def _describe_each(transmitters: Sequence[Transmitter], describe: Callable[[Transmitter], str | None]) -> str:
    """Return the description that all transmitters share, or else a line for each one, naming its transmitters."""
    by_text = group_by(transmitters, describe)
    if len(by_text) == 1:
        [text] = by_text
        return sentence_case(text or "")
    lines = [f"{listed(each.name for each in alike)}: {text}" for text, alike in by_text.items() if text]
    if len(lines) > _MOST_VALUES:
        lines = [*lines[:_MOST_VALUES], f"and {len(lines) - _MOST_VALUES} other values"]
    return "\n".join(lines)


def _reflection(transmitter: Transmitter) -> str:
    """Describe the allowance for reflections, such as "ground: power density × 2.56"."""
    name = assumptions.reflection_name(transmitter) or "a factor"
    return "none (free space)" if name == "none" else f"{name}: power density × {transmitter.reflection:g}"


def _antenna_model(assessed: AssessedDevice, transmitter: Transmitter) -> str | None:
    """Name the transmitter's field model, with the antenna's dimensions; None for the far-field formula."""
    if transmitter.model == FAR_FIELD:
        return None
    return ", ".join([transmitter.model, *assumptions.antenna_dimensions(transmitter, assessed.length_unit)])


def _simultaneous_radios(assessed: AssessedDevice) -> str | None:
    """List each group of radios that transmit together, or say that none do; None for a single transmitter."""
    groups = assessed.assessment.evaluations[0].groups
    if groups:
        return "\n".join(listed(group.radios) for group in groups)
    return "None: each transmitter is evaluated alone" if len(assessed.transmitters) > 1 else None


def _terms(assessed: AssessedDevice) -> list[tuple[str, CitedSource | None]]:
    """Return what each named band, mode or cable was taken to mean, once each, with its source."""
    terms = dict.fromkeys(term for transmitter in assessed.transmitters for term in transmitter.terms)
    return [split_off_source(term) for term in terms]


def terms_note(assessed: AssessedDevice) -> Iterator[Note]:
    """Yield a note on what the named bands, modes and cables stand for, if there are any.

    Of many statements that differ only in their figures, one is given: the table above has every figure.
    """
    all_statements = [statement for statement, _ in _terms(assessed)]
    by_wording = group_by(all_statements, lambda statement: re.sub(r"[0-9.]+", "", statement))
    sentences = []
    for statements in by_wording.values():
        if len(statements) > _MOST_ALIKE_TERMS:
            sentences.append(f"{statements[0]}, and so on.")
        else:
            sentences += [f"{statement}." for statement in statements]
    if sentences:
        yield Note(" ".join(sentences))


def term_sources(assessed: AssessedDevice) -> list[CitedSource]:
    """Return the sources of the values behind the named bands, modes and cables."""
    return [source for _, source in _terms(assessed) if source]
