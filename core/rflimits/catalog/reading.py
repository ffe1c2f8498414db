"""From a parsed limit file to an Edition. docs/data-format.md is the specification."""

import datetime as dt
import itertools
import re
from collections.abc import Mapping
from typing import Any

from rflimits.catalog.bands import BAND_OPTIONS, COLUMNS, EDGES, EVIDENCE, EXCLUDES, KINDS, LIMIT_COLUMNS, Band
from rflimits.catalog.content import FORCES, FORMAT, PLAIN_KEYS, SCOPES, NearBody, Start
from rflimits.catalog.edition import Edition
from rflimits.catalog.sections import (
    each,
    identifier,
    optional,
    own_keys,
    read_adoption,
    read_caution,
    read_density,
    read_doubt,
    read_exhibit,
    read_method,
    read_referral,
    read_rule_data,
    read_sar,
    read_shared_responsibility,
    read_tier,
)
from rflimits.catalog.table import Table
from rflimits.errors import InputError, place, quote
from rflimits.files.fields import Fields
from rflimits.quantities.formula import Formula, FunctionLookup
from rflimits.quantities.physics import W_M2_PER_UNIT
from rflimits.quantities.rounding import span_text

_REQUIRED = ("format", "regime", "edition", "title", "effective", "checked")
_SECTIONS = ("adopt", "table", "sar", "power_density", "referral", "caution", "doubt", "exemption", "selector")
KEYS = (*_REQUIRED, *PLAIN_KEYS, "as_of", "near_body", "exhibit", "shared_responsibility", "method", *_SECTIONS)
_TABLE_REQUIRED = ("tier", "kind", "citation", "evidence", "bands")
_GOVERNS = ("s", "fields", "strictest", "e-plus-h")
_CELL_RANGE = (1e-30, 1e30)  # keeps squares and ratios inside a float


def read_edition(document: Mapping[str, Any], functions: FunctionLookup, stored: bool = False) -> Edition:
    """The edition's own content; `adoption.resolve` adds adopted tables. A `stored` one already has them."""
    if type(version := document.get("format", FORMAT)) is not int:
        raise InputError(f"format: write format = {FORMAT}, a whole number without quotes")
    if version != FORMAT:
        raise InputError(f"format: this release reads format {FORMAT}, not {quote(version)}; upgrade rflimits")
    fields = Fields(document, KEYS, _REQUIRED)
    with place("near_body"):
        near = Fields(fields.table("near_body"), NearBody._fields)
        near_body = NearBody(**{key: near.number(key) or 0.0 for key in near.raw})
    with place("exhibit"):
        exhibit = read_exhibit(fields.table("exhibit"))
    checked = fields.date("checked")
    assert checked
    edition = Edition(
        regime=identifier(fields, "regime"),
        edition=identifier(fields, "edition"),
        title=fields.text("title") or "",
        effective=_start(document, "effective"),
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
        tables=each(fields, "table", lambda raw: _table(raw, functions, stored)),
        sar=each(fields, "sar", lambda raw: read_sar(raw, stored)),
        cautions=each(fields, "caution", lambda raw: read_caution(raw, stored)),
        doubts=each(fields, "doubt", read_doubt),
        exemptions=each(fields, "exemption", lambda raw: read_rule_data(raw, stored)),
        selectors=each(fields, "selector", lambda raw: read_rule_data(raw, stored)),
        adoptions=each(fields, "adopt", read_adoption),
        force=fields.choice("force", FORCES),
        as_of=_start(document, "as_of") if "as_of" in document else None,
        gives_way=fields.flag("gives_way"),
        no_figures=fields.flag("no_figures"),
        unverified=fields.text("unverified"),
        cited_as=fields.texts("cited_as"),
        referrals=each(fields, "referral", read_referral),
        power_density=each(fields, "power_density", lambda raw: read_density(raw, stored)),
        exhibit=exhibit,
        shared_responsibility=optional(fields, "shared_responsibility", read_shared_responsibility),
        method=optional(fields, "method", read_method),
    )
    _refuse_contradictions(edition)
    return edition


def _refuse_contradictions(edition: Edition) -> None:
    has_limits = edition.tables or edition.adoptions
    if not has_limits and not edition.no_figures:
        raise InputError("has no limits; add a [[table]] or an [[adopt]], or no_figures = true if they are not known")
    if has_limits and edition.no_figures:
        raise InputError("no_figures: the file has limits; remove the key")
    referred = [referral.scope for referral in edition.referrals]
    for scope in referred:
        if not edition.scope or scope in edition.scope or referred.count(scope) > 1:
            raise InputError(f"referral: refer {scope} once, and give the edition a scope that leaves it out")
    for key, day in (("ends", edition.ends), ("transition_until", edition.transition_until)):
        if day and day < edition.effective.earliest:
            raise InputError(f"{key}: {day} is before effective ({edition.effective.text}); correct one date")


def _start(document: Mapping[str, Any], key: str) -> Start:
    value = document[key]
    if type(value) is dt.date:
        return Start(value.isoformat(), value, value)
    if value == "unknown":
        return Start("unknown", dt.date.min, dt.date.max)
    if isinstance(value, str) and (match := re.fullmatch(r"([12][0-9]{3})(?:-(0[1-9]|1[0-2]))?", value)):
        year, last_month = int(match[1]), int(match[2] or 12)
        following = dt.date(year + last_month // 12, last_month % 12 + 1, 1)
        return Start(value, dt.date(year, int(match[2] or 1), 1), following - dt.timedelta(days=1))
    raise InputError(f'{key}: write 2024-12-15 (no quotes), "2024-12", "2024" or "unknown", not {quote(value)}')


def _table(raw: object, functions: FunctionLookup, stored: bool) -> Table:
    fields = Fields(raw, own_keys(Table.__dataclass_fields__, stored), _TABLE_REQUIRED)
    bands = sorted(each(fields, "bands", lambda raw: _band(raw, functions), "band"), key=lambda band: band.mhz)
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
        tier=read_tier(fields) or "",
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


def _band(raw: object, functions: FunctionLookup) -> Band:
    fields = Fields(raw, ("mhz", *COLUMNS, *BAND_OPTIONS), ["mhz"])
    mhz = fields.span("mhz")
    assert mhz
    cells = {}
    for column in COLUMNS:
        if (cell := fields.raw.get(column)) is not None:
            with place(column):
                if type(cell) not in (str, int, float):
                    raise InputError(f"expected a number or a formula in quotes, not {quote(cell)}")
                formula = cells[column] = Formula(cell, functions)
                if not all(_CELL_RANGE[0] < formula(end) < _CELL_RANGE[1] for end in mhz):
                    raise InputError(f"{quote(cell)} is far beyond any real limit; check its powers")
    if not any(column in cells for column in LIMIT_COLUMNS):
        raise InputError("sets no limit; add e, h, b or s, or remove the band")
    if (brief := fields.number("brief")) and (brief >= 1 or "minutes" not in cells):
        raise InputError("brief: must be under 1, in a band that has minutes")
    excludes = fields.choice("excludes", EXCLUDES)
    return Band(mhz, cells, excludes, fields.flag("amplitude"), brief, fields.text("note"))
