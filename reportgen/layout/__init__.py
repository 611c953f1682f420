"""From a tidy table to the grid that people read: pivoted, grouped, cut and rounded."""
