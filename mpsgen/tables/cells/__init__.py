"""What a cell means: a number, a date or a label, however it is spelt."""
