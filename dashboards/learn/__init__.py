"""The Learn screen: short lessons, each with a live figure."""
