"""Options that several commands share. A command takes a whole group of them as one NamedTuple parameter."""

import inspect
from collections.abc import Callable, Iterable
from enum import StrEnum
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from typer import Argument, Context, Option

from rflimits.api.catalogs import load_catalog
from rflimits.catalog.index import Catalog
from rflimits.cli import help
from rflimits.cli.streams import note
from rflimits.errors import Notice
from rflimits.quantities.physics import W_M2_PER_UNIT
from rflimits.quantities.units import REFLECTIONS


class Format(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"
    markdown = "markdown"

    @property
    def is_for_people(self) -> bool:
        return self in (Format.table, Format.markdown)


class Scope(StrEnum):
    devices = "devices"
    sites = "sites"
    workers = "workers"


class LengthUnit(StrEnum):
    m = "m"
    ft = "ft"


def option(name: str, metavar: str, text: str, values: Iterable[str] | Callable[[], list[str]] | None = None) -> Any:
    """Declare the option `name` with the help `text`. `values` are what the shell offers to complete it."""
    return Option(name, metavar=metavar, help=text, autocompletion=help.completer(values) if values else None)


_POWER_HELP = (
    "Conducted: 23dBm, 5W, '12±1 dBm', '4x40 W', or per chain 19dBm,19dBm. Radiated: '100 W ERP', "
    "'-41.3 dBm/MHz EIRP', '86.9 dBuV/m @ 3 m', '0.27 uW/cm2 @ 3 m'. Omit it to find the most that passes."
)
_TIERS = ("public", "occupational", "sensitive", "all")
Text = str | None
Texts = list[str] | None
FormatOption = Annotated[
    Format, Option("--format", case_sensitive=False, metavar="FORMAT", help="table, json, csv or markdown.")
]
Units = Annotated[
    str | None,
    option(
        "--units", "UNIT", "Show power density in W/m2, mW/cm2 or uW/cm2. Default: the rule's own unit.", W_M2_PER_UNIT
    ),
]
Detail = Annotated[bool, Option("--detail", help="Print every figure, assumption and source.")]
Regimes = Annotated[
    list[str] | None,
    Option(
        "-r",
        "--regime",
        metavar="NAME",
        help="A country or rule, such as canada, fcc or ised@issue-5; or 'all'. Repeat it, or use commas.",
        autocompletion=help.completer(help.regimes),
    ),
]
Tiers = Annotated[
    list[str] | None, option("--tier", "TIER", "Whose limits apply: public, occupational, sensitive or all.", _TIERS)
]
ScopeOption = Annotated[
    Scope | None,
    Option("--scope", case_sensitive=False, metavar="SCOPE", help="What is being judged: devices, sites or workers."),
]
LengthUnitOption = Annotated[
    LengthUnit | None,
    Option("--length-unit", case_sensitive=False, metavar="UNIT", help="Show lengths in m or ft. Default: as typed."),
]
Database = Annotated[str | None, option("--db", "URL", "An SQLite path or a database URL. Also RFLIMITS_DB.")]
_FILE_HELP = "A device file (.toml), a table (CSV or a workbook) or a document (PDF, DOCX, HTML); - for pasted text."
File = Annotated[Path | None, Argument(metavar="FILE", help=_FILE_HELP)]
RequiredFile = Annotated[Path, Argument(metavar="FILE", help=_FILE_HELP)]


class CatalogOptions(NamedTuple):
    """The options that choose where the limits come from, and their date."""

    on: Annotated[str | None, option("--on", "DATE", "Use the rules in force on this date. Default: today.")] = None
    limits: Annotated[
        list[Path] | None, option("--limits", "DIR", "Add your own limit files and confirmations from this folder.")
    ] = None
    db: Annotated[str | None, option("--db", "URL", "Read limits from this database alone. Also RFLIMITS_DB.")] = None

    def catalog(self) -> Catalog:
        """Load the limits that --limits and --db select."""
        return load_catalog(limits=self.limits or (), db=self.db)


class TransmitterOptions(NamedTuple):
    """The options that describe a transmitter, as typed."""

    frequency: Annotated[
        Text,
        option("--frequency", "F", "2450, '28 GHz', '2412-2462 MHz', or a band: 20m, B13, n78, U-NII-1.", help.bands),
    ] = None
    bands: Annotated[
        Texts,
        option(
            "--bands", "LIST", "Evaluate the transmitter on each of these bands: 80m,40m,2m or 80m-10m.", help.bands
        ),
    ] = None
    power: Annotated[Text, option("--power", "P", _POWER_HELP)] = None
    tune_up: Annotated[Text, option("--tune-up", "DB", "Tune-up tolerance, added to the power.")] = None
    carriers: Annotated[Text, option("--carriers", "N", "How many carriers; the power is that of one.")] = None
    gain: Annotated[
        Text, option("--gain", "G", "Antenna gain: 2dBi, 0dBd or 1.58x. For several antennas: 2dBi,3dBi.")
    ] = None
    correlated: Annotated[
        bool | None,
        Option(
            "--correlated/--uncorrelated",
            help="Whether several antennas send the same signal, which raises their gain.",
        ),
    ] = None
    streams: Annotated[int | None, option("--streams", "N", "The fewest spatial streams used.")] = None
    included_gain: Annotated[
        Text, option("--included-gain", "G", "The antenna gain that an EIRP, ERP or field strength includes.")
    ] = None
    loss: Annotated[
        Text, option("--loss", "LOSS", "Feed-line loss: 1.5dB, '50 ft LMR-400' or '20 m @ 4.5 dB/100m'.")
    ] = None
    duty: Annotated[
        Text, option("--duty", "SHARE", "The signal's duty factor: 25%, 1/8, or a mode such as SSB or FM.", help.modes)
    ] = None
    pulse_width: Annotated[
        Text, option("--pulse-width", "T", "The length of a radar's pulse: 1us. The power is then the peak.")
    ] = None
    pulse_rate: Annotated[Text, Option("--pulse-rate", "--prf", metavar="F", help="Pulse repetition rate: 1kHz.")] = (
        None
    )
    on_time: Annotated[Text, option("--on-time", "T", "Length of a transmission: 2min, 15s.")] = None
    off_time: Annotated[Text, option("--off-time", "T", "Pause between transmissions.")] = None
    distance: Annotated[
        Text,
        option(
            "--distance", "D", "From the antenna to people: 5mm, 20cm, 15ft. Omit it to find the least that passes."
        ),
    ] = None
    reflection: Annotated[
        Text,
        option("--reflection", "R", "Allow for reflections: none, ground (2.56 times) or full (4 times).", REFLECTIONS),
    ] = None
    use: Annotated[
        Text,
        option(
            "--use",
            "USE",
            "fixed (installed), mobile (20 cm or more from people) or portable (on the body).",
            help.uses,
        ),
    ] = None
    body: Annotated[Text, option("--body", "PART", "Where it is worn: head-trunk, limb or implant.", help.bodies)] = (
        None
    )
    service: Annotated[
        Text, option("--service", "NAME", "The radio service, where a limit depends on it: mobile, broadcast...")
    ] = None
    evaluated_ratio: Annotated[
        Text, option("--evaluated-ratio", "R", "A measured SAR or MPE result, divided by its limit: 0.4.")
    ] = None
    model: Annotated[Text, option("--model", "NAME", "How the field is estimated. One of: {models}.", help.models)] = (
        None
    )
    height: Annotated[Text, option("--height", "D", "Aperture height, for the cylindrical model.")] = None
    beamwidth: Annotated[Text, option("--beamwidth", "DEG", "Azimuth beamwidth, for the cylindrical model.")] = None
    diameter: Annotated[Text, option("--diameter", "D", "Dish diameter, for the aperture model.")] = None
    efficiency: Annotated[
        Text, option("--efficiency", "SHARE", "The dish's aperture efficiency. By default it follows from the gain.")
    ] = None
    overrides: Annotated[
        Texts, option("--set", "KEY=VALUE", "Override a key for every row: distance=10cm.", help.settings)
    ] = None
    length_unit: LengthUnitOption = None
    repeated: tuple[Notice, ...] = ()  # not an option: warnings of the options that were given twice

    def given(self) -> dict[str, Any]:
        """Return the transmitter options that were given, as device-file keys."""
        # Imported here, because `limits` and `show` load this module and read no transmitter.
        from rflimits.inputs.transmitter import SHARED_KEYS
        from rflimits.inputs.typed_values import keys_from

        return keys_from({key: text for key, text in self._asdict().items() if key in SHARED_KEYS and text is not None})

    def overridden(self) -> dict[str, Any]:
        """Return the values of --set, as device-file keys."""
        from rflimits.inputs.typed_values import overrides_from

        return overrides_from(self.overrides or ())


class TableReadingOptions(NamedTuple):
    """The options that say how to read a table, as typed."""

    sheet: Annotated[str | None, option("--sheet", "NAME", "The workbook sheet to read.")] = None
    column: Annotated[
        list[str] | None, option("--column", "H=FIELD", "Say what a column holds: 'Pegel=power:dBm', 'F=ignore'.")
    ] = None
    encoding: Annotated[str | None, option("--encoding", "NAME", "The text encoding of a table, such as cp1251.")] = (
        None
    )
    decimal: Annotated[str | None, option("--decimal", "MARK", "point or comma, where a table leaves it open.")] = None


class EvaluationOptions(NamedTuple):
    """The options that choose the rules to evaluate under, and how to apply them."""

    regime: Regimes = None
    tier: Tiers = None
    simultaneous: Annotated[
        bool, Option("--simultaneous", help="All radios transmit at once; so do all rows, if none names a radio.")
    ] = False
    accept_near_field: Annotated[
        bool, Option("--accept-near-field", help="Let the estimate decide in the reactive near field (inside λ/2π).")
    ] = False
    procedure: Annotated[
        str | None,
        option("--procedure", "NAME", "Use an optional exemption procedure instead: {procedures}.", help.procedures),
    ] = None
    scope: ScopeOption = None


def expand_groups(command: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap `command` so that Typer sees each field of an option group as an option, and `command` gets the groups.

    A field or parameter called `repeated` is no option: it gets the notices of options that were given twice.
    """
    parameters = [inspect.Parameter("context", inspect.Parameter.KEYWORD_ONLY, annotation=Context)]
    context_names = []  # Typer fills only one parameter with its context, and a plugin's command may want it too
    groups = {}
    for parameter in inspect.signature(command, eval_str=True).parameters.values():
        if parameter.annotation is Context:
            context_names.append(parameter.name)
        elif hasattr(parameter.annotation, "_fields"):  # a NamedTuple
            groups[parameter.name] = parameter.annotation
            parameters += inspect.signature(parameter.annotation).parameters.values()
        else:
            parameters.append(parameter)

    @wraps(command)
    def run(context: Context, **arguments: Any) -> Any:
        if any(parameter.name == "repeated" for parameter in parameters):
            arguments["repeated"] = context.meta["repeated"]
        else:
            for notice in context.meta["repeated"]:
                note(f"Warning: {notice.message}")
        filled_groups = {}
        for name, group in groups.items():
            values = [arguments.pop(field) for field in group._fields]
            filled_groups[name] = group(*values)
        return command(**arguments, **filled_groups, **dict.fromkeys(context_names, context))

    typer_parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for parameter in parameters
        if parameter.name != "repeated"
    ]
    run.__signature__ = inspect.Signature(typer_parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {
        parameter.name: parameter.annotation
        for parameter in typer_parameters
        if parameter.annotation is not parameter.empty
    }
    return run
