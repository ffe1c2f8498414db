"""Select a rule's tables for a survey, where the limit depends on which signals the installation sends."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from rflimits.catalog.edition import Edition
from rflimits.catalog.providers import Providers
from rflimits.devices.transmitter import RANGES, Transmitter
from rflimits.errors import Notice
from rflimits.exposure.selectors import select_tables
from rflimits_surveys.limits import TierLimits
from rflimits_surveys.survey import MeasuredReading, Survey, SurveyPoint

_UNSEEN_SIGNAL = 1e-6  # an empty cell or a bound such as <0.5 shows no signal, so it counts 60 dB lower


def as_transmitters(points: Sequence[SurveyPoint], service: str | None, weighed: bool = False) -> list[Transmitter]:
    """Return a transmitter for each frequency range measured at `points`, because selectors and cautions need those.

    If they are to be `weighed`, each one's power is in proportion to the highest power density in its range.
    """
    lowest_w, highest_w, *_ = RANGES["power_w"]
    powers_w: dict[tuple[float, float], float] = {}
    for point in points:
        for reading in point.readings:
            power_w = min(_strength(reading), highest_w) if weighed else 1.0
            powers_w[reading.range_mhz] = max(powers_w.get(reading.range_mhz, lowest_w), power_w)
    return [
        Transmitter(
            name="survey",
            frequency_mhz=low,
            frequency_high_mhz=high,
            power_w=power_w,
            power_kind="eirp",
            use="fixed",
            service=service,
        )
        for (low, high), power_w in powers_w.items()
    ]


def _strength(reading: MeasuredReading) -> float:
    density_w_m2 = reading.scale.density_w_m2(max(reading.levels)) * reading.weight
    return density_w_m2 * _UNSEEN_SIGNAL if reading.guessed or reading.under_range else density_w_m2


class TableSelection:
    """Chooses the tables of one edition for a survey's points. Points with the same tables share their look-ups."""

    def __init__(self, survey: Survey, edition: Edition | None, plugins: Providers) -> None:
        self._service, self._edition, self._plugins = survey.service, edition, plugins
        self._limits = cache(TierLimits)

    def limits(
        self, tier: str, points: Sequence[SurveyPoint], low_ends: bool = False
    ) -> tuple[TierLimits, list[Notice]]:
        """Return the limits of `tier` for the signals at `points`, and the notices that say why a table was chosen.

        With `low_ends`, each signal is taken to lie at the low end of the span over which it was measured.
        """
        if not self._edition:
            return TierLimits([]), []
        selects = any(table.selector for table in self._edition.tables if table.tier == tier)
        sources = as_transmitters(points, self._service, weighed=True) if selects else []
        if low_ends:
            sources = [replace(source, frequency_high_mhz=None) for source in sources]
        tables, notices = select_tables(self._edition, tier, sources, self._plugins)
        return self._limits(tuple(tables)), notices
