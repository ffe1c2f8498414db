"""Measured levels against limits."""
