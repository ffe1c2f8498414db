"""The largest inputs that are read, set well above real use. docs/performance.md lists them."""

TOML_BYTES = 10 * 2**20
TOML_NESTING = 20
TABLE_BYTES = 500 * 2**20
TABLE_ROWS = 2_000_000
TABLE_COLUMNS = 1_000
FORMULA_CHARACTERS = 200
FORMULA_EXPONENT = 20
QUANTITY_CHARACTERS = 100
CHAINS = 1_024
