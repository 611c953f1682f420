"""Plain rows and columns for calls, switched rows and products, once all their uses are known."""
