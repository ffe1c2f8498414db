"""Settling the columns whose headings leave their role open, by the table's own arithmetic.

Each open column has a few choices, each with a cost (choices.py). The cheapest set of choices that gives the printed
results in most rows is taken. The search looks at a fixed number of rows and sets, and a table with clear headings has
no choices to search.
"""

import heapq
import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, product

from rflimits.devices.doubt import Doubt
from rflimits_tables.blocks import Block
from rflimits_tables.choices import (
    RoleCandidate,
    choices_by_heading,
    choices_regardless,
    harmless_choice,
    roles_in_headings,
    taken_without_proof,
)
from rflimits_tables.labels import OTHER_READING, Label
from rflimits_tables.relations import FACTORS, conducted_powers, gives_eirp, mostly, reproduces
from rflimits_tables.roles import role_of
from rflimits_tables.terms import EXPOSURE_RESULTS, Terms, merged, record_terms, sampled_records, terms_of

_MOST_COLUMNS = 30
_MOST_TRIED = 3000  # sets of choices in one search
_MOST_RIVALS = 12
_RIVAL_COST = 0.9  # a reading that costs this much more than the cheapest is no rival to it
_RIVAL_COST_FOR_ONE_ROW = 3.2  # which many readings fit by chance
Choices = Mapping[Label, Sequence[RoleCandidate]]  # by open column
Guess = tuple[Label, ...]
Slot = Sequence[RoleCandidate | None]  # the alternatives for one input of a relation, cheapest first


def solved(block: Block, given: Terms, elsewhere: Terms, lenient: bool) -> Block:
    """Give a role to every column that can be given one.

    `given` is what the options supply, and `elsewhere` what the rest of the file states. Unless `lenient`, a heading
    that is neither clear nor proven stays unknown, for the user to correct.
    """
    if not len(block) or len(block.labels) > _MOST_COLUMNS * 4:
        return block
    context = {**elsewhere, **given}
    if block.headings_placed == "nowhere":
        return _regardless_of_headings(block, context) or _unmatched(block)

    choices = dict(islice(choices_by_heading(block, given), _MOST_COLUMNS))
    search = Search(block, choices, context)
    proven = search.proven(given) if choices else None
    first = replace(_with_labels(block, proven or ()), confirmed=proven is not None)
    first = taken_without_proof(first, {one: choices[one] for one in first.labels if one in choices}, given, lenient)
    if block.headings_placed == "in order":
        follows = _gives_results(first, context)
        if follows or (follows is None and not block.ragged):
            return replace(first, confirmed=bool(follows))
        return _regardless_of_headings(block, context) or (_unmatched(block) if block.ragged else first)
    if first.confirmed or not _contradicts_results(first, context):
        return first

    other = _regardless_of_headings(block, context)
    if other is None:
        return first
    return _with_other_reading(first, other) if first.of("power") else other


