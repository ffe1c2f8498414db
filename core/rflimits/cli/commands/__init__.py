"""One module per command: `run`, or a table of `SUBCOMMANDS`. Heavy imports stay inside the functions."""
