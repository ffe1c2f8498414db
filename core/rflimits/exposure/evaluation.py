"""A device under one rule and tier: judged, held against its doubts, and explained."""

from dataclasses import replace
from functools import partial

from rflimits.catalog.choice import Choice
from rflimits.exposure import notices
from rflimits.exposure.device import judge_device, require_enough
from rflimits.exposure.readings import settle
from rflimits.exposure.results import Evaluation, Request
from rflimits.exposure.rows import Rows
from rflimits.exposure.unused import about_input


def evaluate_rows(rows: Rows, choice: Choice, tier: str, request: Request, only_exemptions: bool = False) -> Evaluation:
    require_enough(rows.device, request.options, only_exemptions)
    judge = partial(judge_device, choice=choice, tier=tier, request=request)
    first = judge(rows.device)
    settled = settle(replace(first, warnings=()), rows, request, judge, only_exemptions)
    contrary = tuple(notices.disagreement(settled))
    if only_exemptions:
        about = notices.about_exemptions(first, rows)
        verdict = "exempt" if settled.exemption.exempt else "not-exempt"
        settled = replace(settled, verdict=verdict, transmitters=(), groups=())
        settled = replace(settled, ratio=None, margin_db=None, min_distance_m=None, separation_m=None)
    else:
        about = notices.about_evaluation(first, rows, request.options)
    general = (*about_input(rows, request.options), *request.notices, *request.plugins.notices)
    return replace(
        settled, warnings=tuple(dict.fromkeys((*settled.warnings, *choice.notices, *contrary, *about, *general)))
    )
