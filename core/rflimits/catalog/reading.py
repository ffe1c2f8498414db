"""Reading an Edition from a parsed limit file. docs/data-format.md is the specification.

Each `_read_...` function checks one section and raises InputError with the key at fault. Required keys are checked by
`Fields`, so the `or ""` after one only tells the type checker that it is present.
"""

import datetime as dt
import itertools
import re
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import Any, TypeVar

from rflimits.catalog.bands import BAND_OPTIONS, COLUMNS, EDGES, EVIDENCE, EXCLUDES, KINDS, LIMIT_COLUMNS, Band
from rflimits.catalog.content import (
    CONDITIONS,
    FORCES,
    FORMAT,
    PLAIN_KEYS,
    SCOPES,
    TIER_ALIASES,
    Adoption,
    AmateurRule,
    Caution,
    DensityLimit,
    DoubtData,
    ExhibitWording,
    Manual,
    NearBody,
    PredictionMethod,
    Referral,
    RuleData,
    SarLimit,
    SharedResponsibility,
    Start,
)
from rflimits.catalog.edition import Edition
from rflimits.catalog.table import Table
from rflimits.errors import InputError, place, quote
from rflimits.files.fields import Fields
from rflimits.quantities.formula import Formula, FunctionLookup
from rflimits.quantities.physics import W_M2_PER_UNIT
from rflimits.quantities.rounding import span_text

_REQUIRED_KEYS = ("format", "regime", "edition", "title", "effective", "checked")
_SINGLE_SECTIONS = ("near_body", "exhibit", "shared_responsibility", "method", "amateur")
_LISTED_SECTIONS = ("adopt", "table", "sar", "power_density", "referral", "caution", "doubt", "exemption", "selector")
_KEYS = (*_REQUIRED_KEYS, *PLAIN_KEYS, "as_of", *_SINGLE_SECTIONS, *_LISTED_SECTIONS)
_GOVERNS = ("s", "fields", "strictest", "e-plus-h")
# These bounds keep the squares and ratios of cells within the range of a float.
_SMALLEST_CELL = 1e-30
_LARGEST_CELL = 1e30
# The keys that a [[doubt]] may change, with the lowest and highest value of each.
_DOUBT_RANGES = {"reflection": (1, 4), "duty": (1e-12, 1), "off_time_s": (0, 1e9), "power_factor": (1, 100)}

Section = TypeVar("Section")


def read_edition(document: Mapping[str, Any], functions: FunctionLookup, stored: bool = False) -> Edition:
    """Check a parsed limit file and build its Edition. `functions` finds the functions that formulas call.

    The tables that the edition adopts are added later, by `adoption.resolve`. A `stored` document comes from a
    database and already holds them, each marked with `adopted_from`.
    """
    version = document.get("format", FORMAT)
    if type(version) is not int:
        raise InputError(f"format: write format = {FORMAT}, a whole number without quotes")
    if version != FORMAT:
        raise InputError(f"format: this release reads format {FORMAT}, not {quote(version)}; upgrade rflimits")
    fields = Fields(document, _KEYS, _REQUIRED_KEYS)
    with place("near_body"):
        near_body = _read_near_body(fields.table("near_body"))
    with place("exhibit"):
        exhibit = _read_exhibit(fields.table("exhibit"))
    checked = fields.date("checked")
    assert checked
    edition = Edition(
        regime=_read_identifier(fields, "regime"),
        edition=_read_identifier(fields, "edition"),
        title=fields.text("title") or "",
        effective=_read_start(document, "effective"),
        checked=checked,
        ends=fields.date("ends"),
        transition_until=fields.date("transition_until"),
        name=fields.text("name"),
        authority=fields.text("authority"),
        aliases=fields.texts("aliases"),
        scope=fields.texts("scope", SCOPES),
        sources=fields.texts("sources"),
        note=fields.text("note"),
        near_body=near_body,
        tables=_read_each(fields, "table", lambda raw: _read_table(raw, functions, stored)),
        sar=_read_each(fields, "sar", lambda raw: _read_sar(raw, stored)),
        cautions=_read_each(fields, "caution", lambda raw: _read_caution(raw, stored)),
        doubts=_read_each(fields, "doubt", _read_doubt),
        exemptions=_read_each(fields, "exemption", lambda raw: _read_rule_data(raw, stored)),
        selectors=_read_each(fields, "selector", lambda raw: _read_rule_data(raw, stored)),
        adoptions=_read_each(fields, "adopt", _read_adoption),
        force=fields.choice("force", FORCES),
        as_of=_read_start(document, "as_of") if "as_of" in document else None,
        gives_way=fields.flag("gives_way"),
        no_figures=fields.flag("no_figures"),
        unverified=fields.text("unverified"),
        cited_as=fields.texts("cited_as"),
        referrals=_read_each(fields, "referral", _read_referral),
        power_density=_read_each(fields, "power_density", lambda raw: _read_density(raw, stored)),
        exhibit=exhibit,
        shared_responsibility=_read_optional(fields, "shared_responsibility", _read_shared_responsibility),
        method=_read_optional(fields, "method", _read_method),
        short_name=fields.text("short_name"),
        part_of=_read_identifier(fields, "part_of") if "part_of" in document else None,
        products=fields.text("products"),
        amateur=_read_optional(fields, "amateur", _read_amateur),
    )
    _refuse_contradictions(edition)
    return edition


