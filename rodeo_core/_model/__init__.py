"""Rows on the walk's scale, and what is fitted to them."""
