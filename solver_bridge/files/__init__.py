"""Solution files: reading any solver's, and writing ours."""
