"""Tidy tables: a line for each combination of subscripts, held as arrays."""
