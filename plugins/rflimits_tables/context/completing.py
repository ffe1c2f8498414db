"""A frequency, power, gain or distance from elsewhere in the file, for each record that lacks one."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from rflimits.devices.doubt import Doubt
from rflimits.inputs.terms.bands import names_band
from rflimits.quantities.physics import to_db
from rflimits.quantities.units import normalise
from rflimits_exemptions.sar_exclusion import bundled_exclusion
from rflimits_tables.blocks import Block
from rflimits_tables.context.facts import StatedFact, is_title
from rflimits_tables.declarations import is_per_chain
from rflimits_tables.labels import OTHER_READING, POWER_UNITS, Label, plain_label, read_as
from rflimits_tables.notation import is_blank
from rflimits_tables.relations import mostly, reproduces
from rflimits_tables.technologies import CUSTOMARY_DISTANCES, Subject, at_frequency, subject_of
from rflimits_tables.terms import EXPOSURE_RESULTS, Terms, given_terms, merged, record_terms

# Not a channel's width, nor a band as "2.4 GHz" is.
_FREQUENCY = re.compile(
    r"(?<![0-9.])(?:(?:[0-9.]+ ?[-~] ?)?(?:[3-9][0-9]{2}|[0-9]{4,5}|[0-9]{2,}\.[0-9]+) ?MHz"
    r"|(?:[0-9.]+ ?[-~] ?)?[0-9]+\.[0-9]{3} ?GHz)(?<!320 MHz)(?<!320MHz)",
    re.IGNORECASE,
)
_DISH_GAIN = 100  # 20 dBi
_BAND_MARGIN = 1.25  # a frequency this near to the band of a name may be that band in another region, or its downlink
_MOST_FACTS = 60
_MOST_ROWS = 2000  # matched one by one; a longer table takes what holds for all


class BlockContext(NamedTuple):
    facts: Sequence[StatedFact]
    near: range  # the blocks since the last table of results, up to this one
    titles: Subject  # what the titles among them say
    given: Terms  # what the options supply
    keys: Collection[str]  # and their keys
    overridden: Collection[str]  # the keys of those that replace the file's own values


def titles_of(blocks: Sequence[Block], near: range) -> Subject:
    block = blocks[near[-1]]
    subject = subject_of(block.title)
    lines = [line for before in blocks[near.start : near[-1]] if before.kind != "rows" for line in before.lines]
    for line in reversed(lines[-12:]):
        subject = subject.within(subject_of(line.text)) if is_title(line) else subject
    return subject


def subjects_of(block: Block, titles: Subject) -> Iterator[Subject]:
    for number, (name, section) in enumerate(zip(block.names(), block.section_titles(), strict=True)):
        subject = subject_of(name).within(subject_of(section)).within(titles)
        ends_mhz = record_terms(block, number).get("frequency")
        yield at_frequency(subject, min(ends_mhz), max(ends_mhz)) if ends_mhz else subject


def completed(block: Block, context: BlockContext) -> Block:
    """Add a frequency, power, gain and distance from elsewhere, where neither the block nor an option has one."""
    for key in ("frequency", "power", "gain", "distance"):
        if key in block.fields or any(value.label.field == key for value in block.stated):
            continue
        if key in context.keys:
            serves_all = key != "frequency" or key in context.overridden
            block = block if serves_all else _with_other_bands(block, context)
            continue
        facts = [fact for fact in context.facts if fact.key == key]
        if len(facts) > _MOST_FACTS:  # the nearest, and the worst of all
            facts = [*sorted(facts, key=lambda fact: abs(fact.block - context.near[-1]))[:_MOST_FACTS], _worst(facts)]
        if key == "frequency" and (named := _band_names(block)):
            block = replace(
                block,
                labels=(
                    *block.labels,
                    replace(read_as(named, key), inferred=not named.has("band", "bands")),
                ),
            )
        elif key == "gain" and any(label.radiated or label.unit == "dBuV/m" for label in block.of("power")):
            if len({f"{given_terms(key, fact.text)[key][0]:.2g}" for fact in facts}) == 1:
                block = _with(block, "included_gain", [facts[0]] * len(block))
        elif key == "gain" and facts and _results_hold_gain(block, facts, context):
            block = _as_radiated(block, _worst(facts))
        else:
            block = _supplied(block, key, facts, context)
    for key in ("reflection", "tune_up", "duty", "loss"):
        if key not in (*context.keys, *block.fields, *(value.label.field for value in block.stated)):
            block = _factor(block, [f for f in context.facts if f.key == key and f.weight], context)
    for key, implied in (("model", _dish), ("body", _limb)):
        if key not in (*context.keys, *block.fields) and (found := implied(block)):
            word, because = found
            label = replace(read_as(Label(0, key), key), source=f"{word}, as {because} implies")
            block = block.with_label(replace(label, inferred=key == "body"), [word] * len(block))
    return block


def _with_other_bands(block: Block, context: BlockContext) -> Block:
    """Give its own band to each row whose name shows that --frequency is not meant for it."""
    given_mhz = context.given.get("frequency")
    if not given_mhz or len(block) > _MOST_ROWS:
        return block
    low_mhz, high_mhz = min(given_mhz) / _BAND_MARGIN, max(given_mhz) * _BAND_MARGIN
    bands: list[StatedFact | None] = []
    for name in block.names():
        subject = subject_of(name)
        own = _in_name(name, stated=True)
        named = [own] if own else [fact.text for fact in _assumed("frequency", subject, {}, block)]
        facts = [StatedFact("frequency", text, block.start, "", subject, -1, 0) for text in named]
        spans_mhz = [given_terms("frequency", text).get("frequency") or given_mhz for text in named]
        is_near = any(min(span) <= high_mhz and low_mhz <= max(span) for span in spans_mhz)
        bands.append(_worst(facts) if facts and not is_near else None)
    return _with(block, "frequency", bands)


def _results_hold_gain(block: Block, gains: Sequence[StatedFact], context: BlockContext) -> bool:
    """Tell whether every row's printed level follows with its plain power as the EIRP, and with no stated gain."""
    is_plain = not any(label.has("conducted") or label.port or label.assigned for label in block.of("power"))
    if not (is_plain and block.of("power") and block.of("density", "e_field") and 0 < len(block) <= _MOST_ROWS):
        return False
    beyond = elsewhere(context)
    records = [{**beyond, **record_terms(block, number)} for number in range(len(block))]
    stated = merged(given_terms("gain", fact.text) for fact in gains)
    return all(reproduces({**terms, "gain": [1]}) and not reproduces({**terms, **stated}) for terms in records)


