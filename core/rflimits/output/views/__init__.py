"""The answer of each command as a View, and the parts that they share. JSON keys are public, and only ever added."""
