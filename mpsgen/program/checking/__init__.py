"""What can be known before evaluating: names, subscript counts and linearity."""
