"""The floor under both wings: rows and their scales, checks, batches, the cluster, compiling."""
