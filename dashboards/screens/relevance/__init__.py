"""The Relevance tab."""
