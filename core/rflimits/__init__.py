"""RF human-exposure limits, and an evaluator for many jurisdictions at once.

The names in `__all__` are the public API; docs/python.md describes them. They load on first use, so that
the command starts quickly. __init__.pyi repeats them for type checkers.
"""

from importlib import import_module

__version__ = "0.2.0"

_NAMES_BY_MODULE = {
    "api.catalogs": ("edition", "limits", "load_catalog"),
    "api.evaluation": ("evaluate", "evaluate_batch", "exempt"),
    "errors": ("InputError", "NotCoveredError", "RflimitsError"),
    "devices.device": ("Device",),
    "devices.doubt": ("Doubt",),
    "devices.transmitter": ("Transmitter",),
    "inputs.loading": ("load_device",),
    "plugins.commands": ("Command",),
    "plugins.exemptions": ("Context", "Exemption", "GroupExemption", "Mode", "Route"),
    "plugins.hooks": ("hookimpl",),
    "plugins.models": ("FieldModel", "Region"),
    "plugins.readers": ("Reader", "Sheet"),
    "quantities.formula": ("Formula",),
}
# These come from the plugin that provides the subject.
_SUBJECT_FUNCTIONS = {
    "site": ("site", "judge_function"),
    "load_site": ("site", "load_function"),
    "survey": ("survey", "judge_function"),
    "load_survey": ("survey", "load_function"),
}
__all__ = sorted([*(name for names in _NAMES_BY_MODULE.values() for name in names), *_SUBJECT_FUNCTIONS])


def __getattr__(name: str) -> object:
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return globals().setdefault(name, getattr(import_module(f"rflimits.{module}"), name))
    if name in _SUBJECT_FUNCTIONS:
        from rflimits.plugins.loading import Plugins

        subject, attribute = _SUBJECT_FUNCTIONS[name]
        return globals().setdefault(name, getattr(Plugins().load("subject", subject), attribute))
    raise AttributeError(f"module 'rflimits' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