class Search:
    """The search for the roles of the open columns of one block, over a sample of its records."""

    def __init__(self, block: Block, choices: Choices, context: Terms, needed: Collection[str] = ()) -> None:
        """`context` serves the roles that a record lacks. Those that are `needed` must be played by a column."""
        self._block = block
        self._needed = needed
        self._choices = [choice for column in choices.values() for choice in column]
        self._context = context
        self._records = sampled_records(block)
        clear = replace(block, labels=tuple(label for label in block.labels if label not in choices))
        self._clear_terms = [record_terms(clear, number) for number in self._records]
        self._clear_roles = {role_of(label) for label in clear.labels}

    def terms(self, guess: Guess, context: Terms) -> Iterator[Terms]:
        """Yield each sampled record's terms under a guess. `context` serves the roles that the record lacks."""
        for number, clear in zip(self._records, self._clear_terms, strict=True):
            guessed = (terms_of(label, self._block.cells[label.index][number]) for label in guess)
            yield {**context, **merged([clear, *guessed])}

    def proven(self, given: Terms) -> Guess | None:
        """Find the labels that the printed results prove, or None if no single exposure follows from those."""
        roles = self._clear_roles
        powers = ("power",) if "gain" in self._needed else ("power", "eirp")
        slots = [
            self._slot(EXPOSURE_RESULTS, needed=roles.isdisjoint((*EXPOSURE_RESULTS, "eirp"))),
            self._slot(powers, needed=roles.isdisjoint(("power", "eirp"))),
            *(self._slot((role,), needed=role in self._needed) for role in ("gain", "distance")),
            *(self._slot(FACTORS) for _ in range(2)),
        ]
        if "exclusion" in roles or any(choice.label.field == "exclusion" for choice in self._choices):
            slots.append(self._slot(("frequency",)))
        # A density under the wrong unit is for an audit to find, and still shows which column is which.
        may_have_slipped = "density" in roles or (self._block.of("density") and len(self._block) > 2)
        for slips in ((1,), (10, 0.1)) if may_have_slipped else ((1,),):
            test = partial(reproduces, slips=slips)
            if mostly(map(test, self.terms((), self._context))):
                return self._completed((), given)
            if best := self._best(slots, test, (), self._context):
                # A reading that fits by chance leaves the other columns unexplained.
                guesses = [self._completed(guess, given) for guess in best[:_MOST_RIVALS]]
                fullest = [guess for guess in guesses if len(guess) == max(map(len, guesses))]
                return fullest[0] if len({self._exposure(guess, slips) for guess in fullest}) == 1 else None
        return None

    def _completed(self, guess: Guess, given: Terms) -> Guess:
        """Add to a guess the columns that follow from it."""
        guess += self._giving_eirp(guess, given)
        for choice in self._free(guess):
            if all(choice.label.index != label.index for label in guess) and self._can_stand_in(choice.label, guess):
                guess += (choice.label,)
        return guess

    def _giving_eirp(self, guess: Guess, given: Terms) -> Guess:
        """Find the power and gains from which a printed EIRP follows in more rows than it does without them."""
        rows_before = sum(bool(gives_eirp(terms)) for terms in self.terms(guess, given))
        if rows_before == len(self._records) or "radiated" not in next(self.terms(guess, given)):
            return ()
        slots = [self._slot(roles, guess) for roles in (("power",), ("gain",), ("added_gain", "loss"))]
        for more in self._best(slots, gives_eirp, guess, given)[:1]:
            if sum(bool(gives_eirp(terms)) for terms in self.terms(guess + more, given)) > rows_before:
                return more
        return ()

    def _can_stand_in(self, label: Label, guess: Guess) -> bool:
        """Tell whether a column gives the results in place of the others of its role, as milliwatts do for dBm."""
        if label.field not in ("power", "gain", "distance"):
            return False
        answers = []
        for number, terms in zip(self._records, self.terms(guess, self._context), strict=True):
            own = terms_of(label, self._block.cells[label.index][number])
            displaced = ["radiated"] if label.field != "distance" else []
            displaced += ["conducted", "port"] if label.field == "power" else []
            if terms.keys().isdisjoint(EXPOSURE_RESULTS):  # then the EIRP is the result
                displaced = [role for role in displaced if role != "radiated"]
            rest = {role: values for role, values in terms.items() if role not in displaced}
            changed = {role: [value * 1.7 for value in values] for role, values in own.items()}
            if own:
                answers.append(reproduces({**rest, **own}) and not reproduces({**rest, **changed}))
        return bool(mostly(answers))

    def _free(self, guess: Guess) -> list[RoleCandidate]:
        taken = {label.index for label in guess}
        return sorted((one for one in self._choices if one.label.index not in taken), key=lambda one: one.cost)

    def _slot(self, roles: Sequence[str], guess: Guess = (), needed: bool = False) -> Slot:
        choices = [choice for choice in self._free(guess) if role_of(choice.label) in roles]
        return choices if needed else [None, *choices]

    def _best(
        self, slots: Sequence[Slot], test: Callable[[Terms], bool | None], base: Guess, context: Terms
    ) -> list[Guess]:
        """List the guesses that pass `test` in the most rows, and in most: the cheapest, and then its rivals."""
        best: list[Guess] = []
        margin = _RIVAL_COST if len(self._records) > 1 or not self._needed else _RIVAL_COST_FOR_ONE_ROW
        best_rows, best_cost = 0, math.inf
        ways = islice(_cheapest_first(slots), 10 * _MOST_TRIED)
        for cost, guess in islice((way for way in ways if _is_possible(way[1])), _MOST_TRIED):
            if best_rows == len(self._records) and cost > best_cost + margin:
                break
            if not any(map(test, islice(self.terms(base + guess, context), 2))):
                continue
            answers = list(map(test, self.terms(base + guess, context)))
            rows = len(answers) - answers.count(False) if mostly(answers) else 0
            if rows > best_rows:
                best, best_rows, best_cost = [guess], rows, cost
            elif best and rows == best_rows and cost <= best_cost + margin:
                best.append(guess)
        return best

    def _exposure(self, guess: Guess, slips: Sequence[float]) -> frozenset[object]:
        """Tell what a guess says of the exposure: which results follow, at which distances, and with which slip."""
        found = set()
        for terms in self.terms(guess, self._context):
            for distance_m, slip in product(terms.get("distance", [1]), slips):
                for role in EXPOSURE_RESULTS[:4]:
                    others = {name: values for name, values in terms.items() if name not in EXPOSURE_RESULTS}
                    if role in terms and reproduces({**others, role: terms[role], "distance": [distance_m]}, [slip]):
                        found.add((round(distance_m, 3), slip, f"{terms[role][0]:.1g}" if role == "density" else role))
        return frozenset(found)


def _cheapest_first(slots: Sequence[Slot]) -> Iterator[tuple[float, Guess]]:
    """Yield every way to fill the slots, with its cost, in the order of those costs."""

    def cost(picks: tuple[int, ...]) -> float:
        return sum(choice.cost for slot, pick in zip(slots, picks, strict=True) if (choice := slot[pick]))

    start = (0,) * len(slots)
    queue = [(cost(start), start, 0)] if all(slots) else []
    while queue:
        total, picks, first_free = heapq.heappop(queue)
        yield total, tuple(choice.label for slot, pick in zip(slots, picks, strict=True) if (choice := slot[pick]))
        # Moving on only from the slot that moved last reaches each way exactly once.
        for position in range(first_free, len(slots)):
            if picks[position] + 1 < len(slots[position]):
                following = (*picks[:position], picks[position] + 1, *picks[position + 1 :])
                heapq.heappush(queue, (cost(following), following, position))


