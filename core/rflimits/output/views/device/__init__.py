"""The answers of `evaluate` and `exempt`. `view` offers every format, and imports only the one that is asked for."""
