"""The pooled law: the whole distribution of y around its trend."""
