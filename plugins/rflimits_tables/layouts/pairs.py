"""Labels with their values in one line: `Distance: 20 cm`, or a label, a value and a unit in cells of their own."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rflimits.inputs.terms.bands import names_band
from rflimits.quantities.units import DIGITS, normalise
from rflimits_tables.blocks import SheetLine, Value
from rflimits_tables.headers import Headings
from rflimits_tables.labels import Label, split_heading
from rflimits_tables.lexer import UNIT
from rflimits_tables.notation import Numeric, is_blank

_ONE = rf"[-+±]? ?{DIGITS}(?: ?{UNIT})?"
# A quantity, with any tolerance, range or second printing; but not the start of a formula, a name or a date.
_VALUE = (
    rf"(?:[<>≤≥]=? ?|[0-9] ?[x×] ?(?={DIGITS} ?(?:[mk]?w|dbm)))?"
    rf"(?>{_ONE}(?: ?(?:[~/=±-]|to) ?{_ONE}| ?\+{DIGITS} ?/ ?{_ONE}|:[0-9]+|(?<=/m) ?(?:@|at) ?{_ONE})*"
    rf"(?: ?\((?:{_ONE}|{UNIT})\))?(?: ?\(?e\.?i?\.?r\.?p\b\.?\)?)?)"
    r"(?!\w|[.,][0-9]|(?<=x) [0-9(]|-$| ?[-+*×·/^] ?[0-9(a-z√])"
)
# A sentence that states a value, and goes on with no arithmetic.
_IS = rf" (?:is|was)(?= {_ONE} ?(?:[<(,;@]|\.?$|\. |(?:at|and|in|with) ))"
_LAST = rf"(?<=[a-z]) (?={_ONE} ?$)(?![0-9. ]+$)|(?<=\)) (?={_ONE} ?$)"  # a value may end its label's line
_INLINE = re.compile(rf"(?:=|(?<![0-9]):|: |{_IS}|{_LAST}) ?({_VALUE})", re.IGNORECASE)
_WHOLE = re.compile(rf"(?:=[^=]*= ?|[=:'] ?)?({_VALUE})", re.IGNORECASE)
_FORMULA = re.compile(
    r"[0-9] ?(?:db[mid]?|m?w)?(?: ?[+×*] ?| - )[0-9(a-z]|[<>§]|\b(?:if|when|than|shall|must)\b", re.IGNORECASE
)
_REST = re.compile(r" ?[^\W\d]{1,2}2?\b[^,;:=]*[/^*×][^,;:=]*=")
_LEADER = re.compile(r" ?(?<!\.)\.{4,}+ ?:? ?(?=-?[0-9]+(?:[.,][0-9]| ?[a-zA-Z%]))")  # to a value, not to a page number
_NOTE = re.compile(r"^(?:notes?|remarks?) ?[0-9]* ?[:.] ?(?=\S)", re.IGNORECASE)
_WORDED = ("reflection", "duty", "use", "correlated")
_LONGEST, _MOST_WORDS = 600, 16


def ticked(text: str) -> str:
    """Remove the choices whose boxes are empty."""
    return re.sub(r"[☐□][^☐□☒☑■\n]*|[☒☑■]", " ", text)


def is_unit(cell: str) -> bool:
    return len(cell) < 20 and bool(re.fullmatch(rf"[(\[]?(?:{UNIT}|units?)[)\]]?", normalise(cell), re.IGNORECASE))


def _leading_unit(cell: str) -> str | None:
    """Read the unit in a cell beside a value, which may have a remark after it: "cm (separation)"."""
    unit = re.match(rf"[(\[]?({UNIT})(?:[)\]]?$| \(|(?<=numeric) |(?<=numerical) )", normalise(cell[:200]), re.I)
    return unit[1] if unit else None


def unwrapped(lines: Sequence[SheetLine]) -> list[SheetLine]:
    """Join lines of prose that broke between a number and its unit, or before a calculation's `=`."""
    whole: list[SheetLine] = []
    for line in lines:
        above, text = whole[-1].text if whole else "", normalise(line.text[:_LONGEST])
        if text.startswith("=") and "=" in above and len(above) < _LONGEST:
            whole[-1] = whole[-1]._replace(cells=[f"{above} {text}"])
            continue
        unit = len(line.cells) == 1 and re.match(rf"(?!in|min|x){UNIT}(?! ?[:=])", text, re.IGNORECASE)
        if unit and re.search(r"[:=] ?-?[0-9.,]+$", above) and len(whole[-1].cells) == 1:
            whole[-1] = whole[-1]._replace(cells=[f"{above} {unit[0]}"])
        whole.append(line)
    return whole


