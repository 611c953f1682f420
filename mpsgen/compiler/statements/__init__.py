"""What each statement adds to the model."""
