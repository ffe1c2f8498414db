"""Ways to predict power density. The far field is built in; plugins add others."""

import math
from dataclasses import replace

from rflimits.catalog.providers import Providers
from rflimits.devices.doubt import Doubt
from rflimits.devices.transmitter import FAR_FIELD, RANGES, Transmitter
from rflimits.errors import InputError, RflimitsError, place
from rflimits.plugins.guard import blame_plugin
from rflimits.plugins.models import FieldModel, Region


def far_field_w_m2(eirp_w: float, distance_m: float) -> float:
    """Return the free-space power density, EIRP/4πd² (OET Bulletin 65, equation 4)."""
    return eirp_w / (4 * math.pi * distance_m**2)


def _require_inputs(model: FieldModel, transmitter: Transmitter) -> None:
    """Raise an InputError, naming the key to give, if `transmitter` lacks an attribute that `model` needs."""
    for attribute in model.needs:
        if getattr(transmitter, attribute, None) is not None:
            continue
        if attribute not in RANGES:
            raise InputError(f"model: '{model.name}' needs conducted power with a gain; give it")
        key = RANGES[attribute][2]
        raise InputError(f"model: '{model.name}' needs {key}; give it (--{key})")


def model_density_w_m2(model: FieldModel, transmitter: Transmitter, frequency_mhz: float, distance_m: float) -> float:
    """Ask a plugin's `model` for the power density, and refuse an answer that is not a positive, finite number."""
    with blame_plugin(f"the model '{model.name}'"):
        density = float(model.density_w_m2(transmitter, frequency_mhz, distance_m))
    if not 0 < density < math.inf:
        raise RflimitsError(f"the model '{model.name}' gave {density} W/m² at {distance_m:g} m; it must be positive")
    return density


def model_regions(model: FieldModel, transmitter: Transmitter, frequency_mhz: float) -> list[Region]:
    """Ask a plugin's `model` for its regions, such as near field and far field. It need not have any."""
    with blame_plugin(f"the model '{model.name}'"):
        return list(model.regions(transmitter, frequency_mhz)) if model.regions else []


def model_doubts(model: FieldModel, transmitter: Transmitter) -> list[Doubt]:
    """Ask a plugin's `model` for its doubts about `transmitter`. It need not have any."""
    with blame_plugin(f"the model '{model.name}'"):
        find = getattr(model, "doubts", None)
        doubts = list(find(transmitter)) if find else []
        for doubt in doubts:
            replace(transmitter, **doubt.changes)  # tried here, so that an error names the model
        return doubts


def model_of(transmitter: Transmitter, plugins: Providers) -> FieldModel | None:
    """Look up the field model that `transmitter` names, and check its inputs. Return None for the far field."""
    if transmitter.model == FAR_FIELD:
        return None
    with place(f"transmitter '{transmitter.name}'"):
        with place("model"):
            model: FieldModel = plugins.get("model", transmitter.model)
        _require_inputs(model, transmitter)
    return model