def _as_radiated(block: Block, gain: StatedFact) -> Block:
    """Read a block's powers as EIRPs, and try them as conducted powers too, with the `gain` that stands elsewhere."""
    labels = (
        replace(read_as(label, "eirp"), inferred=True) if label in block.of("power") else label
        for label in block.labels
    )
    option = " ".join(label.option("eirp") for label in block.of("power"))
    block = _with(replace(block, labels=tuple(labels), confirmed=True), "included_gain", [gain] * len(block))
    reading, settle = f"With the gain of {gain.text} added", f"give {option}, or --gain"
    doubt = Doubt(code=OTHER_READING, reading=reading, settle=settle, option=option, lifts_fail=True)
    added = plain_label("added_gain", source=block.labels[-1].source)
    return block.with_label(added, [f"{to_db(_size(gain)):.6g} dB"] * len(block), doubt) if _size(gain) > 1 else block


def with_implied_chains(block: Block, elsewhere: Terms) -> Block:
    """Use a power per chain where the number of chains stands nowhere, but follows from the printed results."""
    each = [label for label in block.labels if not label.field and label.unit in POWER_UNITS and is_per_chain(label)]
    if len(each) != 1 or block.of("power") or not block.of(*EXPOSURE_RESULTS) or len(block) > _MOST_ROWS:
        return block
    labels = (read_as(label, "power") if label in each else label for label in block.labels)
    tried = replace(block, labels=tuple(labels))
    records = ({**elsewhere, **record_terms(tried, number)} for number in range(len(block)))
    counts = [next((str(n) for n in range(1, 9) if reproduces({**terms, "chains": [n]})), "") for terms in records]
    source = f"{' or '.join(sorted(set(counts)))}, as the printed results imply"
    return (
        tried.with_label(replace(plain_label("chains"), inferred=True, source=source), counts) if all(counts) else block
    )


