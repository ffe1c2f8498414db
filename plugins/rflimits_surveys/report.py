"""What a report says of a survey."""

from rflimits.exposure.points.results import FieldAssessment
from rflimits.output.blocks import Heading
from rflimits.output.report_content import ReportContent
from rflimits_surveys import view

_MOST_READINGS_IN_DETAIL = 30
_METHOD = [
    "Each reading is held against every table of the tier, in the rule's own column for its quantity where one is "
    "printed, and otherwise as a plane wave. A share is in power: the square of a field over its limit, or a power "
    "density over its limit.",
    "The readings of one point are added as the rule prescribes, for each kind of table and for E and H apart. "
    "Heating adds the shares, and stimulation their roots. Nothing is extrapolated to full power, and nothing is "
    "averaged over the body.",
]


def report_content(answer: FieldAssessment) -> ReportContent:
    """Gather the words and tables for a survey's report."""
    survey = view.survey_of(answer)
    return ReportContent(
        title="RF Exposure Survey",
        name_label="Readings",
        conclusions={
            "pass": "The limits are met at every point measured.",
            "inconclusive": "These readings cannot show compliance.",
        },
        basis="those of the readings as given",
        inputs=[Heading("The readings"), view.inputs_grid(survey)],
        assumptions=view.assumptions(answer),
        method=_METHOD,
        spans_mhz={reading.range_mhz for point in survey.points for reading in point.readings},
        point_detail=lambda point: view.readings_at(point, detail=len(point.readings) <= _MOST_READINGS_IN_DETAIL),
    )
