"""The Relevance screen: which columns matter, and where."""