def _limb(block: Block) -> tuple[str, Label] | None:
    """Infer a limb from an exclusion that is held to the limit for extremities alone."""
    limits = block.of("limit") if block.of("exclusion") else []
    alone = len(limits) == 1 and limits[0].has("extremity", "extremities", "limb", "limbs")
    if not alone:
        return None
    limb_limit = bundled_exclusion().limit("limb")
    spellings = {f"{limb_limit:.1f}", f"{limb_limit:.2f}"}
    return ("limb", limits[0]) if set(block.sample(limits[0])) <= spellings else None


def _dish(block: Block) -> tuple[str, Label] | None:
    """Infer the aperture model for a form with a diameter, a conducted power and a high gain."""
    terms = record_terms(block, 0) if block.kind == "form" and block.of("diameter") else {}
    is_dish = "conducted" in terms and max(terms.get("gain", [0])) >= _DISH_GAIN
    return ("aperture", block.of("diameter")[0]) if is_dish else None


def _band_names(block: Block) -> Label | None:
    """Find a column that names each row's band. "20M" under "Mode" is a bandwidth, so only "Band" names metres."""
    for label in block.of("name"):
        cells = block.sample(label)
        in_metres = any(re.match(r"[0-9.]+ ?c?m", cell, re.IGNORECASE) for cell in cells)
        wireless = any(subject_of(cell).bands for cell in cells)  # the document may give their exact range
        if cells and all(map(names_band, cells)) and (label.has("band", "bands") or not (in_metres or wireless)):
            return label
    return None


def _in_name(name: str, stated: bool) -> str | None:
    """The frequency in "Low (2402 MHz)", or the band with which "GSM 850 (4 slots)" starts.

    A round figure may only stand for its band, so it yields to what is `stated` elsewhere.
    """
    cellular = "cellular" in subject_of(name).technologies
    words = re.sub(r"\(.*", "", name).split()[:4] if cellular else []
    band = next(filter(names_band, (" ".join(words[:count]) for count in range(len(words), 0, -1))), None)
    figures = [found[0] for found in _FREQUENCY.finditer(normalise(name[:200]))]
    if len(figures) != 1 or ((band or stated) and re.fullmatch(r"[0-9]+[05]0 ?\D+", figures[0])):
        return band
    return figures[0]


def _is_near_body(distance: StatedFact) -> bool:
    """Tell whether a stated distance is one at which a SAR exclusion figure applies."""
    return _size(distance) <= bundled_exclusion().step_a_up_to_mm / 1000


