"""Read an antenna schedule: a table with a row for each antenna. docs/sites.md is the specification."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from rflimits.devices.doubt import Doubt
from rflimits.devices.transmitter import FAR_FIELD
from rflimits.errors import InputError, Notice, quote
from rflimits.files.problems import Problems
from rflimits.inputs.notices import distinct, not_used
from rflimits.inputs.table_options import TableOptions
from rflimits.plugins.loading import Plugins
from rflimits.text import listed, plural, sentence_case
from rflimits_sites.reading.antennas import KEYS
from rflimits_sites.reading.msi import PatternFile
from rflimits_sites.reading.schedule_rows import REPEATABLE, ScheduleRow, names_ports, read_row
from rflimits_sites.reading.sitefile import read_site
from rflimits_sites.site import Site
from rflimits_tables.blocks import Block
from rflimits_tables.documents import Document, read_blocks
from rflimits_tables.labels import Label, Vocabulary
from rflimits_tables.notation import is_blank, starts_with_number

_COLUMN_KEYS = [key for key in KEYS if key not in ("position", "ends")]
_SCHEDULES = Vocabulary.load(__package__, "headings.toml", (*_COLUMN_KEYS, "eirp", "erp"))
_MOST_ANTENNAS = 1000
_COUNT = re.compile(
    r"(?<![\w.])([0-9]{1,3}) ?(?:x )?(?:carriers|channels|ports|trx|transmitters|t[0-9]+r)\b", re.IGNORECASE
)
_OF_POWER = re.compile(r"\b(?:per|each) (?:carrier|channel|port|trx)|[0-9] ?(?:db[a-z]?|k?w)\b", re.IGNORECASE)
_NO_TABLE = (
    "has no table of antennas; give it a row for each, under headings such as 'Frequency (MHz)', 'Power (W)', "
    "'Gain (dBi)' and 'Height (m)'. For measured levels use `rflimits survey`"
)


def is_schedule(data: bytes, options: TableOptions) -> bool:
    """Tell whether a file's contents place or aim antennas, and give no distance as a device's table would."""
    for block in read_blocks(data, options, _SCHEDULES).tables:
        fields = block.fields
        if "height" in fields and "distance" not in fields and not fields.isdisjoint(("east", "north", "azimuth")):
            return True
    return False


def read_schedule(
    data: bytes,
    options: TableOptions,
    open_pattern: Callable[[str], PatternFile],
    overrides: Mapping[str, Any] | None,
    on_note: Callable[[str], object],
) -> Site:
    """Build a site from a file's contents. The antennas of all its tables transmit together."""
    document = read_blocks(data, options, _SCHEDULES)
    tables = [_with_plain_meanings(block) for block in document.tables if len(block.fields) > 1]
    if not tables:
        raise InputError(_NO_TABLE)
    if sum(map(len, tables)) > _MOST_ANTENNAS:
        raise InputError(f"has over {_MOST_ANTENNAS} antennas; give each site a file or a sheet of its own")
    rows: list[ScheduleRow] = []
    notices = [*document.notices, *_outside_tables(document, tables)]
    for block in tables:
        _check_columns(block)
        block_rows = _read_rows(block)
        rows += block_rows
        notices += _column_notices(block, block_rows)
        notices += _unread_rows(block)
    for note in (*document.notes, *(_describe_columns(block, document) for block in tables)):
        on_note(note)

    antenna_keys = [{**row.keys, "name": name} for row, name in zip(rows, _distinct_names(rows), strict=True)]
    site = read_site({"antenna": antenna_keys}, open_pattern, overrides, places=[row.where for row in rows])
    radio_doubts, radio_notices = _about_radios(tables, site)
    note_doubts, note_notices = _about_notes(document, tables)
    antennas = []
    for antenna, row in zip(site.antennas, rows, strict=True):
        doubts = (*antenna.transmitter.doubts, *row.doubts, *(radio_doubts if antenna.transmitter.radio else ()))
        if antenna.transmitter.carriers == 1:
            doubts += tuple(note_doubts)
        antennas.append(replace(antenna, transmitter=replace(antenna.transmitter, doubts=doubts)))
    notices += [*note_notices, *radio_notices, *site.notices]
    return replace(site, antennas=tuple(antennas), notices=distinct(notices))


def _filled_cells(block: Block, label: Label) -> list[str]:
    return [cell.strip() for cell in block.cells[label.index] if not is_blank(cell)]


