"""The Explore tab: the walk at w, and its sweeps along a slider or over a plane."""
