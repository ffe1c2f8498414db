"""What a report says of a survey."""

from rflimits.exposure.points.results import FieldAssessment
from rflimits.output.blocks import Heading
from rflimits.output.report_content import ReportContent
from rflimits_surveys import view
from rflimits_surveys.survey import Survey

_MOST_READINGS_IN_DETAIL = 30


def report_content(answer: FieldAssessment) -> ReportContent:
    survey = answer.subject
    assert isinstance(survey, Survey)
    return ReportContent(
        title="RF Exposure Survey",
        name_label="Readings",
        conclusions={
            "pass": "The limits are met at every point measured.",
            "inconclusive": "These readings cannot show compliance.",
        },
        basis="those of the readings as given",
        inputs=[Heading("The readings"), view.inputs_grid(survey)],
        assumptions=list(view.assumptions(answer)),
        method=list(view.method(answer)),
        spans_mhz={reading.range_mhz for point in survey.points for reading in point.readings},
        point_detail=lambda point: view.readings_at(point, detail=len(point.readings) <= _MOST_READINGS_IN_DETAIL),
    )
