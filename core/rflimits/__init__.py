"""RF human-exposure limits, and an evaluator for many jurisdictions at once.

The names in `__all__` are the public API; docs/python.md describes them. They load on first use, so that
the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rflimits.api.catalogs import edition, limits, load_catalog
    from rflimits.api.evaluation import evaluate, evaluate_batch, exempt
    from rflimits.api.fields import site, survey
    from rflimits.devices.device import Device
    from rflimits.devices.doubt import Doubt
    from rflimits.devices.transmitter import Transmitter
    from rflimits.errors import InputError, NotCoveredError, RflimitsError
    from rflimits.inputs.loading import load_device
    from rflimits.plugins.exemptions import Context, Exemption, GroupExemption, Mode, Route
    from rflimits.plugins.hooks import hookimpl
    from rflimits.plugins.models import FieldModel, Region
    from rflimits.plugins.readers import Reader, Sheet
    from rflimits.quantities.formula import Formula
    from rflimits_sites.reading.sitefile import load_site
    from rflimits_surveys.reading.loading import load_survey

__version__ = "0.2.0"
__all__ = [
    "Context",
    "Device",
    "Doubt",
    "Exemption",
    "FieldModel",
    "Formula",
    "GroupExemption",
    "InputError",
    "Mode",
    "NotCoveredError",
    "Reader",
    "Region",
    "RflimitsError",
    "Route",
    "Sheet",
    "Transmitter",
    "edition",
    "evaluate",
    "evaluate_batch",
    "exempt",
    "hookimpl",
    "limits",
    "load_catalog",
    "load_device",
    "load_site",
    "load_survey",
    "site",
    "survey",
]
_HOMES = {
    "api.catalogs": ("edition", "limits", "load_catalog"),
    "api.evaluation": ("evaluate", "evaluate_batch", "exempt"),
    "api.fields": ("site", "survey"),
    "errors": ("InputError", "NotCoveredError", "RflimitsError"),
    "devices.device": ("Device",),
    "devices.doubt": ("Doubt",),
    "devices.transmitter": ("Transmitter",),
    "plugins.exemptions": ("Context", "Exemption", "GroupExemption", "Mode", "Route"),
    "plugins.readers": ("Reader", "Sheet"),
    "plugins.models": ("FieldModel", "Region"),
    "quantities.formula": ("Formula",),
    "plugins.hooks": ("hookimpl",),
    "inputs.loading": ("load_device",),
    "inputs.sites.sitefile": ("load_site",),
    "inputs.surveys.loading": ("load_survey",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(f"rflimits.{module}"), name))
        raise AttributeError(f"module 'rflimits' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
