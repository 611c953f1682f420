"""Looking inside a model: `info`, `show`, `check` and `diff`."""
