"""Exemptions from routine evaluation: the routes that hold, or why none does."""

import math
import re
from collections.abc import Iterator, Sequence

from rflimits.catalog.content import RuleData
from rflimits.exposure.exemptions import RouteResult
from rflimits.exposure.results import Evaluation
from rflimits.output import cells
from rflimits.output.blocks import ABSENT, Heading, Paragraph, grid_of
from rflimits.output.grouping import group_by
from rflimits.output.typeset import exponents
from rflimits.output.views.device.conclusion import figures_decide
from rflimits.output.views.device.routes import best_route, route_data
from rflimits.quantities.rounding import figures
from rflimits.text import sentence_case
from rflimits_reports.assessed_device import AssessedDevice
from rflimits_reports.document import Note, ReportPart
from rflimits_reports.sections.equipment import power_column, power_unit
from rflimits_reports.sections.figures import formula


def shown_routes(evaluation: Evaluation) -> list[RouteResult]:
    """Choose the routes to report: the best that exempts each transmitter or group, or else those that were tried.

    There are none to report if power density decides for every transmitter and the device is not also exempt.
    """
    exemption = evaluation.exemption
    if not exemption.exempt and figures_decide(evaluation):
        return []
    shown = []
    for (index, _), results in exemption.by_subject.items():
        exempting = [result for result in results if result.route.settles]
        if exempting:
            shown.append(best_route(evaluation, exempting))
        elif index is None:  # a group of radios that transmit together
            shown += results
        elif exemption.exempt or not evaluation.transmitters[index].decides:
            applicable = [result for result in results if result.route.exempt is not None]
            shown += applicable or results
    return shown


def exempting_routes(evaluation: Evaluation) -> list[RouteResult]:
    """Return those of the reported routes that do exempt their transmitter or group."""
    return [result for result in shown_routes(evaluation) if result.route.settles]


def exemptions_section(assessed: AssessedDevice, evaluation: Evaluation) -> Iterator[ReportPart]:
    """Yield the subsection on exemptions: a table for each route, then one for radios that transmit together."""
    shown = shown_routes(evaluation)
    if not shown:
        return
    yield Heading("Exemption from routine evaluation", 3)
    of_transmitters = [result for result in shown if result.index in assessed.shown_indexes]
    for results in group_by(of_transmitters, lambda result: result.rule).values():
        yield from _route_table(assessed, evaluation, results)
    of_groups = [result for result in shown if result.index is None]
    if of_groups:
        yield from _groups_table(evaluation, of_groups)


def _route_table(
    assessed: AssessedDevice, evaluation: Evaluation, results: Sequence[RouteResult]
) -> Iterator[ReportPart]:
    """Describe one exemption route, and compare each transmitter's power with its threshold."""
    data = route_data(evaluation, results[0])
    title = _title(data)
    routes = [result.route for result in results]
    bases = [_reason_without_comparison(result) for result in results]
    if all(route.exempt is None for route in routes) and len(set(bases)) == 1:
        yield Paragraph(f"{title}: not applicable ({routes[0].reason}).")
        return
    yield Paragraph(exponents(f"{title}. {data.method or ''}".strip()))
    if data.formula:
        yield formula(data.formula, f"Formula of the {title}")
    transmitters = [evaluation.transmitters[result.index or 0].transmitter for result in results]
    powers_w = [route.power_w for route in routes]
    unit, per_watt = power_unit(powers_w)
    columns = {
        "Transmitter": [transmitter.name for transmitter in transmitters],
        "Frequency\n(MHz)": [cells.frequency(*transmitter.range_mhz) for transmitter in transmitters],
        "Distance": [assessed.distance_text(transmitter.distance_m) for transmitter in transmitters],
        "Basis": bases,
        **power_column("Power", powers_w),
        f"Threshold\n({unit})": [
            figures(route.threshold_w * per_watt, 4, math.floor) if route.threshold_w else ABSENT for route in routes
        ],
        "Ratio": [cells.ratio(route.ratio) for route in routes],
        "Result": [_outcome(result) for result in results],
    }
    yield grid_of(columns, ["Basis"])


def _groups_table(evaluation: Evaluation, results: Sequence[RouteResult]) -> Iterator[ReportPart]:
    """Show whether each group of radios that transmit together is exempt as a group."""
    entries = [route_data(evaluation, result) for result in results]
    columns = {
        "Radios": [result.transmitter for result in results],
        "Route": [_title(data) for data in entries],
        "Basis": [_reason(result) for result in results],
        "Result": [_outcome(result) for result in results],
    }
    yield Paragraph("Radios that transmit together must also be exempt together:")
    yield grid_of(columns, ["Route", "Basis"])
    any_measured = any(result.transmitter.evaluated_ratio is not None for result in evaluation.transmitters)
    if any_measured and any(data.values.get("evaluated") for data in entries):
        yield Note("A transmitter that was measured enters the sum with that ratio, and need not be exempt itself.")


def _title(route: RuleData) -> str:
    return ", ".join(filter(None, (route.title, route.citation))) or route.name


def _outcome(result: RouteResult) -> str:
    if result.route.exempt is None:
        return "Not applicable"
    return "EXEMPT" if result.route.settles else "NOT EXEMPT"


def _reason(result: RouteResult) -> str:
    """Say why a route does or does not exempt, and what it still leaves to be shown."""
    reason = sentence_case(result.route.reason)
    if result.route.remains:
        reason += f", but {result.route.remains}"
    return reason


def _reason_without_comparison(result: RouteResult) -> str:
    """Return a route's reason without "is within the threshold", which the table's other columns show."""
    return re.sub(r" is (within|above) the threshold$", "", _reason(result))
