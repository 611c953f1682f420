"""The deck language: text to syntax, syntax to rows, rows to a `Model`."""
