"""Printed tables of limits and thresholds, as an exhibit reprints them or as a rule's own text has them."""