def _refuse_contradictions(edition: Edition) -> None:
    """Raise InputError for keys that are each valid but contradict one another."""
    has_limits = bool(edition.tables or edition.adoptions)
    is_product_rule = edition.scope == ("devices",) and bool(edition.sar or edition.power_density)
    if not (has_limits or is_product_rule or edition.no_figures):
        raise InputError(
            "has no limits; add a [[table]] or an [[adopt]], or no_figures = true if they are not known. "
            'Only with scope = ["devices"] is a [[sar]] or a [[power_density]] enough.'
        )
    if has_limits and edition.no_figures:
        raise InputError("no_figures: the file has limits; remove the key")
    referred = [referral.scope for referral in edition.referrals]
    for scope in referred:
        if not edition.scope or scope in edition.scope or referred.count(scope) > 1:
            raise InputError(f"referral: refer {scope} once, and give the edition a scope that leaves it out")
    for key, day in (("ends", edition.ends), ("transition_until", edition.transition_until)):
        if day and day < edition.effective.earliest:
            raise InputError(f"{key}: {day} is before effective ({edition.effective.text}); correct one date")


def _read_each(
    fields: Fields, key: str, read: Callable[[Any], Section], label: str | None = None
) -> tuple[Section, ...]:
    """Read every section listed under `key`. An error names its section, as in "table 2 (public local)".

    `label` replaces `key` in that name, and has the section identified by its frequencies: "band 3 ([1, 10] MHz)".
    """
    sections = []
    for number, raw in enumerate(fields.tables(key), 1):
        keys = raw if isinstance(raw, dict) else {}
        if label and "mhz" in keys:
            detail = f"{str(keys['mhz'])[:40]} MHz"
        else:
            detail = " ".join(str(keys[name]) for name in ("tier", "kind", "name") if name in keys)
        where = f"{label or key} {number}"
        if detail:
            where += f" ({detail})"
        with place(where):
            sections.append(read(raw))
    return tuple(sections)


def _read_optional(fields: Fields, key: str, read: Callable[[Any], Section]) -> Section | None:
    """Read the single section under `key`, or return None if the file has none."""
    if key not in fields.raw:
        return None
    with place(key):
        return read(fields.raw[key])


def _allowed_keys(keys: Iterable[str], stored: bool) -> list[str]:
    """Return `keys` without `adopted_from`, which only a document from a database may have."""
    return [key for key in keys if stored or key != "adopted_from"]


def _read_identifier(fields: Fields, key: str) -> str:
    """Read a name that users type, such as a regime or a tier. "all" is reserved for asking for every one."""
    value = fields.text(key) or ""
    if not re.fullmatch(r"[a-z0-9][a-z0-9._-]{0,63}", value) or value == "all":
        raise InputError(f"{key}: {quote(value)} is not usable; use lower-case letters, digits, dots and hyphens")
    return value


