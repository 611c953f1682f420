"""Expressions and domains, evaluated for every member of a frame at once."""
