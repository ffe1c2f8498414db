"""Regime > Edition > Table > Band: reading limit files, and choosing by name and date."""
