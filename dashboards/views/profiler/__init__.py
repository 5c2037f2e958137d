"""The law of y along each column that matters, through one point."""
