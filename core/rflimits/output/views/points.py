"""What the views of sites and surveys share: the verdict, the points, and their records."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from rflimits.errors import Notice
from rflimits.exposure.points.results import SIGNIFICANT, FieldAssessment, FieldEvaluation, PointResult
from rflimits.output import cells, wording
from rflimits.output.blocks import (
    ABSENT,
    VERDICTS,
    Banner,
    Block,
    Bullets,
    Grid,
    Heading,
    Paragraph,
    headline_blocks,
    notice_blocks,
    notice_json,
)
from rflimits.output.views.digest import digest
from rflimits.quantities.rounding import ratio_text

HEADING_COLUMNS = ("regime", "edition", "tier", "point", "item", "name")
_SIDE_BY_SIDE = 4
_MANY = 12
_LISTED_POINTS = 30
_DETAILED_POINTS = 6
_MARKS = {"fail": " !", "inconclusive": " ?"}
_Judged = tuple[str, PointResult]  # with its rule's label


def root_percent(ratio: float | None) -> str:
    return cells.percent(ratio and math.sqrt(ratio))


def significant(point: PointResult) -> list[str]:
    sources = point.antennas or point.readings
    return list(dict.fromkeys(source.name for source in sources if (source.ratio or 0) > SIGNIFICANT))


def blocks(
    answer: FieldAssessment,
    title: str,
    sources: Callable[[PointResult], Iterator[Block]],
    closing: Sequence[Block],
    detail: bool,
) -> Iterator[Block]:
    """`sources` shows a point's antennas or readings; `closing` says what was assumed."""
    many = len(answer.evaluations) > _SIDE_BY_SIDE
    told = wording.all_warnings(answer) if detail or not many else _digest(answer)
    yield Banner(VERDICTS[answer.verdict], title)
    if any(evaluation.points for evaluation in answer.evaluations):
        yield Paragraph(_governing_sentence(answer))
    yield from headline_blocks(told)
    worst = worst_by_point(answer)
    if worst:
        yield from _rules(answer, len(worst) > 1)
    if len(worst) > 1:
        yield from _points(answer, worst, detail)
    ranked = sorted(worst.values(), key=lambda judged: severity(judged[1]), reverse=True)
    shown = ranked if detail or len(ranked) <= _DETAILED_POINTS else ranked[:1]
    for label, point in shown:
        yield Heading(f"{point.name}, under {label}")
        yield from sources(point)
        yield from sum_blocks(point, answer.evaluations[wording.rule_labels(answer).index(label)])
    if len(shown) < len(ranked):
        yield Paragraph("--detail gives these figures for every point.")
    yield from closing
    tables = [table for evaluation in answer.evaluations for table in evaluation.tables]
    if tables and (detail or not many):
        yield Heading("Limits used")
        yield Bullets(list(dict.fromkeys(f"{table.citation} ({table.evidence})" for table in tables)))
    yield from notice_blocks(notice for notice in told if not notice.headline)


def _digest(answer: FieldAssessment) -> list[Notice]:
    """For many rules. Their table already shows what is unverified, and which of them sets no limit."""
    said, cautioned = [], set()
    for evaluation in sorted((e for e in answer.evaluations if e.applies), key=lambda e: -(e.ratio or 0)):
        cautions = {caution.message for caution in evaluation.rule.cautions} if evaluation.rule else set()
        for notice in evaluation.warnings:
            if notice.message in cautions and not notice.headline:
                cautioned.add(evaluation.regime)
            elif notice.code != "unverified" and (notice.code != "not-covered" or evaluation.ratio is not None):
                said.append((evaluation.regime, notice))
    own = answer.subject.notices
    return [*own, *digest((pair for pair in said if pair[1] not in own), cautioned)]


def _governing_sentence(answer: FieldAssessment) -> str:
    evaluation = answer.governing
    if evaluation is None or evaluation.worst is None:
        return "No rule asked for sets a limit here."
    name = wording.rule_labels(answer)[answer.evaluations.index(evaluation)]
    where = f" at {evaluation.worst.name}" * any(len(e.points) > 1 for e in answer.evaluations)
    share = f"{cells.percent(evaluation.ratio)} % of the limit{where}"
    return f"{name} governs: {share} ({root_percent(evaluation.ratio)} % in field strength)."


def severity(point: PointResult) -> tuple[int, float]:
    return {"fail": 2, "inconclusive": 1}.get(point.verdict or "", 0), point.ratio or 0


def worst_by_point(answer: FieldAssessment) -> dict[str, _Judged]:
    """Each point under the rule that it comes closest to, in the order given."""
    judged: dict[str, list[_Judged]] = {point.name: [] for point in answer.subject.points}
    for label, evaluation in zip(wording.rule_labels(answer), answer.evaluations, strict=True):
        for point in evaluation.points if evaluation.applies else ():
            judged[point.name].append((label, point))
    return {name: max(each, key=lambda pair: pair[1].ratio or 0) for name, each in judged.items() if each}


def _verdict_word(evaluation: FieldEvaluation) -> str:
    if evaluation.ratio is None and evaluation.verdict == "inconclusive":
        return "NO RULE"
    return VERDICTS[evaluation.verdict] if evaluation.applies else f"({VERDICTS[evaluation.verdict].lower()})"


