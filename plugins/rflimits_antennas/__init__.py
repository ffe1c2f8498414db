"""The antenna models of OET Bulletin 65, Edition 97-01."""

from __future__ import annotations

import rflimits


@rflimits.hookimpl
def rflimits_field_models() -> list[rflimits.FieldModel]:
    # Imported late, so that commands which need no model start sooner.
    from rflimits_antennas import aperture, cylindrical

    return [cylindrical.MODEL, aperture.MODEL]
