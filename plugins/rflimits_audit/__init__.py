"""Checking the figures printed in an exhibit. exhibit.py runs each kind of check, and findings.py words the results."""