def _rules(answer: FieldAssessment, several_points: bool) -> Iterator[Block]:
    """Of many rules, those with the same result share a line."""
    pairs = list(zip(wording.rule_labels(answer), answer.evaluations, strict=True))
    many, tiered = len(pairs) > _MANY, len({evaluation.tier for evaluation in answer.evaluations}) > 1
    if len(pairs) > _SIDE_BY_SIDE:
        pairs.sort(key=lambda pair: (pair[1].applies, pair[1].ratio or 0), reverse=True)
    lines: dict[tuple[str, ...], list[str]] = {}
    for label, e in pairs:
        worst = [e.worst.name if e.worst else ABSENT] * several_points
        figures = cells.percent(e.ratio), root_percent(e.ratio), cells.decibels_down(e.margin_db)
        key = e.tier if many else label, _verdict_word(e), *worst, *figures
        mark = "*" * any(notice.code == "unverified" for notice in e.warnings)
        lines.setdefault(key, []).append((e.market or e.regime if many else label) + mark)
    rows = [[", ".join(names) + f" ({key[0]})" * (many and tiered), *key[1:]] for key, names in lines.items()]
    head = [
        "Rule",
        "Verdict",
        *["Worst point"] * several_points,
        "Share of\nlimit (%)",
        "In field\n(%)",
        "Margin\n(dB)",
    ]
    yield Grid(head, rows, f"wl{'w' * several_points}rrr")
    if any(name.endswith("*") for names in lines.values() for name in names):
        yield Paragraph("* The verdict rests on unverified figures.")
    if any(row[1].startswith("(") for row in rows):
        yield Paragraph("A verdict in brackets is that of a rule for something else, and does not count.")


def _share(point: PointResult | None) -> str:
    if point is None:
        return ABSENT
    return "no limit" if point.ratio is None else cells.percent(point.ratio) + _MARKS.get(point.verdict or "", "")


def _points(answer: FieldAssessment, worst: Mapping[str, _Judged], detail: bool) -> Iterator[Block]:
    names, cut = list(worst), len(worst) > _LISTED_POINTS and not detail
    if cut:
        names = sorted(names, key=lambda name: severity(worst[name][1]), reverse=True)[:10]
    if len(answer.evaluations) > _SIDE_BY_SIDE:
        head, shares = ["Strictest rule", "Share"], [[worst[name][0], _share(worst[name][1])] for name in names]
    else:
        columns = [{point.name: point for point in evaluation.points} for evaluation in answer.evaluations]
        head, shares = (
            wording.rule_labels(answer, "\n"),
            [[_share(column.get(name)) for column in columns] for name in names],
        )
    rows = [[name, cells.number(worst[name][1].e_v_m), *line] for name, line in zip(names, shares, strict=True)]
    yield Heading("Share of the limit (%)" + f", the worst {len(names)} of {len(worst)} points" * cut)
    yield Grid(["Point", "E (V/m)", *head], rows, "w" + "r" * (len(head) + 1))
    marks = [(mark, verdict) for verdict, mark in _MARKS.items() if any(c.endswith(mark) for s in shares for c in s)]
    if marks:
        yield Paragraph("; ".join(f"{mark.strip()} {verdict}" for mark, verdict in marks))


def sum_blocks(point: PointResult, evaluation: FieldEvaluation) -> Iterator[Block]:
    lines = []
    for total in (total for total in point.sums if len(total.terms) > 1 and total.ratio >= (point.ratio or 0) / 100):
        name = f"{total.kind} in {total.quantity}" if total.quantity else total.kind
        added = f" (the fields add up to {ratio_text(math.sqrt(total.ratio))})" * (total.adds == "field")
        lines.append(f"{name} {cells.percent(total.ratio)} %{added}")
    if len(lines) > bool(point.antennas):  # a site's one sum is already in its table
        yield Paragraph(f"Sums: {'; '.join(lines)}.")
    if len(point.antennas) + len(point.readings) > 1 and (names := significant(point)):
        yield Paragraph(f"Over {SIGNIFICANT * 100:g} % of the limit: {', '.join(names)}.")


def document(answer: FieldAssessment, own: Callable[[PointResult], Mapping[str, Any]]) -> dict[str, Any]:
    """`own` gives the keys of a point that only a site or only a survey has."""
    governing = answer.governing
    return {
        "name": answer.subject.name,
        "on": answer.on.isoformat(),
        "verdict": answer.verdict,
        "governing": governing and {key: getattr(governing, key) for key in ("regime", "edition", "tier")},
        "evaluations": [
            {
                **{key: getattr(e, key) for key in ("regime", "edition", "tier", "verdict", "ratio", "margin_db")},
                "revision": e.rule and e.rule.revision,
                "market": e.market,
                "applies": e.applies,
                "worst_point": e.worst and e.worst.name,
                "points": [_point_json(point) | dict(own(point)) for point in e.points],
                "limits": [{"kind": t.kind, "citation": t.citation, "evidence": t.evidence} for t in e.tables],
                "doubts": [{k: v for k, v in asdict(d).items() if k != "min_distance_m"} for d in e.doubts],
                "warnings": notice_json(e.warnings),
            }
            for e in answer.evaluations
        ],
    }


def _point_json(point: PointResult) -> dict[str, Any]:
    return {
        "name": point.name,
        "verdict": point.verdict,
        "ratio": point.ratio,
        "e_v_m": point.e_v_m,
        "significant": significant(point),
        "sums": [
            {key: getattr(total, key) for key in ("kind", "quantity", "adds", "evidence", "ratio")}
            | {"terms": [{"name": term.name, "ratio": term.ratio} for term in total.terms]}
            for total in point.sums
        ],
    }


def rows(document: Mapping[str, Any], source: str) -> Iterator[dict[str, Any]]:
    """CSV rows from the JSON document, which may be a saved one: each point, then its sums and its sources."""
    for evaluation in document["evaluations"]:
        for point in evaluation["points"]:
            heading = {key: evaluation[key] for key in ("regime", "edition", "tier")} | {"point": point["name"]}
            yield heading | point | {"item": "point"}
            yield from (heading | total | {"item": "sum", "name": total["kind"]} for total in point["sums"])
            yield from (heading | each | {"item": source} for each in point[f"{source}s"])
