"""GNU MathProg models and their data."""
