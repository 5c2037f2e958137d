"""The Experiments screen: the paper's experiments, run live."""
