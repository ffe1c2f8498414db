"""What was evaluated: each transmitter's figures, and the conditions that were taken to hold."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from rflimits.devices.device import radio_label
from rflimits.devices.transmitter import FAR_FIELD, Transmitter
from rflimits.output import cells
from rflimits.output.blocks import ABSENT, Heading
from rflimits.output.views.device import assumptions, inputs
from rflimits.quantities.physics import to_dbm
from rflimits.quantities.rounding import figures
from rflimits.text import listed, sentence_case
from rflimits_reports.assessed_device import AssessedDevice
from rflimits_reports.document import Note, ReportPart, ReportTable, facts_of, table_of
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


def transmitters_table(assessed: AssessedDevice) -> ReportTable:
    """Tabulate each transmitter's inputs. Powers are in dBm, unless this is a station whose powers were in watts."""
    rows = [assessed.transmitters[index] for index in sorted(assessed.shown_indexes)]
    in_watts = assessed.is_station and all(map(inputs.in_watts, rows))
    columns = {"Transmitter": [t.name for t in rows]}
    if len({radio_label(t) for t in rows}) > 1:
        columns["Radio"] = [t.radio or ABSENT for t in rows]
    columns["Frequency\n(MHz)"] = [cells.frequency(*t.range_mhz) for t in rows]
    columns["Power\n(W)" if in_watts else "Power\n(dBm)"] = [_power_cell(t, in_watts) for t in rows]
    if any(t.carriers != 1 for t in rows):
        columns["Carriers"] = [str(t.carriers) for t in rows]
    columns["Tune-up\n(dB)"] = [f"{t.tune_up_db:.2f}" if t.tune_up_db else ABSENT for t in rows]
    columns["Feed loss\n(dB)"] = [f"{t.loss_db:.2f}" if t.loss_db else ABSENT for t in rows]
    columns["Gain\n(dBi)"] = [_gain_cell(t) for t in rows]
    if not in_watts:
        columns["EIRP\n(dBm)"] = [f"{to_dbm(t.eirp_w):.2f}" if t.eirp_known else ABSENT for t in rows]
    columns |= power_column("EIRP", [t.eirp_w if t.eirp_known else None for t in rows])
    columns["Duty\n(%)"] = [figures(t.duty * 100) for t in rows]
    columns["Distance"] = [assessed.distance_text(t.distance_m) for t in rows]
    results = (result for evaluation in assessed.applicable for result in assessed.shown_results(evaluation))
    if any(map(assessed.min_distance_in_near_field, results)):
        columns["λ/2π"] = [assessed.min_distance_text(t.near_field_m) for t in rows]
    columns["Measured\nratio"] = [cells.number(t.evaluated_ratio) for t in rows]
    return table_of(columns, ["Radio"])


def _power_cell(transmitter: Transmitter, in_watts: bool) -> str:
    if not transmitter.power_given:
        return ABSENT
    power = figures(transmitter.power_w) if in_watts else f"{to_dbm(transmitter.power_w):.2f}"
    return power + inputs.power_kind_suffix(transmitter)


def _gain_cell(transmitter: Transmitter) -> str:
    """Write the antenna gain in dBi, marked "incl." if it is already included in an EIRP or ERP."""
    if transmitter.included_gain_dbi is not None:
        return f"{transmitter.included_gain_dbi:.2f} incl."
    return ABSENT if transmitter.gain_dbi is None else f"{transmitter.gain_dbi:.2f}"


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
    names_by_text: dict[str | None, list[str]] = {}
    for transmitter in transmitters:
        names_by_text.setdefault(describe(transmitter), []).append(transmitter.name)
    if len(names_by_text) == 1:
        [text] = names_by_text
        return sentence_case(text or "")
    lines = [f"{listed(names)}: {text}" for text, names in names_by_text.items() if text]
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
    by_wording: dict[str, list[str]] = {}
    for statement, _ in _terms(assessed):
        without_figures = re.sub(r"[0-9.]+", "", statement)
        by_wording.setdefault(without_figures, []).append(statement)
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
