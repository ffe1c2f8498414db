"""Antennas in space, judged at points and on maps."""
