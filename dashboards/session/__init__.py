"""One visitor: their choices, links, fits and background work."""
