"""The lines and names that every answer shares."""

import rflimits
from rflimits.output import opening
from rflimits.output.names import RuleNames, with_article
from support import DAY, device


def test_options_are_joined_once_each():
    options = ["--reflection none", None, "--column 'F=ignore' --reflection none", "--uncorrelated"]
    assert opening.joined_options(options) == "--reflection none --column 'F=ignore' --uncorrelated"


def test_places_take_their_article():
    places = ["United States", "Canada", "European Union", "Netherlands", "Iceland"]
    assert [with_article(place).startswith("the ") for place in places] == [True, False, True, True, False]


def test_a_key_is_spelt_out_unless_it_is_to_be_typed():
    assessment = rflimits.evaluate(device({"frequency": 900, "power": "1 W EIRP"}), "ised@issue-5", on=DAY)
    message = RuleNames.of(assessment).spelt_out("ised@issue-5 ended; give -r ised@issue-5.")
    assert message.endswith("RSS-102 Issue 5 ended; give -r ised@issue-5.")
