"""The CSV columns of `evaluate` and `exempt`. They are public, so a new one goes at the end."""

RULE_KEYS = ("regime", "edition", "tier")
FIGURES = (
    *("frequency_mhz", "distance_m", "eirp_w", "s_w_m2", "e_v_m", "h_a_m", "limit_w_m2", "ratio", "margin_db"),
    *("min_distance_m", "max_gain_dbi", "max_power_dbm"),
)
CSV_COLUMNS = (
    *RULE_KEYS,
    "item",
    "name",
    *FIGURES,
    "verdict",
    "kind",
    "citation",
    "evidence",
    "market",
    "applies",
)
EXEMPTION_COLUMNS = (
    *RULE_KEYS,
    *("transmitter", "group", "rule", "power_w", "threshold_w", "ratio", "exempt"),
    *("reason", "remains", "citation", "evidence", "market"),
)
