"""One set of bandwidths for a whole table, beside a stacked trend."""
