"""Reading a long table into transmitters a column at a time, for speed. Only this folder needs NumPy."""
