"""The users' own tables: CSV, workbooks, frames and the `|` lines of a deck."""
