"""What an evaluation of a device assumed, in sentences."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest

from rflimits.catalog.bands import level_at
from rflimits.devices.device import Device
from rflimits.devices.transmitter import FAR_FIELD, Transmitter
from rflimits.exposure.results import Assessment
from rflimits.output import cells, wording
from rflimits.output.views.device.conclusion import raises_separation
from rflimits.output.views.device.inputs import is_station, length_unit
from rflimits.quantities.physics import IMPEDANCE_OHM
from rflimits.quantities.rounding import distance_text, figures
from rflimits.quantities.units import REFLECTIONS
from rflimits.text import listed

_MOST_LINES_PER_CONDITION = 5
_MOST_NAMED_ROWS = 4
_MOST_TERMS = 30


def _duration(time_s: float) -> str:
    return f"{time_s / 60:g} min" if time_s >= 60 else f"{time_s:g} s"


def _duty(transmitter: Transmitter) -> str:
    return f"duty {figures(transmitter.duty * 100)} %"


def time_on_air(transmitter: Transmitter) -> str | None:
    """Describe the pattern of transmitting and pausing, if there is one: "2 min on, 3 min off"."""
    if not transmitter.on_time_s:
        return None
    return f"{_duration(transmitter.on_time_s)} on, {_duration(transmitter.off_time_s or 0)} off"


def reflection_name(transmitter: Transmitter) -> str | None:
    """Return the name of the transmitter's factor for reflections, such as "ground", if it has one."""
    return next((name for name, factor in REFLECTIONS.items() if factor == transmitter.reflection), None)


def _reflection(transmitter: Transmitter) -> str:
    name = reflection_name(transmitter) or "factor"
    return "no reflection" if name == "none" else f"reflection: {name}, ×{transmitter.reflection:g}"


def antenna_dimensions(transmitter: Transmitter, unit: str | None = None) -> list[str]:
    """Describe each dimension of the antenna that was given for a field model. `unit` is as for `distance_text`."""
    parts = []
    if transmitter.height_m:
        parts.append(f"height {distance_text(transmitter.height_m, unit=unit)}")
    if transmitter.diameter_m:
        parts.append(f"diameter {distance_text(transmitter.diameter_m, unit=unit)}")
    if transmitter.beamwidth_deg:
        parts.append(f"beamwidth {transmitter.beamwidth_deg:g}°")
    if transmitter.efficiency:
        parts.append(f"efficiency {transmitter.efficiency:g}")
    return parts


def _field_model(transmitter: Transmitter) -> str:
    if transmitter.model == FAR_FIELD:
        return "far field"
    return ", ".join([f"{transmitter.model} model", *antenna_dimensions(transmitter)])


def operating_conditions(transmitter: Transmitter) -> list[str | None]:
    """Describe how a transmitter operates. Each condition has a fixed place in the list, and is None if unset."""
    t = transmitter
    return [
        _field_model(t),
        _reflection(t),
        _duty(t),
        time_on_air(t),
        f"tune-up +{figures(t.tune_up_db)} dB" if t.tune_up_db else None,
        f"cable loss {figures(t.loss_db)} dB" if t.loss_db and not t.loss_of_feed_line else None,
        f"{t.use} use" if t.use else None,
        f"body: {t.body}" if t.body != "head-trunk" else None,
        f"{t.carriers} carriers" if t.carriers > 1 else None,
        None if t.included_gain_dbi is None else f"includes a gain of {figures(t.included_gain_dbi)} dBi",
        None if t.evaluated_ratio is None else f"measured at {cells.percent(t.evaluated_ratio)} % of the limit",
        t.assumption,
    ]


def brief_assumptions(assessment: Assessment) -> str:
    """Say in one sentence what a short answer took for granted and could change its verdict."""
    transmitters = assessment.device.transmitters
    parts = [wording.tiers_text(assessment).lower()]
    describers: list[Callable[[Transmitter], str | None]] = [_duty, lambda transmitter: transmitter.assumption]
    if any(result.decides for evaluation in assessment.evaluations for result in evaluation.transmitters):
        describers = [_field_model, _reflection, *describers]
    for describe in describers:
        texts = list(dict.fromkeys(map(describe, transmitters)))
        if len(texts) == 1 and texts[0]:
            parts.append(texts[0])
    if assessment.options.accept_near_field:
        parts.append("near-field estimates accepted")
    return f"Assumed: {'; '.join(parts)}."


