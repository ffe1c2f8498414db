"""The options of `survey` and `site` that `report` takes too. They are here because no feature imports another."""

from typing import Annotated, NamedTuple

from typer import Option

from rflimits.cli.options import Text, Texts, option


class SurveyOptions(NamedTuple):
    """The options that say what measured levels mean, as typed. They are keywords of `rflimits.load_survey`."""

    unit: Annotated[Text, option("--unit", "UNIT", "For levels that have none: V/m.")] = None
    rbw: Annotated[Text, option("--rbw", "F", "A spectrum's resolution bandwidth: 1MHz.")] = None
    uncertainty: Annotated[
        Text, option("--uncertainty", "DB", "3dB, or 40% of the field. A pass must allow for it.")
    ] = None
    far_field: Annotated[bool, Option("--far-field", help="Let E stand for H, and H for E, up to 30 MHz too.")] = False
    level_column: Annotated[
        Texts, option("--level-column", "HEADING", "Only this column holds levels; or its letter. Repeat it.")
    ] = None
    antenna_factor: Annotated[Text, option("--antenna-factor", "AF", "For a receiver's dBm or dBuV: '30.9 dB/m'.")] = (
        None
    )
    antenna_gain: Annotated[Text, option("--antenna-gain", "GAIN", "Or the receiving antenna's gain: 2.15dBi.")] = None
    percent_of: Annotated[
        Text, option("--percent-of", "REGIME:TIER", "The limit of a probe that shows %: fcc:occupational.")
    ] = None


class SiteOptions(NamedTuple):
    """The options that say what to search a site for, and how to frame its maps, as typed."""

    at_height: Annotated[
        Texts, option("--at-height", "D", "Judge the place at this height with the highest share. Repeatable.")
    ] = None
    boundary: Annotated[bool, Option("--boundary", help="Find how far and how low each limit reaches.")] = False
    map_height: Annotated[Text, option("--map-height", "D", "Of the plan. Default: the worst point's.")] = None
    map_bearing: Annotated[
        Text, option("--map-bearing", "DEG", "Of the section. Default: towards the worst point.")
    ] = None
    map_width: Annotated[Text, option("--map-width", "D", "Of both. Default: enough for the points and the limit.")] = (
        None
    )
