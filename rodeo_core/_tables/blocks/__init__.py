"""Rows that depend on one another, and so must be held out together."""
