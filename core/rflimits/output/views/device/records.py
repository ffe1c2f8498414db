"""A device's assessment as JSON and CSV records, and the parts that other answers' records share with it."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from rflimits.exposure.exemptions import RouteResult
from rflimits.exposure.results import Assessment, Evaluation, TransmitterResult
from rflimits.output.blocks import attributes, notice_json
from rflimits.output.names import RuleNames
from rflimits.output.views.device import conclusion, remedies
from rflimits.output.views.device.columns import FIGURES, RULE_KEYS
from rflimits.output.wording import AnyAssessment, all_warnings

INPUT_KEYS = (
    "radio",
    "distance_m",
    "gain_dbi",
    "tune_up_db",
    "loss_db",
    "duty",
    "on_time_s",
    "off_time_s",
    "reflection",
    "use",
    "model",
    "carriers",
    "included_gain_dbi",
    "evaluated_ratio",
)


def source_of(table: object) -> dict[str, Any]:
    """Return the keys that say which limit table was used: its kind, citation and evidence tag."""
    return attributes(table, "kind", "citation", "evidence")


def transmitter_record(result: TransmitterResult) -> dict[str, Any]:
    """Build a transmitter's flat record: its inputs, and its figures and verdict under the governing table."""
    governing = result.governing
    return {
        **attributes(result, "name", *FIGURES, "verdict"),
        **attributes(result.transmitter, *INPUT_KEYS),
        "eirp_w": result.eirp_w if result.transmitter.eirp_known else None,
        "reflection": float(result.transmitter.reflection),
        **source_of(governing.table if governing else None),
        **attributes(governing, "averaging_min", "time_factor"),
    }


def transmitter_json(result: TransmitterResult) -> dict[str, Any]:
    """Build a transmitter's JSON record: the flat record, with its results under every table and in every region."""
    figures = ("frequency_mhz", "averaging_min", "time_factor", "s_w_m2", "limit_w_m2", "ratio", "min_distance_m")
    return transmitter_record(result) | {
        **attributes(result, "max_gain_together_dbi", "max_power_together_dbm"),
        "terms": list(result.transmitter.terms),
        "reasons": list(result.reasons),
        "tables": [source_of(each.table) | attributes(each, *figures) for each in result.tables],
        "regions": [asdict(region) for region in result.regions],
    }


def exemption_record(evaluation: Evaluation, result: RouteResult) -> dict[str, Any]:
    """Build the record of one exemption route, tried for one transmitter or simultaneous group."""
    return {
        **attributes(evaluation, *RULE_KEYS, "market"),
        **attributes(result, "transmitter", "rule"),
        "group": result.index is None,
        **attributes(result.route, "power_w", "threshold_w", "ratio", "exempt", "reason", "remains"),
        **attributes(result, "citation", "evidence"),
    }


def exemption_records(assessment: Assessment) -> list[dict[str, Any]]:
    return [exemption_record(e, result) for e in assessment.evaluations for result in e.exemption.routes]


def evaluation_json(evaluation: Evaluation, with_rows: bool = True) -> dict[str, Any]:
    """Build the JSON of a device under one rule. Unless `with_rows`, transmitters and exemptions are left empty."""
    transmitters = evaluation.transmitters if with_rows else ()
    routes = evaluation.exemption.routes if with_rows else ()
    groups = [asdict(group) for group in evaluation.groups]
    for group in groups:
        del group["rows"]
    return {
        **attributes(evaluation, *RULE_KEYS, "verdict", "ratio", "margin_db", "min_distance_m", "separation_m"),
        **attributes(evaluation.rule, "revision", "scope"),
        **attributes(evaluation, "market", "applies"),
        "doubts": [asdict(doubt) for doubt in evaluation.doubts],
        "exempt": evaluation.exemption.exempt,
        "transmitters": [transmitter_json(result) for result in transmitters],
        "groups": groups,
        "exemptions": [exemption_record(evaluation, result) for result in routes],
        "warnings": notice_json(evaluation.warnings),
    }


def assessment_head(name: str | None, assessment: AnyAssessment, governing_keys: Sequence[str]) -> dict[str, Any]:
    """Build the keys that open the JSON of a device, site or survey. `governing_keys` identify its strictest rule."""
    governing = assessment.governing
    return {
        "name": name,
        "on": assessment.on.isoformat(),
        "verdict": assessment.verdict,
        "governing": attributes(governing, *governing_keys) if governing else None,
    }


def _opening_keys(assessment: Assessment) -> dict[str, Any]:
    """Build the JSON keys that say what to do next, and how the device was read if it came from a table or exhibit."""
    shown = conclusion.with_worst_rows(assessment)
    source = assessment.device.source
    return {
        "next_step": remedies.next_step(shown, RuleNames.of(shown)),
        "source": asdict(source) if source else None,
    }


def assessment_json(assessment: Assessment, evaluations: list[dict[str, Any]] | None = None) -> dict[str, Any]:
    """Build a device's JSON document. A long table's writer passes the JSON of the `evaluations` ready-made."""
    document = assessment_head(assessment.device.name, assessment, (*RULE_KEYS, "market")) | _opening_keys(assessment)
    document["evaluations"] = evaluations or [evaluation_json(evaluation) for evaluation in assessment.evaluations]
    return document


def exemptions_json(assessment: Assessment) -> dict[str, Any]:
    """Build the JSON document of `exempt`: the verdict under each rule, and every route that was tried."""
    evaluations = []
    for evaluation in assessment.evaluations:
        doubts = [asdict(doubt) for doubt in evaluation.doubts]
        evaluations.append(attributes(evaluation, *RULE_KEYS, "verdict", "market", "applies") | {"doubts": doubts})
    return {
        "verdict": assessment.verdict,
        **_opening_keys(assessment),
        "evaluations": evaluations,
        "exemptions": exemption_records(assessment),
        "warnings": notice_json(all_warnings(assessment)),
    }


def evaluation_rows(evaluation: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Flatten one evaluation's JSON into CSV rows: the transmitters, then the simultaneous groups."""
    rule = {key: evaluation.get(key) for key in (*RULE_KEYS, "market", "applies")}
    for transmitter in evaluation["transmitters"]:
        yield rule | transmitter | {"item": "transmitter"}
    for group in evaluation["groups"]:
        row = rule | group | {"item": "group", "name": " + ".join(group["members"])}
        if group["sums"]:
            governing_sum = group["sums"][0]
            row |= {"kind": governing_sum["kind"], "evidence": governing_sum["evidence"]}
        yield row


def assessment_rows(document: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Flatten a device's JSON document, which may be a saved one, into CSV rows."""
    return (row for evaluation in document["evaluations"] for row in evaluation_rows(evaluation))
