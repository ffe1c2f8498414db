"""The public functions: they join inputs, a catalog and the evaluator."""