def is_value(cell: str) -> bool:
    return bool(_WHOLE.match(normalise(cell[:_LONGEST])))


def pairs_in(line: SheetLine, headings: Headings) -> list[Value]:
    """Find the labelled values in a line. A label that is followed by several values is given with each."""
    found: list[Value] = []
    texts: list[tuple[int, str]] = []  # the cells that may label the next value
    label, cells = None, [(i, cell) for i, cell in enumerate(line.cells) if not is_blank(cell)]

    def add(column: int, cell: str, label: Label) -> None:
        found.append(
            Value(replace(label, row=line.place.row, sheet=line.place.sheet), cell, line.place._replace(column=column))
        )

    for position, (column, cell) in enumerate(cells):
        following = next((other for _, other in cells[position + 1 :] if other != cell), "")
        text = normalise(_LEADER.sub(": ", ticked(cell[:_LONGEST])).replace("\n", "; "))
        if (label and is_unit(text)) or text in ("=", ":") or (texts and cell == texts[-1][1]):
            continue
        if (whole := _WHOLE.match(text)) and (texts or label):
            value = cell if isinstance(cell, Numeric) else whole[1]
            if (unit := _leading_unit(following)) and not re.search("[a-z%]$", value.lower()):
                value = type(value)(f"{value} {unit}")
            label = label_of(_each(texts, text[whole.end() :]), value, headings, texts[-1][0]) if texts else label
            assert label
            add(column, value, label)
            for other in _more(text[whole.end() :], value):
                add(column, other, label)
            texts = []
        elif inline := list(_inline(text, [text for _, text in texts], headings, column)):
            if not position or cell != cells[position - 1][1]:
                for label, value in inline:
                    add(column, value, label)
            texts = []
        elif len(cells) == 1 and len(parts := text.split(": ")) == 2:
            if worded := _worded((column, parts[0]), parts[1], headings, _WORDED):
                add(column, parts[1], worded)
        elif texts and (worded := _worded(texts[-1], text, headings, (*_WORDED, "radio", "name"))):
            add(column, text, worded)
            texts, label = [], None
        else:
            texts, label = [*texts, (column, cell)], None
    # "Tolerance | see annex" holds no value, but must not vanish. "Power | Typical | Maximum" heads what follows.
    rest = [(column, cell) for column, cell in texts[1:] if not is_unit(cell)]
    if not found and len(rest) == 1 and not (rest[0][1].isalpha() and headings.vocabulary.knows(rest[0][1])):
        unread = label_of([texts[0][1]], "", headings, texts[0][0])
        if unread.role == "input" and not headings.vocabulary.understand(rest[0][1]).field:
            add(*rest[0], replace(unread, field=None, role="unread"))
    return found


def _each(texts: Sequence[tuple[int, str]], rest: str) -> list[str]:
    """Return the texts of a label, with the "per chain" that may follow its value."""
    each = re.match(r" ?\(?((?:per|each)\b[a-z ]*)", rest, re.IGNORECASE)
    return [*(text for _, text in texts[:-1]), f"{texts[-1][1].rstrip(' :=')} {each[1]}" if each else texts[-1][1]]


