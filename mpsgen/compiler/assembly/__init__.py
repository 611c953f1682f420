"""From rows and their terms to the arrays of a `Model`."""
