"""Completing a block from the rest of its file. What is found joins the block as further labels."""
