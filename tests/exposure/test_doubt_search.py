"""The search over doubts, against brute force over every subset. The figures are worked out here, from S = P/4πd²."""

import itertools
import math
import random
from dataclasses import replace

import pytest

import rflimits
from rflimits import Device, Doubt, Transmitter
from rflimits.exposure.assess import assess
from rflimits.exposure.doubts.search import MAX_COMBINATIONS, DoubtedSubject, search_doubts
from support import DAY

FIRST = {"power_w": 1.0, "gain_dbi": 3.0, "loss_db": 2.0, "tune_up_db": 1.0, "duty": 0.6, "distance_m": 1.0, "reflection": 2.0}  # fmt: skip


def all_subsets(items):
    return (chosen for size in range(len(items) + 1) for chosen in itertools.combinations(items, size))


def share(values):
    """Of the FCC's 10 W/m² at 2450 MHz."""
    eirp_w = values["power_w"] * 10 ** ((values["gain_dbi"] + values["tune_up_db"] - values["loss_db"]) / 10)
    return eirp_w * values["duty"] * values["reflection"] / (4 * math.pi * values["distance_m"] ** 2) / 10


def worst_share(changes):
    """Each change is an attribute and its value. Two values of one attribute cannot both hold."""
    return max(share(FIRST | dict(chosen)) for chosen in all_subsets(changes) if len(dict(chosen)) == len(chosen))


@pytest.mark.parametrize(
    ("seed", "counts"), list(enumerate([(3,), (5,), (4, 2), (3, 3, 3), (0, 6), (8,), (12,), (14,), (13, 4), (11, 12)]))
)
def test_a_device_is_in_doubt_exactly_when_some_subset_fails(seed, counts):
    dice = random.Random(seed)
    changes_by_radio = [
        [(name, FIRST[name] * dice.uniform(0.6, 1.6)) for name in dice.choices(list(FIRST), k=count)]
        for count in counts
    ]
    worst = sum(map(worst_share, changes_by_radio))
    assert worst > len(counts) * share(FIRST) * 1.01

    def evaluated(scale):
        transmitters = []
        for radio, changes in enumerate(changes_by_radio):
            doubts = [
                Doubt(code="x", reading=f"If {radio}.{number}", settle="say", changes={name: value * scale if name == "power_w" else value})
                for number, (name, value) in enumerate(changes)
            ]  # fmt: skip
            values = FIRST | {"power_w": scale}
            transmitters.append(Transmitter(frequency_mhz=2450, radio=str(radio), use="fixed", doubts=doubts, **values))
        return rflimits.evaluate(Device(transmitters=transmitters), "fcc", on=DAY).evaluations[0]

    just_under, just_over = evaluated(0.999999 / worst), evaluated(1.000001 / worst)
    assert (just_under.verdict, just_over.verdict) == ("pass", "inconclusive")
    assert just_over.doubts[0].ratio == pytest.approx(1.000001, rel=1e-9)


class Levels(DoubtedSubject):
    """A source is its number and the doubts applied to it. `level` gives what it then adds at one of the places."""

    def __init__(self, own_counts, level, places=1, raised_count=0):
        self.own_counts, self.level, self.places, self.judged = own_counts, level, places, 0
        self.sources = [(number, frozenset()) for number in range(len(own_counts))]
        self.raised_doubts = [lambda source: self.named("raised", raised_count)]

    def named(self, kind, count):
        return [Doubt(code=f"{kind}{n}", reading=f"If {kind}{n}", settle="say", changes={f"{kind}{n}": True}) for n in range(count)]  # fmt: skip

    def own_doubts(self, source):
        return self.named("own", self.own_counts[source[0]])

    def apply(self, source, doubt):
        return source[0], source[1] | {doubt.code}

    def judge(self, sources, shared_doubts):
        self.judged += 1
        return [[self.level(place, *source) for source in sources] for place in range(self.places)]

    def severities(self, result):
        return result

    def highest_sums(self):
        results = [self.judge(self.sources, ()), *(trial.result for trial in search_doubts(self))]
        return [max(sum(result[place]) for result in results) for place in range(self.places)]


@pytest.mark.parametrize("seed", range(25))
def test_the_worst_sum_at_each_place_is_found_however_the_doubts_interact(seed):
    dice = random.Random(seed)
    raised_count = dice.randint(0, 3)
    own_counts = [dice.randint(0, 8 - raised_count) for _ in range(dice.randint(1, 3))]

    def level(place, number, codes):  # no subset says anything about another
        return random.Random(f"{seed} {place} {number} {sorted(codes)}").random()

    def highest(place, number):
        codes = [f"own{n}" for n in range(own_counts[number])] + [f"raised{n}" for n in range(raised_count)]
        return max(level(place, number, chosen) for chosen in all_subsets(codes))

    expected = [sum(highest(place, number) for number in range(len(own_counts))) for place in range(3)]
    assert Levels(own_counts, level, 3, raised_count).highest_sums() == pytest.approx(expected)


def test_sixty_doubts_take_few_trials_and_the_milder_half_hides_nothing():
    def level(place, number, codes):
        return math.prod(1.1 if int(code[-1]) % 2 else 0.5 for code in codes)

    subject = Levels([60, 60], level, raised_count=2)
    assert subject.highest_sums() == [pytest.approx(2 * 1.1**31)]
    assert subject.judged < 3 * MAX_COMBINATIONS


def test_a_milder_doubt_of_the_rule_does_not_hide_two_of_the_input():
    edition = rflimits.edition("cz", on=DAY)
    [louder] = edition.doubts
    quieter = louder._replace(code="quieter", changes={"power_factor": 0.25})
    doubts = (
        Doubt(code="a", reading="If a", settle="say", changes={"tune_up_db": 10 * math.log10(1.5)}),
        Doubt(code="b", reading="If b", settle="say", changes={"reflection": 1.5}),
    )
    wifi = Transmitter(frequency_mhz=2450, power_w=40 * math.pi * 0.6, power_kind="eirp", distance_m=1, doubts=doubts)
    request = rflimits.evaluate(wifi, "cz", on=DAY).request
    [(choice, tier)] = request.asked
    asked = [(choice._replace(edition=replace(choice.edition, doubts=(quieter,))), tier)]
    [evaluation] = assess(Device(transmitters=(wifi,)), replace(request, asked=asked)).evaluations
    assert (evaluation.verdict, [doubt.ratio for doubt in evaluation.doubts]) == (
        "inconclusive",
        [pytest.approx(0.6 * 1.5 * 1.5)],
    )
