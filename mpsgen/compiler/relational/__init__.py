"""Integer-coded tables and the joins on them. Nothing here knows the deck's syntax."""
