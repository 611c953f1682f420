"""A model as its text states it: the syntax tree, its symbols and their checks. No data."""
