"""How power density is predicted and judged. Only the formulas that were used are described."""

from collections.abc import Iterator

from rflimits.devices.transmitter import FAR_FIELD
from rflimits.exposure.results import TransmitterResult
from rflimits.output.blocks import Heading, Paragraph
from rflimits.output.names import rule_name
from rflimits.output.views.device.conclusion import figures_decide
from rflimits.text import listed
from rflimits_reports.assessed_device import AssessedDevice, estimated_results
from rflimits_reports.document import Note, ReportPart
from rflimits_reports.sections.figures import formula
from rflimits_reports.sections.predictions import field_limit, shown_groups, shown_sums


def method_section(assessed: AssessedDevice) -> Iterator[ReportPart]:
    """Yield an exhibit's section on the method: exemptions near the body, the prediction's formulas, and rounding."""
    yield Heading("Method")
    if not all(map(figures_decide, assessed.applicable)):
        text = (
            "Close to the body, or within λ/2π of the antenna, a far-field prediction of power density cannot show "
            "compliance. There the transmitter's highest power, with its tune-up tolerance, is compared with the "
            "rule's thresholds for exemption, at the least favourable frequency of its range."
        )
        if assessed.assessment.verdict == "inconclusive":
            text += " A transmitter that is not exempt has not failed: it needs a measurement or a fuller analysis."
        yield Paragraph(text)
    if _all_estimated_results(assessed):
        yield from _power_density_formulas(assessed)
        yield from _ratio_formulas(assessed)
    yield Paragraph(
        "Results are decided on unrounded values. Distances, margins and thresholds are rounded towards safety."
    )


def method_note(assessed: AssessedDevice) -> Note:
    """Describe the method in a few sentences of small print, for a station's one-page record."""
    prediction = "The power density in the main beam is the mean EIRP, times any reflection factor, over 4πd²"
    prediction += _method_citation(assessed, with_equations=False)
    models = [f"the {m.name} model ({m.citation})" for evaluation in assessed.applicable for m in evaluation.models]
    if models:
        prediction += f", or follows {listed(models)} where that is stated"
    sentences = ["Calculated, not measured.", f"{prediction}."]

    windows = set()
    for result in _all_estimated_results(assessed):
        limit = result.governing
        if limit and limit.averaging_min and limit.time_factor != 1:
            windows.add(f"{limit.averaging_min:.3g} min")
    if windows:
        sentences.append(f"The mean is over the worst {' or '.join(sorted(windows))}, as the rule sets.")
    sentences.append("Each band is taken at its least favourable frequency, and distances are rounded up.")
    sentences.append("Evaluate again when the power, antenna, mode or access to the antenna changes.")
    return Note(" ".join(sentences))


def _method_citation(assessed: AssessedDevice, with_equations: bool) -> str:
    """Cite, in brackets, the documents that the rules applied give for the far-field formula; "" if they give none.

    A document that not every rule gives is cited with the names of the rules that do.
    """
    rules = list(dict.fromkeys(evaluation.rule for evaluation in assessed.applicable if evaluation.rule))
    rule_names_by_citation: dict[str, list[str]] = {}
    for rule in rules:
        if rule.method:
            citation = rule.method.citation
            if with_equations and rule.method.far_field:
                citation += f", {rule.method.far_field}"
            rule_names_by_citation.setdefault(citation, []).append(rule_name(rule))
    citations = []
    for citation, rule_names in rule_names_by_citation.items():
        if len(rule_names) < len(rules):
            citation = f"under {listed(rule_names)}: {citation}"
        citations.append(citation)
    return f" ({'; '.join(citations)})" if citations else ""


def _all_estimated_results(assessed: AssessedDevice) -> list[TransmitterResult]:
    return [result for evaluation in assessed.applicable for result in estimated_results(evaluation)]


def _power_density_formulas(assessed: AssessedDevice) -> Iterator[ReportPart]:
    """Yield the far-field formula and those of each antenna model, as far as the transmitters use them."""
    if any(transmitter.model == FAR_FIELD for transmitter in assessed.transmitters):
        yield from _far_field_formula(assessed)
    models = {model.name: model for evaluation in assessed.applicable for model in evaluation.models}
    for model in models.values():
        yield Paragraph(f"Where the {model.name} model is stated, the power density S follows {model.citation}:")
        for tex in model.formulas:
            yield formula(tex, f"Formula of the {model.name} model")


def _far_field_formula(assessed: AssessedDevice) -> Iterator[ReportPart]:
    """Yield S = EIRP/4πd² and its symbols, with the factors for reflection and time only if a transmitter has them."""
    factors = []
    symbols = (
        "P is the highest power of all carriers with its tune-up tolerance, G the numeric gain and L the feed loss."
    )
    if any(transmitter.reflection != 1 for transmitter in assessed.transmitters):
        factors.append("R")
        symbols += " R is the reflection factor."
    if any(transmitter.duty < 1 or transmitter.off_time_s for transmitter in assessed.transmitters):
        factors.append("a")
        symbols += (
            " The time factor a is the duty factor times the share of the worst averaging window spent on air; "
            "it is 1 for a limit that has no averaging time."
        )
    else:
        symbols += " Transmission is taken as continuous."

    yield Paragraph(
        "The power density S at a distance d is predicted for the far field, in the antenna's main beam"
        f"{_method_citation(assessed, with_equations=True)}:"
    )
    numerator_tex = r"\,".join([*factors, r"\mathrm{EIRP}"])
    yield formula(
        r"S = \dfrac{" + numerator_tex + r"}{4\pi d^{2}} \qquad \mathrm{EIRP} = \dfrac{P\,G}{L}",
        f"S = {'·'.join([*factors, 'EIRP'])}/(4πd²); EIRP = P·G/L",
    )
    yield Paragraph(symbols)


def _ratio_formulas(assessed: AssessedDevice) -> Iterator[ReportPart]:
    """Yield the formulas that compare S with its limit, and those for field limits and sums where they were used."""
    yield Paragraph("The ratio r of S to its limit may be at most 1, which it reaches at the minimum distance:")
    yield formula(
        r"r = \dfrac{S}{S_\mathrm{limit}} \leq 1 \qquad \mathrm{margin} = -10\,\log_{10} r",
        "r = S/S_limit ≤ 1; margin = −10·log10(r)",
    )
    if any(field_limit(result) for result in _all_estimated_results(assessed)):
        yield Paragraph(
            "Where a limit on the field E or H governs, it is converted to the power density of a plane wave:"
        )
        yield formula(r"S = \dfrac{E^{2}}{377\,\Omega} = 377\,\Omega \cdot H^{2}", "S = E²/377 Ω = 377 Ω·H²")
    groups = [group for evaluation in assessed.applicable for group in shown_groups(evaluation)]
    summed = {total.adds for group in groups for total in shown_sums(group)}
    if "power" in summed:
        yield Paragraph("Radios that transmit together each add the ratio of their worst mode:")
        yield formula(r"r_1 + r_2 + \ldots + r_n \leq 1", "r1 + r2 + … + rn ≤ 1")
    if "field" in summed:
        yield Paragraph("Where the rule adds the fields of radios that transmit together, the roots add:")
        yield formula(r"\left(\sqrt{r_1} + \ldots + \sqrt{r_n}\right)^{2} \leq 1", "(√r1 + … + √rn)² ≤ 1")
