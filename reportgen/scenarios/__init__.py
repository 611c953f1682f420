"""Many cases of one deck: solved in parallel, saved as they arrive, and compared."""
