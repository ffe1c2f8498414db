"""Settling what a block's headings leave open: by its cells, and by its own arithmetic."""
