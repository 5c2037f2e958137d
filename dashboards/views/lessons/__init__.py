"""The lessons and their own figures."""
