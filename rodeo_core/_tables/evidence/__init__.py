"""Whether, and how far, each column matters."""
