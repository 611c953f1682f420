"""Opening, decoding and safely replacing files."""
