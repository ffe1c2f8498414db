"""Plots of limits against frequency and of exposure against distance. Only `panels` needs matplotlib."""
