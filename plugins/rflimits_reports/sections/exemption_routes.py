"""Exemptions from evaluation: the routes that hold, or why none does."""

import math
import re
from collections.abc import Iterator, Sequence

from rflimits.catalog.content import RuleData
from rflimits.catalog.edition import Edition
from rflimits.exposure.exemptions import RouteResult
from rflimits.exposure.results import Evaluation
from rflimits.output import cells
from rflimits.output.blocks import ABSENT, Paragraph
from rflimits.output.typeset import exponents
from rflimits.quantities.rounding import figures, ratio_text
from rflimits.text import sentence_case
from rflimits_reports.assessed_device import Job
from rflimits_reports.document import Note, Part, table_of
from rflimits_reports.sections.equipment import power_unit
from rflimits_reports.sections.figures import formula


def route_data(rule: Edition | None, result: RouteResult) -> RuleData:
    """A plugin's rule may have no entry in the edition."""
    own = (data for data in rule.exemptions if data.name == result.rule) if rule else iter(())
    return next(own, RuleData(result.rule, result.citation, result.evidence, None, {}))


def shown_routes(evaluation: Evaluation) -> list[RouteResult]:
    """For each transmitter and group, the route that exempts it best; failing that, all that were tried.

    Nothing, where the verdict rests on the estimate and no exemption stands beside it.
    """
    exemption = evaluation.exemption
    if not exemption.exempt and all(result.decides for result in evaluation.transmitters):
        return []
    shown = []
    for (index, _), results in exemption.by_subject.items():
        if holding := [result for result in results if result.route.settles]:
            shown.append(min(holding, key=lambda r: (r.evidence == "unverified", r.route.ratio or math.inf)))
        elif index is None:
            shown += results
        elif exemption.exempt or not evaluation.transmitters[index].decides:
            shown += [result for result in results if result.route.exempt is not None] or results
    return shown


def _result(result: RouteResult) -> str:
    return "Not applicable" if result.route.exempt is None else "EXEMPT" if result.route.settles else "NOT EXEMPT"


def _reason(result: RouteResult) -> str:
    route = result.route
    return sentence_case(route.reason) + (f", but {route.remains}" if route.remains else "")


def _basis(result: RouteResult) -> str:
    """Without the comparison, which the columns beside it show."""
    return re.sub(r" is (within|above) the threshold$", "", _reason(result))


def routes(job: Job, evaluation: Evaluation, shown: Sequence[RouteResult]) -> Iterator[Part]:
    data = {result.rule: route_data(evaluation.rule, result) for result in shown}
    alone = [result for result in shown if result.index is not None and job.shows(result.index)]
    for name in dict.fromkeys(result.rule for result in alone):
        results, rule = [result for result in alone if result.rule == name], data[name]
        title = ", ".join(filter(None, (rule.title, rule.citation))) or name
        if all(result.route.exempt is None for result in results) and len(set(map(_basis, results))) == 1:
            yield Paragraph(f"{title}: not applicable ({results[0].route.reason}).")
            continue
        yield Paragraph(exponents(f"{title}. {rule.method or ''}".strip()))
        if rule.formula:
            yield formula(rule.formula, f"Formula of the {title}")
        rows = [evaluation.transmitters[result.index or 0].transmitter for result in results]
        found = [result.route for result in results]
        unit, factor = power_unit(r.power_w for r in found)
        columns = {
            "Transmitter": [t.name for t in rows],
            "Frequency\n(MHz)": [cells.frequency(*t.range_mhz) for t in rows],
            "Distance": [job.distance(t.distance_m) for t in rows],
            "Basis": list(map(_basis, results)),
            f"Power\n({unit})": [cells.number(r.power_w and r.power_w * factor) for r in found],
            f"Threshold\n({unit})": [
                figures(r.threshold_w * factor, 4, math.floor) if r.threshold_w else ABSENT for r in found
            ],
            "Ratio": [ABSENT if r.ratio is None else ratio_text(r.ratio) for r in found],
            "Result": list(map(_result, results)),
        }
        yield table_of(columns, ["Basis"])
    if together := [result for result in shown if result.index is None]:
        yield Paragraph("Radios that transmit together must also be exempt together:")
        columns = {
            "Radios": [result.transmitter for result in together],
            "Route": [", ".join(filter(None, (data[r.rule].title, r.citation))) or r.rule for r in together],
            "Basis": list(map(_reason, together)),
            "Result": list(map(_result, together)),
        }
        yield table_of(columns, ["Route", "Basis"])
        measured = any(result.transmitter.evaluated_ratio is not None for result in evaluation.transmitters)
        if measured and any(data[result.rule].values.get("evaluated") for result in together):
            yield Note("A transmitter that was measured enters the sum with that ratio, and need not be exempt itself.")