def assumption_lines(assessment: Assessment, complete: bool) -> list[str]:
    """List the assumptions: one line for those common to all rows, then lines for those of some rows.

    Last come the values of named bands, modes and cables. Unless `complete`, long lists are cut short.
    """
    transmitters = tuple(assessment.device.transmitters)  # a long table makes them anew on each pass
    common = [wording.tiers_text(assessment), f"rules as of {assessment.on}"]
    particular = []
    for texts in zip(*map(operating_conditions, transmitters), strict=True):
        if len(set(texts)) > 1:
            particular += _lines_by_row(transmitters, texts, complete)
        elif texts[0]:
            common.append(texts[0])
    if assessment.options.accept_near_field:
        common.append("near-field estimates accepted")
    if any(raises_separation(evaluation) for evaluation in assessment.evaluations):
        particular.append(_separation_floor(assessment.device))

    # Every row's first term comes before any second one, which keeps the bands together.
    terms_by_place = zip_longest(*(transmitter.terms for transmitter in transmitters))
    terms = list(dict.fromkeys(term for place in terms_by_place for term in place if term))
    if not complete and len(terms) > _MOST_TERMS:
        terms = ["--format json gives the value and source of each band, mode and cable"]
    return ["; ".join(common) + ".", *particular, *(term.removesuffix(".") + "." for term in terms)]


def _lines_by_row(transmitters: Sequence[Transmitter], texts: Sequence[str | None], complete: bool) -> list[str]:
    """Write a line for each value of one operating condition, naming its rows. `texts` has each row's value."""
    names_by_text: dict[str, list[str]] = {}
    for transmitter, text in zip(transmitters, texts, strict=True):
        if text:
            names_by_text.setdefault(text, []).append(transmitter.name)
    most_names = None if complete else _MOST_NAMED_ROWS
    lines = [f"{listed(names, most_names)}: {text}." for text, names in names_by_text.items()]
    if complete or len(lines) <= _MOST_LINES_PER_CONDITION:
        return lines
    return [*lines[: _MOST_LINES_PER_CONDITION - 1], "Other rows differ again; --format json has each."]


def _separation_floor(device: Device) -> str:
    """Explain why the distance to keep is more than the calculated minimum distance."""
    if is_station(device):
        return "The distance to keep is at least λ/2π."
    if any(transmitter.on_body for transmitter in device.transmitters):
        return "The distance to keep is at least 5 cm, inside which rflimits lets no far-field estimate decide."
    return "The distance to keep is at least λ/2π, and at least 20 cm unless the device is fixed."


def magnetic_notes(assessment: Assessment) -> Iterator[str]:
    """Point out each transmitter for which the limit on H is stricter than the limit on E.

    People check a distance against the limit on E, and would wonder why ours is larger.
    """
    unit = length_unit(assessment.device)
    for label, evaluation in zip(wording.rule_labels(assessment), assessment.evaluations, strict=True):
        if evaluation.models:  # the distance scales with the limit only in the far field
            continue
        for result in evaluation.transmitters:
            if not (result.governing and result.decides and result.min_distance_m):
                continue
            table = result.governing.table
            level = level_at(table, result.frequency_mhz)
            if not level or not level.e_v_m or level.s_w_m2 or table.kind == "peak":
                continue
            distance_factor = math.sqrt(level.limit_w_m2 * IMPEDANCE_OHM) / level.e_v_m
            if distance_factor < 0.9995:  # a smaller difference would not show in four figures
                yield (
                    f"{label}, {result.name}: the limit on H governs. By the limit on E alone "
                    f"({figures(level.e_v_m)} V/m) the minimum distance would be "
                    f"{distance_text(result.min_distance_m * distance_factor, unit=unit)}."
                )
