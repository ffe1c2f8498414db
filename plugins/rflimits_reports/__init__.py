"""The exhibit: one model (content.py) and three thin renderers."""
