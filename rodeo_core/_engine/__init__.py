"""The walk, its probes, and the compiled sums under them."""
