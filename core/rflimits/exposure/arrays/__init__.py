"""A copy, for speed, of the evaluator's arithmetic, which works on many rows at once with NumPy."""
