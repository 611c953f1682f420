"""From a model and its solution to the tables of a report."""
