"""Limits and saved evaluations in SQLite or PostgreSQL. Imported only when a database is used."""
