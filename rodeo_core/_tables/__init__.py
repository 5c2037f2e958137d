"""What a real table needs beside the walk: families of y, blocks, a trend, its law, and tests."""
