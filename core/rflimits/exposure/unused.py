"""The warnings about input that was given and not used, or was left out for some rows."""

from collections.abc import Iterator

from rflimits.catalog.edition import Edition
from rflimits.devices.device import radio_groups, radio_label
from rflimits.devices.transmitter import FAR_FIELD, Transmitter
from rflimits.errors import Notice
from rflimits.exposure.device_doubts import says_nothing_of_radios
from rflimits.exposure.exemptions import sums_measured_results
from rflimits.exposure.results import Evaluation, Options
from rflimits.exposure.rows import Rows
from rflimits.text import listed


def input_notices(rows: Rows, options: Options) -> Iterator[Notice]:
    """Yield the warnings about the device's input that are the same under every rule."""
    device, transmitters = rows.device, rows.device.transmitters
    yield from device.notices
    if says_nothing_of_radios(device, options):
        message = "Rows are judged one by one, because none names a radio. --simultaneous adds them all."
        yield Notice("rows-independent", message)
    if options.simultaneous and len(transmitters) > 1 and not radio_groups(device, all_together=True):
        message = "--simultaneous was not used: all rows are modes of one radio. To add them, give each its own radio."
        yield Notice("not-used", message, headline=True)
    if device.simultaneous and not options.simultaneous:
        grouped = {radio for group in device.simultaneous for radio in group}
        ungrouped = [label for label in map(radio_label, transmitters) if label not in grouped]
        if ungrouped:
            yield Notice("radio-alone", f"{listed(ungrouped)}: in no simultaneous group, so judged alone.", True)
    sized = [row for row, transmitter in enumerate(transmitters) if _has_unused_size(transmitter)]
    if sized and not any(notice.code == "not-used" for notice in device.notices):  # else a reader has said it
        yield Notice("not-used", f"{rows.names(sized)}: the antenna's size was not used; name a model.", True)
    no_distance = [row for row, transmitter in enumerate(transmitters) if transmitter.distance_m is None]
    if 0 < len(no_distance) < len(transmitters):
        message = f"{rows.names(no_distance)}: no distance is given, so there is no verdict."
        yield Notice("no-distance", message, headline=True, next_step="Give the missing distance with --distance.")
    no_power = [row for row, transmitter in enumerate(transmitters) if not transmitter.power_given]
    if 0 < len(no_power) < len(transmitters):
        message = f"{rows.names(no_power)}: no power is given, so there is no verdict."
        yield Notice("no-power", message, headline=True, next_step="Give the missing power with --power.")


def _has_unused_size(transmitter: Transmitter) -> bool:
    return transmitter.model == FAR_FIELD and bool(transmitter.height_m or transmitter.diameter_m)


def unused_measurement_notices(evaluation: Evaluation, edition: Edition, rows: Rows) -> Iterator[Notice]:
    """Name the rows whose `evaluated_ratio` is within the limit but enters no sum, and so has no effect."""
    summed = {row for group in evaluation.groups for row in group.rows}
    if says_nothing_of_radios(rows.device, Options()):  # the sum is tried as a doubt
        summed = set(range(len(evaluation.transmitters)))
    unused = []
    for row, result in enumerate(evaluation.transmitters):
        measured_ratio = result.transmitter.evaluated_ratio
        if measured_ratio is None or measured_ratio > 1:
            continue
        if row not in summed or not sums_measured_results(edition):
            unused.append(row)
    if not unused:
        return
    why = (
        f"{edition.key} has no sum that takes it" if summed.issuperset(unused) else "it counts only in a sum of radios"
    )
    yield Notice("not-used", f"{rows.names(unused)}: evaluated_ratio was not used; {why}.", headline=True)
