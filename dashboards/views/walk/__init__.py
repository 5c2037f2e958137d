"""The walk at one point, and the slices through it."""
