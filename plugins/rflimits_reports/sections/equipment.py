"""What was evaluated: each transmitter's figures, and the conditions that were taken to hold."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from rflimits.devices.device import radio_label
from rflimits.devices.transmitter import FAR_FIELD, Transmitter
from rflimits.output import cells
from rflimits.output.blocks import ABSENT
from rflimits.output.views import inputs
from rflimits.quantities.physics import to_dbm
from rflimits.quantities.rounding import figures
from rflimits.quantities.units import REFLECTIONS
from rflimits.text import listed, sentence_case
from rflimits_reports.assessed_device import Job
from rflimits_reports.document import Note, Table, table_of
from rflimits_reports.sections.provenance import Source, without_source

_BODIES = {"head-trunk": "at the head or trunk", "limb": "on a limb", "implant": "implanted"}
_MOST_VALUES = 12


def power_unit(powers_w: Iterable[float | None]) -> tuple[str, int]:
    """One unit for a column, and how many of it make a watt."""
    return ("W", 1) if max(filter(None, powers_w), default=0) >= 10 else ("mW", 1000)


def power_column(title: str, powers_w: Sequence[float | None]) -> dict[str, list[str]]:
    unit, factor = power_unit(powers_w)
    return {f"{title}\n({unit})": [cells.number(power_w and power_w * factor) for power_w in powers_w]}


def transmitters_table(job: Job) -> Table:
    """A laboratory thinks in decibels; a station's operator in whatever was typed."""
    rows = [t for index, t in enumerate(job.assessment.device.transmitters) if job.shows(index)]
    in_watts = job.is_station and all(map(inputs.in_watts, rows))

    def each(read: Callable[[Transmitter], object]) -> list[str]:
        return [str(read(transmitter) or ABSENT) for transmitter in rows]

    def power(t: Transmitter) -> str:
        figure = figures(t.power_w) if in_watts else f"{to_dbm(t.power_w):.2f}"
        return figure if t.power_kind == "conducted" else f"{figure} {t.power_kind.upper()}"

    def gain(t: Transmitter) -> str | None:
        if t.included_gain_dbi is not None:
            return f"{t.included_gain_dbi:.2f} incl."
        return None if t.gain_dbi is None else f"{t.gain_dbi:.2f}"

    def unless_plain(values: list[str], plain: str) -> list[str]:
        return [] if set(values) == {plain} else values

    inside = any(job.is_in_near_field(result) for evaluation in job.binding for result in job.shown(evaluation))
    several_radios = len(set(map(radio_label, rows))) > 1
    columns = {
        "Transmitter": each(lambda t: t.name),
        "Radio": each(lambda t: several_radios and t.radio),
        "Frequency\n(MHz)": each(lambda t: cells.frequency(*t.range_mhz)),
        f"Power\n({'W' if in_watts else 'dBm'})": each(lambda t: t.power_given and power(t)),
        "Carriers": unless_plain(each(lambda t: t.carriers), "1"),
        "Tune-up\n(dB)": each(lambda t: t.tune_up_db and f"{t.tune_up_db:.2f}"),
        "Feed loss\n(dB)": each(lambda t: t.loss_db and f"{t.loss_db:.2f}"),
        "Gain\n(dBi)": each(gain),
        "EIRP\n(dBm)": each(lambda t: not in_watts and t.eirp_known and f"{to_dbm(t.eirp_w):.2f}"),
        **power_column("EIRP", [t.eirp_w if t.eirp_known else None for t in rows]),
        "Duty\n(%)": each(lambda t: figures(t.duty * 100)),
        "Distance": each(lambda t: job.distance(t.distance_m)),
        "λ/2π": each(lambda t: inside and job.min_distance(t.near_field_m)),
        "Measured\nratio": each(lambda t: cells.number(t.evaluated_ratio)),
    }
    return table_of(columns, ["Radio"])


def _time(time_s: float) -> str:
    return f"{time_s / 60:g} min" if time_s >= 60 else f"{time_s:g} s"


def _reflection(t: Transmitter) -> str:
    name = next((name for name, factor in REFLECTIONS.items() if factor == t.reflection), "a factor")
    return "none (free space)" if name == "none" else f"{name}: power density × {t.reflection:g}"


def _model(t: Transmitter, job: Job) -> str | None:
    sizes = {"height": t.height_m, "diameter": t.diameter_m}
    given = [f"{name} {job.distance(size_m)}" for name, size_m in sizes.items() if size_m]
    given += [f"beamwidth {t.beamwidth_deg:g}°"] if t.beamwidth_deg else []
    given += [f"efficiency {t.efficiency:g}"] if t.efficiency else []
    return None if t.model == FAR_FIELD else ", ".join([t.model, *given])


def _by_value(transmitters: Sequence[Transmitter], read: Callable[[Transmitter], str | None]) -> str:
    """The one value, or each with the transmitters that have it."""
    names: dict[str | None, list[str]] = {}
    for transmitter in transmitters:
        names.setdefault(read(transmitter), []).append(transmitter.name)
    if len(names) == 1:
        return sentence_case(next(iter(names)) or "")
    lines = [f"{listed(rows)}: {text}" for text, rows in names.items() if text]
    rest = len(lines) - _MOST_VALUES
    return "\n".join(lines[:_MOST_VALUES] + [f"and {rest} other values"] * (rest > 0))


def _together(job: Job) -> str | None:
    if groups := job.assessment.evaluations[0].groups:
        return "\n".join(listed(group.radios) for group in groups)
    rows = job.assessment.device.transmitters
    return "None: each transmitter is evaluated alone" if len(rows) > 1 else None


def conditions(job: Job) -> Iterator[tuple[str, str | None]]:
    """Labels and values; None where there is nothing to say."""
    device, options = job.assessment.device, job.assessment.options
    results = [result for evaluation in job.binding for result in evaluation.transmitters]
    near, apart = any(r.near_body for r in results), not all(r.near_body for r in results)
    aspects: dict[str, Callable[[Transmitter], str | None]] = {
        "Use": lambda t: None if job.is_station else t.use,
        "Position": lambda t: _BODIES[t.body] if near else None,
        "Service": lambda t: t.service,
        "Time on air": lambda t: (t.on_time_s and f"{_time(t.on_time_s)} on, {_time(t.off_time_s or 0)} off") or None,
        "Reflection": lambda t: _reflection(t) if apart else None,
        "Antenna model": lambda t: _model(t, job),
        "Several antennas": lambda t: t.assumption,
    }
    yield from ((label, _by_value(device.transmitters, read)) for label, read in aspects.items())
    yield "Transmitting together", _together(job)
    yield "Antenna spacing", None if device.antenna_spacing_m is None else job.distance(device.antenna_spacing_m)
    yield "Near field", "The estimate is accepted inside λ/2π" if options.accept_near_field else None


def _terms(job: Job) -> Iterator[tuple[str, Source | None]]:
    return map(without_source, dict.fromkeys(term for t in job.assessment.device.transmitters for term in t.terms))


def terms_note(job: Job) -> Iterator[Note]:
    """The table has every figure, so of claims that differ only in those, one stands for the rest."""
    alike: dict[str, list[str]] = {}
    for claim, _ in _terms(job):
        alike.setdefault((re.sub(r"[0-9.]+", "", claim)), []).append(claim)
    if alike:
        yield Note(
            " ".join(
                f"{claims[0]}, and so on." if len(claims) > 3 else ". ".join(claims) + "." for claims in alike.values()
            )
        )


def term_sources(job: Job) -> Iterator[Source]:
    return (source for _, source in _terms(job) if source)
