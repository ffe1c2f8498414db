"""One module per kind of answer. Each builds a View; JSON keys are public and only ever added."""
