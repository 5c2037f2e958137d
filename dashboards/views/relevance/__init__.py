"""Which columns matter, and where."""
