"""The kinds of y. `choice.py` picks one family per table; no other code asks what y is."""
