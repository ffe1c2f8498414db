"""Predicting exposure and judging it. No I/O; results are frozen."""
