"""The law of y, and its held-out check."""
