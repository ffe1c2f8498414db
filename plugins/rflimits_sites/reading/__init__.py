"""Site files and antenna patterns."""
