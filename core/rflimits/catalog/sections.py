"""The sections of a limit file other than its tables."""

import re
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from rflimits.catalog.bands import EDGES, EVIDENCE, EXCLUDES, KINDS, LIMIT_COLUMNS
from rflimits.catalog.content import (
    CONDITIONS,
    SCOPES,
    TIER_ALIASES,
    Adoption,
    Caution,
    DensityLimit,
    DoubtData,
    Exhibit,
    Manual,
    PredictionMethod,
    Referral,
    RuleData,
    SarLimit,
    SharedResponsibility,
)
from rflimits.errors import InputError, place, quote
from rflimits.files.fields import Fields

# What a doubt in data may change, with the range of each.
_DOUBTED = {"reflection": (1, 4), "duty": (1e-12, 1), "off_time_s": (0, 1e9), "power_factor": (1, 100)}
T = TypeVar("T")


def each(fields: Fields, key: str, read: Callable[[Any], T], label: str | None = None) -> tuple[T, ...]:
    items = []
    for number, raw in enumerate(fields.tables(key), 1):
        known = raw if isinstance(raw, dict) else {}
        detail = " ".join(str(known[name]) for name in ("tier", "kind", "name") if name in known)
        if label and "mhz" in known:
            detail = f"{str(known['mhz'])[:40]} MHz"
        with place(f"{label or key} {number}" + (f" ({detail})" if detail else "")):
            items.append(read(raw))
    return tuple(items)


def identifier(fields: Fields, key: str) -> str:
    value = fields.text(key) or ""
    if not re.fullmatch(r"[a-z0-9][a-z0-9._-]{0,63}", value) or value == "all":
        raise InputError(f"{key}: {quote(value)} is not usable; use lower-case letters, digits, dots and hyphens")
    return value


def read_tier(fields: Fields, key: str = "tier") -> str | None:
    if key not in fields.raw:
        return None
    tier = identifier(fields, key)
    return TIER_ALIASES.get(tier, tier)


def own_keys(fields: Iterable[str], stored: bool) -> list[str]:
    """Only a stored edition says what it adopted."""
    return [key for key in fields if stored or key != "adopted_from"]


def read_sar(raw: object, stored: bool) -> SarLimit:
    fields = Fields(raw, own_keys(SarLimit._fields, stored), ("tier", "citation", "evidence"))
    return SarLimit(
        tier=read_tier(fields) or "",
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


def read_caution(raw: object, stored: bool) -> Caution:
    fields = Fields(raw, own_keys(Caution._fields, stored), ("code", "message"))
    return Caution(
        code=identifier(fields, "code"),
        message=fields.text("message") or "",
        mhz=fields.span("mhz"),
        tier=read_tier(fields),
        when=fields.choice("when", CONDITIONS),
        follows=fields.choice("follows", KINDS),
        adopted_from=fields.text("adopted_from"),
    )


def read_doubt(raw: object) -> DoubtData:
    fields = Fields(raw, DoubtData._fields, ("code", "reading", "settle", "changes"))
    with place("changes"):
        changes = Fields(fields.table("changes"), _DOUBTED).raw
        for key, value in changes.items():
            lowest, highest = _DOUBTED[key]
            if type(value) not in (int, float) or not lowest <= value <= highest:
                raise InputError(f"{key}: expected a number from {lowest:g} to {highest:g}, not {quote(value)}")
    return DoubtData(
        code=identifier(fields, "code"),
        reading=fields.text("reading") or "",
        settle=fields.text("settle") or "",
        changes=dict(changes),
        mhz=fields.span("mhz"),
        tier=read_tier(fields),
        when=fields.choice("when", CONDITIONS),
    )


def read_rule_data(raw: object, stored: bool) -> RuleData:
    import json

    fields = Fields(raw, own_keys(RuleData._fields, stored), ("name", "citation", "evidence"))
    try:
        json.dumps(values := fields.table("values"), allow_nan=False)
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
    )


def read_adoption(raw: object) -> Adoption:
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
        tier=read_tier(fields),
        as_tier=read_tier(fields, "as_tier"),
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


def read_density(raw: object, stored: bool) -> DensityLimit:
    fields = Fields(raw, own_keys(DensityLimit._fields, stored), ("tier", "citation", "evidence", "mhz", "w_m2"))
    mhz, w_m2 = fields.span("mhz"), fields.number("w_m2")
    assert mhz and w_m2
    return DensityLimit(
        tier=read_tier(fields) or "",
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


def read_referral(raw: object) -> Referral:
    fields = Fields(raw, Referral._fields, Referral._fields)
    return Referral(
        scope=fields.choice("scope", SCOPES) or "",
        to=identifier(fields, "to"),
        citation=fields.text("citation") or "",
        evidence=fields.choice("evidence", EVIDENCE) or "",
    )


def _manual(raw: object) -> Manual:
    fields = Fields(raw, Manual._fields, Manual._fields)
    text = fields.text("text") or ""
    if "{distance}" not in text:
        raise InputError("text: has no {distance}; put it where the separation belongs")
    return Manual(fields.text("language") or "", fields.choice("use", ("apart", "worn", "limb")) or "", text)


def read_exhibit(raw: object) -> Exhibit:
    fields = Fields(raw, Exhibit._fields)
    return Exhibit(fields.text("rule"), each(fields, "manual", _manual))


def read_shared_responsibility(raw: object) -> SharedResponsibility:
    fields = Fields(raw, SharedResponsibility._fields, SharedResponsibility._fields)
    share = fields.number("share") or 0.0
    if share >= 1:
        raise InputError(f"share: must be under 1, not {share:g}; write 0.05 for 5 %")
    return SharedResponsibility(share, fields.text("citation") or "", fields.choice("evidence", EVIDENCE) or "")


def read_method(raw: object) -> PredictionMethod:
    fields = Fields(raw, PredictionMethod._fields, ("citation", "evidence"))
    evidence = fields.choice("evidence", EVIDENCE) or ""
    return PredictionMethod(fields.text("citation") or "", evidence, fields.text("far_field"))


def optional(fields: Fields, key: str, read: Callable[[Any], T]) -> T | None:
    if key not in fields.raw:
        return None
    with place(key):
        return read(fields.raw[key])
