import pytest

from rflimits.text import listed


@pytest.mark.parametrize(
    ("names", "options", "text"),
    [
        ("", {}, ""),
        ("a", {}, "a"),
        ("aba", {}, "a and b"),
        ("abc", {"most": 3}, "a, b and c"),
        ("abcd", {"most": 3}, "a, b and 2 more"),
        ("ab", {"most": None, "total": 40}, "a, b and 38 more"),
    ],
)
def test_a_list_names_each_item_once_and_counts_the_rest(names, options, text):
    assert listed(names, **options) == text
