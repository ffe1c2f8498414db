"""Many regimes at once, on one screen: where a device passes, where it fails, and where no rule is on record."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from rflimits.catalog.scoping import NOUNS
from rflimits.errors import Notice
from rflimits.exposure.results import Assessment, Evaluation
from rflimits.output import cells, wording
from rflimits.output.blocks import Block, Bullets, Grid
from rflimits.output.views import conclusion, inputs
from rflimits.output.views.digest import digest, name_list

_MOST_ROWS = 7
_WORST_FIRST = ("FAIL", "INCONCLUSIVE", "NO VERDICT", "PASS", "EXEMPT", "NO RULE")
Group = list[Evaluation]  # the worst first


def brief_warnings(assessment: Assessment) -> Iterator[Notice]:
    """Those of the rules that apply, less what the summary shows."""
    applying = [e for e in assessment.evaluations if e.applies]
    # Of a rule set aside, only what was said in choosing it matters: not what it makes of the transmitters.
    relevant = {n for e in applying for n in e.warnings} | {n for c, _ in assessment.request.asked for n in c.notices}
    owners = {notice: e.market or e.regime for e in assessment.evaluations for notice in e.warnings}
    shown = [notice for notice in conclusion.headlines(assessment) if notice in relevant or notice not in owners]
    yield from (notice for notice in shown if notice not in owners)  # doubts, each already cut to its worst rule
    yield from digest(((owners[notice], notice) for notice in shown if notice in owners), ())

    others, cautioned = [], set()
    for e in applying:
        in_summary = {"unverified", "markets", "referred", *["not-covered"] * wording.has_no_rule(e)}
        cautions = {caution.code for caution in e.rule.cautions if not caution.when} if e.rule else set()
        for notice in e.warnings:
            if notice.code in cautions:
                cautioned.add(e.regime)
            elif not notice.headline and notice.code not in in_summary:
                others.append((e.regime, notice))
    yield from digest(others, cautioned)


def _naming(evaluations: Sequence[Evaluation]) -> Callable[[Evaluation], str]:
    """The market, with its edition only where several are compared."""
    editions = Counter(regime for regime, _ in {(e.regime, e.edition) for e in evaluations})

    def name(e: Evaluation) -> str:
        rule = e.rule.key if e.rule and editions[e.regime] > 1 else e.regime
        return (f"{e.market} ({rule})" if e.market else rule) + "*" * wording.is_unverified(e)

    return name


def _figures(e: Evaluation) -> tuple[float | None, float | None]:
    """Its share of the limit and its minimum distance, unless power density decides nothing."""
    return (e.ratio, e.min_distance_m) if any(result.decides for result in e.transmitters) else (None, None)


def _size(e: Evaluation) -> float:
    ratio, min_distance_m = _figures(e)
    return ratio or (min_distance_m or 0) ** 2


def _groups(evaluations: Sequence[Evaluation]) -> list[Group]:
    """Rules that agree share a row. While the rows are too many, the nearest two of one verdict and tier join."""

    def kind(e: Evaluation) -> tuple[int, str]:
        return _WORST_FIRST.index(wording.verdict_word(e)), e.tier

    ordered = sorted(evaluations, key=lambda e: (kind(e), -_size(e)))
    groups = [list(group) for _, group in itertools.groupby(ordered, lambda e: (kind(e), f"{_size(e):.4g}"))]
    while len(groups) > _MOST_ROWS:
        likeness = {
            number: _size(lower[-1]) / (_size(upper[0]) or 1)
            for number, (upper, lower) in enumerate(itertools.pairwise(groups))
            if kind(upper[0]) == kind(lower[0])
        }
        if not likeness:
            break
        number = max(likeness, key=likeness.__getitem__)
        groups[number] += groups.pop(number + 1)
    return groups


def summary(assessment: Assessment) -> Iterator[Block]:
    applying = [e for e in assessment.evaluations if e.applies]
    name, unit = _naming(applying), inputs.length_unit(assessment.device)
    groups = _groups(applying)
    columns: dict[str, Callable[[Evaluation], str]] = {
        "Verdict": wording.verdict_word,
        "Tier": lambda e: e.tier,
        "% of limit": lambda e: cells.percent(_figures(e)[0]),
        "Min. dist.": lambda e: cells.min_distance(_figures(e)[1], unit),
    }
    if len({e.tier for e in applying}) == 1:
        del columns["Tier"]
    rows = [[*(read(group[0]) for read in columns.values()), ", ".join(sorted(map(name, group)))] for group in groups]
    yield Grid([*columns, "Rules"], rows, "l" * (len(columns) - 2) + "rrw")
    notes = ["A row shows its worst rule."] * any(_size(group[0]) != _size(group[-1]) for group in groups)
    notes += ["* rests on unverified figures."] * any(map(wording.is_unverified, applying))
    if lines := [*[" ".join(notes)] * bool(notes), *_markets(assessment)]:
        yield Bullets(lines)


def _markets(assessment: Assessment) -> Iterator[str]:
    """What became of the regimes whose rules are for something else."""
    evaluations = assessment.evaluations
    yield from dict.fromkeys(n.message for e in evaluations if e.applies for n in e.warnings if n.code == "markets")
    decided = {e.regime for e in evaluations if e.applies}
    aside = [e for e in evaluations if e.regime not in decided]
    scope = assessment.options.scope or assessment.device.scope or "devices"
    unknown = {e.regime for e in aside if not (e.rule and any(r.scope == scope for r in e.rule.referrals))}
    if unknown and any(notice.code == "scope" for e in aside for notice in e.warnings):
        yield f"No rule for {NOUNS[scope]} is on record in: {name_list(unknown, 200)}."
    if failing := {e.regime for e in evaluations if not e.applies and e.verdict == "fail"}:
        yield f"Over a limit meant for something else: {name_list(failing)}."
