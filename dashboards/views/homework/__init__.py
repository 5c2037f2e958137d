"""Exercises with worked answers."""
