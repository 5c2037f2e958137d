"""The app's figures and its report, for results that were made in Python."""