def label_of(texts: Sequence[str], value: str, headings: Headings, column: int) -> Label:
    """Make the best label from the texts before a value. The value's own unit helps to tell."""
    unit = re.search(rf"(?<![a-z]){UNIT}", value, re.IGNORECASE)
    texts = [_NOTE.sub("", normalise(text[-_LONGEST:])).strip(" :=→") for text in texts[-3:]]
    # A label may be followed by its working: "Gain (numeric): 10^(2/10)".
    texts = [re.sub(r"(?<=[a-z)]): (?=[^:]*(?:[/^]| x ))(?:sqrt|(?![a-z]{3})[^:])*$", "", text) for text in texts]
    pieces = [
        piece.strip()
        for text in reversed(texts)
        for piece in (text, *reversed(re.split(r"[,;:=]|\. (?=[A-Z][a-z]* )", text)))
    ]
    readings = []
    if len(texts) == 1 and _FORMULA.search(re.split("[,;:]", texts[0].partition("=")[0])[-1]):
        return Label(0, " ".join(texts), column=column)
    for text in dict.fromkeys([" ".join(texts[-2:]), *pieces]):
        words, units, _ = split_heading(text)
        if any(map(str.isalpha, words)) and len(words) <= _MOST_WORDS and not _FORMULA.search(text):
            differs = unit and not set(split_heading(f"({unit[0]})")[1]) <= set(units)
            label = headings.vocabulary.understand(text, *([f"({unit[0]})"] if unit and differs else []))
            # The value's unit alone makes no frequency ("Prediction: WLAN 5 GHz"), nor a label of a sentence.
            plain = headings.vocabulary.understand(text)
            if plain.words == ("band",) and names_band(value):  # "20 m" is no length here
                label = headings.vocabulary.meaning(plain, "frequency")
            elif not (units or plain.field or plain.hint) and (label.field == "frequency" or len(words) > 3):
                label = label if label.role == "result" else plain
            elif units and label.role != "result" and plain.field not in (None, label.field):
                label = replace(label, field=None, role=None, hint=None)  # "... in the 2400 MHz band: 1 W"
            readings.append(headings.label(replace(label, heading=text, column=column)))
    # A symbol says less than the words beside it: "Antenna surface area, (S)".
    wordy = [label for label in readings if max(map(len, label.words)) > 2] or readings
    best = [label for label in wordy if label.assigned] or [label for label in wordy if label.field]
    best = best or [label for label in wordy if label.heading == texts[0]] or wordy
    return best[0] if best else Label(0, " ".join(texts), column=column)


def _inline(text: str, before: Sequence[str], headings: Headings, column: int) -> Iterator[tuple[Label, str]]:
    # In "R = 0.6 D^2 / λ = 41 m" the first number is part of the formula.
    matches = [m for m in _INLINE.finditer(text) if not (m[1][-1].isdigit() and _REST.match(text, m.end()))]
    start = 0
    for match, end in zip(matches, [*(match.start() for match in matches[1:]), len(text)], strict=False):
        heading, start = text[start : match.start()].strip(" ,;"), match.end()
        label = label_of(_each([(column, heading)], text[start:end]), match[1], headings, column)
        if before and not (label.field and label.role == "input"):  # "Output power | 802.11b: 18 dBm"
            outer = label_of(before, match[1], headings, column)
            label = replace(outer, subject=heading) if outer.role == "input" else label
            if outer.role == "result" and not label.role and re.search("[*×^√]", heading):  # "Limit | f^0.68: 1.4 W"
                label = outer
        elif label.heading != heading.strip(" :=→"):
            label = replace(label, subject=_NOTE.sub("", heading).partition(label.heading)[0].strip(" ,;:()"))
        has_unit = label.unit or re.search("[a-zA-Z]", match[1])
        if text[match.start()] in ":=" or (label.field and len(label.words) < 14 and has_unit):
            yield from ((label, value) for value in (match[1], *_more(text[start:end], match[1])))


def _more(rest: str, value: str) -> list[str]:
    """Find further values in the same unit, as in "2 dBi (2.4 GHz), 4 dBi (5 GHz)"."""
    unit = re.search(r"db[mid]|[mk]?w$|[kmg]hz", value, re.IGNORECASE)
    others = re.findall(rf"(?<![\w.]){_VALUE}", _INLINE.split(rest)[0], re.IGNORECASE) if unit else []
    return [other.strip() for other in others if unit and unit[0].lower() in other.lower() and "<" not in other]


def _worded(before: tuple[int, str], text: str, headings: Headings, fields: Sequence[str]) -> Label | None:
    """Return the label of a value that is a word: a band, a mode's duty, yes or no."""
    label = label_of([before[1]], "", headings, before[0])
    if label.field == "frequency":
        return label if names_band(text) else None
    wanted = label.field in fields or (label.role == "important" and text.lower() == "yes")
    return label if wanted and len(text) < 40 and not is_unit(text) and text.lower() != "value" else None
