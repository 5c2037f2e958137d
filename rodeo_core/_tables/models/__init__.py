"""What `PooledRodeo` fits: a law around a trend, or the probabilities of classes."""
