"""How power density is predicted and judged. Only what was used is described."""

from collections.abc import Iterator

from rflimits.devices.transmitter import FAR_FIELD
from rflimits.output.blocks import Heading, Paragraph
from rflimits_reports.assessed_device import Job, estimated
from rflimits_reports.document import Part
from rflimits_reports.sections.figures import formula
from rflimits_reports.sections.limit_tables import field_limit
from rflimits_reports.sections.predictions import estimated_groups, telling_sums

ROUNDING = "Results are decided on unrounded values. Distances, margins and thresholds are rounded towards safety."


def method(job: Job) -> Iterator[Part]:
    results = [result for evaluation in job.binding for result in estimated(evaluation)]
    yield Heading("Method")
    if not all(result.decides for evaluation in job.binding for result in evaluation.transmitters):
        yield Paragraph(
            "Close to the body, or within λ/2π of the antenna, a far-field prediction of power density cannot show "
            "compliance. There the transmitter's highest power, with its tune-up tolerance, is compared with the "
            "rule's thresholds for exemption, at the least favourable frequency of its range."
            + " A transmitter that is not exempt has not failed: it needs a measurement or a fuller analysis."
            * (job.assessment.verdict == "inconclusive")
        )
    if results:
        yield from _prediction(job)
    yield Paragraph(ROUNDING)


def _prediction(job: Job) -> Iterator[Part]:
    rows = job.assessment.device.transmitters
    if any(t.model == FAR_FIELD for t in rows):
        yield from _far_field(any(t.reflection != 1 for t in rows), any(t.duty < 1 or t.off_time_s for t in rows))
    for model in {model.name: model for e in job.binding for model in e.models}.values():
        yield Paragraph(f"Where the {model.name} model is stated, the power density S follows {model.citation}:")
        yield from (formula(tex, f"Formula of the {model.name} model") for tex in model.formulas)
    yield Paragraph("The ratio r of S to its limit may be at most 1, which it reaches at the minimum distance:")
    yield formula(
        r"r = \dfrac{S}{S_\mathrm{limit}} \leq 1 \qquad \mathrm{margin} = -10\,\log_{10} r",
        "r = S/S_limit ≤ 1; margin = −10·log10(r)",
    )
    governing = (result.governing for evaluation in job.binding for result in estimated(evaluation))
    if any(each and field_limit(each.table, each.frequency_mhz) for each in governing):
        yield Paragraph(
            "Where a limit on the field E or H governs, it is converted to the power density of a plane wave:"
        )
        yield formula(r"S = \dfrac{E^{2}}{377\,\Omega} = 377\,\Omega \cdot H^{2}", "S = E²/377 Ω = 377 Ω·H²")
    adds = {total.adds for e in job.binding for group in estimated_groups(e) for total in telling_sums(group)}
    if "power" in adds:
        yield Paragraph("Radios that transmit together each add the ratio of their worst mode:")
        yield formula(r"r_1 + r_2 + \ldots + r_n \leq 1", "r1 + r2 + … + rn ≤ 1")
    if "field" in adds:
        yield Paragraph("Where the rule adds the fields of radios that transmit together, the roots add:")
        yield formula(r"\left(\sqrt{r_1} + \ldots + \sqrt{r_n}\right)^{2} \leq 1", "(√r1 + … + √rn)² ≤ 1")


def _far_field(reflects: bool, averaged: bool) -> Iterator[Part]:
    factors = ["R"] * reflects + ["a"] * averaged
    yield Paragraph(
        "The power density S at a distance d is predicted for the far field, in the antenna's main beam "
        "(OET Bulletin 65, equations 4 to 7):"
    )
    yield formula(
        r"S = \dfrac{"
        + r"\,".join([*factors, r"\mathrm{EIRP}"])
        + r"}{4\pi d^{2}} \qquad \mathrm{EIRP} = \dfrac{P\,G}{L}",
        f"S = {'·'.join([*factors, 'EIRP'])}/(4πd²); EIRP = P·G/L",
    )
    yield Paragraph(
        "P is the highest power of all carriers with its tune-up tolerance, G the numeric gain and L the feed loss."
        + " R is the reflection factor." * reflects
        + (
            " The time factor a is the duty factor times the share of the worst averaging window spent on air; "
            "it is 1 for a limit that has no averaging time."
            if averaged
            else " Transmission is taken as continuous."
        )
    )