def _with_plain_meanings(block: Block) -> Block:
    """Settle the headings that need their cells or their neighbours: "Model", "X", and a "Tilt" of either kind."""
    labels = []
    for label in block.labels:
        if label.field == "model" and not label.assigned:
            models = {FAR_FIELD, *Plugins().names("model")}
            if models.isdisjoint(cell.lower() for cell in _filled_cells(block, label)):
                label = replace(label, field="ignore", role=None)
        elif label.field == "east" and label.unit == "x":
            label = replace(label, unit=None, units=())
        elif label.field == "tilt":
            is_total = label.has("total") and bool(block.of("downtilt", "electrical_tilt"))
            field = "electrical_tilt" if block.of("downtilt") else "downtilt"
            label = replace(label, field=None, role=None) if is_total else replace(label, field=field, inferred=True)
        labels.append(label)
    return replace(block, labels=tuple(labels))


def _check_columns(block: Block) -> None:
    """Raise one InputError for all the columns that are missing, doubled, or weighty and not understood."""
    block.problems().raise_any()
    faults = []
    for label in block.labels:
        if label.role == "important" and _filled_cells(block, label):
            fixes = f"{label.option('KEY[:UNIT]')} or {label.option('ignore')}"
            faults.append(f"{label} may matter but is not understood; give {fixes}")
    for field in sorted(block.fields - {*REPEATABLE, "distance"}):
        if len(labels := block.of(field)) > 1:
            fixes = " or ".join(label.option("ignore") for label in labels)
            which = "the one for the antenna's centre above the ground" if field == "height" else "one"
            faults.append(f"{listed(map(str, labels))} each give the {field}; keep {which}, with {fixes}")
    if not block.of("height"):
        faults.append(
            "has no column for the height of each antenna's centre; head one 'Height (m)', or give --column "
            "'HEADING=height:m'. For transmitters at a distance, use `rflimits evaluate`"
        )
    for present, missing in (("east", "north"), ("north", "east")):
        if block.of(present) and not block.of(missing):
            faults.append(f"has a column for {present}, and none for {missing}; give --column 'HEADING={missing}:m'")
    if faults:
        raise InputError("\n".join(faults))


def _total_rows(block: Block) -> list[int]:
    """Find the records that are named as a total, and have no frequency of their own."""
    return [
        number
        for number, name in enumerate(block.names())
        if _SCHEDULES.footer.fullmatch(name) and not block.record(number).of("frequency", "band")
    ]


def _read_rows(block: Block) -> list[ScheduleRow]:
    """Read each row of a table. The errors of all rows are raised together."""
    problems = Problems()
    rows = []
    total_rows = _total_rows(block)
    for number, name in enumerate(block.names()):
        if number in total_rows:
            continue
        try:
            rows.append(read_row(block, number, name))
        except InputError as error:
            problems.add(block.where(number), error)
    problems.raise_any()
    if not rows:
        raise InputError(f"has no antenna under the headings in {block.start}; add a row for each")
    return rows


def _distinct_names(rows: Sequence[ScheduleRow]) -> list[str]:
    """Name each antenna. Rows with the same name are told apart by their frequency, or else by their place."""
    names = [row.name or row.where for row in rows]
    for suffixes in ([row.keys["frequency"] for row in rows], [f"({row.where})" for row in rows]):
        counts = Counter(names)
        names = [name if counts[name] == 1 else f"{name} {end}" for name, end in zip(names, suffixes, strict=True)]
    return names


def _column_notices(block: Block, rows: Sequence[ScheduleRow]) -> Iterator[Notice]:
    """Name every filled column that was not used, or whose meaning was assumed."""
    filled = [label for label in block.labels if _filled_cells(block, label) and not label.assigned]
    unread = [label for label in filled if not any(names_ports(label, cell) for cell in block.cells[label.index])]
    if unknown := [label for label in unread if label.field is None]:
        why = f"it is not understood. If it matters, give {unknown[0].option('KEY')}"
        yield not_used(f"What stands in {listed(map(str, unknown), most=None)}", why)
    for label in block.of("distance"):
        yield not_used(sentence_case(str(label)), "a site has positions instead")
    if overruled := [str(label) for row in rows for label in row.overruled]:
        message = (
            f"Not used in every row: {listed(overruled, most=None)}. An ERP or EIRP already includes gain and loss, "
            "of several powers or gains the highest counts, and of several losses only one."
        )
        yield Notice("overruled-columns", message)
    if harmless := [str(label) for label in unread if label.field == "ignore"]:
        yield Notice("ignored-columns", f"Ignored, as no input: {listed(harmless, most=None)}.")
    for label in (label for label in filled if label.inferred):
        kind, other = ("mechanical", "electrical_tilt") if label.field == "downtilt" else ("electrical", "ignore")
        message = f"{sentence_case(str(label))} was read as {kind} tilt. If it is not, give {label.option(other)}."
        yield Notice("inferred", message, headline=True)
    for label in block.of("power"):
        if label.has("per", "each") and not block.of("carriers", "ports") and "carriers" not in rows[0].keys:
            message = f"{sentence_case(str(label))} counts once, as no column says how many there are. Add 'Carriers'."
            yield Notice("count-unsaid", message, headline=True)
    if not block.of("east") and len(rows) > 1:
        yield Notice("one-mast", "With no columns East and North, all antennas stand on one mast.", headline=True)


