"""Rows on the walk's scale: their columns, the values y can take, and their blocks."""
