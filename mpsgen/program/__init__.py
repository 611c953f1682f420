"""A model's text, checked: its source, syntax tree and symbols. Nothing here evaluates."""