def _unread_rows(block: Block) -> Iterator[Notice]:
    """Name the rows in and under a table that hold a figure under an input, or state one, and were not read."""
    inputs = [label.index for label in block.labels if label.role == "input"]
    below = (line for line in block.lines if block.kind == "rows" and line.place.row > block.start.row)
    places = [line.place for line in below if any(starts_with_number(line.cell(index)) for index in inputs)]
    places += map(block.place, _total_rows(block))
    if places := [*places, *(value.place for value in block.restated)]:
        yield not_used(f"What stands in {listed(map(str, places))}", "it looks like a total or a note")


def _outside_tables(document: Document, tables: Sequence[Block]) -> Iterator[Notice]:
    """Name any other table or form, such as one of points, which a schedule cannot have."""
    starts = {block.start for block in tables}
    stated_rows = {(value.place.sheet, value.place.row) for block in tables for value in block.stated}
    for block in document.blocks:
        if (
            block.kind != "prose"
            and block.start not in starts
            and (block.start.sheet, block.start.row) not in stated_rows
        ):
            yield not_used(f"What starts at {block.start}", "it lists no antennas. Points go in a site file")


def _about_notes(document: Document, tables: Sequence[Block]) -> tuple[list[Doubt], list[Notice]]:
    """Name each note outside the tables that speaks of power, and doubt that a count in one multiplies it."""
    known = (value.place for block in tables for value in (*block.stated, *block.restated))
    known_rows = {(place.sheet, place.row) for place in known}
    lines = {line.place: line.text[:500] for block in document.blocks for line in block.lines}
    doubts, notices = [], []
    for place, text in lines.items():
        count = _COUNT.search(text)
        if (place.sheet, place.row) in known_rows or not (count or _OF_POWER.search(text)):
            continue
        notices.append(not_used(f"The note in {place} ({quote(text)})", "put what it says in a column"))
        if count and int(count[1]) > 1:
            doubt = Doubt(
                code="count-unsaid",
                reading=f"If each power is that of one of the {count[1]} in {place}",
                settle="add a column 'Carriers', or delete that note",
                changes={"power_factor": int(count[1])},
            )
            doubts.append(doubt)
    return doubts, notices


def _about_radios(tables: Sequence[Block], site: Site) -> tuple[list[Doubt], list[Notice]]:
    """Doubt that rows with the same radio take turns, because a schedule often names the type of radio unit there."""
    labels = [label for block in tables for label in block.of("radio") if not label.assigned]
    radios = [antenna.transmitter.radio for antenna in site.antennas if antenna.transmitter.radio]
    if not labels or len(set(radios)) == len(radios):
        return [], []
    label = labels[0]
    doubt = Doubt(
        code="radio-type",
        reading="If antennas with the same radio transmit together",
        settle=f"give {label.option('ignore')} if they do, or else {label.option('radio')}",
        changes={"radio": None},
        option=label.option("radio"),
    )
    message = f"Antennas with the same name in {label} take turns. If they do not, give {label.option('ignore')}."
    return [doubt], [Notice("take-turns", message, headline=True)]


def _describe_columns(block: Block, document: Document) -> str:
    """Say in one sentence which column was taken for what."""
    meanings = []
    for label in block.labels:
        if label.field not in (None, "ignore", "distance"):
            meaning = label.radiated if label.field == "power" and label.radiated else label.field
            meanings.append(f"{label.letter} {meaning}" if block.kind == "rows" else f"{meaning} in row {label.row}")
    meanings += (f"{value.label.field} = {value.text} from row {value.place.row}" for value in block.stated)
    source = f"sheet {quote(block.sheet)}" if block.sheet else document.source
    return f"Read {plural(len(block), 'antenna')} from {source}: {', '.join(meanings)}."
