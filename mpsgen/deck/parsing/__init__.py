"""Deck text to syntax trees."""
