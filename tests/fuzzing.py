"""Hypothesis strategies for text as people type it: mostly well formed, and sometimes hostile."""

from hypothesis import strategies as st


def one_of(words):
    """Draw one of the `words`, which are separated by |."""
    return st.sampled_from(words.split("|"))


def written(*parts):
    """Draw each of the `parts`, and join them with or without spaces."""
    return st.builds(str.join, one_of(" |"), st.tuples(*parts))


def soup(words, most=8):
    """Draw a random run of `words` and arbitrary characters."""
    return st.lists(one_of(words) | st.text(max_size=2), max_size=most).map("".join)


@st.composite
def mostly(draw, well_formed, hostile):
    """Draw well-formed text, or less often hostile text, alone or spliced into the well-formed."""
    kind = draw(st.sampled_from(["well formed"] * 10 + ["spliced", "hostile"]))
    if kind == "hostile":
        return draw(hostile)
    text = draw(well_formed)
    if kind == "spliced":
        position = draw(st.integers(0, len(text)))
        return text[:position] + draw(hostile) + text[position:]
    return text


NUMBERS = st.one_of(
    st.integers(1, 100_000).map(str),
    st.floats(1e-6, 1e6).map("{:.4g}".format),
    one_of("0|,5|2,45|1.500|1 500|1'500.5|１２|9e99|1e-320|1e308"),
)
QUANTITY_SOUP = soup(
    "0|1|25|500|9e99|e-400|.|,|-|+|±|+/-|/| |~|to|(|)|dBm|dB|dBi|W|mW|MHz|GHz|cm|%|x|ERP|²|'|nan|@|V/m|ft|in|:"
    "|m|M|B|RG58|CW"
)
