"""The three kinds of report. Each module puts the sections of one kind in order."""
