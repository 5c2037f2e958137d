"""A walk per point, and what is built from such walks."""