def _read_tier(fields: Fields, key: str = "tier") -> str | None:
    """Read an optional tier, and replace an alias such as "uncontrolled" by the usual name."""
    if key not in fields.raw:
        return None
    tier = _read_identifier(fields, key)
    return TIER_ALIASES.get(tier, tier)


def _read_start(document: Mapping[str, Any], key: str) -> Start:
    """Read a date that is given as a day, a month, a year or "unknown"."""
    value = document[key]
    if type(value) is dt.date:
        return Start(value.isoformat(), value, value)
    if value == "unknown":
        return Start("unknown", dt.date.min, dt.date.max)
    match = re.fullmatch(r"([12][0-9]{3})(?:-(0[1-9]|1[0-2]))?", value) if isinstance(value, str) else None
    if not match:
        raise InputError(f'{key}: write 2024-12-15 (no quotes), "2024-12", "2024" or "unknown", not {quote(value)}')
    year = int(match[1])
    first_month = int(match[2] or 1)
    last_month = int(match[2] or 12)
    day_after = dt.date(year + 1, 1, 1) if last_month == 12 else dt.date(year, last_month + 1, 1)
    return Start(value, dt.date(year, first_month, 1), day_after - dt.timedelta(days=1))


def _read_table(raw: object, functions: FunctionLookup, stored: bool) -> Table:
    """Read a [[table]] with its bands in order of frequency, and refuse bands that overlap."""
    required = ("tier", "kind", "citation", "evidence", "bands")
    fields = Fields(raw, _allowed_keys(Table.__dataclass_fields__, stored), required)
    bands = list(_read_each(fields, "bands", lambda raw: _read_band(raw, functions), label="band"))
    bands.sort(key=lambda band: band.mhz)
    if not bands:
        raise InputError("bands: is empty; add a band")
    for below, above in itertools.pairwise(bands):
        if above.mhz[0] < below.mhz[1] or above.mhz == below.mhz:
            raise InputError(
                f"mhz: the bands {span_text(*below.mhz)} and {span_text(*above.mhz)} overlap; "
                "correct an edge, or put overlapping rows in separate tables"
            )
    if "s_unit" not in fields.raw and any("s" in band.cells for band in bands):
        raise InputError(f"the key 's_unit' is missing; add one of {', '.join(W_M2_PER_UNIT)}")
    if "selector" in fields.raw and "case" not in fields.raw:
        raise InputError("selector: needs case, to say which of its choices this table is")
    return Table(
        tier=_read_tier(fields) or "",
        kind=fields.choice("kind", KINDS) or "",
        citation=fields.text("citation") or "",
        evidence=fields.choice("evidence", EVIDENCE) or "",
        bands=tuple(bands),
        s_unit=fields.choice("s_unit", W_M2_PER_UNIT) or "W/m2",
        edges=fields.choice("edges", EDGES),
        governs=fields.choice("governs", _GOVERNS),
        sum=fields.choice("sum", ("power", "field", "none")),
        sum_governs=fields.choice("sum_governs", _GOVERNS),
        sum_evidence=fields.choice("sum_evidence", EVIDENCE),
        sum_only=fields.flag("sum_only"),
        selector=fields.text("selector"),
        case=fields.text("case"),
        note=fields.text("note"),
        adopted_from=fields.text("adopted_from"),
    )


def _read_band(raw: object, functions: FunctionLookup) -> Band:
    """Read one row of a table, which must set at least one of E, H, B and S."""
    fields = Fields(raw, ("mhz", *COLUMNS, *BAND_OPTIONS), ["mhz"])
    mhz = fields.span("mhz")
    assert mhz
    cells = {}
    for column in COLUMNS:
        if fields.raw.get(column) is not None:
            with place(column):
                cells[column] = _read_cell(fields.raw[column], mhz, functions)
    if not any(column in cells for column in LIMIT_COLUMNS):
        raise InputError("sets no limit; add e, h, b or s, or remove the band")
    brief = fields.number("brief")
    if brief and (brief >= 1 or "minutes" not in cells):
        raise InputError("brief: must be under 1, in a band that has minutes")
    excludes = fields.choice("excludes", EXCLUDES)
    return Band(mhz, cells, excludes, fields.flag("amplitude"), brief, fields.text("note"))


