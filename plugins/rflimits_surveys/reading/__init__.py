"""From instruments' tables to readings."""