def _supplied(block: Block, key: str, facts: Sequence[StatedFact], context: BlockContext) -> Block:
    """Give each record the statement of `key` that fits it best, and the worst other one as a doubt."""
    if key == "distance" and block.of("exclusion"):
        facts = [fact for fact in facts if _is_near_body(fact)]
    elif key == "distance" and block.of("density", "e_field", "h_field"):
        facts = [fact for fact in facts if not _is_near_body(fact)] or facts
    if not len(block) or not (facts or key == "frequency" or block.of(*EXPOSURE_RESULTS)):
        return block
    chosen, worst = list[StatedFact | None](), list[StatedFact | None]()
    short, beyond = len(block) <= _MOST_ROWS, elsewhere(context)
    names = block.names()
    for number, subject in enumerate(subjects_of(block, context.titles) if short else [Subject()]):
        if key == "frequency" and short and (own := _in_name(names[number], bool(facts))):
            chosen.append(StatedFact(key, own, block.start, "", subject, -1, 0))
            worst.append(None)
            continue
        terms = {**beyond, **record_terms(block, number)}
        if key == "distance":  # a minimum distance is the same at any separation
            terms.pop("min_distance", None)
            terms = terms if terms.keys() & set(EXPOSURE_RESULTS) else {}
        fitting = [fact for fact in facts if subject.likeness(fact.subject) >= 0] or (
            [] if key == "frequency" else facts
        )
        fitting = list(fitting) or list(_assumed(key, subject, terms, block))
        proven = [f for f in fitting if key != "frequency" and reproduces({**terms, **given_terms(key, f.text)})]
        if key == "distance" and not proven:  # a nearer one that gives the results is the safer reading
            proven = [f for f in _assumed(key, subject, terms, block) if _size(f) < min(map(_size, fitting))]

        def merit(fact: StatedFact) -> tuple[float, ...]:
            within = fact.block == context.near[-1] and block.kind == "rows" and short
            above = within and block.start.row < fact.place.row < block.positions[number]  # noqa: B023
            likeness = subject.likeness(fact.subject)  # noqa: B023
            named = likeness * (key != "frequency")  # modes of one band lie close, so their ranges are all taken
            return int(likeness), fact.place.row * above, fact.block in context.near, named, fact.weight

        pool = proven or fitting
        top = max(map(merit, pool), default=None)
        best = [fact for fact in pool if merit(fact) == top]
        chosen.append(_worst(best) if best else None)
        rivals = [fact for fact in fitting if key != "frequency" or fact.weight >= best[0].weight]
        worst.append(_worst([*rivals, *best]) if best else None)
    chosen, worst = (found if short else found * len(block) for found in (chosen, worst))
    if not any(chosen):
        return block
    if key == "distance":  # a row whose printed result is wrong was still worked out at the same distance
        chosen = [fact or _worst([fact for fact in set(chosen) if fact]) for fact in chosen]
    others = [
        other if one and other and _differs(one, other) else None for one, other in zip(chosen, worst, strict=True)
    ]
    block = _with(block, key, chosen)
    return _with(block, key, others, f"give --{key}") if any(others) else block


def elsewhere(context: BlockContext) -> Terms:
    """Gather as terms the gains, distances and frequencies that the options or the file give anywhere."""
    terms: dict[str, list[float]] = {}
    for fact in context.facts:
        if fact.key in ("gain", "distance", "frequency") and len(terms.get(fact.key, ())) < 12:
            terms[fact.key] = list({*terms.get(fact.key, ()), *given_terms(fact.key, fact.text)[fact.key]})
    customary = merged(given_terms("distance", text) for text in CUSTOMARY_DISTANCES)
    return {**customary, **terms, **context.given}


def _assumed(key: str, subject: Subject, terms: Terms, block: Block) -> Iterator[StatedFact]:
    """Yield what is assumed where nothing is stated: the band that a name implies, or the distance that results do."""
    if key == "frequency":
        named = [name for name in subject.technologies if name != "Wi-Fi" and names_band(name)]
        usual = ["Wi-Fi 2.4 GHz", "Wi-Fi 5 GHz"] if subject.technologies == {"Wi-Fi"} else []
        for band in subject.parts or named or subject.bands or usual:
            yield StatedFact(key, band, block.start, "", subject, -1, 0)
    elif key == "distance" and not block.of("diameter"):
        for text in CUSTOMARY_DISTANCES:
            if reproduces({**terms, **given_terms(key, text)}):
                yield StatedFact(key, text, block.start, "", subject, -1, 0)


def _size(fact: StatedFact) -> float:
    return max(value for values in given_terms(fact.key, fact.text).values() for value in values)


def _differs(one: StatedFact, other: StatedFact) -> bool:
    return one.text != other.text and (one.key == "frequency" or abs(_size(one) / _size(other) - 1) > 0.01)


def _worst(facts: Sequence[StatedFact]) -> StatedFact:
    """Take the highest gain, the nearest distance, or the range that holds every frequency."""
    if facts[0].key != "frequency":
        sizes = [_size(fact) ** (-1 if fact.key == "distance" else 1) for fact in facts]
        close = [fact for fact, size in zip(facts, sizes, strict=True) if size > max(sizes) * 0.995]
        return max(close, key=lambda fact: "db" in fact.text.lower())
    spans = {fact: given_terms("frequency", fact.text)["frequency"] for fact in facts}
    low, high = min(span[0] for span in spans.values()), max(span[1] for span in spans.values())
    lowest = min(facts, key=lambda fact: (spans[fact][0], -spans[fact][1]))
    return lowest if spans[lowest][1] == high else lowest._replace(text=f"{low:.15g}-{high:.15g} MHz")


