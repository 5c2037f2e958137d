"""Figures and tables that two screens share, or that the command or a notebook also shows."""
