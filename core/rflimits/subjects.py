"""What can be saved, and how each kind is judged again."""

from collections.abc import Callable
from typing import Any, NamedTuple

from rflimits.devices.device import Device
from rflimits.exposure.assess import assess
from rflimits.exposure.points.results import FieldAssessment
from rflimits.exposure.results import Assessment, Question
from rflimits_sites.site import Site
from rflimits_surveys.assess import assess_survey
from rflimits_surveys.survey import Survey

Answer = Assessment | FieldAssessment


class Kind(NamedTuple):
    subject: type
    judge: Callable[[Any, Question], Answer]
    unnamed: Callable[[Any], str]  # what to call one that has no name and came from no file


def _assess_site(site: Site, question: Question) -> Answer:
    from rflimits_sites.assess import assess_site  # with NumPy

    return assess_site(site, question)


KINDS = {
    "device": Kind(Device, assess, lambda device: device.transmitters[0].name),
    "survey": Kind(Survey, assess_survey, lambda survey: survey.points[0].readings[0].name),
    "site": Kind(Site, _assess_site, lambda site: site.antennas[0].name),
}


def subject_of(answer: Answer) -> tuple[str, Any]:
    """The name of its kind, and what was judged."""
    subject = answer.device if isinstance(answer, Assessment) else answer.subject
    return next(name for name, kind in KINDS.items() if isinstance(subject, kind.subject)), subject
