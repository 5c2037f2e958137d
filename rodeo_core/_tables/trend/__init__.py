"""The mean of y: a stack of curves, interactions and trees, fitted out of fold."""
