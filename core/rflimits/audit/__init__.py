"""Checking the results printed in a table."""
