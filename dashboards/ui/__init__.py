"""Widgets, plot style and text. Nothing here knows of the Rodeo."""
