"""The part of CSS that raises, strikes out or hides text.

Selectors of tags, classes and ids are understood, also inside one another. Rules with any other selector are ignored.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lxml import etree

from rflimits_documents.marks import Mark, Style

Element = etree._Element
_MARKS_OF_TAGS = {"sup": Mark.RAISED, "s": Mark.STRUCK, "strike": Mark.STRUCK, "del": Mark.STRUCK}
_PROPERTIES = re.compile(
    r"(?:^|;)\s*(display|visibility|opacity|font-size|mso-hide|text-decoration(?:-line)?|vertical-align|position|top"
    r"|bottom|font-variant-position)\s*:\s*([^;!]*)"
)
_SIMPLE_SELECTOR = re.compile(r"[.#]?[-\w]+")
_ZERO = re.compile(r"[0.]+[a-z%]*")
_POSITIVE = re.compile(r"[0.]*[1-9].*")
_INLINE_TAGS = ("span", "a", "small", "font", "i", "b", "em", "strong", "sup")


class _Rule(NamedTuple):
    priority: tuple[int, int, int, int]  # its ids, classes and tags, and then its place in the page
    steps: Sequence[tuple[bool, set[str]]]  # from the element outwards: whether it must be the next one, and its names
    declarations: dict[str, str]


class StyleSheet:
    """The rules in the <style> elements of a page."""

    def __init__(self, root: Element) -> None:
        self._rules: defaultdict[str, list[_Rule]] = defaultdict(list)  # by one of the names that an element needs
        css = "\n".join(style.text or "" for style in root.iter("style") if style.get("media") != "print")
        for position, (selectors, body) in enumerate(_rules_for_screens(css)):
            declarations = _declarations(body)
            for selector in selectors.split(",") if declarations else ():
                if steps := _steps(selector):
                    names = [name for _, step in steps for name in step]
                    ids, classes = (sum(name.startswith(sign) for name in names) for sign in "#.")
                    priority = ids, classes, len(names) - ids - classes, position
                    self._rules[min(steps[0][1])].append(_Rule(priority, steps, declarations))

    def style_of(self, element: Element) -> Style:
        """Return the marks that an element puts on its content, by its tag, the page's rules and its own style."""
        declared = {"display": "none"} if element.get("hidden") is not None else {}
        candidates = (rule for name in _names(element) for rule in self._rules.get(name, ())) if self._rules else ()
        for rule in sorted(candidates, key=lambda rule: rule.priority):
            if _matches(element, rule.steps):
                declared |= rule.declarations
        declared |= _declarations(element.get("style", ""))
        marks = [_MARKS_OF_TAGS.get(str(element.tag)), *_marks_declared(declared, element.tag in _INLINE_TAGS)]
        return {mark: True for mark in marks if mark}


def _marks_declared(declared: dict[str, str], is_inline: bool) -> Iterator[Mark]:
    if not declared:
        return
    is_off = declared.get("display") == "none" or declared.get("visibility") in ("hidden", "collapse")
    # A block is given a font size of zero to close the gaps between its children, which then set their own.
    has_no_size = is_inline and any(_ZERO.fullmatch(declared.get(name, "")) for name in ("font-size", "opacity"))
    if is_off or has_no_size or declared.get("mso-hide") == "all":
        yield Mark.HIDDEN
    if "line-through" in declared.get("text-decoration", "") + declared.get("text-decoration-line", ""):
        yield Mark.STRUCK
    if is_inline and _is_raised(declared):
        yield Mark.RAISED


def _is_raised(declared: dict[str, str]) -> bool:
    alignment = declared.get("vertical-align", "")
    if "super" in (alignment, declared.get("font-variant-position")) or _POSITIVE.fullmatch(alignment):
        return True
    is_moved_up = declared.get("position") == "relative" and (
        declared.get("top", "").startswith("-") or bool(_POSITIVE.fullmatch(declared.get("bottom", "")))
    )
    return "font-size" in declared and (is_moved_up or alignment in ("top", "text-top"))


def _declarations(text: str) -> dict[str, str]:
    return {name: value.strip() for name, value in _PROPERTIES.findall(text.lower())} if text else {}


def _rules_for_screens(css: str) -> Iterator[tuple[str, str]]:
    """Yield the selectors and the body of each rule, but for those that hold only in print or at some widths."""
    openings: list[str] = []
    text = ""
    for piece in re.split(r"([{}])", re.sub(r"(?s)/\*.*?(?:\*/|\Z)|<!--|-->", "", css)):
        if piece == "{":
            openings.append(text.rpartition(";")[2].strip())
        elif piece == "}" and openings:
            selectors = openings.pop()
            if not openings or (len(openings) == 1 and re.fullmatch(r"@media\s+(screen|all)", openings[0])):
                yield selectors, text
        text = piece


def _steps(selector: str) -> list[tuple[bool, set[str]]]:
    """Parse a selector such as `td > span.note`, from its last element. The result is empty if it is not understood."""
    steps = []
    must_be_next = True
    for part in reversed(selector.replace(">", " > ").split()):
        if part != ">":
            names = _SIMPLE_SELECTOR.findall(part)
            if "".join(names) != part:
                return []
            steps.append((must_be_next, {name if name[0] in ".#" else name.lower() for name in names}))
        must_be_next = part == ">"
    return steps


def _names(element: Element) -> set[str]:
    """List the simple selectors that fit an element: its tag, its #id and each .class."""
    return {str(element.tag), f"#{element.get('id')}", *(f".{name}" for name in element.get("class", "").split())}


def _matches(element: Element, steps: Sequence[tuple[bool, set[str]]]) -> bool:
    outwards = iter([element, *element.iterancestors()])
    for must_be_next, names in steps:
        for candidate in outwards:
            if names <= _names(candidate):
                break
            if must_be_next:
                return False
        else:
            return False
    return True
