"""Figures and tables that the screens, the lessons and the report share."""
