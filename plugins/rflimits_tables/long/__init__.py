"""The last stage for a long table, a column at a time. Only this folder needs NumPy."""
