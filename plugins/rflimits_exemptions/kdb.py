"""KDB 447498 D01 v06, section 4.3.1. It applies on request only: a filing may not mix it with the 2019 routes."""

from rflimits import Context, Exemption, GroupExemption, Route, Transmitter
from rflimits_exemptions.common import NEEDS_DISTANCE, add_shares, compare, first_route, not_applicable, outside_range
from rflimits_exemptions.sar_exclusion import RULE_NAME, SarExclusion, round_half_up

PROCEDURE = "kdb447498-v06"


def sar_test_exclusion(transmitter: Transmitter, context: Context) -> Route | None:
    """Decide whether a transmitter is excluded from SAR testing.

    Step a compares the figure P/d · √f with a limit. Farther away or at a lower frequency, steps b and c compare the
    conducted power with a threshold.
    """
    farthest_mm = context.values["mm"][1]
    if transmitter.body == "implant":
        return not_applicable("not for implants")
    if transmitter.distance_m is None:
        return NEEDS_DISTANCE
    if transmitter.conducted_w is None:
        return not_applicable("needs the conducted power")
    if transmitter.distance_m >= farthest_mm / 1000:
        return not_applicable(f"only under {farthest_mm:g} mm")
    is_outside, route = outside_range(transmitter, *context.values["mhz"])
    if is_outside:
        return route

    exclusion = SarExclusion(context.values)
    limit = exclusion.limit(transmitter.body)
    power_w = transmitter.conducted_w * transmitter.duty
    distance_mm = exclusion.rounded_distance_mm(transmitter.distance_m * 1000)
    low_mhz, high_mhz = transmitter.range_mhz
    threshold_w = exclusion.lowest_threshold_mw(low_mhz, high_mhz, distance_mm, limit) / 1000
    if distance_mm > exclusion.step_a_up_to_mm or high_mhz < exclusion.step_a_from_mhz:
        return first_route(compare(power_w, threshold_w, "conducted power"))

    figures = exclusion.figures(power_w * 1000, transmitter.distance_m * 1000, high_mhz)
    # A range that starts below step a's frequencies must also meet the threshold of step c.
    meets_step_c = low_mhz >= exclusion.step_a_from_mhz or power_w <= threshold_w
    working = f"({round_half_up(power_w * 1000):g} mW / {distance_mm:g} mm) · √{high_mhz / 1000:g} GHz"
    return Route(
        exempt=figures.prescribed <= limit and meets_step_c,
        reason=f"{working} = {figures.prescribed:.1f}, against {limit:.1f}",
        power_w=power_w,
        threshold_w=threshold_w,
        ratio=max(power_w / threshold_w, figures.prescribed / limit),
        figures=tuple(figures),
        most=limit,
    )


RULES: list[Exemption | GroupExemption] = [
    Exemption(name=RULE_NAME, procedure=PROCEDURE, check=sar_test_exclusion, needs_gain=False),
    GroupExemption(name="fcc-kdb-v06-sum", procedure=PROCEDURE, check=add_shares),
]
