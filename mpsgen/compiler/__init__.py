"""Checked syntax to a `Model`, whichever language it was written in."""
