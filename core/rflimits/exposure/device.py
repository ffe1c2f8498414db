"""One reading of a device under one rule: its transmitters, groups and exemptions, before any doubt."""

from collections.abc import Sequence

from rflimits.catalog.choice import Choice
from rflimits.catalog.content import NearBody
from rflimits.devices.device import Device, radio_groups
from rflimits.devices.transmitter import Transmitter
from rflimits.errors import InputError, Notice, quote
from rflimits.exposure.exemptions import ExemptionResult, Rules, takes_evaluated
from rflimits.exposure.models import model_of
from rflimits.exposure.results import Evaluation, GroupResult, Options, Request, TransmitterResult
from rflimits.exposure.selectors import select_tables
from rflimits.exposure.shares import NUDGE
from rflimits.exposure.sums import judge_group
from rflimits.exposure.transmitter import AppliedLimits, judge
from rflimits.exposure.verdict import NEAREST_ESTIMATE_M, is_near_body, overall
from rflimits.quantities.physics import to_db
from rflimits.quantities.rounding import span_text


def require_enough(device: Device, options: Options, only_exemptions: bool = False) -> None:
    """A gain may be missing, or a distance zero, only where an exemption is all that is asked."""
    for number, transmitter in enumerate(() if device.is_long else device.transmitters, 1):
        if lack := _lack(transmitter, options, only_exemptions):
            where = f"transmitter {number} ({quote(transmitter.name)})"
            alone = len(device.transmitters) == 1 and transmitter.name == span_text(*transmitter.range_mhz)
            raise InputError(lack if alone else f"{quote(transmitter.name) if device.tabular else where}: {lack}")


def _lack(transmitter: Transmitter, options: Options, only_exemptions: bool) -> str | None:
    near_body = is_near_body(NearBody(), transmitter)
    if not transmitter.power_given and (only_exemptions or not transmitter.distance_m):
        solvable = "" if only_exemptions else ", or give --distance to solve for it"
        return f"power: is missing; give it, such as --power '23 dBm'{solvable}"
    gain_unsaid = transmitter.power_kind == "conducted" and transmitter.gain_dbi is None
    if gain_unsaid and not ((options.procedure or transmitter.on_body) and (near_body or only_exemptions)):
        return "gain: conducted power needs an antenna gain; give one (--gain 2dBi), or mark the power as EIRP or ERP"
    touching = only_exemptions or options.procedure or transmitter.on_body or transmitter.body == "limb"
    if transmitter.distance_m == 0 and not (near_body and touching):
        return "distance: must be above zero, such as 20 cm; for a device that touches the body, give --use portable"
    return None


def judge_device(device: Device, choice: Choice, tier: str, request: Request) -> Evaluation:
    """Its warnings are only those of the table selectors."""
    edition, options, transmitters = choice.edition, request.options, device.transmitters
    indexes = radio_groups(device, options.simultaneous)
    exemption = ExemptionResult(False, (), (False,) * len(transmitters), (False,) * len(indexes))
    limits = AppliedLimits([], NearBody())
    selected: list[Notice] = []
    if edition and tier in edition.tiers:
        tables, selected = select_tables(edition, tier, transmitters, request.plugins)
        limits = AppliedLimits(tables, edition.near_body, options.accept_near_field, takes_evaluated(edition, tier))
        exemption = Rules(edition, request.plugins, options.procedure).apply(device, indexes, tier, request.on)
    judged = [
        judge(transmitter, limits, model_of(transmitter, request.plugins), exempt)
        for transmitter, exempt in zip(transmitters, exemption.transmitters, strict=True)
    ]
    results = tuple(item.result for item in judged)
    groups = tuple(
        judge_group(judged, group, limits.tables, exempt)
        for group, exempt in zip(indexes, exemption.groups, strict=True)
    )
    parts: list[TransmitterResult | GroupResult] = [*results, *groups]
    ratio = max((part.ratio for part in parts if part.ratio is not None), default=None)
    min_distance_m = max((part.min_distance_m for part in parts if part.min_distance_m is not None), default=None)
    return Evaluation(
        regime=choice.regime,
        edition=edition.edition if edition else None,
        tier=tier,
        rule=edition,
        market=choice.market,
        applies=choice.applies,
        warnings=tuple(selected),
        verdict=overall((part.verdict for part in parts), ratio),
        ratio=ratio,
        margin_db=-to_db(ratio) if ratio else None,
        min_distance_m=min_distance_m,
        separation_m=_separation_m(results, min_distance_m, limits),
        transmitters=results,
        groups=groups,
        exemption=exemption,
        models=tuple({item.model.name: item.model for item in judged if item.model}.values()),
    )


def _separation_m(
    results: Sequence[TransmitterResult], min_distance_m: float | None, limits: AppliedLimits
) -> float | None:
    """The least distance at which the estimate both decides and passes. A worn device has none to keep."""
    if min_distance_m is None or any(result.near_body and result.transmitter.on_body for result in results):
        return None
    floor_m = {"fixed": 0.0, "portable": NEAREST_ESTIMATE_M}
    floors_m = [floor_m.get(r.transmitter.use or "", limits.near_body.distance_m) for r in results]
    if not limits.accept_near_field:
        floors_m += [r.transmitter.near_field_m * NUDGE for r in results if r.governing and r.verdict != "exempt"]
    return max([min_distance_m, *floors_m])
