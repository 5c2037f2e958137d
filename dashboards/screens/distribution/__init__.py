"""The Distribution tab: the law of y at one x, and the profiler that moves x."""