def _read_cell(cell: Any, band_mhz: tuple[float, float], functions: FunctionLookup) -> Formula:
    """Read a number or a formula in f, and refuse it if it is absurdly large or small at an end of its band."""
    if type(cell) not in (str, int, float):
        raise InputError(f"expected a number or a formula in quotes, not {quote(cell)}")
    formula = Formula(cell, functions) if "(" in str(cell) else _formula_without_calls(cell)
    if not all(_SMALLEST_CELL < formula(end_mhz) < _LARGEST_CELL for end_mhz in band_mhz):
        raise InputError(f"{quote(cell)} is far beyond any real limit; check its powers")
    return formula


# The same few cells recur in many countries' tables, and parsing them is slow.
_formula_without_calls = lru_cache(maxsize=1024, typed=True)(Formula)


def _read_near_body(raw: object) -> NearBody:
    fields = Fields(raw, NearBody._fields)
    return NearBody(**{key: fields.number(key) or 0.0 for key in fields.raw})


def _read_adoption(raw: object) -> Adoption:
    fields = Fields(raw, Adoption._fields, ("edition", "citation"))
    edition = fields.text("edition") or ""
    if "@" not in edition:
        raise InputError(f"edition: write regime@edition, not {quote(edition)}")
    if "as_tier" in fields.raw and "tier" not in fields.raw:
        raise InputError("as_tier: needs tier, to say which tier it renames")
    if "excludes" in fields.raw and "mhz" not in fields.raw:
        raise InputError("excludes: needs mhz, to say which ends it leaves out")
    return Adoption(
        edition=edition,
        citation=fields.text("citation") or "",
        evidence=fields.choice("evidence", EVIDENCE),
        tier=_read_tier(fields),
        as_tier=_read_tier(fields, "as_tier"),
        kinds=fields.texts("kinds", KINDS),
        columns=fields.texts("columns", LIMIT_COLUMNS),
        mhz=fields.span("mhz"),
        scale=fields.number("scale"),
        edges=fields.choice("edges", EDGES),
        excludes=fields.choice("excludes", EXCLUDES),
        sar=fields.flag("sar"),
        power_density=fields.flag("power_density"),
        exemptions=fields.texts("exemptions"),
        note=fields.text("note"),
    )


def _read_sar(raw: object, stored: bool) -> SarLimit:
    fields = Fields(raw, _allowed_keys(SarLimit._fields, stored), ("tier", "citation", "evidence"))
    return SarLimit(
        tier=_read_tier(fields) or "",
        citation=fields.text("citation") or "",
        evidence=fields.choice("evidence", EVIDENCE) or "",
        mhz=fields.span("mhz"),
        whole_body_w_kg=fields.number("whole_body_w_kg"),
        head_trunk_w_kg=fields.number("head_trunk_w_kg"),
        head_trunk_g=fields.number("head_trunk_g"),
        limbs_w_kg=fields.number("limbs_w_kg"),
        limbs_g=fields.number("limbs_g"),
        minutes=fields.number("minutes"),
        note=fields.text("note"),
        adopted_from=fields.text("adopted_from"),
        whole_body_minutes=fields.number("whole_body_minutes"),
    )


def _read_density(raw: object, stored: bool) -> DensityLimit:
    fields = Fields(raw, _allowed_keys(DensityLimit._fields, stored), ("tier", "citation", "evidence", "mhz", "w_m2"))
    mhz = fields.span("mhz")
    w_m2 = fields.number("w_m2")
    assert mhz and w_m2
    return DensityLimit(
        tier=_read_tier(fields) or "",
        citation=fields.text("citation") or "",
        evidence=fields.choice("evidence", EVIDENCE) or "",
        mhz=mhz,
        w_m2=w_m2,
        absorbed=fields.flag("absorbed"),
        area_cm2=fields.number("area_cm2"),
        minutes=fields.number("minutes"),
        note=fields.text("note"),
        adopted_from=fields.text("adopted_from"),
    )


def _read_referral(raw: object) -> Referral:
    fields = Fields(raw, Referral._fields, required=Referral._fields)
    return Referral(
        scope=fields.choice("scope", SCOPES) or "",
        to=_read_identifier(fields, "to"),
        citation=fields.text("citation") or "",
        evidence=fields.choice("evidence", EVIDENCE) or "",
    )


