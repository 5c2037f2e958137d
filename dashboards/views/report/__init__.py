"""Findings that leave the app: the report and the script."""
