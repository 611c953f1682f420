"""The deck language: its text to the syntax tree."""