def _read_caution(raw: object, stored: bool) -> Caution:
    fields = Fields(raw, _allowed_keys(Caution._fields, stored), ("code", "message"))
    return Caution(
        code=_read_identifier(fields, "code"),
        message=fields.text("message") or "",
        mhz=fields.span("mhz"),
        tier=_read_tier(fields),
        when=fields.choice("when", CONDITIONS),
        follows=fields.choice("follows", KINDS),
        adopted_from=fields.text("adopted_from"),
    )


def _read_doubt(raw: object) -> DoubtData:
    """Read a [[doubt]], and check that each value that it changes is within its range."""
    fields = Fields(raw, DoubtData._fields, ("code", "reading", "settle", "changes"))
    with place("changes"):
        changes = Fields(fields.table("changes"), _DOUBT_RANGES).raw
        for key, value in changes.items():
            lowest, highest = _DOUBT_RANGES[key]
            if type(value) not in (int, float) or not lowest <= value <= highest:
                raise InputError(f"{key}: expected a number from {lowest:g} to {highest:g}, not {quote(value)}")
    return DoubtData(
        code=_read_identifier(fields, "code"),
        reading=fields.text("reading") or "",
        settle=fields.text("settle") or "",
        changes=dict(changes),
        mhz=fields.span("mhz"),
        tier=_read_tier(fields),
        when=fields.choice("when", CONDITIONS),
        option=fields.text("option"),
    )


def _read_rule_data(raw: object, stored: bool) -> RuleData:
    """Read an [[exemption]] or a [[selector]]. Its `values` are for a plugin, and need only be storable as JSON."""
    import json

    fields = Fields(raw, _allowed_keys(RuleData._fields, stored), ("name", "citation", "evidence"))
    try:
        values = fields.table("values")
        json.dumps(values, allow_nan=False)
    except (TypeError, ValueError):
        raise InputError("values: may hold only text, finite numbers, lists and tables") from None
    return RuleData(
        name=fields.text("name") or "",
        citation=fields.text("citation") or "",
        evidence=fields.choice("evidence", EVIDENCE) or "",
        note=fields.text("note"),
        values=values,
        adopted_from=fields.text("adopted_from"),
        title=fields.text("title"),
        method=fields.text("method"),
        formula=fields.text("formula"),
        rule=fields.text("rule"),
        short_name=fields.text("short_name"),
        caveat=fields.text("caveat"),
    )


def _read_exhibit(raw: object) -> ExhibitWording:
    fields = Fields(raw, ExhibitWording._fields)
    return ExhibitWording(fields.text("rule"), _read_each(fields, "manual", _read_manual))


def _read_manual(raw: object) -> Manual:
    """Read one suggested wording for a user manual, which must have a place for the distance."""
    fields = Fields(raw, Manual._fields, required=Manual._fields)
    text = fields.text("text") or ""
    if "{distance}" not in text:
        raise InputError("text: has no {distance}; put it where the separation belongs")
    return Manual(fields.text("language") or "", fields.choice("use", ("apart", "worn", "limb")) or "", text)


def _read_shared_responsibility(raw: object) -> SharedResponsibility:
    fields = Fields(raw, SharedResponsibility._fields, required=SharedResponsibility._fields)
    share = fields.number("share") or 0.0
    if share >= 1:
        raise InputError(f"share: must be under 1, not {share:g}; write 0.05 for 5 %")
    return SharedResponsibility(share, fields.text("citation") or "", fields.choice("evidence", EVIDENCE) or "")


def _read_method(raw: object) -> PredictionMethod:
    fields = Fields(raw, PredictionMethod._fields, ("citation", "evidence"))
    evidence = fields.choice("evidence", EVIDENCE) or ""
    return PredictionMethod(fields.text("citation") or "", evidence, fields.text("far_field"))


def _read_amateur(raw: object) -> AmateurRule:
    fields = Fields(raw, AmateurRule._fields, ("citation", "evidence"))
    return AmateurRule(fields.text("citation") or "", fields.choice("evidence", EVIDENCE) or "", fields.text("note"))