def _with(block: Block, key: str, facts: Sequence[StatedFact | None], doubt: str | None = None) -> Block:
    """Add a label for each fact, with a value in the records that take it."""
    for fact in filter(None, dict.fromkeys(fact and fact._replace(subject=Subject()) for fact in facts)):
        why = "the names and titles" if key == "frequency" else "the printed results"
        where = fact.place.sheet or f"row {fact.place.row}"
        source = f'{fact.text} ("{fact.quotation}", {where})' if fact.quotation else f"{fact.text}, as {why} imply"
        label = replace(read_as(Label(0, fact.quotation), key), source=source)
        cells = [fact.text if other and other[:4] == fact[:4] else "" for other in facts]
        label = replace(label, inferred=not fact.quotation)
        block = block.with_label(label, cells, label.doubt(doubt) if doubt else None)
    return block


def _factor(block: Block, facts: Sequence[StatedFact], context: BlockContext) -> Block:
    """Take a factor from elsewhere where the results need it. Otherwise try a tolerance or reflection as a doubt."""
    terms = [{**context.given, **record_terms(block, number)} for number in range(min(len(block), 8))] if facts else []
    for fact in facts if terms and mostly(map(reproduces, terms)) is False else ():
        if mostly(reproduces({**one, **given_terms(fact.key, fact.text)}) for one in terms):
            return _with(block, fact.key, [fact] * len(block))
    if facts and facts[0].key == "reflection" and _size(worst := _worst(facts)) > 1:
        labelled = worst.weight > 1 and len({fact.text for fact in facts}) == 1
        if not labelled and mostly(map(reproduces, terms)):  # it was spoken of, and not used
            return block
        return _with(block, worst.key, [worst] * len(block), None if labelled else "give --reflection")
    tuned = any(label.has("tune", "tuneup", "tolerance") for label in block.of("power"))
    if facts and facts[0].key == "tune_up" and not tuned:
        own = [not any("±" in block.column(label)[n] for label in block.of("power")) for n in range(len(block))]
        return _with(block, "tune_up", [_worst(facts) if lacks else None for lacks in own], "give --tune-up")
    return block


def with_test_range(block: Block, facts: Sequence[StatedFact], document: bool) -> Block:
    """Make a field strength a power, by the distance at which it was measured."""
    ranges = [
        label
        for label in block.labels
        if label.field == "test_range" or (label.hint == "distance" and label.has("test"))
    ]
    stated = [
        f"{cell} {label.unit}" if cell[-1].isdigit() else cell for label in ranges for cell in block.sample(label)
    ]
    stated = stated or [fact.text for fact in facts if fact.key == "test_range"]
    farthest = max(stated, key=lambda text: given_terms("distance", text).get("distance", [0])[0], default=None)
    labels = list(block.labels)
    # A test report's table of emissions holds harmonics and noise, each against a limit of the radio rules.
    of_emissions = (
        document and not block.of(*EXPOSURE_RESULTS, "threshold") and any(one.has("limit", "margin") for one in labels)
    )
    for position, label in enumerate(labels):
        in_cells = (
            any(re.search(r"@|\bat\b", cell) for cell in block.sample(label)) if label.unit == "dBuV/m" else False
        )
        if label.field == "power" and label.unit == "dBuV/m" and of_emissions:
            labels[position] = replace(label, field="ignore", role=None)
        elif label.field == "power" and label.unit == "dBuV/m" and not (label.distance or in_cells):
            known = farthest and not is_blank(farthest)
            labels[position] = replace(label, distance=farthest) if known else replace(label, field=None, role=None)
            labels = [read_as(one, "test_range") if known and one in ranges else one for one in labels]
    return replace(block, labels=tuple(labels))
