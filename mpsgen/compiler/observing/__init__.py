"""Watches what a run looks up, to warn of data that was missed or never used."""
