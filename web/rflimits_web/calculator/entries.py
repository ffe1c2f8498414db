"""What was entered in the calculator's form, and the problems found in its fields.

A field is named after the command's option, such as `power`. Its key in the page's address is that name, with the
transmitter's number added from the second one on: `power.2`.
"""

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.resources import files
from typing import Any

from rflimits.api.catalogs import default_catalog
from rflimits.catalog.index import Catalog
from rflimits.errors import RflimitsError, quote, suggest
from rflimits.inputs.terms.modes import mode_names

FORM: dict[str, Any] = tomllib.loads(files("rflimits_web").joinpath("form.toml").read_text("utf-8"))
# The place that starts an error's message. It is not needed where the message is shown beside its field.
_PLACE_PREFIX = re.compile(r"""^(transmitter .*?['"]\)?|the text): """)
_FLAG_WORDS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


def _merge_groups(groups: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    return {option: field for group in groups for option, field in group.items()}


_TRANSMITTER_FIELDS = _merge_groups([FORM["main"], *(group["fields"] for group in FORM["more"])])
_SETTING_FIELDS = _merge_groups(FORM[group] for group in ("table", "reading", "rules", "judging", "settings"))
FIELDS = _TRANSMITTER_FIELDS | _SETTING_FIELDS


class FormError(Exception):
    """The form has problems. `messages` has one for each field's key, and under "" one that concerns no one field."""

    def __init__(self, messages: Mapping[str, str]) -> None:
        self.messages = messages


def offers(catalog: Catalog) -> dict[str, list[str]]:
    """Return the lists of choices that come from the engine and its plugins, by the names that form.toml uses."""
    return {
        "modes": mode_names(),
        "models": sorted(offer.name for offer in catalog.plugins.offers("model")),
        "procedures": sorted({offer.item.procedure for offer in catalog.plugins.offers("exemption")} - {None}),
    }


def split_key(key: str) -> tuple[str, int]:
    """Split a field's key into its option and its transmitter's number: "power.2" gives ("power", 2)."""
    numbered = re.fullmatch(r"(.*)\.([0-9]{1,6})", key)
    return (numbered[1], int(numbered[2])) if numbered else (key, 1)


def key_of(option: str, number: int) -> str:
    """Return the key of an option's field for the transmitter with this number. A setting's key has no number."""
    if number == 1 or option not in _TRANSMITTER_FIELDS:
        return option
    return f"{option}.{number}"


class Entries:
    """The text in each filled field of the form. Problems are collected by field, so that all can be shown at once."""

    def __init__(self, keys_and_texts: Iterable[Sequence[str]]) -> None:
        self.transmitters: dict[int, dict[str, str]] = {}  # by number, then by option
        self.settings: dict[str, str] = {}  # the options that belong to no one transmitter
        self._problems: dict[str, str] = {}
        for key, text in keys_and_texts:
            option, number = split_key(key)
            if option not in FIELDS or key != key_of(option, number):
                self.add_problem(key, f"is not an option here. {suggest(option, FIELDS)}")
                continue
            texts = self.transmitters.setdefault(number, {}) if option in _TRANSMITTER_FIELDS else self.settings
            if option in texts:
                self.add_problem(key, "is given twice; a second transmitter's keys end in .2")
            texts[option] = text if option == "table" else text.strip()

    def flag(self, option: str, number: int = 1) -> bool | None:
        """Read a yes-or-no field. Return None if it is empty, or holds another word, which is noted as a problem."""
        texts = self.transmitters.get(number, {}) | self.settings
        word = texts.get(option, "").lower()
        if word and word not in _FLAG_WORDS:
            self.add_problem(key_of(option, number), f"expected yes or no, not {quote(word)}")
        return _FLAG_WORDS.get(word)

    def choice(self, option: str) -> str | None:
        """Read a setting that has a list of choices. Return None if it is empty, or not on the list (a problem)."""
        word = self.settings.get(option, "").lower()
        if not word:
            return None
        field = FIELDS[option]
        choices = [value for value, _ in field["choices"] if value]
        if "offers" in field:
            choices += offers(default_catalog())[field["offers"]]
        if word not in choices:
            self.add_problem(option, f"expected {' or '.join(choices)}, not {quote(word)}")
            return None
        return word

    def lines(self, option: str) -> list[str]:
        """Read a setting that takes one value on each line."""
        return [line for line in self.settings.get(option, "").splitlines() if line.strip()]

    @contextmanager
    def checking(self, option: str = "", number: int = 1) -> Iterator[None]:
        """Catch an rflimits error in the `with` block, note it as a problem of the field for `option`, and carry on.

        If `option` is "", the problem goes to the field that the message starts by naming, if it names one.
        """
        try:
            yield
        except RflimitsError as error:
            message = _PLACE_PREFIX.sub("", str(error))
            first_word, _, rest = message.partition(" ")
            named_option = first_word.strip("-:").replace("_", "-")
            if named_option in FIELDS and option in ("", named_option):
                option = named_option
                if first_word.endswith(":"):  # "power: ..." need not name the field that it is shown beside
                    message = rest
            self.add_problem(key_of(option, number), message)

    def add_problem(self, key: str, message: str) -> None:
        """Note a problem with the field that has this key, unless it has one already."""
        self._problems.setdefault(key, message)

    def raise_problems(self) -> None:
        """Raise a FormError with all the problems noted so far, if there are any."""
        if self._problems:
            raise FormError(self._problems)
