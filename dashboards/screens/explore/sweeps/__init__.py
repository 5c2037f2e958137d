"""Walks repeated along a slider or over a plane: the Tuning and Map views of Explore."""