def _is_possible(guess: Guess) -> bool:
    """Tell whether a guess uses each column and each role once at most."""
    return len({label.index for label in guess}) == len(set(map(role_of, guess))) == len(guess)


def _with_labels(block: Block, guess: Iterable[Label]) -> Block:
    """Put guessed labels in place of the block's own. One that only confirms a clear heading is not marked a guess."""
    guessed = {label.index: label for label in guess}
    labels = []
    for label in block.labels:
        new = guessed.get(label.index)
        if new is None or (role_of(new) == role_of(label) and (new.unit == label.unit or new.field == "exclusion")):
            labels.append(label)
        else:
            labels.append(replace(new, inferred=True, hint=None))
    return replace(block, labels=tuple(labels))


def _gives_results(block: Block, context: Terms) -> bool | None:
    """Tell whether most records give the results that they print, from their power and gain where they have both."""
    answers = []
    for number in sampled_records(block):
        terms = {**context, **record_terms(block, number)}
        if block.of("gain") and conducted_powers(terms) and not terms.keys().isdisjoint(EXPOSURE_RESULTS):
            terms.pop("radiated", None)
        elif not block.of("gain"):  # a plain power may be an EIRP
            terms["gain"] = [*terms.get("gain", ()), 1]
        answers.append(reproduces(terms))
    return mostly(answers)


def _contradicts_results(block: Block, context: Terms) -> bool:
    """Tell whether a table prints results that follow in no row, or that have lost the headings of their inputs."""
    if block.kind != "rows" or not block.of("density", "e_field", "exclusion") or len(block.labels) > _MOST_COLUMNS:
        return False
    if not block.of("power"):
        return any(not label.heading for label in block.labels)
    answers = {reproduces({**context, **record_terms(block, number)}) for number in sampled_records(block)}
    return True not in answers and False in answers


def _regardless_of_headings(block: Block, context: Terms) -> Block | None:
    """Read a table whose headings may stand over the wrong columns. Return None unless its results prove a reading."""
    choices = choices_regardless(block)
    named = roles_in_headings(block)
    needed = {"distance"} if named.get("distance") else set()
    if named.get("gain") and "power" in named and "exclusion" not in named:
        needed.add("gain")
    search = Search(block, choices, context, needed)
    proven = search.proven({}) if len(choices) <= _MOST_COLUMNS else None
    if not proven:
        return None
    clear = [label for label in block.labels if label not in choices]
    taken = {label.index: label for label in proven}
    powers_w = [max(conducted_powers(terms) or [math.inf]) for terms in search.terms(proven, context)]
    for label, column in choices.items():
        if label.index not in taken:
            taken[label.index] = harmless_choice(label, column, list(taken.values()), block, powers_w)
    if named.get("frequency") and not any(label.field == "frequency" for label in (*taken.values(), *clear)):
        return None  # the results do not depend on it, but the limit does
    # A few rows may fit by chance, and then most columns stay unexplained.
    most_unknown = len(taken) // 2 if block.headings_placed == "over columns" else min(len(block), len(taken) // 2)
    if sum(label.field is None for label in taken.values()) > most_unknown:
        return None
    labels = []
    for old, new in zip(block.labels, _with_labels(block, taken.values()).labels, strict=True):
        if new is not old and block.headings_placed != "over columns":  # those words were not this column's
            new = replace(new, heading="")
        labels.append(replace(new, inferred=new.inferred and new.role in ("input", "result")))
    return replace(block, labels=tuple(labels), confirmed=True)


def _unmatched(block: Block) -> Block:
    """Keep a table whose headings could not be matched to its columns from being used."""
    labels = tuple(
        label if label.assigned or label.role != "input" else replace(label, field=None, role=None, hint=None)
        for label in block.labels
    )
    if any(label.field == "power" for label in labels):  # the user has named the columns
        return replace(block, labels=labels)
    return replace(block, kind="unmatched", labels=labels)


def _with_other_reading(first: Block, other: Block) -> Block:
    """Keep the headings' reading, and add the one that gives the printed results as a doubt."""
    inputs = [{(role_of(one), one.unit) for one in block.of("power", "gain", "distance")} for block in (first, other)]
    moved = [label for label in other.labels if label.inferred and label.role == "input"]
    if inputs[0] != inputs[1] or not moved:  # only another order of the same headings is a fair reading
        return first
    how = " and ".join(f"column {label.letter} as the {label.field}" for label in moved).replace("_", " ")
    settle = "correct the headings, or name the columns with --column"
    doubt = Doubt(code=OTHER_READING, reading=f"With {how}", settle=settle, lifts_fail=True)
    return first.with_doubt(doubt, *(label for label in other.labels if label.role == "input"))
